"""What each series of a dated log will average over the horizon, at most:

    high = mean · (1 + factor · z · √(v/m + v/later + drift)).

v is the squared coefficient of variation, m the effective number of trips behind the mean, and
`later` the number of trips in a coming stretch. The drift grows with how much whole days differ,
and with the horizon. z is the normal quantile of the confidence. The factor is calibrated on
routes, since the errors of separate legs partly cancel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.changes import Changes, latest_changes
from drspp_gui.forecast.rolling import (
    Trial,
    calibrated_factor,
    drift_over,
    fading,
    half_lives,
    kind_of,
    stretches,
)
from drspp_gui.forecast.shrinking import blended_spread, likeness_within_days
from drspp_gui.model.arrays import Floats, Ints, blocks, no_floats, no_ints, total_by
from drspp_gui.model.origin import Columnar
from drspp_gui.model.runs import Runs
from drspp_gui.model.window import DAY, day_of

_MOST_CELLS_TO_COUNT = 20_000_000
_TINY = 1e-150
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class DailyTotals(Columnar):
    """One row for each series and day, sorted by both."""

    series: Ints = field(default_factory=no_ints)
    day: Floats = field(default_factory=no_floats)
    n: Floats = field(default_factory=no_floats)
    total: Floats = field(default_factory=no_floats)
    squares: Floats = field(default_factory=no_floats)

    @classmethod
    def of(cls, series: Ints, time: Floats, cost: Floats) -> Self:
        """Undated rows, whose time is NaN, are taken to be spread over the last stretch."""
        undated = np.flatnonzero(np.isnan(time))
        if len(undated) == len(time):
            return cls()
        if len(undated):
            days_back = np.arange(len(undated)) % tuning.STRETCH_DAYS
            time = time.copy()
            time[undated] = np.nanmax(time) - days_back * DAY
        first_day, last_day = day_of(np.array([time.min(), time.max()]))
        span = int(last_day - first_day) + 1

        def cell_of(rows: slice) -> Ints:
            cell: Ints = (day_of(time[rows]) - first_day).astype(np.int64)
            cell += series[rows] * np.int64(span)
            return cell

        cell_count = (int(series.max()) + 1) * span
        known = np.unique(cell_of(slice(None))) if cell_count > _MOST_CELLS_TO_COUNT else None
        n, total, squares = np.zeros((3, cell_count if known is None else len(known)))
        for block in blocks(len(time)):
            cell = cell_of(block) if known is None else known.searchsorted(cell_of(block))
            np.add.at(n, cell, 1.0)
            np.add.at(total, cell, cost[block])
            np.add.at(squares, cell, cost[block] ** 2)
        seen = np.flatnonzero(n > 0)
        cells = seen if known is None else known
        own, day = np.divmod(cells, span)
        return cls(own, day + first_day, n[seen], total[seen], squares[seen])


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

    def error(self, horizon: Floats | float, uncancelled: float = 1) -> Floats:
        """The standard error of the coming average, as a share of the mean.

        Of a city block's own variation, only the `uncancelled` share tells on a route.
        """
        variance = self.variance * uncancelled**2
        drift = (tuning.AVERAGE_DRIFT_OF_DAYS * uncancelled) ** 2 * self.between_days
        drift += tuning.AVERAGE_DRIFT_OF_TRIPS**2 * variance
        drift += np.minimum(tuning.AVERAGE_DRIFT_OF_SEASONS**2, variance)
        noise = variance * (1 / self.effective_size + 1 / self.later_size)
        error: Floats = np.sqrt(noise + drift * drift_over(horizon) ** 2)
        return error


def averages(daily: DailyTotals, count: int) -> Averages:
    runs = Runs.of(daily.series, count)

    def total(values: Floats) -> Floats:
        """Never quite 0, so that it can divide."""
        return np.maximum(runs.total(values), _TINY)

    all_trips = total(daily.n)
    room_for_zeros = tuning.ROOM_FOR_ZEROS * total(daily.total) / all_trips
    level = np.log(daily.total / daily.n + runs.for_each_row(room_for_zeros))
    changes = latest_changes(daily.series, daily.day, level, count)
    rise = np.exp(changes.rise_since(daily.series, daily.day))
    daily = replace(daily, total=daily.total * rise, squares=daily.squares * rise**2)

    first_day = runs.reduced(np.minimum, daily.day)
    last_day = changes.last_day
    age = runs.for_each_row(last_day) - daily.day
    half_life = half_lives(runs, age, daily.n)
    weight = fading(age, half_life)
    trips = total(weight * daily.n)
    size = np.maximum(trips**2 / total(weight**2 * daily.n), 1)
    days = np.maximum(trips**2 / total((weight * daily.n) ** 2), 1)

    mean = runs.total(weight * daily.total) / trips
    scale = np.maximum(trips * mean**2, _TINY)
    variance = total(weight * daily.squares) / scale - 1
    variance[variance < _ROUNDING] = 0
    # Daily means vary by chance too.
    of_daily_means = (total(weight * daily.total**2 / daily.n) / scale - 1) / np.maximum(
        variance, _ROUNDING
    )
    by_chance = total(weight) / trips
    seen = (of_daily_means - by_chance) / np.maximum(1 - by_chance, _ROUNDING)
    likeness = likeness_within_days(seen, size, days)
    variance = _with_borrowed_spread(variance * size / np.maximum(size - 1, 1), size - 1, mean)

    slow_weight = fading(age, tuning.SEASON_HALF_LIFE + half_life)
    slow_mean = runs.total(slow_weight * daily.total) / total(slow_weight * daily.n)
    trips_a_stretch = all_trips / (last_day - first_day + 1) * tuning.STRETCH_DAYS
    age_in_the_log = daily.day.max(initial=0) - daily.day
    return Averages(
        mean=np.maximum(mean, slow_mean),
        variance=variance,
        between_days=variance * likeness,
        effective_size=size / (1 + (size / days - 1) * likeness),
        later_size=np.maximum(trips_a_stretch, tuning.FEWEST_LATER_TRIPS),
        recent_trips=runs.total(fading(age_in_the_log, tuning.HALF_LIFE) * daily.n),
        changes=changes,
    )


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
    return blended_spread(np.sqrt(variance), np.sqrt(usual), freedom) ** 2


def average_factors(
    daily: DailyTotals, count: int, routes: Sequence[Ints], uncancelled: float = 1
) -> Floats:
    """For each kind of route, the standard margins that averages needed in the last stretches."""
    from scipy.special import ndtri

    kinds = range(len(tuning.VARIATION_BETWEEN_KINDS) + 1)
    if not len(daily.day) or not routes:
        return np.ones(len(kinds))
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
        margin = (
            ndtri(tuning.CALIBRATED_CONFIDENCE) * plan.mean * plan.error(stretch.days, uncancelled)
        )
        route_margin = total_by(route, (margin * is_judged)[arcs])
        excess = total_by(route, ((later_mean - plan.mean) * is_judged)[arcs])
        needed = excess / np.maximum(route_margin, _TINY)
        deviation = total_by(route, (plan.mean * np.sqrt(plan.variance))[arcs])
        route_kind = kind_of(deviation / np.maximum(total_by(route, plan.mean[arcs]), _TINY))
        for kind in kinds:
            trials.append(
                Trial(stretch.first_day, kind, needed[(route_kind == kind) & (route_margin > 0)])
            )
    aim = tuning.AVERAGES_TO_COVER
    return np.array(
        [calibrated_factor(trials, kind, aim, tuning.DOUBT_OF_FEW_AVERAGES) for kind in kinds]
    )
