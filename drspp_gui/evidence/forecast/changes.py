"""Whether a series has lately moved to a new level, or keeps creeping up.

Each day gives one figure, the mean of its log costs. Every day is tried as the first of a new
level, and a straight line is fitted too. The one that explains more counts, if it is clear and
large.
"""

from dataclasses import dataclass

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints, total_by


@dataclass(frozen=True, eq=False)
class Changes:
    """One entry for each series."""

    last_day: Floats
    first_day: Floats  # of a new level; -inf if there is none
    step: Floats  # the log of the new level over the old; 0 if there is none
    is_followed: Bools  # whether the step has lasted long enough to plan on
    slope: Floats  # the daily rise of the log cost; 0 if there is none

    def rise_since(self, series: Ints, day: Floats) -> Floats:
        """What has to be added to a past day's log cost to bring it to the present level."""
        is_before = self.is_followed[series] & (day < self.first_day[series])
        age = np.minimum(self.last_day[series] - day, tuning.DAYS_COMPARED)
        return np.where(is_before, self.step[series], 0) + self.slope[series] * age


class _Days:
    """The days that are compared, with each series' levels measured from their own mean."""

    def __init__(self, series: Ints, age: Floats, level: Floats, series_count: int) -> None:
        self.series = series
        self.age = age
        self._series_count = series_count
        sizes = np.bincount(series, minlength=series_count)
        self._first = (np.cumsum(sizes) - sizes)[series]
        self.count = sizes.astype(float)[series]
        self.earlier_days = np.arange(len(series), dtype=float) - self._first
        self.level = level - self.total(level) / self.count
        self._squares = self.total(self.level**2)

    def total(self, values: Floats) -> Floats:
        """For each day, the sum over its whole series."""
        return total_by(self.series, values, self._series_count)[self.series]

    def total_before(self, values: Floats) -> Floats:
        """For each day, the sum over the earlier days of its series."""
        so_far = np.cumsum(values) - values
        before: Floats = so_far - so_far[self._first]
        return before

    def greatest(self, values: Floats) -> Floats:
        greatest = np.zeros(self._series_count)
        np.maximum.at(greatest, self.series, values)
        return greatest[self.series]

    def is_clear(self, explained: Floats) -> Bools:
        """Whether a fit that explains this much of the squares is more than chance."""
        variance = np.maximum(self._squares - explained, 1e-12) / np.maximum(self.count - 2, 1)
        is_clear: Bools = explained > tuning.CHANGE_STANDARD_ERRORS**2 * variance
        return is_clear


def latest_changes(series: Ints, day: Floats, level: Floats, series_count: int) -> Changes:
    """The days are sorted by series, and then by date."""
    last_day = np.zeros(series_count)
    last_day[series] = day
    age = last_day[series] - day
    is_compared = age < tuning.DAYS_COMPARED
    days = _Days(series[is_compared], age[is_compared], level[is_compared], series_count)
    step, by_step, is_step = _steps(days)
    slope, by_slope, is_slope = _slopes(days)
    is_slope &= by_slope > days.greatest(by_step)
    is_step &= ~is_slope

    changes = Changes(
        last_day=last_day,
        first_day=np.full(series_count, -np.inf),
        step=np.zeros(series_count),
        is_followed=np.zeros(series_count, bool),
        slope=np.zeros(series_count),
    )
    stepped = days.series[is_step]
    changes.first_day[stepped] = last_day[stepped] - days.age[is_step]
    changes.step[stepped] = step[is_step]
    # A quiet spell, such as the school holidays, must last before it lowers a promise.
    has_lasted = days.age >= tuning.DAYS_BEFORE_A_FALL_COUNTS
    changes.is_followed[stepped] = ((step > 0) | has_lasted)[is_step]
    changes.slope[days.series[is_slope]] = slope[is_slope]
    return changes


def _steps(days: _Days) -> tuple[Floats, Floats, Bools]:
    """For a new level from each day on: its step, the squares it explains, and if it counts."""
    earlier_days = days.earlier_days
    recent_days = days.count - earlier_days
    earlier_sum = days.total_before(days.level)
    earlier_mean = earlier_sum / np.maximum(earlier_days, 1)
    step = -earlier_sum / recent_days - earlier_mean  # since all levels add up to 0
    has_days = (earlier_days >= tuning.FEWEST_DAYS_BEFORE) & (
        recent_days >= tuning.FEWEST_DAYS_SINCE
    )
    explained = np.where(has_days, step**2 * earlier_days * recent_days / days.count, 0)

    counts = (explained == days.greatest(explained)) & days.is_clear(explained)
    counts &= np.abs(step) > tuning.LEAST_STEP
    # The end of a bad week at the start of the comparison is no fall.
    counts &= (step > 0) | (4 * earlier_days >= recent_days)
    # A bad spell that is over is no new level.
    is_latest = recent_days <= tuning.FEWEST_DAYS_SINCE
    latest_mean = days.total(days.level * is_latest) / tuning.FEWEST_DAYS_SINCE
    counts &= (latest_mean - earlier_mean) * step > step**2 / 3
    return step, explained, counts


def _slopes(days: _Days) -> tuple[Floats, Floats, Bools]:
    """The same for a straight line. Only a rise counts, since old and dearer trips fade anyway."""
    position = days.total(days.age) / days.count - days.age
    squares = np.maximum(days.total(position**2), 1)
    slope = days.total(position * days.level) / squares
    explained = slope**2 * squares
    span = days.greatest(days.age)
    counts = days.is_clear(explained) & (slope * span > tuning.LEAST_STEP)
    has_days = (span >= tuning.SHORTEST_TREND) & (days.count >= 2 * tuning.FEWEST_DAYS_BEFORE)
    return slope, explained, counts & has_days
