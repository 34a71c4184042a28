"""Obey rules that span three arcs or more, such as a ban on U-turns across a central reservation.

A junction gets a further copy for each beginning of a forbidden manoeuvre that ends there. As in
Aho and Corasick's search for words, that copy starts from the ways out of the node at which the
route would be without the manoeuvre's first arc, so that rules which overlap all hold.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from drspp_gui.model.arrays import Ints

Manoeuvre = tuple[int, ...]  # arcs


class Edges(NamedTuple):
    tail: Ints
    head: Ints
    arc: Ints


def arcs_after_beginnings(manoeuvres: Iterable[Manoeuvre]) -> dict[Manoeuvre, set[int]]:
    """For each beginning of one of these, the arcs with which they go on."""
    onward_arcs = defaultdict(set)
    for each in manoeuvres:
        for count in range(1, len(each)):
            onward_arcs[each[:count]].add(each[count])
    return onward_arcs


def without_manoeuvres(
    edges: Edges, node_count: int, forbidden: Sequence[Manoeuvre]
) -> tuple[Edges, Ints]:
    """The edges are sorted by tail, and those of one arc share a head.

    Returns the new edges, and for each new node the given one that it stands for.
    """
    banned = set(forbidden)
    onward_arcs = arcs_after_beginnings(forbidden)
    beginnings = sorted(onward_arcs, key=len)
    node_of = {each: node_count + number for number, each in enumerate(beginnings)}
    head_of = np.zeros(edges.arc.max() + 1, np.int64)
    head_of[edges.arc] = edges.head
    originals = head_of[[each[-1] for each in beginnings]]

    shorter: dict[Manoeuvre, int] = {}  # the node that each falls back on
    for each in beginnings:
        if len(each) == 1:
            shorter[each] = int(head_of[each[0]])
            head_of[each[0]] = node_of[each]
    head = head_of[edges.arc]
    ways_out: dict[int, dict[int, int]] = {}  # of each new node: the head by the arc

    def leaving(node: int) -> dict[int, int]:
        if node in ways_out:
            return dict(ways_out[node])
        own = slice(*edges.tail.searchsorted([node, node + 1]))
        return dict(zip(edges.arc[own].tolist(), head[own].tolist(), strict=True))

    for each in beginnings:
        if each not in shorter:  # another rule forbids it already
            continue
        ways = leaving(shorter[each])
        for arc in onward_arcs[each] & ways.keys():
            longer = (*each, arc)
            if longer in banned:
                del ways[arc]
            else:
                shorter[longer] = ways[arc]
                ways[arc] = node_of[longer]
        ways_out[node_of[each]] = ways
    rows = [(node, end, arc) for node, ways in ways_out.items() for arc, end in ways.items()]
    tails, heads, arcs = np.array(rows, np.int64).reshape(-1, 3).T
    joined = Edges(np.append(edges.tail, tails), np.append(head, heads), np.append(edges.arc, arcs))
    return joined, originals
