"""The route, and the risk for each of its legs, with the least allowance:

    min Σ_a R_a(β_a)     s.t.  Σ_a β_a ≤ budget,  over the legs a of a route.

This is a shortest path with one resource. For any price λ of risk, the shortest path under
min_β R_a(β) + λβ, less λ·budget, is a lower bound. The best such bound guides an A* search.
"""

import heapq
import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drspp_gui.ambiguity.arc_tails import ROUNDING, Offers
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk

_MOST_PRICES = 20
_MOST_LABELS = 30_000
_TIE = 1e-12


@dataclass(frozen=True, eq=False)
class Sharing:
    walk: Walk
    risks: Floats  # of each leg
    costs: Floats

    @property
    def cost(self) -> float:
        return float(self.costs.sum())

    @property
    def risk(self) -> float:
        return float(self.risks.sum())


class _Label(NamedTuple):
    """A route so far."""

    node: int
    cost: float
    risk: float
    offer: int = -1  # that its last leg takes
    before: "_Label | None" = None


class RiskSearch:
    """Finds `best`, which stays None unless some route costs less than `to_beat`."""

    def __init__(
        self, graph: Graph, ends: tuple[int, int], offers: Offers, budget: float, to_beat: float
    ) -> None:
        self._graph = graph
        self._source, self._target = ends
        self._offers = offers
        self._budget = budget + ROUNDING
        self._to_beat = to_beat
        self.best: Sharing | None = None

    def run(self, control: Control) -> bool:
        """Whether it ruled out anything better."""
        price = self._best_price()
        return price is None or self._search(price, control)

    def _offer(self, sharing: Sharing) -> None:
        if sharing.risk <= self._budget and sharing.cost < self._to_beat:
            self.best = sharing
            self._to_beat = sharing.cost * (1 - _TIE)

    def _sharing(self, nodes: Ints, taken: Ints) -> Sharing:
        offers = self._offers
        return Sharing(Walk(nodes, offers.arc[taken]), offers.risk[taken], offers.cost[taken])

    def _arc_costs(self, price: float) -> Floats:
        offers = self._offers
        return np.minimum.reduceat(offers.cost + price * offers.risk, offers.starts[:-1])

    def _cheapest(self, price: float) -> Sharing | None:
        """At an infinite price, no leg takes any risk."""
        offers = self._offers
        taken = offers.starts[:-1]
        arc_cost = offers.cost[taken]
        if math.isfinite(price):
            arc_cost = self._arc_costs(price)
            cheapest = np.flatnonzero(offers.cost + price * offers.risk <= arc_cost[offers.arc])
            taken = cheapest[np.searchsorted(cheapest, taken)]
        walk = self._graph.tree(arc_cost, self._source).walk_to(self._target)
        return self._sharing(walk.nodes, taken[walk.arcs]) if walk else None

    def _best_price(self) -> float | None:
        """By Handler and Zang's secants. None if that settles the search."""
        risky = self._cheapest(0)
        if risky is None or risky.cost >= self._to_beat:
            return None
        self._offer(risky)
        if risky.risk <= self._budget:
            return None
        safe = self._cheapest(math.inf)
        assert safe is not None
        self._offer(safe)
        price = 0.0
        for _ in range(_MOST_PRICES):
            price = max(safe.cost - risky.cost, 0) / (risky.risk - safe.risk)
            found = self._cheapest(price)
            assert found is not None
            self._offer(found)
            priced = found.cost + price * found.risk
            if priced - price * self._budget >= self._to_beat:
                return None
            if priced >= (risky.cost + price * risky.risk) * (1 - 1e-9):
                break
            if found.risk <= self._budget:
                safe = found
            else:
                risky = found
        return price

    def _search(self, price: float, control: Control) -> bool:
        graph = self._graph
        onward = graph.distances_to(self._arc_costs(0), self._target).tolist()
        onward_priced = graph.distances_to(self._arc_costs(price), self._target).tolist()
        order = itertools.count()
        queue = [(0.0, 0, _Label(self._source, 0.0, 0.0))]
        settled: dict[int, list[_Label]] = {}
        ways_out: dict[int, list[tuple[int, float, float, int]]] = {}
        labels = 0
        while queue:
            _, _, label = heapq.heappop(queue)
            if label.node == self._target:
                self._offer(self._traced(label))
                break
            rivals = settled.setdefault(label.node, [])
            if any(_is_no_worse(rival, label) for rival in rivals):
                continue
            rivals.append(label)
            labels += 1
            if labels > _MOST_LABELS or control.must_stop:
                return False
            if label.node not in ways_out:
                ways_out[label.node] = self._ways_out(label.node)
            for head, leg_cost, leg_risk, offer in ways_out[label.node]:
                cost = label.cost + leg_cost
                risk = label.risk + leg_risk
                unspent = self._budget - risk
                bound = cost + max(onward[head], onward_priced[head] - price * unspent)
                if unspent >= 0 and bound < self._to_beat:
                    longer = _Label(head, cost, risk, offer, label)
                    heapq.heappush(queue, (bound, -next(order), longer))
        return True

    def _ways_out(self, node: int) -> list[tuple[int, float, float, int]]:
        """The head, cost, risk and number of each offer."""
        graph = self._graph
        offers = self._offers
        edges = slice(*graph.tail.searchsorted([node, node + 1]).tolist())
        return [
            (head, float(offers.cost[offer]), float(offers.risk[offer]), offer)
            for head, arc in zip(graph.head[edges].tolist(), graph.arc[edges].tolist(), strict=True)
            for offer in range(offers.starts[arc], offers.starts[arc + 1])
        ]

    def _traced(self, last: _Label) -> Sharing:
        labels = [last]
        while labels[-1].before:
            labels.append(labels[-1].before)
        labels.reverse()
        nodes = np.array([label.node for label in labels], np.int64)
        return self._sharing(nodes, np.array([label.offer for label in labels[1:]], np.int64))


def _is_no_worse(label: _Label, other: _Label) -> bool:
    return label.cost <= other.cost * (1 + _TIE) and label.risk <= other.risk + _TIE
