"""Close the gap that the presolve leaves, on CBC or HiGHS."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.programs.linear import SolverError
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control, NoRouteYetError
from drspp_gui.model.finding import Finding
from drspp_gui.model.graph import Graph
from drspp_gui.model.names import figure
from drspp_gui.model.network import Walk
from drspp_gui.model.options import SOLVERS
from drspp_gui.model.result import OPTIMALITY_GAP
from drspp_gui.solvers import cbc, highs
from drspp_gui.solvers.contraction import Links, as_links, contract
from drspp_gui.solvers.formulation import (
    Formulation,
    Outcome,
    against_scenarios,
    formulate,
    under_certain_costs,
)
from drspp_gui.solvers.limited import LimitedSearch
from drspp_gui.solvers.search import Search

_QUICK_SCENARIOS = 40
_BACK_ENDS = {"cbc": cbc, "highs": highs}
_OTHER = {"cbc": "highs", "highs": "cbc"}
_ANY_GAP = 0.99  # the first route will do


def solve_mip(search: Search, solver: str, control: Control, insist: bool = False) -> None:
    """F3 carries every row, so with many of them a few scenarios get their chance first."""
    if search.costs.has_many_rows and not insist:
        with suppress(cbc.CbcUnavailableError):
            _solve_by_scenarios(search, solver, control, _QUICK_SCENARIOS)
        if control.must_stop or search.is_good_enough:
            return
    links = contract(search)
    formulation = formulate(search, links)
    fallback = _OTHER[solver]
    for attempt in (solver, fallback):
        try:
            if formulation.is_well_scaled:
                _solve(search, links, formulation, attempt, control)
            else:
                _solve_by_scenarios(search, attempt, control)
        except cbc.CbcUnavailableError as error:
            trouble = f"CBC could not be used ({error})"
        else:
            if control.seconds_left < 0.5 or control.must_stop:
                return
            if search.is_good_enough:
                return
            trouble = f"{SOLVERS[attempt]} ended without a proof"
        if attempt == solver:
            other = SOLVERS[fallback]
            search.findings.append(
                Finding.of(
                    "warning", Code.SOLVER_REPLACED, f"{trouble}, so {other} was used instead."
                )
            )
        else:
            advice = "Check Arcs for a max that is far larger than all the others."
            search.findings.append(
                Finding.of("warning", Code.SOLVER_FAILED, f"{trouble}. {advice}")
            )


def cheapest_route(
    graph: Graph, cost: Floats, ends: tuple[int, int], solver: str, control: Control
) -> tuple[Walk | None, float]:
    """One that keeps the limits under certain costs, and a lower bound. None if there is none.

    Raises NoRouteYetError if it is stopped before it knows.
    """
    search = LimitedSearch(graph, cost, ends)
    if search.run(control) or search.best:
        return search.best, search.lower_bound
    links = as_links(graph.only(np.isfinite(search.through)), cost)
    model = under_certain_costs(links, ends)
    for attempt in (solver, _OTHER[solver]):
        if control.must_stop:
            raise NoRouteYetError
        with suppress(cbc.CbcUnavailableError):
            outcome = _BACK_ENDS[attempt].solve(model.program, None, _ANY_GAP, control)
            if outcome.bound == math.inf:
                return None, math.inf
            walk = _route_in(outcome, links, cost, ends)
            if walk and graph.allows(walk):
                return walk, search.lower_bound
    if control.must_stop:
        raise NoRouteYetError
    raise SolverError("Neither solver could tell whether any route keeps the limits.")


def _route_in(outcome: Outcome, links: Links, cost: Floats, ends: tuple[int, int]) -> Walk | None:
    """The flow may hold cycles too. Any simple path within it is at least as good."""
    if outcome.x is None:
        return None
    chosen = links.edges_of(outcome.x[: len(links.tail)] > 0.5)
    return chosen.tree(cost, ends[0]).walk_to(ends[1])


def _solve(
    search: Search, links: Links, model: Formulation, solver: str, control: Control
) -> Walk | None:
    start = links.along(search.best)
    watched = replace(control, bound_seen=lambda bound: search.show(control, bound * model.unit))
    gap = max(search.gap - OPTIMALITY_GAP, OPTIMALITY_GAP / 10)  # ours is measured afresh
    outcome = _BACK_ENDS[solver].solve(
        model.program, None if start is None else start.astype(float), gap, watched
    )
    search.solver = solver
    walk = _route_in(outcome, links, search.costs.ceiling, (search.source, search.target))
    search.offer(walk)
    bound = outcome.bound * model.unit
    if bound <= search.worst_case * (1 + OPTIMALITY_GAP):  # else the solver is wrong
        search.lower_bound = max(search.lower_bound, bound)
    scale = f"{SOLVERS[solver]} sees all costs divided by {figure(model.unit)}. Its log follows."
    search.log += [scale, outcome.log.strip()]
    search.note(f"After {SOLVERS[solver]}")
    return walk


def _solve_by_scenarios(
    search: Search, solver: str, control: Control, most: float = math.inf
) -> None:
    """Slower than F3, but it holds up when the figures span many orders of magnitude."""
    links = as_links(search.graph, search.costs.floor)
    scenarios: dict[object, Floats] = {}
    walk: Walk | None = search.best
    while walk and (key := (walk.arcs.tobytes(), search.worst_case)) not in scenarios:
        if len(scenarios) >= most:
            return
        worst_cases = [costs.worst_for(costs.usage(walk.arcs)).cost for costs in search.models]
        totals = [cost[walk.arcs].sum() for cost in worst_cases]
        scenarios[key] = worst_cases[totals.index(max(totals))]
        model = against_scenarios(search, links, [*search.scenarios, *scenarios.values()])
        walk = _solve(search, links, model, solver, control)
        if control.must_stop or search.is_good_enough:
            return
