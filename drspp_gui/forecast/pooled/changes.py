"""Whether a series has lately moved to a new level, or keeps creeping up.

Each day gives one figure, the mean of its log costs. Every day is tried as the first of a new
level, and a straight line is fitted too. The one that explains more counts, if it is clear and
large.
"""

from dataclasses import dataclass

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.pooled.days import Days
from drspp_gui.forecast.rolling import STRETCH_DAYS
from drspp_gui.model.arrays import Bools, Floats, Ints, places_among, total_by
from drspp_gui.model.runs import Runs

_FEWEST_DAYS_BEFORE = 2 * tuning.FEWEST_DAYS_SINCE
_SHORTEST_TREND = 2 * STRETCH_DAYS


@dataclass(frozen=True, eq=False)
class Changes:
    """One entry for each series."""

    last_day: Floats
    first_day: Floats  # of a new level; -inf if there is none
    step: Floats  # the log of the new level over the old; 0 if there is none
    error: Floats  # of the step
    is_followed: Bools  # whether the step has lasted long enough to plan on
    slope: Floats  # the daily rise of the log cost; 0 if there is none
    is_borrowed: Bools  # from the rest of the log

    def to_the_present(self, days: Days, level: Floats) -> Floats:
        """What has to be added to each day's level.

        The days before those compared may have been at the present level already, in a like season.
        """
        rise = self.rise_since(days.series, days.day)
        is_old = self.last_day[days.series] - days.day >= tuning.DAYS_COMPARED
        if not (rise * is_old).any():
            return rise
        recent, old = (
            days.runs.total((level + rise * ~is_old) * own) / np.maximum(days.runs.total(own), 1)
            for own in (~is_old, is_old)
        )
        has_recent = days.runs.total(~is_old) > 0
        gap = np.where(has_recent[days.series], (recent - old)[days.series], rise)
        return np.where(is_old, gap.clip(np.minimum(rise, 0), np.maximum(rise, 0)), rise)

    def rise_since(self, series: Ints, day: Floats) -> Floats:
        """By how much the log cost has changed since each of these days."""
        if not self.is_followed.any() and not self.slope.any():
            return np.zeros(len(day))
        is_before = self.is_followed[series] & (day < self.first_day[series])
        age = np.minimum(self.last_day[series] - day, tuning.DAYS_COMPARED)
        step = self.step + self.error  # a few days may understate the new level
        return np.where(is_before, step[series], 0) + self.slope[series] * age

    def rise_until(self, series: Ints, day: Floats | float) -> Floats:
        """What a steady rise will have added by a coming day. It is not followed for ever."""
        rise: Floats = self.slope[series] * (day - self.last_day[series]).clip(0, _SHORTEST_TREND)
        return rise


class _Compared:
    """The days that are compared, with each series' levels measured from their own mean."""

    def __init__(self, series: Ints, age: Floats, level: Floats, series_count: int) -> None:
        self.series = series
        self.age = age
        self.runs = Runs.of(series, series_count)
        self.count = self.runs.for_each_row(self.runs.sizes.astype(float))
        self.level = level - self.total(level) / self.count
        self._squares = self.total(self.level**2)

    def total(self, values: Floats) -> Floats:
        """For each day, the sum over its whole series."""
        return self.runs.for_each_row(self.runs.total(values))

    def greatest(self, values: Floats) -> Floats:
        return self.runs.for_each_row(self.runs.reduced(np.maximum, values))

    def standard_errors(self, explained: Floats, days: Bools) -> Floats:
        """For these days: how many a fit that explains this much of the squares is from none."""
        explained = explained[days]
        left = np.maximum(self._squares[days] - explained, 1e-12)
        found: Floats = np.sqrt(explained * np.maximum(self.count[days] - 2, 1) / left)
        return found

    def are_clear(self, explained: Floats, days: Bools) -> Bools:
        """Those of these days whose fit is."""
        is_clear = days.copy()
        is_clear[days] = self.standard_errors(explained, days) > tuning.CHANGE_STANDARD_ERRORS
        return is_clear


def latest_changes(observed: Days, level: Floats) -> Changes:
    """`level` has a figure for each of the days."""
    series_count = observed.series_count
    last_day = observed.runs.reduced(np.maximum, observed.day)
    age = observed.runs.for_each_row(last_day) - observed.day
    is_compared = age < tuning.DAYS_COMPARED
    days = _Compared(
        observed.series[is_compared], age[is_compared], level[is_compared], series_count
    )
    step, by_step, is_step = _steps(days)
    slope, by_slope, is_slope = _slopes(days)
    is_slope &= by_slope > days.greatest(by_step)
    is_step &= ~is_slope

    changes = Changes(
        last_day=last_day,
        first_day=np.full(series_count, -np.inf),
        step=np.zeros(series_count),
        error=np.zeros(series_count),
        is_followed=np.zeros(series_count, bool),
        slope=np.zeros(series_count),
        is_borrowed=np.zeros(series_count, bool),
    )
    stepped = days.series[is_step]
    changes.first_day[stepped] = last_day[stepped] - days.age[is_step]
    changes.step[stepped] = step[is_step]
    changes.error[stepped] = np.abs(step[is_step]) / days.standard_errors(by_step, is_step)
    # A quiet spell, such as the school holidays, must last before it lowers a promise.
    has_lasted = days.age >= tuning.DAYS_BEFORE_A_FALL_COUNTS
    changes.is_followed[stepped] = ((step > 0) | has_lasted)[is_step]
    changes.slope[days.series[is_slope]] = slope[is_slope]
    return changes


def shared_rise(days: Days, level: Floats) -> Changes | None:
    """That of the whole log. Most series have to show it, and not just a wild one."""
    deviation = _less_the_mean(days, level)
    dates, date = places_among(days.day)
    counts = np.bincount(date)
    as_one = Days(np.zeros(len(dates), np.int64), dates, series_count=1)
    found = latest_changes(as_one, total_by(date, deviation) / counts)
    expected = _less_the_mean(days, -found.rise_since(0 * days.series, days.day))
    agreement = days.runs.total(expected * deviation)
    agreeing, others = (np.count_nonzero(sign * agreement > 1e-12) for sign in (1, -1))
    is_a_rise = found.step[0] + found.slope[0] > 0
    return found if is_a_rise and agreeing >= 2 * others + tuning.FEWEST_DAYS_SINCE else None


def changes_beside(shared: Changes | None, days: Days, level: Floats) -> Changes:
    """A series that shows none of its own takes the log's, unless its days speak against that."""
    own = latest_changes(days, level)
    if shared is None:
        return own
    deviation = _less_the_mean(days, level)
    expected = _less_the_mean(days, -shared.rise_since(0 * days.series, days.day))
    if_steady, if_risen = (days.runs.total(each**2) for each in (deviation, deviation - expected))
    variance = if_steady / np.maximum(days.runs.sizes - 1, 1)
    is_refuted = if_risen - if_steady > tuning.STANDARD_ERRORS_OF_ROOM**2 * variance + 1e-12
    is_borrowed = ~is_refuted & ~own.is_followed & (own.slope == 0)
    columns = {
        name: np.where(is_borrowed, vars(shared)[name], each) for name, each in vars(own).items()
    }
    return Changes(**columns | {"is_borrowed": is_borrowed})


def _less_the_mean(days: Days, values: Floats) -> Floats:
    runs = days.runs
    deviation: Floats = values - runs.for_each_row(runs.total(values) / np.maximum(runs.sizes, 1))
    return deviation


def _steps(days: _Compared) -> tuple[Floats, Floats, Bools]:
    """For a new level from each day on: its step, the squares it explains, and if it counts."""
    earlier_days = days.runs.places.astype(float)
    recent_days = days.count - earlier_days
    earlier_sum = days.runs.total_before(days.level)
    earlier_mean = earlier_sum / np.maximum(earlier_days, 1)
    step = -earlier_sum / recent_days - earlier_mean  # since all levels add up to 0
    has_days = (earlier_days >= _FEWEST_DAYS_BEFORE) & (recent_days >= tuning.FEWEST_DAYS_SINCE)
    explained = np.where(has_days, step**2 * earlier_days * recent_days / days.count, 0)

    counts = days.are_clear(explained, explained == days.greatest(explained))
    counts &= np.abs(step) > tuning.DRIFT_OF_SEASONS
    # The end of a bad week at the start of the comparison is no fall.
    counts &= (step > 0) | (4 * earlier_days >= recent_days)
    # A bad spell that is over is no new level.
    is_latest = recent_days <= tuning.FEWEST_DAYS_SINCE
    latest_mean = days.total(days.level * is_latest) / tuning.FEWEST_DAYS_SINCE
    counts &= (latest_mean - earlier_mean) * step > step**2 / 3
    return step, explained, counts


def _slopes(days: _Compared) -> tuple[Floats, Floats, Bools]:
    """The same for a straight line. Only a rise counts, since old and dearer trips fade anyway."""
    position = days.total(days.age) / days.count - days.age
    squares = np.maximum(days.total(position**2), 1)
    slope = days.total(position * days.level) / squares
    explained = slope**2 * squares
    span = days.greatest(days.age)
    counts = days.are_clear(explained, slope * span > tuning.DRIFT_OF_SEASONS)
    has_days = (span >= _SHORTEST_TREND) & (days.count >= 2 * _FEWEST_DAYS_BEFORE)
    return slope, explained, counts & has_days
