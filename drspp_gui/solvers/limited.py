"""The cheapest route that keeps limits, under costs that are certain:

    min c·y    s.t.  amounts·y ≤ most,  y a route.

The limits' best prices give a lower bound, and that bound guides an A* search over routes so far.
A route so far is dropped if another at the same node is no worse in cost and in every amount.
"""

import heapq
import itertools
import math
import operator
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.solvers.prices import best_prices

_MOST_STEPS = 1_500_000  # a few seconds, after which a MIP solver is likely to do better
_STEPS_A_LABEL = 25
_TIE = 1e-12


class _Label(NamedTuple):
    """A route so far. Its sums are the cost, the priced cost, and then the limited amounts."""

    node: int
    sums: tuple[float, ...]
    arc: int = -1
    before: "_Label | None" = None


class _WayOut(NamedTuple):
    head: int
    arc: int
    adds: list[float]
    onward: float  # the least cost from its head to the target
    priced_onward: float  # the same at the prices, less the price of the whole limits
    room: list[float]  # the most that each sum may be at its head


class LimitedSearch:
    """Finds `best`, which stays None unless some route costs less than `to_beat`."""

    def __init__(
        self, graph: Graph, cost: Floats, ends: tuple[int, int], to_beat: float = math.inf
    ) -> None:
        self._graph = graph
        self._cost = cost
        self._source, self._target = ends
        self._to_beat = to_beat
        self._worth_knowing = to_beat  # `through` holds for all routes below this
        self._edges = np.arange(len(graph.arc))  # those that are left
        self.best: Walk | None = None
        self.lower_bound = 0.0
        self.through = np.zeros(len(graph.arc))  # a lower bound on the routes over each edge

    def run(self, control: Control) -> bool:
        """Whether it ruled out anything better."""
        is_complete = self._search(control)
        if is_complete:
            self.lower_bound = max(self.lower_bound, self._to_beat)
        return is_complete

    def _offer(self, walk: Walk | None) -> None:
        if walk is None:
            return
        cost = float(self._cost[walk.arcs].sum())
        if cost < self._to_beat and self._graph.allows(walk):
            self.best = walk
            self._to_beat = cost

    @property
    def _is_settled(self) -> bool:
        return self.lower_bound >= self._to_beat * (1 - _TIE)

    def _search(self, control: Control) -> bool:
        graph = self._graph
        caps = graph.caps
        tree = graph.tree(self._cost, self._source)
        self.lower_bound = float(tree.distance[self._target])
        self._offer(tree.walk_to(self._target))
        if caps is None or self._is_settled:
            return True
        self._narrow(tree.through(self._target))
        for amounts, most in zip(caps.amounts, caps.most, strict=True):
            least = self._graph.tree(amounts, self._source)
            self._offer(least.walk_to(self._target))
            self._narrow(np.where(least.through(self._target) > most, np.inf, 0))
        if self._graph.tree(self._cost, self._source).walk_to(self._target) is None:
            return True
        prices, bound = best_prices(self._cheapest, self._cost, caps, self._to_beat, control)
        self.lower_bound = max(self.lower_bound, bound)
        priced_tree = self._graph.tree(caps.priced(self._cost, prices), self._source)
        self._narrow(priced_tree.through(self._target) - prices @ caps.most)
        return self._is_settled or self._follow_labels(prices, control)

    def _narrow(self, bounds: Floats) -> None:
        """Given a lower bound on the routes over each edge that is left."""
        self.through[self._edges] = np.maximum(self.through[self._edges], bounds)
        is_kept = self.through[self._edges] < self._worth_knowing
        self._edges = self._edges[is_kept]
        self._graph = self._graph.only(is_kept)

    def _cheapest(self, cost: Floats) -> Ints:
        walk = self._graph.tree(cost, self._source).walk_to(self._target)
        assert walk is not None
        self._offer(walk)
        return walk.arcs

    def _follow_labels(self, prices: Floats, control: Control) -> bool:
        graph = self._graph.only(self.through[self._edges] < self._to_beat)
        ways_out = _WaysOut(graph, self._cost, prices, self._target)
        order = itertools.count()
        queue = [(0.0, 0, _Label(self._source, (0.0,) * (2 + len(prices))))]
        settled: dict[int, list[tuple[float, ...]]] = {}
        steps = 0
        while queue:
            bound, _, label = heapq.heappop(queue)
            self.lower_bound = max(self.lower_bound, bound)
            if label.node == self._target:
                self._offer(_traced(label))
                break
            rivals = settled.setdefault(label.node, [])
            steps += _STEPS_A_LABEL + len(rivals)
            if steps > _MOST_STEPS or control.must_stop:
                return False
            if any(all(map(operator.le, rival, label.sums)) for rival in rivals):
                continue
            rivals.append(tuple(total * (1 - _TIE) for total in label.sums))
            for bound, longer in _extended(label, ways_out[label.node]):
                if bound < self._to_beat * (1 - _TIE):
                    heapq.heappush(queue, (bound, -next(order), longer))
        return True


class _WaysOut(dict[int, list[_WayOut]]):
    """By node. Few nodes are ever reached, so each is worked out when it is."""

    def __init__(self, graph: Graph, cost: Floats, prices: Floats, target: int) -> None:
        caps = graph.caps
        assert caps is not None
        priced = caps.priced(cost, prices)
        self._graph = graph
        self._adds = np.vstack([cost[: len(priced)], priced, caps.amounts])
        self._onward = np.array([graph.distances_to(row, target) for row in self._adds])
        self._room = np.full(self._onward.shape, np.inf)
        self._room[2:] = caps.most[:, None] - self._onward[2:]
        self._onward[1] -= prices @ caps.most

    def __missing__(self, node: int) -> list[_WayOut]:
        edges = slice(*self._graph.tail.searchsorted([node, node + 1]).tolist())
        heads = self._graph.head[edges]
        arcs = self._graph.arc[edges]
        parts = heads, arcs, self._adds[:, arcs].T, *self._onward[:2, heads], self._room[:, heads].T
        self[node] = list(map(_WayOut, *(part.tolist() for part in parts)))
        return self[node]


def _extended(label: _Label, ways_out: list[_WayOut]) -> Iterator[tuple[float, _Label]]:
    """Each one leg longer that can still keep the limits, with a lower bound on its whole cost."""
    for way in ways_out:
        sums = tuple(map(operator.add, label.sums, way.adds))
        if all(map(operator.le, sums, way.room)):
            bound = max(sums[0] + way.onward, sums[1] + way.priced_onward)
            yield bound, _Label(way.head, sums, way.arc, label)


def _traced(last: _Label) -> Walk:
    labels = [last]
    while labels[-1].before:
        labels.append(labels[-1].before)
    labels.reverse()
    nodes = np.array([label.node for label in labels], np.int64)
    return Walk(nodes, np.array([label.arc for label in labels[1:]], np.int64))
