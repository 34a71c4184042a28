"""A route's forecasts for times of day, whether or not its own trips left then."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from drspp_gui.forecast.calibration import CalibratedPredictor
from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.pooled.effects import SLOTS_A_DAY
from drspp_gui.forecast.trips import UNKNOWN, Departures, Log
from drspp_gui.histories.tuning import AMPLE_TRIPS
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.result import SlowHour
from drspp_gui.model.window import (
    DAY,
    Window,
    hour_of_the_week,
    weekday_of,
)
from drspp_gui.planning import tuning

SLOT_SECONDS = DAY // SLOTS_A_DAY
_MOMENTS_OF_A_WINDOW = 35
_HOURS = 48  # of weekdays, and then of weekends
_WEEKDAYS = frozenset(range(5))
_WEEKEND = frozenset([5, 6])


def _departures(past: Log, series: Ints, time: Floats) -> Departures:
    """With the ends of each series' own trips, and nothing known of carriers and the like."""
    like = past.trips.take(past.runs.starts[series])
    return Departures(series, time, like.ends, like.groups * 0 + UNKNOWN, like.amounts * np.nan)


def _midnights_of_a_week(past: Log) -> Floats:
    """The one halfway through the horizon."""
    calendar = past.calendar
    first_day = (calendar.now + calendar.horizon / 2 * DAY) // DAY - 3
    return (first_day + np.arange(7.0)) * DAY


def in_the_window(predictor: CalibratedPredictor, series: int, window: Window) -> Forecasts:
    """One, for a trip that may leave at any of its days and hours."""
    minutes = (_midnights_of_a_week(predictor.past)[:, None] + np.arange(0, DAY, 60)).ravel()
    minutes = minutes[Window(window.days, window.hours).holds(minutes)]
    places = (np.arange(_MOMENTS_OF_A_WINDOW) + 0.5) * len(minutes) / _MOMENTS_OF_A_WINDOW
    time = minutes[places.astype(np.int64)]
    asked = _departures(predictor.past, np.full(len(time), series), time)
    return predictor.predict(asked, len(time))


def through_the_day(
    predictor: CalibratedPredictor, series: int, window: Window | None
) -> Forecasts:
    """One for each slot, on those of the window's days on which the route is driven."""
    past = predictor.past
    own = past.trips.take(past.runs.slices[series].start + np.arange(past.runs.sizes[series]))
    driven = weekday_of(own.time[own.is_chosen & ~np.isnan(own.time)])
    midnights = _midnights_of_a_week(past)
    days = np.isin(
        weekday_of(midnights), driven if len(driven) else list((window or Window()).days)
    )
    time = (np.arange(0, DAY, SLOT_SECONDS)[:, None] + midnights[days]).ravel()
    asked = _departures(past, np.full(len(time), series), time)
    return predictor.predict(asked, int(days.sum()))


def slowest_hours(
    predictor: CalibratedPredictor, allowed: Mapping[int, float], level: float
) -> list[SlowHour | None]:
    """Of the hours at which each series' chosen trips left, the one that needs most.

    Its allowance is the one that asking for that hour gives. None unless that is clearly more than
    the series is `allowed` for all hours together.
    """
    past = predictor.past
    trips = past.trips
    hour = hour_of_the_week(trips.time, UNKNOWN)
    is_timed = trips.is_chosen & ~trips.is_open & (hour >= 0) & np.isin(trips.series, list(allowed))
    cell = trips.series * _HOURS + hour
    cells, counts = np.unique(cell[is_timed], return_counts=True)
    owner = cells // _HOURS
    of_the_series = past.runs.total(is_timed)[owner]
    is_regular = (counts >= tuning.SHARE_OF_A_REGULAR_HOUR * of_the_series) & (
        counts < of_the_series
    )
    if not is_regular.any():
        return [None] * len(allowed)
    cells = cells[is_regular]
    owner = owner[is_regular]
    midnights = _midnights_of_a_week(past)
    wednesday, saturday = (midnights[weekday_of(midnights) == day][0] for day in (2, 5))
    time = np.where(cells % _HOURS < 24, wednesday, saturday) + cells % 24 * 3600
    halves = (_departures(past, owner, time + seconds) for seconds in (900, 2700))
    needed = np.add(*(predictor.predict(asked).quantile(level) for asked in halves))
    order = np.lexsort((needed, owner))
    slowest = cells[order][np.diff(owner[order], append=-1) != 0]

    is_chosen = np.isin(cell, slowest) & trips.is_chosen & (hour >= 0)
    is_ample = past.runs.for_each_row(past.runs.total(is_chosen) >= AMPLE_TRIPS)
    then = replace(past, trips=replace(trips, is_chosen=is_chosen)).only(is_chosen | ~is_ample)
    forecasts = predictor.fit.about(then.of_series(slowest // _HOURS)).predict_chosen()
    by_chance = forecasts.lead(level) / np.sqrt(forecasts.independent_trips)
    figures = zip(
        slowest.tolist(), forecasts.quantile(level).tolist(), by_chance.tolist(), strict=True
    )
    found = {
        cell // _HOURS: SlowHour(_hour_text(cell % _HOURS), allowance)
        for cell, allowance, chance in figures
        if allowance - max(2 * chance, tuning.SLOWER_HOUR * allowance) > allowed[cell // _HOURS]
    }
    return list(map(found.get, allowed))


def _hour_text(hour: int) -> str:
    start = hour % 24 * 60
    return Window(_WEEKDAYS if hour < 24 else _WEEKEND, ((start, start + 60),)).spelt()
