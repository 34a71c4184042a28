"""Linear programs over S, when its figures may span fifteen orders of magnitude.

    max gain·z     s.t.  low ≤ B (c_min + z) ≤ high,   0 ≤ z ≤ room.

A solver's tolerances are absolute, so its answer counts only if z lies in S, and its prices λ prove

    gain·z ≈ λ⁺·(high − B·c_min) − λ⁻·(low − B·c_min) + (gain − Bᵀλ)⁺·room.

Otherwise the program is solved again, with z in other units.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.lazy import Anchor, LazyProgram, anchor_of
from drspp_gui.ambiguity.programs.linear import (
    LinearProgram,
    Optimum,
    SolverError,
    minimise,
    typical_size,
)
from drspp_gui.model.arrays import Floats, Ints, total_by
from drspp_gui.model.control import Control

_ROUNDING = (0.0, 1e-9, 1e-7)
_GAP = 1e-8
_EPSILON = 1e-14
_ALIKE = 1000


class Scaling:
    """The bounds and rows of a program, with each z measured in its `unit`."""

    def __init__(self, S: Polytope, arcs: Ints, room: Floats, unit: Floats) -> None:
        matrix, low, high, self.row_size = S.scaled_rows(arcs, unit * (room > 0))
        self.unit = unit
        self.program = LinearProgram(0 * room, 0 * room, room / unit, matrix, low, high)
        self._anchor: Anchor | None = None

    def anchor(self, control: Control) -> Anchor:
        anchor = self._anchor or anchor_of(self.program, control)
        if not control.must_stop:
            self._anchor = anchor
        return anchor


class InnerProblem:
    """Each z belongs to one of `arcs`. What does not depend on the gain is worked out once."""

    def __init__(
        self, S: Polytope, arcs: Ints, room: Floats, control: Control | None = None
    ) -> None:
        self._control = control or Control()
        self._S = S
        self._arcs = arcs
        self._room = room
        self.in_one_unit = Scaling(S, arcs, room, np.full(len(arcs), typical_size(room)))

    def _scalings(self) -> Iterator[Scaling]:
        yield self.in_one_unit
        for unit in _other_units(self._S, self._arcs, self._room):
            yield Scaling(self._S, self._arcs, self._room, unit)

    def maximise(self, gain: Floats, slack: float = 0) -> Optimum | None:
        """None if S is empty, or no answer could be proven."""
        gain = gain * (self._room > 0)
        failures: list[SolverError] = []
        tries = 0
        for scaling in self._scalings():
            tries += 1
            try:
                optimum = self._in_units_of(scaling, gain, slack)
            except SolverError as error:
                failures.append(error)
                continue
            if optimum:
                return optimum
        if len(failures) == tries:
            raise failures[0]
        return None

    def _in_units_of(self, scaling: Scaling, gain: Floats, slack: float) -> Optimum | None:
        gains = np.abs(gain * scaling.unit)[gain != 0]
        scale = typical_size(np.sqrt(gains.min(initial=np.inf) * gains.max(initial=1e-300))[None])
        program = replace(
            scaling.program,
            cost=-gain * scaling.unit / scale,
            row_lower=scaling.program.row_lower - slack,
            row_upper=scaling.program.row_upper + slack,
        )
        for optimum in self._attempts(program, scaling):
            self._control.check()
            if optimum is None:
                return None
            proven = self._if_proven(scaling, gain, optimum.x, optimum.row_duals * scale, slack)
            if proven:
                return proven
        return None

    def is_proven_by(self, gain: Floats, x: Floats, row_duals: Floats) -> bool:
        """Whether the optimum of another program, over `in_one_unit`, is that for this gain too."""
        scaling = self.in_one_unit
        gain = gain * (self._room > 0)
        return self._if_proven(scaling, gain, x, row_duals * scaling.unit[0], 0) is not None

    def _if_proven(
        self, scaling: Scaling, gain: Floats, x: Floats, row_duals: Floats, slack: float
    ) -> Optimum | None:
        S = self._S
        z = np.clip(x * scaling.unit, 0, self._room)
        prices = -row_duals / scaling.row_size
        mean = S.least + total_by(self._arcs, z, len(S.least))
        is_inside = S.holds(mean, _GAP + 10 * slack)
        if is_inside and _is_greatest(S, gain, self._arcs, self._room, z, prices, slack):
            return Optimum(z, prices)
        return None

    def _attempts(self, program: LinearProgram, scaling: Scaling) -> Iterator[Optimum | None]:
        if self._S.has_many_rows and len(self._arcs):
            with suppress(SolverError):
                yield LazyProgram(program, scaling.anchor(self._control), self._control).minimise()
        yield minimise(program, self._control)


def _other_units(S: Polytope, arcs: Ints, room: Floats) -> Iterator[Floats]:
    """Each z's own room; and then that, capped at ever larger figures."""
    figures = np.abs(np.append(S.rises(), room))
    figures = figures[(figures > 0) & np.isfinite(figures)]
    if len(figures) and figures.max() > _ALIKE * figures.min():
        own: Floats = np.exp2(np.round(np.log2(np.where(room > 0, room, 1))))
        yield own
        for power in np.unique(np.round(np.log2(figures) / 7)):
            yield np.minimum(own, 2.0 ** (7 * power))
            yield np.full(len(arcs), 2.0 ** (7 * power))


def _is_greatest(
    S: Polytope, gain: Floats, arcs: Ints, room: Floats, z: Floats, prices: Floats, slack: float
) -> bool:
    if not gain.any():
        return True
    low, high = S.rises()
    bound = np.where(prices > 0, high, low)
    prices = np.where(np.isfinite(bound), prices, 0)
    bound = np.where(np.isfinite(bound), bound, 0)
    by_arc, absolute_by_arc = S.transposed
    unpaid = gain - (by_arc @ prices)[arcs]
    unpaid[unpaid < 100 * _EPSILON * (np.abs(gain) + (absolute_by_arc @ np.abs(prices))[arcs])] = 0
    paid = np.append(prices * bound, unpaid * room)
    figure = np.abs(gain) @ (z + S.least[arcs]) + S.finest
    return bool(
        paid.sum() - gain @ z <= (_GAP + 10 * slack) * figure + _EPSILON * np.abs(paid).sum()
    )


def is_empty(S: Polytope, control: Control | None = None) -> bool:
    S = S.simplified()
    if (S.least > S.greatest).any():
        return True
    S = S.narrowed()
    arcs = np.unique(S.weights.indices)
    problem = InnerProblem(S, arcs, (S.greatest - S.least)[arcs], control)
    return problem.maximise(np.zeros(len(arcs))) is None


def allowing_for_rounding(S: Polytope, control: Control | None = None) -> Polytope | None:
    """This set, widened by a hair if only that keeps it from being empty; else None."""
    own = abs(S.weights) @ S.least
    for share in _ROUNDING:
        low, high = (
            end + side * share * (own + np.where(np.isfinite(end), np.abs(end), 0))
            for side, end in ((-1, S.low), (1, S.high))
        )
        widened = replace(S, low=low, high=high)
        if not is_empty(widened, control):
            return widened
    return None
