"""What each series of a dated log will average over the horizon, at most:

    high = mean · (1 + factor · z · √(v/m + v/later + drift)).

v is the squared coefficient of variation, m the effective number of trips behind the mean, and
`later` the number of trips in a coming stretch. The drift grows with how much whole days differ,
and with the horizon. z is the normal quantile of the confidence. The factor is calibrated on
routes, since the errors of separate legs partly cancel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.changes import Changes, latest_changes
from drspp_gui.evidence.forecast.rolling import (
    Trial,
    calibrated_factor,
    drift_over,
    fading,
    stretches,
)
from drspp_gui.model.arrays import Floats, Ints, no_floats, no_ints, total_by
from drspp_gui.model.observations import Samples
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import DAY

_MOST_CELLS_TO_COUNT = 20_000_000


@dataclass(frozen=True, eq=False)
class DailyTotals(Columnar):
    """One row for each series and day, sorted by both."""

    series: Ints = field(default_factory=no_ints)
    day: Floats = field(default_factory=no_floats)
    n: Floats = field(default_factory=no_floats)
    total: Floats = field(default_factory=no_floats)
    squares: Floats = field(default_factory=no_floats)

    @classmethod
    def of(cls, samples: Samples) -> Self:
        """Undated rows among dated ones are taken to be spread over the last stretch."""
        if not samples.is_dated.any():
            return cls()
        day = np.floor(samples.time / DAY)
        undated = np.flatnonzero(~samples.is_dated)
        if len(undated):
            day[undated] = (
                day[samples.is_dated].max() - np.arange(len(undated)) % tuning.STRETCH_DAYS
            )
        first_day = day.min()
        span = int(day.max() - first_day) + 1
        cell = samples.subject * np.int64(span) + (day - first_day).astype(np.int64)
        if cell.max() < _MOST_CELLS_TO_COUNT:
            cells = np.arange(cell.max() + 1)
        else:
            cells, cell = np.unique(cell, return_inverse=True)
        n = np.bincount(cell).astype(float)
        sums = total_by(cell, samples.value), total_by(cell, samples.value**2)
        return cls(cells // span, cells % span + first_day, n, *sums).take(n > 0)


@dataclass(frozen=True, eq=False)
class Averages:
    """One entry for each series. Those without rows have a mean of 0."""

    mean: Floats  # at the present level
    variance: Floats  # of one trip, as a share of the mean squared
    between_days: Floats  # the part of that which a whole day shares
    effective_size: Floats
    later_size: Floats
    recent_trips: Floats  # their number, after fading
    changes: Changes

    def error(self, horizon: float) -> Floats:
        """The standard error of the coming average, as a share of the mean."""
        drift = tuning.AVERAGE_DRIFT_OF_DAYS**2 * self.between_days
        drift += tuning.AVERAGE_DRIFT_OF_TRIPS**2 * self.variance
        drift += np.minimum(tuning.AVERAGE_DRIFT_OF_SEASONS**2, self.variance)
        noise = self.variance * (1 / self.effective_size + 1 / self.later_size)
        error: Floats = np.sqrt(noise + drift * drift_over(horizon) ** 2)
        return error


def averages(daily: DailyTotals, count: int) -> Averages:
    series = daily.series

    def total(values: Floats) -> Floats:
        return total_by(series, values, count)

    overall = total(daily.total) / np.maximum(total(daily.n), 1)
    level = np.log(daily.total / daily.n + tuning.ROOM_FOR_ZEROS * overall[series] + 1e-300)
    changes = latest_changes(series, daily.day, level, count)
    rise = np.exp(changes.steps_still_to_come(series, daily.day))
    totals = daily.total * rise
    age = daily.day.max(initial=0) - daily.day
    half_life = _half_lives(daily, age, count)[series]

    def faded_mean(weight: Floats) -> Floats:
        return total(weight * totals) / np.maximum(total(weight * daily.n), 1e-300)

    weight = fading(age, half_life)
    slow_weight = fading(age, tuning.SEASON_HALF_LIFE + half_life)
    mean = faded_mean(weight)
    trips = np.maximum(total(weight * daily.n), 1e-300)
    size = np.maximum(trips**2 / np.maximum(total(weight**2 * daily.n), 1e-300), 1)
    days = np.maximum(trips**2 / np.maximum(total((weight * daily.n) ** 2), 1e-300), 1)
    scale = np.maximum(trips * mean**2, 1e-300)
    variance = (total(weight * daily.squares * rise**2) / scale - 1).clip(min=0)
    of_daily_means = (total(weight * totals**2 / daily.n) / scale - 1).clip(min=0)
    variance = np.where(variance > 1e-12, variance, 0)

    # Daily means vary by chance too. An imagined day of perfect likeness guards against few days.
    by_chance = total(weight) / trips
    likeness = (of_daily_means / np.maximum(variance, 1e-300) - by_chance) / np.maximum(
        1 - by_chance, 1e-9
    )
    shown = size - days
    likeness = (shown * likeness.clip(0, 1) + tuning.IMAGINED_PAIRS * tuning.USUAL_CORRELATION) / (
        shown + tuning.IMAGINED_PAIRS
    )
    likeness = (likeness * (days - 1) + tuning.DOUBT_OF_FEW_DAYS) / (
        days - 1 + tuning.DOUBT_OF_FEW_DAYS
    )
    variance = _with_borrowed_spread(variance * size / np.maximum(size - 1, 1), size - 1, mean)
    span = daily.day.max(initial=0) - _first_days(daily, count) + 1
    later_size = np.maximum(total(daily.n) / span * tuning.STRETCH_DAYS, tuning.FEWEST_LATER_TRIPS)
    effective_size = size / (1 + (size / days - 1) * likeness)
    recent_trips = total(fading(age, tuning.HALF_LIFE) * daily.n)
    mean = np.maximum(mean, faded_mean(slow_weight))
    return Averages(
        mean, variance, variance * likeness, effective_size, later_size, recent_trips, changes
    )


def _first_days(daily: DailyTotals, count: int) -> Floats:
    first = np.full(count, daily.day.max(initial=0))
    first[daily.series[::-1]] = daily.day[::-1]
    return first


def _half_lives(daily: DailyTotals, age: Floats, count: int) -> Floats:
    """A thin series fades more slowly, so that enough of its trips still count."""
    so_far = np.cumsum(daily.n)
    at_the_end = np.zeros(count)
    at_the_end[daily.series] = so_far
    is_needed = at_the_end[daily.series] - so_far < tuning.TRIPS_THAT_NEVER_FADE
    half_life = np.full(count, float(tuning.HALF_LIFE))
    np.maximum.at(half_life, daily.series[is_needed], age[is_needed])
    return half_life


def _with_borrowed_spread(variance: Floats, freedom: Floats, mean: Floats) -> Floats:
    """A series with few trips takes some of its variance from the series of like cost."""
    lenders = np.flatnonzero((freedom >= tuning.BORROWED_TRIPS) & (mean > 0))
    usual = np.full(len(mean), tuning.USUAL_VARIATION**2)
    if len(lenders):
        lenders = lenders[np.lexsort((variance[lenders], mean[lenders]))]
        width = min(tuning.LIKE_SERIES, len(lenders))
        neighbours = np.lib.stride_tricks.sliding_window_view(variance[lenders], width)
        first = (np.searchsorted(mean[lenders], mean) - width // 2).clip(0, len(neighbours) - 1)
        usual = np.median(neighbours, axis=1)[first]
    # The square roots are blended, and erratic lenders cannot outweigh a steady record.
    own_share = freedom / (freedom + tuning.BORROWED_TRIPS)
    own = np.sqrt(variance)
    is_settled = freedom >= tuning.TRIPS_THAT_NEVER_FADE / 2
    lent = np.where(is_settled, np.minimum(np.sqrt(usual), 2 * own), np.sqrt(usual))
    blended: Floats = (own_share * own + (1 - own_share) * lent) ** 2
    return blended


def average_factor(daily: DailyTotals, count: int, routes: Sequence[Ints]) -> float:
    """How many standard margins the routes' averages needed in the log's last stretches."""
    from scipy.special import ndtri

    if not len(daily.day) or not routes:
        return 1.0
    route = np.repeat(np.arange(len(routes)), [len(arcs) for arcs in routes])
    arcs = np.concatenate(routes)
    daily = daily.take(np.isin(daily.series, arcs))
    trials = []
    for stretch in stretches(int(daily.day.min()), int(daily.day.max())):
        day = daily.day - stretch.first_day
        earlier = daily.take(day < 0)
        later = daily.take((day >= 0) & (day < stretch.days))
        if not len(later.day) or not len(earlier.day):
            continue
        plan = averages(earlier, count)
        later_trips = total_by(later.series, later.n, count)
        later_mean = total_by(later.series, later.total, count) / np.maximum(later_trips, 1)
        is_judged = (plan.mean > 0) & (later_trips >= tuning.FEWEST_LATER_TRIPS)
        margin = ndtri(tuning.CALIBRATED_CONFIDENCE) * plan.mean * plan.error(stretch.days)
        route_margin = total_by(route, (margin * is_judged)[arcs])
        excess = total_by(route, ((later_mean - plan.mean) * is_judged)[arcs])
        needed = excess[route_margin > 0] / route_margin[route_margin > 0]
        trials.append(Trial(stretch.first_day, needed))
    return calibrated_factor(trials, tuning.AVERAGES_TO_COVER, tuning.DOUBT_OF_FEW_AVERAGES)
