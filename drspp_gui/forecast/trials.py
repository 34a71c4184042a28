"""Forecasts that were made before a stretch of the log, and how they fared on that stretch."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.interface import Fitted
from drspp_gui.forecast.percentile import PlainPercentile
from drspp_gui.forecast.rolling import Stretch
from drspp_gui.forecast.trips import Log, Trips
from drspp_gui.model.arrays import Bools, Floats, row_codes
from drspp_gui.model.recent import Recent
from drspp_gui.model.window import Window, day_of

_MOST_TRIPS_A_STRETCH = 300  # so that a busy season does not outvote a quiet one
_MOST_RECORDS = 40


@dataclass(frozen=True, kw_only=True)
class RecordOfStretch:
    """How promises fared on dates that they had not seen, and the plain percentile beside them."""

    first_day: int
    days: int
    trips: int
    on_time: int
    within_percentile: int


@dataclass(frozen=True, eq=False)
class Trial:
    stretch: Stretch
    earlier: Log  # the trips that had arrived before it
    later: Trips
    time_to_arrive: Floats  # that each of those has had, as a cost
    forecasts: Forecasts  # for each of them

    def is_settled(self, allowances: Floats) -> Bools:
        """Of a trip that left too lately, only good news could have come in."""
        return allowances <= self.time_to_arrive

    def is_on_time(self, allowances: Floats) -> Bools:
        return (self.later.cost <= allowances * (1 + 1e-9)) & ~self.later.is_open

    def _plain(self, window: Window | None) -> Forecasts:
        """Of each series' trips in the window, or of all if it has none there."""
        earlier = self.earlier
        if window:
            is_inside = window.holds(earlier.trips.time)
            has_none = earlier.runs.for_each_row(earlier.runs.total(is_inside) == 0)
            earlier = earlier.only(is_inside | has_none)
        return PlainPercentile().about(earlier).predict(self.later)

    @cached_property
    def _records(self) -> Recent[tuple[float, Window | None], RecordOfStretch]:
        """Every query of a list asks for the same."""
        return Recent(_MOST_RECORDS)

    def record(self, level: float, window: Window | None = None) -> RecordOfStretch:
        return self._records.recall((level, window), partial(self._record, level, window))

    def _record(self, level: float, window: Window | None) -> RecordOfStretch:
        allowances = self.forecasts.quantile(level)
        counts = self.is_settled(allowances) & (window is None or window.holds(self.later.time))
        percentiles = self._plain(window).quantile(level)
        return RecordOfStretch(
            first_day=self.stretch.first_day,
            days=self.stretch.days,
            trips=int(counts.sum()),
            on_time=int(self.is_on_time(allowances)[counts].sum()),
            within_percentile=int(self.is_on_time(percentiles)[counts].sum()),
        )

    def margins_needed(self, level: float) -> tuple[Floats, Floats]:
        """By each settled trip, with its weight. A series' day counts once."""
        allowances = self.forecasts.before_the_margin(level)
        excess = self.later.cost - allowances
        needed = excess / np.maximum(self.forecasts.lead(level), 1e-9 * allowances + 1e-200)
        is_settled = self.is_settled(allowances)
        days = row_codes([self.later.series, day_of(self.later.time)])[is_settled]
        _, day, sizes = np.unique(days, return_inverse=True, return_counts=True)
        weight = min(1, _MOST_TRIPS_A_STRETCH / max(len(sizes), 1)) / sizes[day]
        return needed[is_settled], weight


def _trial(log: Log, stretch: Stretch, earlier: Log, later: Trips, forecasts: Forecasts) -> Trial:
    seconds = log.calendar.seconds
    time_to_arrive = (log.calendar.now - later.time) / seconds if seconds else later.time + np.inf
    return Trial(stretch, earlier, later, time_to_arrive, forecasts)


def _before_and_in(stretch: Stretch, log: Log) -> tuple[Log, Log, Trips]:
    """The export on its first day, the chosen arrivals in that, and the trips to judge."""
    export = log.as_of(stretch.start)
    export = replace(export, calendar=replace(export.calendar, horizon=stretch.days))
    arrived = export.only(~export.trips.is_open & export.trips.is_chosen)
    trips = log.trips
    is_known = arrived.runs.sizes[trips.series] > 0
    is_seen = (trips.weight == 1) & trips.is_chosen & ~log.seems_lost
    return export, arrived, trips.take(stretch.holds(trips.time) & is_known & is_seen)


def trial_of_each_trip(fitted: Fitted, log: Log, stretch: Stretch) -> Trial:
    export, arrived, later = _before_and_in(stretch, log)
    return _trial(log, stretch, arrived, later, fitted.about(export).predict(later))


def trial_of_the_chosen(fitted: Fitted, log: Log, stretch: Stretch) -> Trial:
    """A series has one forecast for all its chosen trips."""
    export, arrived, later = _before_and_in(stretch, log)
    judged, place = np.unique(later.series, return_inverse=True)
    forecasts = fitted.about(export.of_series(judged)).predict_chosen().take(place)
    return _trial(log, stretch, arrived, later, forecasts)
