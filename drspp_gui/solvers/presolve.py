"""Shrink the search without losing the optimum, and often finish it."""

from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.linear_program import minimise
from drspp_gui.model.arrays import no_floats
from drspp_gui.model.control import Control
from drspp_gui.solvers.contraction import contract
from drspp_gui.solvers.formulation import formulate
from drspp_gui.solvers.search import Search

_CHEAP_ROUNDS = 3
_RELAXATIONS = 2


def presolve(search: Search, control: Control) -> None:
    search.learn_from(search.costs.floor)
    # Fictitious play: the adversary answers the routes seen so far, with an eye on all the others.
    usage = search.costs.usage(search.best.arcs) + 0.1 * search.costs.usage(search.graph.arc)
    for _ in range(_CHEAP_ROUNDS):
        if search.is_settled or control.must_stop:
            return
        if walk := search.learn_from(search.costs.worst_for(usage).cost):
            usage += search.costs.usage(walk.arcs)
    for _ in range(_RELAXATIONS):
        edges = len(search.graph.arc)
        if search.is_settled or control.must_stop:
            return
        _relax(search, control)
        if len(search.graph.arc) > 0.8 * edges:
            return


def _relax(search: Search, control: Control) -> None:
    """The MIP without integrality: its flow suggests a route, and its duals the best scenario."""
    links, costs = contract(search), search.costs
    formulation = formulate(search, links)
    # With no cap on the flows, the duals make a scenario whose shortest path meets the optimum.
    uncapped = replace(formulation.program, upper=formulation.program.upper + np.inf)
    optimum = minimise(uncapped, control)
    if optimum is None:
        return
    rise = optimum.row_duals[: len(costs.segments.arc)] * formulation.unit
    flow = optimum.x[: len(links.tail)]
    for least_flow in (0.499, 1e-6):
        search.offer_cheapest(costs.ceiling, links.edges_of(flow > least_flow))
    search.learn_from(costs.scenario(rise, no_floats()).cost)
