"""Linear programs over S, when its figures may span fifteen orders of magnitude.

    max gain·z     s.t.  low ≤ B (c_min + z) ≤ high,   0 ≤ z ≤ room.

A solver's tolerances are absolute, so its answer counts only if z lies in S, and its prices λ prove

    gain·z ≈ λ⁺·(high − B·c_min) − λ⁻·(low − B·c_min) + (gain − Bᵀλ)⁺·room.

Otherwise the program is solved again, with z in other units.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.lazy import LazyProgram
from drspp_gui.ambiguity.programs.linear import (
    LinearProgram,
    Optimum,
    SolverError,
    minimise,
    typical_size,
)
from drspp_gui.model.arrays import Floats, Ints, total_by

_ROUNDING = (0.0, 1e-9, 1e-7)
_GAP = 1e-8
_EPSILON = 1e-14
_ALIKE = 1000


def maximise(
    S: Polytope, gain: Floats, arcs: Ints, room: Floats, slack: float = 0
) -> Optimum | None:
    """Each z belongs to one of `arcs`. None if S is empty, or no answer could be proven."""
    gain = gain * (room > 0)
    failures: list[SolverError] = []
    is_lazy = S.has_many_rows
    tries = 0
    for unit in _units(S, arcs, room):
        tries += 1
        matrix, low, high, size = S.scaled_rows(arcs, unit * (room > 0))
        scaled_gains = np.abs(gain * unit)[gain != 0]
        scale = typical_size(
            np.sqrt(scaled_gains.min(initial=np.inf) * scaled_gains.max(initial=1e-300))[None]
        )
        program = LinearProgram(
            -gain * unit / scale, 0 * room, room / unit, matrix, low - slack, high + slack
        )
        for solve in (_minimise_lazily, minimise)[0 if is_lazy and len(arcs) else 1 :]:
            try:
                optimum = solve(program)
                if optimum is None:
                    break
            except SolverError as error:
                if solve is minimise:
                    failures.append(error)
                continue
            z = np.clip(optimum.x * unit, 0, room)
            prices = -optimum.row_duals * scale / size
            mean = S.least + total_by(arcs, z, len(S.least))
            if S.holds(mean, _GAP + 10 * slack) and _is_greatest(
                S, gain, arcs, room, z, prices, slack
            ):
                return Optimum(z, prices)
    if len(failures) == tries:
        raise failures[0]
    return None


def _minimise_lazily(program: LinearProgram) -> Optimum | None:
    return LazyProgram(program).minimise()


def _units(S: Polytope, arcs: Ints, room: Floats) -> Iterator[Floats]:
    """One unit for all; then each z's own room; then that, capped at ever larger figures."""
    yield np.full(len(arcs), typical_size(room))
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
    bound = np.nan_to_num(bound, posinf=0, neginf=0)
    unpaid = gain - (S.weights.T @ prices)[arcs]
    unpaid[unpaid < 100 * _EPSILON * (np.abs(gain) + (abs(S.weights).T @ np.abs(prices))[arcs])] = 0
    paid = np.append(prices * bound, unpaid * room)
    figure = np.abs(gain) @ (z + S.least[arcs]) + S.finest
    return bool(
        paid.sum() - gain @ z <= (_GAP + 10 * slack) * figure + _EPSILON * np.abs(paid).sum()
    )


def is_empty(S: Polytope) -> bool:
    S = S.simplified()
    if (S.least > S.greatest).any():
        return True
    S = S.narrowed()
    arcs = np.unique(S.weights.indices)
    return maximise(S, np.zeros(len(arcs)), arcs, (S.greatest - S.least)[arcs]) is None


def allowing_for_rounding(S: Polytope) -> Polytope | None:
    """This set, widened by a hair if only that keeps it from being empty; else None."""
    own = abs(S.weights) @ S.least
    for share in _ROUNDING:
        low, high = (
            end + side * share * (own + np.where(np.isfinite(end), np.abs(end), 0))
            for side, end in ((-1, S.low), (1, S.high))
        )
        widened = replace(S, low=low, high=high)
        if not is_empty(widened):
            return widened
    return None
