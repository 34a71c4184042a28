"""An inferred range is ours, so it gives way where it contradicts the user's rows.

    min  Σ (how far each bound that rests on an inferred range moves) · its price
    s.t. the moved bounds, and all the others, hold for some c.

Raising a top is cheapest, so that the costlier of two accounts is the one that gets covered.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.linear import LinearProgram, minimise, typical_size
from drspp_gui.evidence.bounds.estimates import Estimates
from drspp_gui.evidence.wording import mean_claim
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog

_TOP = 1.0
_BOTTOM = 100.0
_RANGE = 10_000.0
_NOISE = 1e-7


@dataclass(frozen=True, eq=False)
class Concessions:
    """How far each row's bounds have to move outwards, and the arcs whose ranges have to widen."""

    lowered: Floats
    raised: Floats
    arcs: Bools
    means: Floats  # expected costs that would then fit


def resting_on_inference(estimates: Estimates) -> Bools:
    touches = abs(estimates.weights) @ estimates.problem.network.is_inferred > 0
    soft: Bools = touches & ~estimates.means.is_stated
    return soft


def concessions(present: Polytope, widest: Polytope, soft: Bools) -> Concessions | None:
    """None if the rows contradict each other within even the `widest` ranges."""
    arcs = len(present.least)
    rows = len(soft)
    unit = typical_size(present.greatest)
    B = present.weights
    move = sparse.eye_array(rows)
    # The columns: c within its range, above it and below it; then each top's rise, and bottom's
    # fall.
    room = [
        present.greatest - present.least,
        widest.greatest - present.greatest,
        present.least - widest.least,
    ]
    upper = np.concatenate([*room, *[np.where(soft, np.inf, 0)] * 2]).clip(0) / unit
    price = np.repeat([0, _RANGE, _RANGE, _TOP, _BOTTOM], [arcs, arcs, arcs, rows, rows])
    matrix = sparse.hstack([B, B, -B, -move, move], format="csr")
    base = B @ present.least
    ends = (present.low - base) / unit, (present.high - base) / unit
    optimum = minimise(LinearProgram(price, 0 * price, upper, matrix, *ends))
    if optimum is None:
        return None
    x = np.where(optimum.x > _NOISE, optimum.x * unit, 0)
    within, above, below, raised, lowered = np.split(x, np.cumsum([arcs, arcs, arcs, rows]))
    return Concessions(lowered, raised, above + below > 0, present.least + within + above - below)


def conceding(estimates: Estimates, given: Concessions, log: FindingLog) -> Estimates:
    """Each bound moves past the point of agreement by the widest bound on its arcs, to take it
    in."""
    means = estimates.means
    log.add_alike(
        "warning",
        Code.ROWS_DISAGREE,
        np.flatnonzero(given.raised + given.lowered),
        means.place,
        lambda row: (
            f"{mean_claim(estimates, row)}, but other rows show "
            f"{'more' if given.raised[row] else 'less'}. "
            "The result covers both. Check that they describe the same period and the same work."
        ),
    )
    touches = abs(estimates.weights).sign()
    own = np.nan_to_num(means.high - means.low, posinf=0)
    of_arc = (sparse.diags_array(own) @ touches).max(axis=0).toarray().ravel()
    width = (touches @ sparse.diags_array(of_arc)).max(axis=1).toarray().ravel()
    low = means.low - np.where(given.lowered > 0, given.lowered + width, 0)
    high = means.high + np.where(given.raised > 0, given.raised + width, 0)
    return replace(estimates, means=replace(means, low=low, high=high))
