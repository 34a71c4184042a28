"""What a leg may have cost on a departure for which it has no row.

It is drawn from the leg's latest rows at such an hour. With s the normal score of the trip's
observed legs, and ρ the correlation that the log shows between this leg and the others, the draw
has the rank Φ(ρ·s + √(1 − ρ²)·noise).
"""

import math
from collections.abc import Sequence

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.histories.leg_log import NO_ROW, LegLog
from drspp_gui.model.arrays import Floats, Ints

_ROUNDING = 1e-9


def fill_gaps(
    costs: Floats, logs: Sequence[LegLog], rows: Ints, reached: Floats, random: np.random.Generator
) -> None:
    """Each array has one row for each leg, and one column for each departure."""
    from scipy.special import ndtr

    is_seen = rows != NO_ROW
    scores = np.array([log.score[row] for log, row in zip(logs, rows, strict=True)]) * is_seen
    usual = np.array([log.usual for log in logs])
    seen_cost = costs * is_seen
    seen_usual = usual[:, None] * is_seen
    all_scores = scores.sum(axis=0)
    all_seen = is_seen.sum(axis=0)
    all_cost = seen_cost.sum(axis=0)
    all_usual = seen_usual.sum(axis=0)
    for leg in np.flatnonzero(~is_seen.all(axis=1)).tolist():
        gaps = np.flatnonzero(~is_seen[leg])
        other_legs = all_seen - is_seen[leg]
        has_others = other_legs > 0
        pairs = np.flatnonzero(is_seen[leg] & has_others)
        trip_score = (all_scores - scores[leg]) / np.maximum(other_legs, 1)
        centred = _centred(trip_score[has_others])
        trip_score /= math.sqrt(centred @ centred / len(centred)) or 1
        rho = _correlation(scores[leg][pairs], trip_score[pairs])
        noise = random.standard_normal(len(gaps))
        rank = ndtr(rho * trip_score[gaps] + math.sqrt(1 - rho**2) * noise)
        slowdown = (all_cost - seen_cost[leg]) / np.maximum(all_usual - seen_usual[leg], 1e-300)
        beyond = _beyond_all_seen(slowdown[gaps], slowdown[pairs])
        costs[leg][gaps] = logs[leg].pools.draws(reached[leg][gaps], rank) * beyond**rho


def _centred(values: Floats) -> Floats:
    centred: Floats = values - values.sum() / max(len(values), 1)
    return centred


def _correlation(own: Floats, others: Floats) -> float:
    """Few pairs say little, so they are joined by some imagined ones."""
    own = _centred(own)
    others = _centred(others)
    scale = math.sqrt((own @ own) * (others @ others))
    if len(own) <= 2 or scale < _ROUNDING:
        return tuning.USUAL_CORRELATION
    seen = float(own @ others) / scale
    imagined = tuning.IMAGINED_PAIRS
    blended = (len(own) * seen + imagined * tuning.USUAL_CORRELATION) / (len(own) + imagined)
    return min(max(blended, 0), 1)


def _beyond_all_seen(slowdown: Floats, of_pairs: Floats) -> Floats | float:
    """A sensor may fail just when things go wrong. Its own rows then hold no such day to draw."""
    worst = of_pairs.max() if len(of_pairs) >= tuning.FEWEST_PAIRS else 0
    return np.maximum(slowdown / worst, 1) if worst > 0 else 1.0
