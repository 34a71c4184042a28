"""What a leg may have cost on a departure for which it has no row.

It is drawn from the leg's latest rows at such an hour. With s the normal score of the trip's
observed legs, and ρ the correlation that the log shows between this leg and the others, the draw
has the rank Φ(ρ·s + √(1 − ρ²)·noise).
"""

from collections.abc import Sequence

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.trips.leg_log import NO_ROW, LegLog
from drspp_gui.model.arrays import Bools, Floats, Ints


def filled_costs(
    logs: Sequence[LegLog], rows: Ints, reached: Sequence[Floats], random: np.random.Generator
) -> Floats:
    """One row for each leg, and one column for each departure."""
    from scipy.special import ndtr

    is_seen = rows != NO_ROW
    costs = np.array([log.cost[row] for log, row in zip(logs, rows, strict=True)])
    if is_seen.all():
        return costs
    scores = np.array([log.score[row] for log, row in zip(logs, rows, strict=True)]) * is_seen
    usual = np.array([log.usual for log in logs])
    seen_cost = costs * is_seen
    seen_usual = usual[:, None] * is_seen
    all_scores = scores.sum(axis=0)
    all_seen = is_seen.sum(axis=0)
    all_cost = seen_cost.sum(axis=0)
    all_usual = seen_usual.sum(axis=0)
    for leg in np.flatnonzero(~is_seen.all(axis=1)).tolist():
        gaps = ~is_seen[leg]
        other_legs = all_seen - is_seen[leg]
        trip_score = (all_scores - scores[leg]) / np.maximum(other_legs, 1)
        trip_score /= trip_score[other_legs > 0].std() or 1
        is_pair = is_seen[leg] & (other_legs > 0)
        rho = _correlation(scores[leg, is_pair], trip_score[is_pair])
        noise = random.standard_normal(gaps.sum())
        rank = ndtr(rho * trip_score[gaps] + np.sqrt(1 - rho**2) * noise)
        slowdown = (all_cost - seen_cost[leg]) / np.maximum(all_usual - seen_usual[leg], 1e-300)
        beyond = _beyond_all_seen(slowdown, is_pair)[gaps]
        costs[leg, gaps] = logs[leg].draws(reached[leg][gaps], rank) * beyond**rho
    return costs


def _correlation(own: Floats, others: Floats) -> float:
    """Few pairs say little, so they are joined by some imagined ones."""
    varies = len(own) > 2 and own.std() > 0 and others.std() > 0
    pairs = len(own) if varies else 0
    seen = np.corrcoef(own, others)[0, 1] if varies else 0.0
    imagined = tuning.IMAGINED_PAIRS
    return float(
        np.clip((pairs * seen + imagined * tuning.USUAL_CORRELATION) / (pairs + imagined), 0, 1)
    )


def _beyond_all_seen(slowdown: Floats, is_pair: Bools) -> Floats:
    """A sensor may fail just when things go wrong. Its own rows then hold no such day to draw."""
    if is_pair.sum() < tuning.FEWEST_PAIRS or not slowdown[is_pair].max() > 0:
        return np.ones(len(slowdown))
    beyond: Floats = np.maximum(slowdown / slowdown[is_pair].max(), 1)
    return beyond
