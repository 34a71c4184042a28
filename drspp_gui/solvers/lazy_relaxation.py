"""The relaxation of F2 when S has thousands of rows:

    max t    s.t.  t ≤ c(P) for every route P,    c in S.

Routes and rows are both added as they turn out to matter, to one warm-started model.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.programs.inner import Scaling
from drspp_gui.ambiguity.programs.lazy import LazyProgram
from drspp_gui.model.arrays import Floats, no_floats
from drspp_gui.model.control import Control
from drspp_gui.model.network import Walk
from drspp_gui.solvers.search import Search

_ROUTES_OFFERED = 4
_MOST_ROUTES = 500


def relax_lazily(search: Search, control: Control) -> bool:
    """False if it gave up, as very long routes have too many near equals."""
    costs = search.costs
    segments = search.costs.segments
    scaling = costs.inner.in_one_unit
    unit = float(scaling.unit[0])
    floor = costs.floor
    model = _with_a_last_variable(scaling, search.worst_case / unit, control)

    def learn(x: Floats) -> None:
        scenario = costs.scenario(x[:-1] * unit, no_floats())
        if costs.means.holds(scenario.mean):
            search.learn_from(scenario.cost)

    learn(np.append(scaling.anchor(control).x, 0))  # a bound to show, should time run out
    routes: dict[bytes, Walk] = {}
    walk: Walk | None = search.best
    while len(routes) < _MOST_ROUTES:
        if search.is_settled:
            return True
        if walk and walk.arcs.tobytes() not in routes:
            routes[walk.arcs.tobytes()] = walk
            gain = costs.usage(walk.arcs)[segments.arc] * segments.slope
            model.add_cut(np.append(-gain, 1), floor[walk.arcs].sum() / unit)
        step = model.improve()
        if step is None:
            return False
        optimum, flows, keeps_all_rows = step
        cost = costs.scenario(optimum.x[:-1] * unit, no_floats()).cost
        walk = search.graph.tree(cost, search.source).walk_to(search.target)
        is_short = walk is not None and cost[walk.arcs].sum() < optimum.x[-1] * unit * (1 - 1e-9)
        if keeps_all_rows and not (is_short and walk and walk.arcs.tobytes() not in routes):
            # The duals are a flow, and the routes that carry it are the likely best.
            carrying = np.argsort(flows)[: min(int((flows < -1e-9).sum()), _ROUTES_OFFERED)]
            for index in carrying.tolist():
                search.offer(list(routes.values())[index])
            learn(optimum.x)
            return True
        walk = walk if is_short else None
    return False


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
