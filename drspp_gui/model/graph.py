"""Shortest paths that keep parallel and zero-cost edges, which sparse matrices lose."""

import copy
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from drspp_gui.model.arrays import Bools, Floats, Ints, constant, is_new, spans
from drspp_gui.model.limits import Caps
from drspp_gui.model.manoeuvres import Edges, Manoeuvre, without_manoeuvres
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Itinerary


@dataclass(frozen=True, eq=False)
class Graph:
    """An edge is one direction of an arc. Edges are sorted by tail, and then by head."""

    node_count: int
    tail: Ints
    head: Ints
    arc: Ints
    stages: int = 1  # a tour has a copy of the network for each stage, with the same arcs
    original: Ints | None = None  # the network's node for each of a stage's, if some are copies
    caps: Caps | None = None  # that a route has to keep. Shortest paths know nothing of them

    @classmethod
    def of(cls, network: Network, itinerary: Itinerary | None = None) -> "Graph":
        """The edges that a route may use."""
        graph = cls(len(network.nodes), *network.directions)
        if network.streets and len(network.streets.forbidden_turns):
            graph = _with_turns(graph, network.streets.forbidden_turns)
        if network.streets and network.streets.forbidden_manoeuvres:
            graph = _with_manoeuvres(graph, network.streets.forbidden_manoeuvres)
        usable = (graph.tail != graph.head) & ~np.isin(graph.arc, list(network.unusable))
        if itinerary is None:
            return graph.only(usable)
        nodes = list(itinerary.avoided_nodes)
        usable &= ~np.isin(graph.places(graph.tail), nodes)
        usable &= ~np.isin(graph.places(graph.head), nodes)
        usable &= ~np.isin(graph.arc, list(itinerary.avoided_arcs))
        stages = [
            _stage(graph, network, usable, start, end)
            for start, end in list(itertools.pairwise(itinerary.stops))
            or [(itinerary.source, itinerary.source)]
        ]
        stages[-1] = _ending_at(stages[-1], itinerary.target)
        return _chained(stages, itinerary.stops[1:-1]) if len(stages) > 1 else stages[0]

    def places(self, nodes: Ints) -> Ints:
        """The network's nodes that these stand for."""
        nodes = nodes % (self.node_count // self.stages) if self.stages > 1 else nodes
        return nodes if self.original is None else self.original[nodes]

    def has_copies(self, node: int) -> bool:
        return self.original is not None and bool(np.count_nonzero(self.original == node) > 1)

    def only(self, kept: Bools) -> Self:
        return replace(self, tail=self.tail[kept], head=self.head[kept], arc=self.arc[kept])

    def allows(self, walk: Walk) -> bool:
        return self.caps is None or self.caps.are_kept_by(walk.arcs)

    def edges_of(self, walk: Walk) -> Bools:
        return self.edges_among(walk.nodes[:-1], walk.arcs)

    def edges_among(self, tails: Ints, arcs: Ints) -> Bools:
        return np.isin(self._key(self.tail, self.arc), self._key(tails, arcs))

    def holds(self, walks: Sequence[Walk]) -> Bools:
        """For each, whether all its edges are here."""
        tails = np.concatenate([walk.nodes[:-1] for walk in walks])
        arcs = np.concatenate([walk.arcs for walk in walks])
        known = np.append(np.sort(self._key(self.tail, self.arc)), -1)
        wanted = self._key(tails, arcs)
        is_missing = known[known[:-1].searchsorted(wanted)] != wanted
        owner = np.repeat(np.arange(len(walks)), [len(walk.arcs) for walk in walks])
        return np.equal(np.bincount(owner, is_missing, len(walks)), 0)

    def _key(self, tails: Ints, arcs: Ints) -> Ints:
        return arcs.astype(np.int64) * self.node_count + tails

    def goal(self, itinerary: Itinerary) -> int:
        """The target, in the last stage."""
        return self.node_count - self.node_count // self.stages + itinerary.target

    def on_the_network(self, walk: Walk) -> Walk:
        return Walk(self.places(walk.nodes), walk.arcs)

    def shortest(self, arc_cost: Floats, itinerary: Itinerary) -> Walk | None:
        walk = self.tree(arc_cost, itinerary.source).walk_to(self.goal(itinerary))
        return walk and self.on_the_network(walk)

    @cached_property
    def codes(self) -> Ints:
        return self.tail * self.node_count + self.head

    @cached_property
    def _pairs(self) -> tuple[Ints, sparse.csr_array]:
        """The first edge between each two nodes, and a matrix with an entry for it."""
        first = np.flatnonzero(is_new(self.codes))
        starts = np.searchsorted(self.tail[first], np.arange(self.node_count + 1))
        entries = (
            constant(0, len(first), float),
            self.head[first].astype(np.int32),
            starts.astype(np.int32),
        )
        return first, sparse.csr_array(entries, shape=(self.node_count, self.node_count))

    @cached_property
    def _has_parallel_edges(self) -> bool:
        return not is_new(self.codes).all()

    def matrix(self, arc_cost: Floats) -> sparse.csr_array:
        first, blank = self._pairs
        cost = np.maximum(arc_cost[self.arc], 0)
        matrix = copy.copy(blank)  # a new one would have its shape checked again
        matrix.data = np.minimum.reduceat(cost, first) if self._has_parallel_edges else cost
        return matrix

    def tree(self, arc_cost: Floats, source: int, reach: float = np.inf) -> "Tree":
        """Nodes beyond the `reach` count as unreachable."""
        matrix = self.matrix(arc_cost)
        distance, before = dijkstra(matrix, indices=source, return_predecessors=True, limit=reach)
        return Tree(self, arc_cost, distance, before)

    def distances_to(self, arc_cost: Floats, target: int) -> Floats:
        distance: Floats = dijkstra(self.matrix(arc_cost).T.tocsr(), indices=target)
        return distance

    def cheapest_arcs(self, nodes: Ints, arc_cost: Floats) -> Ints:
        """The arcs along these nodes, taking the cheapest of parallel ones."""
        codes = nodes[:-1] * self.node_count + nodes[1:]
        first = self.codes.searchsorted(codes)
        if self._has_parallel_edges:
            last = self.codes.searchsorted(codes + 1)
            for step in np.flatnonzero(last - first > 1):
                first[step] += arc_cost[self.arc[first[step] : last[step]]].argmin()
        arcs: Ints = self.arc[first]
        return arcs


def flow_balance(
    tail: Ints, head: Ints, source: int, target: int
) -> tuple[Ints, sparse.csr_array, Floats]:
    """The nodes in use, and G and g such that G·y = g for a unit flow y along these edges."""
    nodes = np.unique(np.concatenate([tail, head, [source, target]]))
    rows = np.searchsorted(nodes, np.append(tail, head))
    signs = np.repeat([1.0, -1.0], len(tail))
    each_edge_twice = np.tile(np.arange(len(tail)), 2)
    G = sparse.csr_array((signs, (rows, each_edge_twice)), shape=(len(nodes), len(tail)))
    return nodes, G, (nodes == source).astype(float) - (nodes == target)


def _with_turns(graph: Graph, forbidden: Ints) -> Graph:
    """An arc with forbidden turns leads to a copy of its head, which lacks those ways out."""
    arriving = np.flatnonzero(np.isin(graph.arc, forbidden[:, 0]))
    junction = graph.head[arriving]
    head = graph.head.copy()
    head[arriving] = graph.node_count + np.arange(len(arriving))
    first, last = np.searchsorted(graph.tail, [junction, junction + 1])
    copy, leaving = spans(first, last - first)
    is_allowed = ~is_turn_among(graph.arc[arriving[copy]], graph.arc[leaving], forbidden)
    leaving = leaving[is_allowed]
    split = Graph(
        graph.node_count + len(arriving),
        np.append(graph.tail, graph.node_count + copy[is_allowed]),
        np.append(head, head[leaving]),
        np.append(graph.arc, graph.arc[leaving]),
        original=np.append(np.arange(graph.node_count), junction),
    )
    return _in_order(split)


def _with_manoeuvres(graph: Graph, forbidden: tuple[Manoeuvre, ...]) -> Graph:
    given = Edges(graph.tail, graph.head, graph.arc)
    edges, copied = without_manoeuvres(given, graph.node_count, forbidden)
    original = graph.places(np.append(np.arange(graph.node_count), copied))
    return _in_order(Graph(len(original), *edges, original=original))


def is_turn_among(first_arcs: Ints, second_arcs: Ints, turns: Ints) -> Bools:
    return np.isin((first_arcs.astype(np.int64) << 32) + second_arcs, turns @ (1 << 32, 1))


def _ending_at(graph: Graph, target: int) -> Graph:
    """A route makes no turn at its end, so it needs no copy of that node."""
    if not graph.has_copies(target):
        return graph
    head = np.where(graph.places(graph.head) == target, target, graph.head)
    return _in_order(replace(graph, head=head))


def _in_order(graph: Graph) -> Graph:
    order = np.argsort(graph.codes, kind="stable")
    return replace(graph, tail=graph.tail[order], head=graph.head[order], arc=graph.arc[order])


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
            stage.head + (number + (stage.places(stage.head) == stop)) * count
            for number, (stage, stop) in enumerate(zip(stages, [*stops, -1], strict=True))
        ]
    )
    arc = np.concatenate([stage.arc for stage in stages])
    return _in_order(Graph(count * len(stages), tail, head, arc, len(stages), stages[0].original))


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
        before = self.before.data  # which is quicker to index
        while before[backwards[-1]] >= 0:
            backwards.append(before[backwards[-1]])
        nodes = np.array(backwards[::-1], np.int64)
        return Walk(nodes, self.graph.cheapest_arcs(nodes, self.arc_cost))

    def detours(self, shortest: Walk, to_beat: float) -> Iterator[Walk]:
        """Routes that join the `shortest` by another edge and then follow it, shortest first."""
        graph = self.graph
        step_of = np.zeros(graph.node_count, np.int64)
        step_of[shortest.nodes] = np.arange(len(shortest.nodes))
        edges = np.flatnonzero(step_of[graph.head])
        edges = edges[graph.arc[edges] != shortest.arcs[step_of[graph.head[edges]] - 1]]
        onward = self.distance[shortest.nodes[-1]] - self.distance[graph.head[edges]]
        length = self.distance[graph.tail[edges]] + self.arc_cost[graph.arc[edges]] + onward
        for edge in edges[length.argsort()[: np.count_nonzero(length < to_beat)]].tolist():
            start = self.walk_to(graph.tail[edge])
            step = step_of[graph.head[edge]]
            if start and step_of[start.nodes].max() < step:  # or it would run in a circle
                arcs = np.concatenate([start.arcs, graph.arc[[edge]], shortest.arcs[step:]])
                yield Walk(np.append(start.nodes, shortest.nodes[step:]), arcs)
