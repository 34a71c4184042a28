"""The prices that make limits a matter of shortest paths. For any λ ≥ 0,

    min over routes P of  c(P) + λ·(amounts(P) − most)

is a lower bound on every route that keeps the limits. Kelley's cutting planes find the best λ.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.programs.linear import LinearProgram, minimise, typical_size
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.limits import Caps

_MOST_ROUNDS = 60
_DEAREST = 1e4  # the price of a whole limit, over the cost of the cheapest route
_CLOSE_ENOUGH = 1e-7


class Priced(NamedTuple):
    prices: Floats
    bound: float


def best_prices(
    cheapest: Callable[[Floats], Ints], cost: Floats, caps: Caps, to_beat: float, control: Control
) -> Priced:
    """`cheapest` gives the arcs of the best route under any costs, with the limits ignored."""
    sizes = caps.sizes
    prices = np.zeros(len(sizes))
    best = Priced(prices, -np.inf)
    routes: list[Floats] = []  # the cost of each, and its excess over each limit
    hope = np.inf
    for _ in range(_MOST_ROUNDS):
        arcs = cheapest(caps.priced(cost, prices))
        excess = caps.totals(arcs) - caps.most
        bound = float(cost[arcs].sum() + prices @ excess)
        if bound > best.bound:
            best = Priced(prices, bound)
        if best.bound >= min(hope * (1 - _CLOSE_ENOUGH), to_beat) or control.must_stop:
            break
        routes.append(np.append(cost[arcs].sum(), excess / sizes))
        unit = routes[0][0] or typical_size(cost)
        step = _best_for(np.array(routes), unit)
        if step is None:
            break
        prices = step.prices / sizes
        hope = step.bound
    return best


def _best_for(routes: Floats, unit: float) -> Priced | None:
    """max t  s.t.  t ≤ c(P) + λ·excess(P), for these routes alone."""
    excess = routes[:, 1:]
    is_t = np.arange(routes.shape[1]) == 0
    matrix = sparse.csr_array(np.column_stack([np.ones(len(routes)), -excess]))
    upper = np.where(is_t, np.inf, _DEAREST)
    no_floor = np.full(len(routes), -np.inf)
    lower = np.zeros(len(is_t))
    program = LinearProgram(-1.0 * is_t, lower, upper, matrix, no_floor, routes[:, 0] / unit)
    optimum = minimise(program)
    if optimum is None:
        return None
    return Priced(np.maximum(optimum.x[1:], 0) * unit, float(optimum.x[0]) * unit)
