"""The relaxation of F2 when S has thousands of rows:

    max t    s.t.  t ≤ c(P) for every route P,    c in S.

Routes and rows are both added as they turn out to matter, to one warm-started model.
"""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.cost_model import CostModel, Scenario
from drspp_gui.ambiguity.programs.inner import Scaling
from drspp_gui.ambiguity.programs.lazy import LazyProgram
from drspp_gui.ambiguity.programs.linear import Optimum
from drspp_gui.model.arrays import Floats, Ints, no_floats
from drspp_gui.model.control import Control
from drspp_gui.model.network import Walk
from drspp_gui.solvers.search import Search

_ROUTES_OFFERED = 4
_DETOURS_A_ROUND = 10
_MOST_ROUTES = 2500
_MOST_TOURS = 150

Flow = list[tuple[Walk, float]]  # routes with their shares, the fullest first


class Round(NamedTuple):
    """The optimum for the routes and the rows so far."""

    scenario: Scenario
    least: float  # that any of those routes costs in it
    flows: Floats  # the duals, one for each route
    keeps_all_rows: bool
    optimum: Optimum

    def carrying(self) -> list[int]:
        """The routes that the flow takes, which are the likely best; the fullest first."""
        order: list[int] = np.argsort(self.flows)[: int((self.flows < -1e-9).sum())].tolist()
        return order


class Relaxation:
    def __init__(
        self, costs: CostModel, most: float, control: Control, is_tethered: bool = False
    ) -> None:
        """No t above `most` is of interest."""
        self._costs = costs
        self._floor = costs.floor
        self._unit = float(costs.inner.in_one_unit.unit[0])
        self._cut_of_each_arc = _cut_of_each_arc(costs)
        self.model = _with_a_last_variable(
            costs.inner.in_one_unit, most / self._unit, control, is_tethered
        )

    def _gain_of(self, arcs: Ints) -> Floats:
        segments = self._costs.segments
        return self._costs.usage(arcs)[segments.arc] * segments.slope

    def add(self, routes: Sequence[Ints]) -> None:
        """Each is given by its arcs."""
        t = len(self._floor)  # which every route takes once, as if it were an arc
        arcs = np.concatenate([part for route in routes for part in (route, [t])])
        starts = np.cumsum([0, *(len(route) + 1 for route in routes)])
        usage = sparse.csr_array((np.ones(len(arcs)), arcs, starts), (len(routes), t + 1))
        least = np.array([self._floor[route].sum() for route in routes])
        self.model.add_cuts(usage @ self._cut_of_each_arc, least / self._unit)

    def improve(self) -> Round | None:
        step = self.model.improve()
        if step is None:
            return None
        optimum, flows, keeps_all_rows = step
        scenario = self._costs.scenario(optimum.x[:-1] * self._unit, no_floats())
        least = max(optimum.x[-1] * self._unit * (1 - 1e-9), 0)
        return Round(scenario, least, flows, keeps_all_rows, optimum)

    def worst_for(self, arcs: Ints, last: Round) -> Scenario | None:
        """If one route carries the whole flow, the round's scenario is the worst for it."""
        x = last.optimum.x[:-1]
        is_worst = self._costs.inner.is_proven_by(self._gain_of(arcs), x, last.optimum.row_duals)
        return last.scenario if is_worst else None


class RouteRelaxation:
    """For one search, and for the parts that it is split into."""

    def __init__(self, search: Search, control: Control) -> None:
        costs = search.costs
        self._costs = costs
        self._relaxation = Relaxation(costs, search.worst_case, control, is_tethered=True)
        self._routes: dict[bytes, Walk] = {}
        self._add([search.best])
        scaling = costs.inner.in_one_unit
        at_the_anchor = costs.scenario(scaling.anchor(control).x * scaling.unit, no_floats())
        if costs.means.holds(at_the_anchor.mean):  # a bound to show, should time run out
            walk = search.bound_by(at_the_anchor.cost).walk_to(search.target)
            if walk and search.graph.allows(walk):
                self._add([walk])

    def _add(self, walks: list[Walk]) -> bool:
        """Whether any is new."""
        by_key = {walk.nodes.tobytes() + walk.arcs.tobytes(): walk for walk in walks}
        new = {key: walk for key, walk in by_key.items() if key not in self._routes}
        if new:
            self._routes |= new
            self._relaxation.add([walk.arcs for walk in new.values()])
        return bool(new)

    def tighten(self, search: Search) -> Flow | None:
        """Give it the best bound and the likely routes. None if it is stopped, or gives up, as
        very long routes have too many near equals."""
        model = self._relaxation.model
        model.heed_cuts(search.graph.holds(list(self._routes.values())))
        most_routes = len(self._routes) + _MOST_ROUTES
        while not search.is_settled:
            last = self._relaxation.improve() if len(self._routes) < most_routes else None
            if last is None:
                return None
            is_cut_off = self._add(_shorter_than_the_least(search, last))
            if is_cut_off or not last.keeps_all_rows:
                continue
            if not model.is_tethered:
                return self._learn(search, last)
            model.untether()
        return []

    def _learn(self, search: Search, last: Round) -> Flow:
        routes = list(self._routes.values())
        flow = [(routes[index], -float(last.flows[index])) for index in last.carrying()]
        for walk, _ in flow[:_ROUTES_OFFERED]:
            search.offer(walk, self._relaxation.worst_for(walk.arcs, last))
        if self._costs.means.holds(last.scenario.mean):
            search.learn_from(last.scenario.cost)
        return flow


def _shorter_than_the_least(search: Search, last: Round) -> list[Walk]:
    """A round of the program costs more than several routes do."""
    tree = search.graph.tree(last.scenario.cost, search.source, last.least)
    walk = tree.walk_to(search.target)
    if walk is None:
        return []
    if not search.graph.allows(walk):
        allowed = search.cheapest(last.scenario.cost, to_beat=last.least)
        return [allowed] if allowed else []
    others = itertools.islice(tree.detours(walk, last.least), _DETOURS_A_ROUND)
    return [walk, *filter(search.graph.allows, others)]


def hardest_costs(
    costs: CostModel, cheapest: Callable[[Floats], Ints], start: Ints, control: Control
) -> Floats | None:
    """The point of S that solves it, where `cheapest` gives the arcs of the best route under c."""
    relaxation = Relaxation(costs, float(costs.ceiling[start].sum()), control)
    arcs = start
    hardest = None
    highest = -np.inf
    for _ in range(_MOST_TOURS):
        relaxation.add([arcs])
        last = relaxation.improve()
        while last and not last.keeps_all_rows:
            last = relaxation.improve()
        if last is None:
            break
        arcs = cheapest(last.scenario.cost)
        least = last.scenario.cost[arcs].sum()
        if least > highest and costs.means.holds(last.scenario.mean):
            hardest = last.scenario.cost
            highest = least
        if least >= last.least:
            break
    return hardest


def _cut_of_each_arc(costs: CostModel) -> sparse.csr_array:
    """What it adds to t − c(P), by the variables. The last row is t itself."""
    segments = costs.segments
    rows = np.append(segments.arc, len(costs.ceiling))
    return sparse.csr_array((np.append(-segments.slope, 1), (rows, np.arange(len(rows)))))


def _with_a_last_variable(
    scaling: Scaling, most: float, control: Control, is_tethered: bool
) -> LazyProgram:
    """That is t, which no row of S holds, and which is to be greatest."""
    given = scaling.program
    rows = given.matrix
    shape = rows.shape[0], rows.shape[1] + 1
    program = replace(
        given,
        cost=np.append(given.cost, -1),
        lower=np.append(given.lower, 0),
        upper=np.append(given.upper, most),
        matrix=sparse.csr_array((rows.data, rows.indices, rows.indptr), shape),
    )
    anchor = scaling.anchor(control)
    return LazyProgram(program, anchor._replace(x=np.append(anchor.x, 0)), control, is_tethered)
