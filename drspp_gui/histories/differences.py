"""Whether two sets of trips differ by more than chance. A day's trips are alike, so days count.

Each day gives one figure, and the figures are compared by Welch's test. Days that follow each other
are alike too, so n of them with a correlation r count as n·(1 − r)/(1 + r).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints, middle_ranks, total_by
from drspp_gui.model.window import days_among, hour_of


@dataclass(frozen=True, eq=False)
class Trips:
    cost: Floats  # in ascending order
    dates: Floats  # on which there were any
    day: Ints  # each trip's place among those; -1 without a date
    hour: Ints  # of leaving

    @classmethod
    def of(cls, cost: Floats, time: Floats) -> Self:
        """A time is NaN without a date."""
        order = cost.argsort()
        time = time[order]
        is_dated = ~np.isnan(time)
        day = np.full(len(cost), -1, np.int32)
        dates, day[is_dated] = days_among(time[is_dated])
        return cls(cost[order], dates, day, hour_of(np.nan_to_num(time)).astype(np.int8))

    def by_day(self, figures: Floats | Bools) -> Floats:
        """Each day's mean. Unless all trips have dates, each stands for itself."""
        if self.day.min() < 0:
            return figures.astype(float)
        return total_by(self.day, figures) / np.bincount(self.day)


def nearest_rank(in_order: Floats, percent: int) -> float:
    """The least figure that this share of the figures does not exceed."""
    return float(in_order[-(-len(in_order) * percent // 100) - 1])


def _is_clearly_lower(first: Floats, second: Floats, risk: float) -> bool:
    from scipy.special import stdtr

    if min(len(first), len(second)) < tuning.FEWEST_DAYS_TO_COMPARE:
        return False
    means = [float(days.sum()) / len(days) for days in (first, second)]
    gap = means[1] - means[0]
    deviations = first - means[0], second - means[1]
    squares = [float(each @ each) for each in deviations]
    if sum(squares) < 1e-18:
        return gap > 1e-9
    likeness = float(sum(each[1:] @ each[:-1] for each in deviations)) / sum(squares)
    likeness = min(max(likeness, 0), 0.9)
    counts = np.array([len(first), len(second)])
    sizes = np.maximum(counts * (1 - likeness) / (1 + likeness), 1.5)
    # Few days may agree by luck, so they are taken to vary at least as much as all do.
    pooled = sum(squares) / (len(first) + len(second) - 2)
    errors = np.maximum(squares / (counts - 1), pooled) / sizes
    freedom = errors.sum() ** 2 / (errors**2 / (sizes - 1)).sum()
    return bool(stdtr(freedom, -gap / np.sqrt(errors.sum())) < risk)


def trend(trips: Trips, last_day: float) -> float | None:
    """The median of the log's last four weeks over the earlier one, unless that could be chance."""
    is_dated = trips.day >= 0
    trips = replace(trips, cost=trips.cost[is_dated], day=trips.day[is_dated])
    earlier_days = int(trips.dates.searchsorted(last_day - tuning.DAYS_OF_A_TREND, side="right"))
    if min(earlier_days, len(trips.dates) - earlier_days) < tuning.FEWEST_DAYS_TO_COMPARE:
        return None
    is_recent = trips.day >= earlier_days
    now = nearest_rank(trips.cost[is_recent], 50)
    before = nearest_rank(trips.cost[~is_recent], 50)
    if now == before or before <= 0:
        return None
    ranks = trips.by_day(middle_ranks(trips.cost, is_nearly_sorted=True))
    earlier = ranks[:earlier_days]
    recent = ranks[earlier_days:]
    lower, higher = (recent, earlier) if now < before else (earlier, recent)
    return now / before if _is_clearly_lower(lower, higher, tuning.RISK_OF_CHANCE / 2) else None


def clearly_best(groups: list[Trips]) -> int | None:
    """The group with the least 90th percentile, if it is clearly quicker than each other one, or
    clearly less often slow."""
    if len(groups) < 2:
        return None
    merits = [(nearest_rank(group.cost, 90), group.cost.mean()) for group in groups]
    best, *others = sorted(range(len(groups)), key=merits.__getitem__)
    risk = tuning.RISK_OF_CHANCE / (2 * len(groups))  # any group might have won, in either way
    return best if all(_beats(groups[best], groups[other], risk) for other in others) else None


def _beats(first: Trips, second: Trips, risk: float) -> bool:
    """Ranks among both are compared, so that no lone figure decides."""
    both = np.concatenate([first.cost, second.cost])
    ranks = middle_ranks(both, is_nearly_sorted=True)
    own = first.by_day(ranks[: len(first.cost)])
    if _is_clearly_lower(own, second.by_day(ranks[len(first.cost) :]), risk):
        return True
    slow = nearest_rank(np.sort(both), 90)
    return _is_clearly_lower(
        first.by_day(first.cost > slow), second.by_day(second.cost > slow), risk
    )
