"""Read paths and lists of things to avoid, as people type them."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import numpy as np

from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, InputError, refusing_trouble
from drspp_gui.model.names import did_you_mean, name_key, name_text, quoted
from drspp_gui.model.network import Network, UnknownNameError
from drspp_gui.model.problem import Query
from drspp_gui.model.window import Window

ARROW = re.compile(r"-+>|=>|[>→⟶➔⇒]")
_ANY_JOINT = re.compile(r"-+>|=>|[>→⟶➔⇒,;\n–—-]")
_LIST_JOINT = re.compile(r"[,;\n]")
_MOST_JOINTS_IN_A_NAME = 8
_T = TypeVar("_T")


def _readings(text: str, joint: re.Pattern[str], known: Callable[[str], bool]) -> list[list[str]]:
    """Up to two ways to cut `text` at joints into known names, which may hold joints too."""
    joints = list(joint.finditer(text))
    starts = [0, *(match.end() for match in joints)]
    ends = [*(match.start() for match in joints), len(text)]
    partial: list[list[list[str]]] = [[[]]]
    for last, end in enumerate(ends):
        found: list[list[str]] = []
        for first in range(max(0, last - _MOST_JOINTS_IN_A_NAME), last + 1):
            piece = text[starts[first] : end].strip()
            if partial[first] and known(piece):
                found += [[*before, piece] for before in partial[first]]
        partial.append(found[:2])
    return partial[-1]


def path_nodes(text: str, network: Network) -> list[int]:
    """The nodes of a path such as `Depot > North gate > Port`."""
    lookup = network.node_by_key
    pieces = text.split(">") if text.isascii() and not {"-", "="} & set(text) else ARROW.split(text)
    # Most pieces are keys already once they are in lower case, and long paths have many.
    nodes = [
        lookup.exact.get(piece.strip().lower()) or lookup.get(name_key(piece)) for piece in pieces
    ]
    if len(nodes) > 1 and -1 not in nodes:
        return nodes
    readings = _readings(text, _ANY_JOINT, lambda piece: name_key(piece) in lookup)
    paths = [reading for reading in readings if len(reading) > 1]
    if len(paths) == 1:
        return [lookup[name_key(piece)] for piece in paths[0]]
    if paths:
        first, second = (quoted(" > ".join(path)) for path in paths)
        raise UnknownNameError(
            Code.NAME_IN_DOUBT, f"This could be {first} or {second}. Put > between the nodes."
        )
    if len(pieces) == 1:
        pieces = (_LIST_JOINT if _LIST_JOINT.search(text) else _ANY_JOINT).split(text)
    if readings or len(pieces) == 1:
        raise UnknownNameError(
            Code.NOT_A_PATH, f"{quoted(text)} is not a path. List two nodes or more: A > B > C."
        )
    unknown = next(piece.strip() for piece in pieces if name_key(piece) not in lookup)
    if not unknown:
        raise UnknownNameError(
            Code.NOT_A_PATH, f"A node is missing in {quoted(text)}. Write it as A > B > C."
        )
    raise network.no_such_node(unknown)


def stop_names(text: str) -> list[str]:
    """A path's nodes where there is no network to check them against. The plainest joint wins."""
    joint = next(
        (j for j in (ARROW, _LIST_JOINT, re.compile(" [-–—] ")) if j.search(text)), _ANY_JOINT
    )
    return [piece.strip() for piece in joint.split(text)]


def has_arrow(text: object) -> bool:
    return isinstance(text, str) and bool(ARROW.search(text))


def path_arcs(nodes: list[int], network: Network) -> Ints:
    """The arcs along a path that leaves no choice between parallel arcs."""
    arcs, counts = network.match_ends(np.array(nodes[:-1]), np.array(nodes[1:]))
    for step in np.flatnonzero(counts != 1)[:1]:
        tail = nodes[step]
        head = nodes[step + 1]
        if counts[step] == 0:
            raise network.no_such_arc(tail, head)
        raise UnknownNameError(
            Code.NAME_IN_DOUBT,
            f"{counts[step]} arcs lead from {quoted(network.nodes[tail])} to "
            f"{quoted(network.nodes[head])}. Leave path blank, name this row, and list its arcs "
            "by name on the Terms sheet.",
        )
    return arcs


def _meaning(item: str, network: Network) -> tuple[list[int], list[int]]:
    """The nodes and arcs that one item of an avoid list stands for."""
    node = network.node_by_key.get(name_key(item))
    arc = network.arc_by_key.get(name_key(item))
    if node >= 0 or arc >= 0:
        return [node] if node >= 0 else [], [arc] if arc >= 0 else []
    with suppress(UnknownNameError):
        return [], network.arcs_of_street(item)
    if not _ANY_JOINT.search(item):
        advice = did_you_mean(
            item, network.nodes + network.arc_names + network.street_names, "Check its spelling."
        )
        raise UnknownNameError(
            Code.UNKNOWN_NAME, f"Arcs has no node or arc {quoted(item)} to avoid. {advice}"
        )
    arcs: list[int] = []
    for tail, head in itertools.pairwise(path_nodes(item, network)):
        between = network.arcs_between(tail, head)
        if not between:
            raise network.no_such_arc(tail, head)
        arcs += between
    return [], arcs


def split_avoid(text: str, network: Network) -> list[str]:
    """The items of a list such as `Tunnel, Depot > Port`."""

    def known(item: str) -> bool:
        if _LIST_JOINT.search(item):  # a comma parts items, unless it is inside a name
            names = [item] if not ARROW.search(item) else ARROW.split(item)
            keys = map(name_key, names)
            return all(key in network.node_by_key or key in network.arc_by_key for key in keys)
        try:
            return any(_meaning(item, network))
        except UnknownNameError:
            return False

    readings = _readings(text.strip(",; "), _LIST_JOINT, known)
    if len(readings) > 1:
        raise UnknownNameError(
            Code.NAME_IN_DOUBT,
            f"{quoted(text)} can be read in two ways, because a name holds a comma or semicolon. "
            "Rename that node or arc.",
        )
    return readings[0] if readings else [item for item in _LIST_JOINT.split(text) if item.strip()]


def avoided(items: Iterable[object], network: Network) -> tuple[frozenset[int], frozenset[int]]:
    """The nodes and the arcs that a list of node names, arc names and `A > B` stands for."""
    all_nodes: set[int] = set()
    all_arcs: set[int] = set()
    for item in map(name_text, items):
        nodes, arcs = _meaning(item, network)
        if nodes and arcs:
            raise UnknownNameError(
                Code.NAME_IN_DOUBT,
                f"{quoted(item)} names both a node and an arc. Rename one of them in Arcs.",
            )
        all_nodes.update(nodes)
        all_arcs.update(arcs)
    return frozenset(all_nodes), frozenset(all_arcs)


def stops_named(via: str | Iterable[object], network: Network) -> tuple[int, ...]:
    """From names, or from text such as `Market > Depot` or `Market, Depot`."""
    if not isinstance(via, str):
        return tuple(map(network.node, via))
    if name_key(via) in network.node_by_key or not _ANY_JOINT.search(via):
        return (network.node(via),) if via.strip() else ()
    return tuple(path_nodes(via.strip(",; "), network))


def named_query(
    network: Network,
    source: object,
    target: object,
    avoid: str | Iterable[object] = (),
    when: Window | None = None,
    via: str | Iterable[object] = (),
) -> Query:
    """Raises InputError, with every name that Arcs does not have."""
    troubles: list[Finding] = []
    via = via if isinstance(via, str) else list(via)

    def attempt(read: Callable[[], _T], otherwise: _T) -> _T:
        try:
            return read()
        except UnknownNameError as error:
            troubles.append(Finding.of("error", error.code, str(error)))
            return otherwise

    start = attempt(lambda: network.node(source), 0)
    end = attempt(lambda: network.node(target), 0)
    items = (
        attempt(lambda: split_avoid(avoid, network), list[str]())
        if isinstance(avoid, str)
        else avoid
    )
    nodes, arcs = attempt(lambda: avoided(items, network), (frozenset[int](), frozenset[int]()))
    stops = attempt(lambda: stops_named(via, network), tuple[int, ...]())
    if troubles:
        raise InputError(troubles)
    places = [source, target, *([via] if isinstance(via, str) else via)]
    query = Query(start, end, when=when, via=stops, remarks=_remarks(places, network))
    return query.avoiding(nodes, arcs)


def _remarks(places: Iterable[object], network: Network) -> tuple[str, ...]:
    return tuple(filter(None, map(network.remark_on, places)))


def amended(
    query: Query, network: Network, avoid: Iterable[str] = (), via: Sequence[str] = ()
) -> Query:
    """With more to avoid, and with these stops if there are any. Raises InputError."""
    with refusing_trouble():
        stops = tuple(stop for text in via for stop in stops_named(text, network))
        items = [item for text in avoid for item in split_avoid(text, network)]
        query = replace(query, remarks=query.remarks + _remarks(via, network))
        return replace(query.avoiding(*avoided(items, network)), via=stops or query.via)
