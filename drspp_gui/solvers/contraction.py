"""Replace the stretches between arcs that rows constrain by single links, to make F3 smaller.

An arc outside B always costs c_max (Theorem 1), so the link from junction u to junction v costs
the distance from u to v over such arcs, under c_max.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.solvers.search import Search

_MOST_DISTANCES = 2_000_000


@dataclass(frozen=True, eq=False)
class Links:
    """What the MIP chooses among: edges, and stretches of edges whose cost is fixed."""

    tail: Ints
    head: Ints
    arc: Ints  # -1 for a stretch
    cost: Floats  # before any segment is used
    graph: Graph
    stretches: Graph  # the edges inside stretches, with each junction's exits at node + count
    arc_cost: Floats

    def edges_of(self, chosen: Bools) -> Graph:
        """A graph that holds the chosen links' edges."""
        graph = self.graph
        is_edge = chosen & (self.arc >= 0)
        tails = [self.tail[is_edge]]
        arcs = [self.arc[is_edge]]
        for link in np.flatnonzero(chosen & (self.arc < 0)):
            tree = self.stretches.tree(self.arc_cost, self.tail[link] + graph.node_count)
            walk = tree.walk_to(self.head[link])
            if walk:
                tails.append(walk.nodes[:-1] % graph.node_count)
                arcs.append(walk.arcs)
        return graph.only(graph.edges_among(np.concatenate(tails), np.concatenate(arcs)))

    def along(self, walk: Walk) -> Bools | None:
        """The links that make up a route, if all of them are here."""
        chosen = np.zeros(len(self.tail), bool)
        steps = np.flatnonzero(np.isin(walk.nodes, np.append(self.tail, self.head)))
        for first, last in itertools.pairwise(steps):
            joining = (self.tail == walk.nodes[first]) & (self.head == walk.nodes[last])
            same = joining & (self.arc == walk.arcs[first]) & (last == first + 1)
            fitting = np.flatnonzero(same if same.any() else joining & (self.arc < 0))
            if not len(fitting):
                return None
            chosen[fitting[0]] = True
        return chosen


def as_links(graph: Graph, cost: Floats) -> Links:
    return Links(graph.tail, graph.head, graph.arc, cost[graph.arc], graph, graph, cost)


def contract(search: Search) -> Links:
    graph = search.graph
    cost = search.costs.floor
    count = search.graph.node_count
    linked = np.isin(graph.arc, search.costs.segments.arc)
    plain = as_links(graph, cost)
    ends = [search.source, search.target]
    junctions = np.unique(np.concatenate([graph.tail[linked], graph.head[linked], ends]))
    has_one_cost = graph.caps is None and not search.rivals  # or no stretch is simply the best
    if linked.all() or not has_one_cost or len(junctions) * count > _MOST_DISTANCES:
        return plain

    # Giving each junction's exits to a twin node keeps stretches from passing through it.
    free = graph.only(~linked)
    tail = free.tail + count * np.isin(free.tail, junctions)
    order = np.argsort(tail, kind="stable")
    stretches = Graph(2 * count, tail[order], free.head[order], free.arc[order])
    length = dijkstra(stretches.matrix(cost), indices=junctions + count)[:, junctions]
    np.fill_diagonal(length, np.inf)
    start, end = np.nonzero(np.isfinite(length))
    if len(start) >= len(free.arc):
        return plain
    return Links(
        np.append(graph.tail[linked], junctions[start]),
        np.append(graph.head[linked], junctions[end]),
        np.append(graph.arc[linked], np.full(len(start), -1)),
        np.append(cost[graph.arc[linked]], length[start, end]),
        graph,
        stretches,
        cost,
    )
