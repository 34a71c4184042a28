"""Shrink the search without losing the optimum, and often finish it. For any c in S (Theorem 2),

    d_c(s, t) ≤ the optimum of F2,

where d_c is the distance under c. No best route uses an arc (u, v) for which
d_c(s, u) + c(u, v) + d_c(v, t) exceeds the worst case of a known route.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.programs.linear import SolverError, minimise
from drspp_gui.model.arrays import no_floats
from drspp_gui.model.control import Control
from drspp_gui.model.network import Walk
from drspp_gui.solvers.branching import branch_and_price
from drspp_gui.solvers.contraction import Links, as_links, contract
from drspp_gui.solvers.formulation import formulate
from drspp_gui.solvers.search import Search

_ROUNDS_ON_THE_CORE = 4
_RELAXATIONS = 2
_RESTARTS = 12


def presolve(search: Search, control: Control) -> None:
    """Each stage costs more than the last, and is needed less often."""
    first = search.best
    is_relaxed = False
    with suppress(SolverError):  # the MIP can do without it
        is_relaxed = search.costs.has_many_rows and branch_and_price(search, control)
    if search.best is first or not search.is_settled:
        search.offer(first)
    stages = _try_two_scenarios, _relax_the_core, _relax_everything, _improve_the_route
    with suppress(SolverError):
        for stage in () if is_relaxed else stages:
            if not _is_over(search, control):
                stage(search, control)


def _is_over(search: Search, control: Control) -> bool:
    return search.is_settled or control.must_stop


def _try_two_scenarios(search: Search, control: Control) -> None:
    search.learn_from(search.costs.floor)
    if not search.is_settled:
        # The worst case for the best route, with an eye on all the others.
        usage = search.costs.usage(search.best.arcs) + 0.1 * search.costs.usage(search.graph.arc)
        search.learn_from(search.costs.worst_for(usage).cost)


def _relax_the_core(search: Search, control: Control) -> None:
    """Column generation: start from the observed arcs, and add each route that does better."""
    core = np.append(search.costs.segments.arc, search.best.arcs)
    for _ in range(_ROUNDS_ON_THE_CORE):
        inside = np.isin(search.graph.arc, np.append(core, search.best.arcs))
        if _is_over(search, control) or inside.mean() > 0.5:
            return
        walk = _relax(search, as_links(search.graph.only(inside), search.costs.floor), control)
        if walk is None or np.isin(walk.arcs, core).all():
            return
        core = np.append(core, walk.arcs)


def _relax_everything(search: Search, control: Control) -> None:
    for _ in range(_RELAXATIONS):
        edges = len(search.graph.arc)
        _relax(search, contract(search), control)
        if _is_over(search, control) or len(search.graph.arc) > 0.8 * edges:
            return


def _relax(search: Search, links: Links, control: Control) -> Walk | None:
    """The MIP without integrality: its flow suggests a route, and its duals the best scenario."""
    costs = search.costs
    formulation = formulate(search, links)
    # With no cap on the flows, the duals make a scenario whose shortest path meets the optimum.
    uncapped = replace(formulation.program, upper=formulation.program.upper + np.inf)
    optimum = minimise(uncapped, control)
    if optimum is None:
        return None
    rise = optimum.row_duals[: len(costs.segments.arc)] * formulation.unit
    flow = optimum.x[: len(links.tail)]
    for least_flow in (0.499, 1e-6):
        search.offer(search.cheapest(costs.ceiling, links.edges_of(flow > least_flow)))
    scenario = costs.scenario(rise, no_floats())
    return search.learn_from(scenario.cost) if costs.means.holds(scenario.mean) else None


def _improve_the_route(search: Search, control: Control) -> None:
    """With the rows' prices fixed, the MIP is a shortest path. Alternate, from shaken prices."""
    if search.graph.caps:  # each step would be a search of its own, and the solver is quicker
        return
    costs = search.costs
    segments = search.costs.segments
    random = np.random.default_rng(0)
    for _ in range(_RESTARTS):
        prices = costs.worst_for(costs.usage(search.best.arcs)).row_prices
        prices = prices * (random.random(len(prices)) < 0.7)
        prices += (random.random(len(prices)) < 0.1) * np.isfinite(costs.means.high) * 0.5
        known = np.inf
        while not _is_over(search, control):
            unpaid = np.maximum(segments.slope - (costs.means.weights.T @ prices)[segments.arc], 0)
            cost = costs.floor + np.bincount(
                segments.arc, unpaid * segments.length, len(costs.base)
            )
            walk = search.graph.tree(cost, search.source).walk_to(search.target) or search.best
            scenario = costs.worst_for(costs.usage(walk.arcs))
            worst_case = scenario.cost[walk.arcs].sum()
            if worst_case >= known:
                break
            if worst_case < search.worst_case:
                search.offer(walk)
            prices = scenario.row_prices
            known = worst_case
