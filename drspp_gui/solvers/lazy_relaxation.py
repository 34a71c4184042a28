"""The relaxation of F2 when S has thousands of rows:

    max t    s.t.  t ≤ c(P) for every route P,    c in S.

Routes and rows are both added as they turn out to matter, to one warm-started model.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.programs.inner import Scaling
from drspp_gui.ambiguity.programs.lazy import LazyProgram
from drspp_gui.model.arrays import Floats, Ints, no_floats
from drspp_gui.model.control import Control
from drspp_gui.model.network import Walk
from drspp_gui.solvers.search import Search

_ROUTES_OFFERED = 4
_MOST_ROUTES = 500
_MOST_TOURS = 150


def relax_lazily(search: Search, control: Control) -> bool:
    """False if it gave up, as very long routes have too many near equals."""
    costs = search.costs
    segments = search.costs.segments
    scaling = costs.inner.in_one_unit
    unit = float(scaling.unit[0])
    floor = costs.floor
    model = _with_a_last_variable(scaling, search.worst_case / unit, control)

    routes: dict[bytes, Walk] = {}

    def gain_of(walk: Walk) -> Floats:
        return costs.usage(walk.arcs)[segments.arc] * segments.slope

    def add(walk: Walk | None) -> bool:
        """Whether it is new."""
        if walk is None or walk.arcs.tobytes() in routes:
            return False
        routes[walk.arcs.tobytes()] = walk
        model.add_cut(np.append(-gain_of(walk), 1), floor[walk.arcs].sum() / unit)
        return True

    add(search.best)
    at_the_anchor = costs.scenario(scaling.anchor(control).x * unit, no_floats())
    if costs.means.holds(at_the_anchor.mean):  # a bound to show, should time run out
        add(search.bound_by(at_the_anchor.cost).walk_to(search.target))
    while len(routes) < _MOST_ROUTES:
        if search.is_settled:
            return True
        step = model.improve()
        if step is None:
            return False
        optimum, flows, keeps_all_rows = step
        scenario = costs.scenario(optimum.x[:-1] * unit, no_floats())
        least = max(optimum.x[-1] * unit * (1 - 1e-9), 0)
        shorter = search.graph.tree(scenario.cost, search.source, least).walk_to(search.target)
        is_cut_off = add(shorter)
        if keeps_all_rows and not is_cut_off:
            # The duals are a flow, and the routes that carry it are the likely best.
            carrying = np.argsort(flows)[: min(int((flows < -1e-9).sum()), _ROUTES_OFFERED)]
            for index in carrying.tolist():
                walk = list(routes.values())[index]
                # If one route carries it all, this scenario is the worst for that route.
                is_worst = costs.inner.is_proven_by(
                    gain_of(walk), optimum.x[:-1], optimum.row_duals
                )
                search.offer(walk, scenario if is_worst else None)
            if costs.means.holds(scenario.mean):
                search.learn_from(scenario.cost)
            return True
    return False


def hardest_costs(
    costs: CostModel, cheapest: Callable[[Floats], Ints], start: Ints, control: Control
) -> Floats | None:
    """The point of S that solves it, where `cheapest` gives the arcs of the best route under c."""
    segments = costs.segments
    scaling = costs.inner.in_one_unit
    unit = float(scaling.unit[0])
    model = _with_a_last_variable(scaling, costs.ceiling[start].sum() / unit, control)
    arcs = start
    hardest = None
    highest = -np.inf
    for _ in range(_MOST_TOURS):
        gain = costs.usage(arcs)[segments.arc] * segments.slope
        model.add_cut(np.append(-gain, 1), costs.floor[arcs].sum() / unit)
        optimum = model.minimise()
        if optimum is None:
            break
        scenario = costs.scenario(optimum.x[:-1] * unit, no_floats())
        arcs = cheapest(scenario.cost)
        least = scenario.cost[arcs].sum()
        if least > highest and costs.means.holds(scenario.mean):
            hardest = scenario.cost
            highest = least
        if least >= optimum.x[-1] * unit * (1 - 1e-9):
            break
    return hardest


def _with_a_last_variable(scaling: Scaling, most: float, control: Control) -> LazyProgram:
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
    return LazyProgram(program, anchor._replace(x=np.append(anchor.x, 0)), control)
