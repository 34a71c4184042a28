"""Whether a series has lately moved to a new level, and since when.

Each day gives one figure, the mean of its log costs. Every day is tried as the first of a
new level, and the one with the greatest t statistic counts if the step is both clear and large.
"""

from dataclasses import dataclass

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats, Ints, total_by


@dataclass(frozen=True, eq=False)
class Changes:
    """One entry for each series."""

    first_day: Floats  # of the new level; -inf if there is none
    step: Floats  # the log of the new level over the old; 0 if there is none

    def steps_still_to_come(self, series: Ints, day: Floats) -> Floats:
        """What has to be added to a past day's log cost to bring it to the present level."""
        return np.where(day < self.first_day[series], self.step[series], 0)


def latest_changes(series: Ints, day: Floats, level: Floats, series_count: int) -> Changes:
    """The days are sorted by series, and then by date."""
    changes = Changes(np.full(series_count, -np.inf), np.zeros(series_count))
    last_day = np.full(series_count, -np.inf)
    last_day[series] = day
    age = last_day[series] - day
    is_compared = age < tuning.DAYS_COMPARED
    series = series[is_compared]
    age = age[is_compared]
    level = level[is_compared]

    days = np.bincount(series, minlength=series_count)
    level = level - (total_by(series, level, series_count) / np.maximum(days, 1))[series]
    start = (np.cumsum(days) - days)[series]
    earlier_days = np.arange(len(series)) - start
    recent_days = days[series] - earlier_days
    earlier_sum = np.cumsum(level) - level
    earlier_sum -= earlier_sum[start]
    # The levels of a series now add up to 0, so the recent days' sum is −earlier_sum.
    smallness = 1 / np.maximum(earlier_days, 1) + 1 / recent_days
    step = -earlier_sum * smallness
    squares = total_by(series, level**2, series_count)[series] - step**2 / smallness
    variance = np.maximum(squares, 1e-12) / np.maximum(days[series] - 2, 1)
    t = np.abs(step) / np.sqrt(variance * smallness)

    has_days = (earlier_days >= tuning.FEWEST_DAYS_BEFORE) & (
        recent_days >= tuning.FEWEST_DAYS_SINCE
    )
    t = np.where(has_days, t, 0)
    greatest = np.zeros(series_count)
    np.maximum.at(greatest, series, t)
    is_change = (t == greatest[series]) & (t > tuning.CHANGE_STANDARD_ERRORS)
    is_change &= np.abs(step) > tuning.SHARE_THAT_MATTERS
    # A quiet spell, such as the school holidays, must last before it lowers a promise.
    has_lasted = (age >= tuning.DAYS_BEFORE_A_FALL_COUNTS) & (4 * earlier_days >= recent_days)
    is_change &= (step > 0) | has_lasted
    # A bad spell that is over is no new level.
    is_latest = recent_days <= tuning.FEWEST_DAYS_SINCE
    latest = total_by(series, level * is_latest, series_count)[series] / tuning.FEWEST_DAYS_SINCE
    is_change &= (latest - earlier_sum / np.maximum(earlier_days, 1)) * step > step**2 / 3
    changes.first_day[series[is_change]] = (last_day[series] - age)[is_change]
    changes.step[series[is_change]] = step[is_change]
    return changes
