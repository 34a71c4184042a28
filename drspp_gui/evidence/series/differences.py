"""Whether two sets of trips differ by more than chance. A day's trips are alike, so days count.

Each day gives one figure, and the figures are compared by Welch's test. Days that follow each other
are alike too, so n of them with a correlation r count as n·(1 − r)/(1 + r).
"""

from typing import NamedTuple

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats, middle_ranks, total_by
from drspp_gui.model.window import day_of, days_among


class Trips(NamedTuple):
    cost: Floats
    time: Floats  # NaN without a date


def nearest_rank(in_order: Floats, percent: int) -> float:
    """The least figure that this share of the figures does not exceed."""
    return float(in_order[-(-len(in_order) * percent // 100) - 1])


def _by_day(trips: Trips, figures: Floats) -> Floats:
    """Without dates, each trip stands for itself."""
    if np.isnan(trips.time).any():
        return figures
    _, day = days_among(trips.time)
    return total_by(day, figures) / np.bincount(day)


def _is_clearly_lower(first: Floats, second: Floats, risk: float) -> bool:
    from scipy.special import stdtr

    if min(len(first), len(second)) < tuning.FEWEST_DAYS_TO_COMPARE:
        return False
    gap = second.mean() - first.mean()
    deviations = [days - days.mean() for days in (first, second)]
    squares = sum(each @ each for each in deviations)
    if squares < 1e-18:
        return bool(gap > 1e-9)
    likeness = np.clip(sum(each[1:] @ each[:-1] for each in deviations) / squares, 0, 0.9)
    counts = np.array([len(first), len(second)])
    sizes = np.maximum(counts * (1 - likeness) / (1 + likeness), 1.5)
    # Few days may agree by luck, so they are taken to vary at least as much as all do.
    pooled = squares / (counts.sum() - 2)
    errors = np.maximum([days.var(ddof=1) for days in (first, second)], pooled) / sizes
    freedom = errors.sum() ** 2 / (errors**2 / (sizes - 1)).sum()
    return bool(stdtr(freedom, -gap / np.sqrt(errors.sum())) < risk)


def _daily_ranks(first: Trips, second: Trips) -> tuple[Floats, Floats]:
    """Ranks among both, from 0 to 1, so that no lone figure decides."""
    rank = middle_ranks(np.append(first.cost, second.cost))
    return _by_day(first, rank[: len(first.cost)]), _by_day(second, rank[len(first.cost) :])


def trend(trips: Trips, last_day: float) -> float | None:
    """The median of the log's last four weeks over the earlier one, unless that could be chance."""
    day = day_of(trips.time)
    is_recent = day > last_day - tuning.DAYS_OF_A_TREND
    is_earlier = day <= last_day - tuning.DAYS_OF_A_TREND
    if min(is_recent.sum(), is_earlier.sum()) < tuning.FEWEST_DAYS_TO_COMPARE:
        return None
    recent, earlier = (
        Trips(trips.cost[rows], trips.time[rows]) for rows in (is_recent, is_earlier)
    )
    now, before = (nearest_rank(np.sort(each.cost), 50) for each in (recent, earlier))
    if now == before or before <= 0:
        return None
    lower, higher = (recent, earlier) if now < before else (earlier, recent)
    is_clear = _is_clearly_lower(*_daily_ranks(lower, higher), tuning.RISK_OF_CHANCE / 2)
    return now / before if is_clear else None


def clearly_best(groups: list[Trips]) -> int | None:
    """The group with the least 90th percentile, if it is clearly quicker than each other one, or
    clearly less often slow."""
    if len(groups) < 2:
        return None
    merits = [(nearest_rank(np.sort(group.cost), 90), group.cost.mean()) for group in groups]
    best, *others = sorted(range(len(groups)), key=merits.__getitem__)
    risk = tuning.RISK_OF_CHANCE / (2 * len(groups))  # any group might have won, in either way
    return best if all(_beats(groups[best], groups[other], risk) for other in others) else None


def _beats(first: Trips, second: Trips, risk: float) -> bool:
    if _is_clearly_lower(*_daily_ranks(first, second), risk):
        return True
    slow = nearest_rank(np.sort(np.append(first.cost, second.cost)), 90)
    own, other = (_by_day(trips, (trips.cost > slow).astype(float)) for trips in (first, second))
    return _is_clearly_lower(own, other, risk)
