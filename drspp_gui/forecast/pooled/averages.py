"""What each series will average over the horizon, at most:

    high = mean · (1 + factor · z · √(v · (1/trips + 1/later trips + drift²))).

v is the squared coefficient of variation, and z the normal quantile of the confidence. Days count,
fade and follow changes as they do for single trips, but only their sums are needed. So every arc of
a long log is bounded at once. A series with few trips borrows the rest from the whole model.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import tidied
from drspp_gui.forecast.pooled.changes import Changes, changes_beside, shared_rise
from drspp_gui.forecast.pooled.days import TINY, Days, Fading
from drspp_gui.forecast.pooled.series import SeriesModel
from drspp_gui.forecast.rolling import STRETCH_DAYS, Stretch, drift_over, stretches
from drspp_gui.forecast.trips import Calendar
from drspp_gui.model.arrays import Floats, Ints, total_by
from drspp_gui.model.window import DAY

_ROUNDING = 1e-12
_USUAL_CONFIDENCE = 0.95  # at which the factor is tried out
_USUAL_Z = 1.645


@dataclass(frozen=True, eq=False)
class Averages:
    """One entry for each series. Those without rows have a mean of 0."""

    mean: Floats  # at the level that is expected for the horizon
    variance: Floats  # of one trip, as a share of the mean squared
    trips: Floats  # the independent ones that the mean is worth
    later_trips: Floats  # the same for a coming stretch
    recent_trips: Floats  # their number, after fading
    days_ahead: Floats  # from the series' last day to the horizon's end
    changes: Changes

    @classmethod
    def of(cls, days: Days, calendar: Calendar) -> Self:
        runs = days.runs
        plain = days.mean_of(days.total)
        slow = plain + 2 * np.sqrt((days.mean_of(days.squares) - plain**2).clip(min=0))
        is_ripe = days.is_ripe(slow, calendar)
        level = np.log(
            days.total / days.n + runs.for_each_row(tuning.ROOM_FOR_ZEROS * plain) + TINY
        )
        followed = days.take(is_ripe), level[is_ripe]
        changes = changes_beside(shared_rise(*followed), *followed)
        halfway = calendar.now / DAY + calendar.horizon / 2
        rise = changes.to_the_present(days, level) + changes.rise_until(days.series, halfway)
        share = days.share_of_a_trip(days.usual_likeness())
        days = replace(
            days, total=days.total * np.exp(rise), squares=days.squares * np.exp(2 * rise)
        )

        weight = np.where(is_ripe, Fading.of(days).weight(days), tuning.LEAST_WEIGHT)
        recent_trips = runs.total(weight * days.n)
        trips = recent_trips**2 / np.maximum(runs.total(weight**2 * days.n / share), TINY)
        trips = np.maximum(trips, 1)
        mean = days.mean_of(days.total, weight)
        variance = days.mean_of(days.squares, weight) / np.maximum(mean**2, TINY) - 1
        variance = np.where(variance > _ROUNDING, variance * trips / np.maximum(trips - 1, 1), 0)
        last_day = runs.reduced(np.maximum, days.day)
        span = last_day + 1 - runs.reduced(np.minimum, days.day)
        a_stretch = runs.total(share * days.n) / span * STRETCH_DAYS
        return cls(
            mean=tidied(np.maximum(mean, days.mean_of(days.total, np.sqrt(weight)))),
            variance=variance,
            trips=trips,
            later_trips=np.maximum(a_stretch, tuning.DOUBT),
            recent_trips=recent_trips,
            days_ahead=np.maximum(days.day.max(initial=0) - last_day, calendar.horizon),
            changes=changes,
        )

    @property
    def thin(self) -> Ints:
        return np.flatnonzero((self.trips < tuning.DOUBT) & (self.mean > 0))

    def leaning_on(self, model: SeriesModel, series: Ints) -> Self:
        """The model is of just these series. Its chosen trips are those behind their means."""
        lent = model.average_of_the_chosen()
        own = self.trips[series]
        lacking = tuning.DOUBT - own
        borrowed = lacking * lent.other_trips / (lent.other_trips + tuning.DOUBT)
        mean, variance, trips = np.array([self.mean, self.variance, self.trips])
        mean[series] = (own * mean[series] + borrowed * lent.mean) / (own + borrowed)
        variance[series] += lacking / (tuning.DOUBT - 1) * (lent.variance - variance[series])
        trips[series] += borrowed
        return replace(self, mean=mean, variance=variance, trips=trips)

    def error(self, uncancelled: float = 1) -> Floats:
        """The standard error of the coming average, as a share of the mean.

        Of a city block's own variation, only the `uncancelled` share tells on a route.
        """
        variance = self.variance * uncancelled**2
        drift = tuning.DRIFT_OF_AVERAGES**2 * variance
        drift += np.minimum(tuning.DRIFT_OF_SEASONS**2, variance)
        noise = variance * (1 / self.trips + 1 / self.later_trips)
        noise *= (1 + np.sqrt(noise).clip(max=1)) ** 2  # the mean of few skewed costs is skewed too
        error: Floats = np.sqrt(noise + drift * drift_over(self.days_ahead) ** 2)
        return error


@dataclass(frozen=True, eq=False)
class Factors:
    """On the standard error. They are set on whole routes, since legs' errors partly cancel."""

    of_the_log: float
    most_needed: Floats  # by each series itself, so that a wild one cannot widen a steady one
    is_spreading: bool = True  # whether more than one route needed more than the usual margin

    @classmethod
    def of(cls, days: Days, calendar: Calendar, routes: Sequence[Ints], uncancelled: float) -> Self:
        most_needed = np.full(days.series_count, np.nan)
        route = np.repeat(np.arange(len(routes)), list(map(len, routes)))
        arcs = np.concatenate([np.empty(0, np.int64), *routes])
        needed = []
        has_overrun = np.zeros(len(routes), bool)
        for stretch in stretches(days.day * DAY):
            excess, margin = _outcomes(days, calendar, stretch, uncancelled)
            most_needed = np.fmax(most_needed, excess / np.where(margin > 0, margin, np.nan))
            of_routes = total_by(route, margin[arcs])
            judged = np.flatnonzero(of_routes > 0)
            own = total_by(route, excess[arcs])[judged] / of_routes[judged]
            has_overrun[judged[own > 1]] = True
            needed += own.tolist()
        if not needed:
            return cls(1, most_needed)
        seen = float(
            np.quantile(needed, (1 + _USUAL_CONFIDENCE) / 2).clip(0, tuning.GREATEST_FACTOR)
        )
        trust = tuning.TRUST * len(needed) / (len(needed) + tuning.STRETCHES)
        # A quiet season says little of the next.
        factor = 1 + (seen - 1) * (trust if seen > 1 else trust**2)
        return cls(factor, most_needed, is_spreading=bool(has_overrun.sum() > 1))

    def of_series(self, variance: Floats) -> Floats:
        """The more a series varies, the less its own record rules out."""
        own = np.append(self.most_needed, variance * np.nan)[: len(variance)]  # a what-if has more
        most: Floats = np.maximum(own, 1) * (1 + 2 * np.sqrt(variance) * self.is_spreading)
        return np.fmin(self.of_the_log, most)


def _outcomes(
    days: Days, calendar: Calendar, stretch: Stretch, uncancelled: float
) -> tuple[Floats, Floats]:
    """By how much each series' average exceeded its forecast, and its margin. 0 if not judged."""
    then = replace(calendar, now=stretch.start, horizon=stretch.days, seconds=0)
    plan = Averages.of(days.take(days.day < stretch.first_day), then)
    later = days.take(stretch.holds(days.day * DAY))
    is_judged = (plan.trips >= tuning.STRETCHES) & (later.runs.total(later.n) >= tuning.DOUBT)
    excess = later.mean_of(later.total) - plan.mean
    return excess * is_judged, _USUAL_Z * plan.mean * plan.error(uncancelled) * is_judged
