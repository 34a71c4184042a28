"""The best order of the stops, by branch and bound. For any c in S and any prices λ of the limits,

    (the cheapest tour that begins with these stops, under c + λ·amounts) − λ·most

is a lower bound on all such tours. Each order that no bound rules out is solved exactly, and its
worst case then joins the bounds. Without Paths and limits, the first order is the answer.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.programs.linear import SolverError
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control, NoRouteYetError
from drspp_gui.model.names import at_most, counted
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.result import OPTIMALITY_GAP
from drspp_gui.solvers.graphs import Graphs
from drspp_gui.solvers.lazy_relaxation import hardest_costs
from drspp_gui.solvers.prices import best_prices
from drspp_gui.solvers.search import Search
from drspp_gui.solvers.tours import Stages, Tours

_MOST_CELLS = 20_000_000
_MOST_BOUNDS = 200
SolveInOrder = Callable[[Itinerary, float], Search | None]  # given the figure to beat


class _Bounds:
    """Several tables of tours, each less a constant. The highest counts."""

    def __init__(self, stages: Stages, most: int) -> None:
        places = len(stages.places)
        self._source = stages.source
        self._distance = np.empty((most, places, places))
        self._rest = np.empty((most, 1 << len(stages.stops), places - 1))
        self._less = np.empty(most)
        self._added = 0

    def add(self, tours: Tours, less: float) -> None:
        """Once it is full, the later half is overwritten in turn."""
        most = len(self._less)
        kept = most // 2
        slot = self._added if self._added < most else kept + self._added % (most - kept)
        self._distance[slot] = tours.distance
        self._rest[slot] = tours.rest
        self._less[slot] = less
        self._added += 1

    def after(self, first_stops: list[int], candidates: Ints) -> Floats:
        """For the tours that begin with these stops, and go on to each candidate."""
        filled = slice(self._added)
        path = [self._source, *first_stops]
        distance = self._distance[filled]
        so_far = distance[:, path[:-1], path[1:]].sum(axis=1) - self._less[filled]
        called_at = sum(1 << stop for stop in first_stops) | (1 << candidates)
        onward = distance[:, path[-1], candidates] + self._rest[filled, called_at, candidates]
        bounds: Floats = (so_far[:, None] + onward).max(axis=0, initial=-np.inf)
        return bounds


class OrderSearch:
    def __init__(
        self,
        graphs: Graphs,
        itinerary: Itinerary,
        models: Sequence[CostModel],
        solve: SolveInOrder,
        gap: float,
        control: Control,
    ) -> None:
        self._itinerary = itinerary
        self._models = models
        self._solve = solve
        self._gap = max(gap, OPTIMALITY_GAP / 10)
        self._control = control
        self._stages = Stages(graphs, itinerary)
        self._caps = graphs.caps(itinerary)
        stops = len(self._stages.stops)
        most = min(_MOST_BOUNDS, _MOST_CELLS // ((stops + 1) << stops))
        self._on_costs = _Bounds(self._stages, most)
        self._on_excess = _Bounds(self._stages, len(self._caps.most) if self._caps else 0)
        self._best: Search | None = None
        self._solved: set[tuple[int, ...]] = set()
        self._of_all_orders = 0.0  # a lower bound
        self._of_closed_orders = math.inf  # the same for those that are solved or ruled out

    def run(self) -> Search | None:
        """None if there is no route. Raises NoRouteYetError."""
        first = Tours(self._stages, self._models[0].ceiling)
        if math.isinf(first.least) or not self._may_keep_the_limits():
            return None
        is_complete = False
        with suppress(NoRouteYetError):
            self._try(first.best_order(), learns=False)
            for costs in self._models:
                self._bound_at_the_root(costs, first)
            is_complete = self._branch([])
        if self._best is None:
            if is_complete:
                return None
            raise NoRouteYetError
        bound = max(self._of_all_orders, self._of_closed_orders if is_complete else 0)
        self._best.lower_bound = min(bound, self._best.worst_case)
        self._best.to_beat = math.inf
        self._best.log.append(f"Solved {counted(len(self._solved), 'order')} of the stops.")
        return self._best

    @property
    def _to_beat(self) -> float:
        return self._best.worst_case if self._best else math.inf

    def _is_hopeless(self, bound: float) -> bool:
        return bound >= self._to_beat * (1 - self._gap)

    def _may_keep_the_limits(self) -> bool:
        if self._caps is None:
            return True
        for amounts, most in zip(self._caps.amounts, self._caps.most, strict=True):
            tours = Tours(self._stages, amounts)
            if tours.least > most:
                return False
            self._on_excess.add(tours, most)
        return True

    def _cheapest(self, cost: Floats) -> Ints:
        return Tours(self._stages, cost).best_arcs()

    def _bound_at_the_root(self, costs: CostModel, first: Tours) -> None:
        start = self._best.best.arcs if self._best else first.best_arcs()
        self._bound_by(costs.worst_around(start))
        if costs.is_separable or self._is_hopeless(self._of_all_orders):
            return
        with suppress(SolverError):  # the search can do without it
            hardest = hardest_costs(costs, self._cheapest, start, self._control)
            if hardest is not None:
                self._bound_by(hardest)

    def _bound_by(self, cost: Floats) -> None:
        caps = self._caps
        less = 0.0
        if caps:
            prices, _ = best_prices(self._cheapest, cost, caps, self._to_beat, self._control)
            cost = caps.priced(cost, prices)
            less = float(prices @ caps.most)
        tours = Tours(self._stages, cost)
        self._on_costs.add(tours, less)
        self._of_all_orders = max(self._of_all_orders, tours.least - less)

    def _branch(self, first_stops: list[int]) -> bool:
        """Whether all tours that begin so were solved or ruled out."""
        left = np.array([s for s in range(len(self._stages.stops)) if s not in first_stops])
        if not len(left):
            self._try(first_stops)
            return True
        if self._caps:
            left = left[self._on_excess.after(first_stops, left) <= 0]
        while len(left):
            bounds = self._on_costs.after(first_stops, left)  # there may be more of them by now
            if self._is_hopeless(bounds.min()):
                self._of_closed_orders = min(self._of_closed_orders, float(bounds.min()))
                break
            if self._control.must_stop:
                return False
            stop = int(left[bounds.argmin()])
            if not self._branch([*first_stops, stop]):
                return False
            left = left[left != stop]
        return True

    def _try(self, order: list[int], learns: bool = True) -> None:
        stops = tuple(self._stages.stops[index] for index in order)
        if stops in self._solved:
            return
        self._solved.add(stops)
        search = self._solve(self._itinerary.in_order(stops), self._to_beat)
        if search is None:
            return
        self._of_closed_orders = min(self._of_closed_orders, search.lower_bound)
        if search.worst_case < self._to_beat:
            self._best = search
        tried = counted(len(self._solved), "order")
        self._control.progress(f"Tried {tried} of the stops: {at_most(self._to_beat)} so far")
        for costs in self._models if learns and not self._control.must_stop else ():
            if not costs.is_separable:
                self._bound_by(costs.worst_around(search.best.arcs))
