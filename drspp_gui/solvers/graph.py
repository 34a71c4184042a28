"""Shortest paths that keep parallel and zero-cost edges, which sparse matrices lose."""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Query


@dataclass(frozen=True, eq=False)
class Graph:
    """An edge is one direction of an arc. Edges are sorted by tail, and then by head."""

    node_count: int
    tail: Ints
    head: Ints
    arc: Ints
    stages: int = 1  # a tour has a copy of the network for each stage, with the same arcs

    @classmethod
    def of(cls, network: Network, query: Query | None = None) -> "Graph":
        """The edges that a route may use."""
        graph = cls(len(network.nodes), *network.directions)
        usable = (graph.tail != graph.head) & ~np.isin(graph.arc, list(network.closed))
        if query is None:
            return graph.only(usable)
        nodes = list(query.avoided_nodes)
        usable &= ~np.isin(graph.tail, nodes) & ~np.isin(graph.head, nodes)
        usable &= ~np.isin(graph.arc, list(query.avoided_arcs))
        stages = [
            _stage(graph, network, usable, start, end)
            for start, end in list(itertools.pairwise(query.stops))
            or [(query.source, query.source)]
        ]
        return _chained(stages, query.stops[1:-1]) if len(stages) > 1 else stages[0]

    def only(self, kept: Bools) -> Self:
        return replace(self, tail=self.tail[kept], head=self.head[kept], arc=self.arc[kept])

    def goal(self, query: Query) -> int:
        """The query's target, in the last stage."""
        return self.node_count - self.node_count // self.stages + query.target

    def on_the_network(self, walk: Walk) -> Walk:
        return Walk(walk.nodes % (self.node_count // self.stages), walk.arcs)

    def shortest(self, arc_cost: Floats, query: Query) -> Walk | None:
        walk = self.tree(arc_cost, query.source).walk_to(self.goal(query))
        return walk and self.on_the_network(walk)

    @cached_property
    def codes(self) -> Ints:
        return self.tail * self.node_count + self.head

    @cached_property
    def _pairs(self) -> tuple[Ints, Ints, Ints]:
        first = np.flatnonzero(np.diff(self.codes, prepend=-1))
        starts = np.searchsorted(self.tail[first], np.arange(self.node_count + 1))
        return first, self.head[first].astype(np.int32), starts.astype(np.int32)

    def matrix(self, arc_cost: Floats) -> sparse.csr_array:
        first, heads, starts = self._pairs
        cost = np.maximum(arc_cost[self.arc], 0)
        if len(first) < len(cost):
            cost = np.minimum.reduceat(cost, first)
        return sparse.csr_array((cost, heads, starts), shape=(self.node_count, self.node_count))

    def tree(self, arc_cost: Floats, source: int) -> "Tree":
        distance, before = dijkstra(self.matrix(arc_cost), indices=source, return_predecessors=True)
        return Tree(self, arc_cost, distance, before)

    def distances_to(self, arc_cost: Floats, target: int) -> Floats:
        distance: Floats = dijkstra(self.matrix(arc_cost).T.tocsr(), indices=target)
        return distance

    def cheapest_arcs(self, nodes: Ints, arc_cost: Floats) -> Ints:
        """The arcs along these nodes, taking the cheapest of parallel ones."""
        codes = nodes[:-1] * self.node_count + nodes[1:]
        first, last = np.searchsorted(self.codes, [codes, codes + 1])
        for step in np.flatnonzero(last - first > 1):
            first[step] += arc_cost[self.arc[first[step] : last[step]]].argmin()
        arcs: Ints = self.arc[first]
        return arcs


def _stage(graph: Graph, network: Network, usable: Bools, start: int, end: int) -> Graph:
    """Under direct routing, a pair that has rows of its own is answered from them."""
    if network.journeys is not None:
        own = usable & (graph.tail == start) & (graph.head == end) & network.journeys[graph.arc]
        if own.any():
            return graph.only(own)
    return graph.only(usable & ~np.isin(graph.tail, list(network.zones - {start})))


def _chained(stages: list[Graph], stops: list[int]) -> Graph:
    """An edge that reaches a stage's stop leads into the next stage, so a tour is a path."""
    count = stages[0].node_count
    tail = np.concatenate([stage.tail + number * count for number, stage in enumerate(stages)])
    head = np.concatenate(
        [
            stage.head + (number + (stage.head == stop)) * count
            for number, (stage, stop) in enumerate(zip(stages, [*stops, -1], strict=True))
        ]
    )
    order = np.lexsort((head, tail))
    arc = np.concatenate([stage.arc for stage in stages])
    return Graph(count * len(stages), tail[order], head[order], arc[order], len(stages))


@dataclass(frozen=True, eq=False)
class Tree:
    """The shortest paths from one source."""

    graph: Graph
    arc_cost: Floats
    distance: Floats
    before: Ints

    def through(self, target: int) -> Floats:
        """For each edge, the length of the shortest walk to the target that uses it."""
        graph = self.graph
        cost = self.arc_cost
        onward = graph.distances_to(cost, target)
        length: Floats = self.distance[graph.tail] + cost[graph.arc] + onward[graph.head]
        return length

    def walk_to(self, target: int) -> Walk | None:
        if np.isinf(self.distance[target]):
            return None
        backwards = [target]
        while self.before[backwards[-1]] >= 0:
            backwards.append(int(self.before[backwards[-1]]))
        nodes = np.array(backwards[::-1], np.int64)
        return Walk(nodes, self.graph.cheapest_arcs(nodes, self.arc_cost))
