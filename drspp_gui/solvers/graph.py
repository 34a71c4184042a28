"""Shortest paths that keep parallel and zero-cost edges, which sparse matrices lose."""

from dataclasses import dataclass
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

    @classmethod
    def of(cls, network: Network, query: Query | None = None) -> Self:
        """The edges that a route may use."""
        graph = cls(len(network.nodes), *network.directions)
        usable = (graph.tail != graph.head) & ~np.isin(graph.arc, list(network.closed))
        if query is not None and network.zones:
            usable &= ~np.isin(graph.tail, list(network.zones - {query.source}))
        if query is not None and (query.avoided_nodes or query.avoided_arcs):
            nodes = list(query.avoided_nodes)
            usable &= ~np.isin(graph.tail, nodes) & ~np.isin(graph.head, nodes)
            usable &= ~np.isin(graph.arc, list(query.avoided_arcs))
        return graph.only(usable)

    def only(self, kept: Bools) -> Self:
        return type(self)(self.node_count, self.tail[kept], self.head[kept], self.arc[kept])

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


@dataclass(frozen=True, eq=False)
class Tree:
    """The shortest paths from one source."""

    graph: Graph
    arc_cost: Floats
    distance: Floats
    before: Ints

    def through(self, target: int) -> Floats:
        """For each edge, the length of the shortest walk to the target that uses it."""
        graph, cost = self.graph, self.arc_cost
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
