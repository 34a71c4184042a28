"""Where a route's worst case can be split over its legs in many ways, take the most even one.

Each leg should use the same share t of the room between its least and its greatest cost:

    max t     s.t.  z is worst for the route,     cost_a(z) ≥ base_a + t · room_a  for each leg a.

The legs that hold t down are then fixed, and the others rise on in the same way.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.cost_model import CostModel, Scenario
from drspp_gui.ambiguity.programs.linear import (
    LinearProgram,
    Optimum,
    SolverError,
    load_for_simplex,
    optimum_of,
)
from drspp_gui.model.arrays import Floats, Ints

_SAME = 1e-6  # of a leg's room
_EXACT = 1e-9
_MOST_ROUNDS = 30


class Split(NamedTuple):
    scenario: Scenario
    is_even: bool  # False if there was no choice


def even_split(model: CostModel, arcs: Ints) -> Split:
    """The worst scenario for a route. Its figures for other arcs mean nothing."""
    model = model.around(arcs)
    usage = model.usage(arcs)
    worst = model.worst_for(usage)
    legs = np.intersect1d(arcs, model.segments.arc)
    legs = legs[model.ceiling[legs] > model.base[legs]]
    is_at_the_top = worst.cost[legs] >= model.ceiling[legs] * (1 - _EXACT)
    if len(legs) < 2 or is_at_the_top.all():
        return Split(worst, False)
    with suppress(SolverError):  # any worst case is still a true one
        ties = _Ties(model, usage, legs, worst)
        if ties.has_a_choice():
            even = model.scenario(ties.most_even(), worst.row_prices)
            is_as_bad = np.isclose(usage @ even.cost, usage @ worst.cost, rtol=_EXACT, atol=0)
            if is_as_bad and model.means.holds(even.mean):
                return Split(even, True)
    return Split(worst, False)


class _Ties:
    """The scenarios that are as bad as `worst`. The variables are moves away from it, and t."""

    def __init__(self, model: CostModel, usage: Floats, legs: Ints, worst: Scenario) -> None:
        segments = model.segments
        may_move = segments.length > 0
        if model.has_many_rows:  # moving the other arcs too would take longer than the search
            may_move &= usage[segments.arc] > 0
        self._worst = worst
        self._moving = np.flatnonzero(may_move)
        self._leg_count = len(legs)
        self._length = length = segments.length[self._moving]
        arc = segments.arc[self._moving]
        rise_in_cost = length * segments.slope[self._moving]

        room = (model.ceiling - model.base)[legs]
        is_of_leg = legs[:, None] == arc
        self._shares = sparse.csr_array(is_of_leg * rise_in_cost / room[:, None])
        self._share_now = (worst.cost - model.base)[legs] / room
        total = usage[arc] * rise_in_cost
        rows, low, high = self._rows_of_evidence(model, arc)

        less_t = sparse.csr_array(-np.ones((len(legs), 1)))
        blocks = [
            [self._shares, less_t],
            [sparse.csr_array([total / total.max()]), None],
            [rows, None],
        ]
        used = worst.rise[self._moving] / length
        program = LinearProgram(
            cost=np.zeros(len(arc) + 1),
            lower=np.append(-used, -1),
            upper=np.append(1 - used, 1),
            matrix=sparse.block_array(blocks, format="csr"),
            row_lower=np.concatenate([-self._share_now, [0], low]),
            row_upper=np.concatenate([np.full(len(legs) + 1, np.inf), high]),
        )
        self._highs = load_for_simplex(program, None)

    def _rows_of_evidence(
        self, model: CostModel, arc: Ints
    ) -> tuple[sparse.csr_array, Floats, Floats]:
        """Each with how far its total may fall and rise."""
        S = model.means
        rows, low, high, size = S.scaled_rows(arc, self._length)
        now = S.weights @ (self._worst.mean - S.least) / size
        is_touched = np.diff(rows.indptr) > 0
        may_fall = np.minimum(low - now, 0)
        may_rise = np.maximum(high - now, 0)
        return rows[is_touched], may_fall[is_touched], may_rise[is_touched]

    def _maximise(self, gain: Floats) -> Optimum:
        self._highs.changeColsCost(len(gain), np.arange(len(gain), dtype=np.int32), -gain)
        optimum = optimum_of(self._highs)
        if optimum is None:
            raise SolverError("The worst case was lost in rounding.")
        return optimum

    def has_a_choice(self) -> bool:
        """A random direction finds any way in which the legs' shares can move."""
        gain = np.random.default_rng(0).normal(size=self._leg_count) @ self._shares
        moves = (self._maximise(np.append(side * gain, 0)).x[:-1] for side in (1, -1))
        return any(np.abs(self._shares @ move).max() > _SAME for move in moves)

    def most_even(self) -> Floats:
        """How far each segment is used."""
        t = len(self._moving)
        is_rising = np.ones(self._leg_count, bool)
        for _ in range(_MOST_ROUNDS):
            optimum = self._maximise(np.append(np.zeros(t), 1))
            is_held = is_rising & (np.abs(optimum.row_duals[: self._leg_count]) > _EXACT)
            is_rising &= ~is_held
            if not is_held.any() or not is_rising.any():
                break
            for leg in np.flatnonzero(is_held).tolist():
                self._highs.changeCoeff(leg, t, 0)
                self._highs.changeRowBounds(leg, optimum.x[t] - self._share_now[leg], np.inf)
        rise = self._worst.rise.copy()
        rise[self._moving] += optimum.x[:t] * self._length
        return rise
