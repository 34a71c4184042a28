"""Histories in summary: the present level, the spread and the shape of each, on the log scale."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.changes import latest_changes
from drspp_gui.evidence.forecast.rolling import fading, half_lives
from drspp_gui.evidence.forecast.shrinking import likeness_within_days
from drspp_gui.evidence.series.autocorrelation import correlation_time
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.arrays import Bools, Floats, Ints, no_floats, places_among, total_by
from drspp_gui.model.runs import Runs
from drspp_gui.model.window import day_of

# From 0.02% to 99.98%, and densest towards both ends.
LEVELS: Floats = 1 / (1 + np.exp(-np.linspace(-8.5, 8.5, 171)))


@dataclass(frozen=True, eq=False)
class Departures:
    """Those of several routes, one route after another. Each route has at least one."""

    routes: Runs
    time: Floats
    cost: Floats
    seen: Floats
    weight: Floats

    @classmethod
    def of(cls, histories: Sequence[History]) -> Self:
        sizes = np.array([len(history) for history in histories], np.int64)
        joined = History.joined(histories)
        return cls(Runs(sizes), joined.time, joined.cost, joined.seen, joined.weight)

    def only(self, is_kept: Bools) -> tuple[Ints, Self]:
        """The routes that keep any of their departures, and those departures."""
        rows = np.flatnonzero(is_kept)
        sizes = np.diff(rows.searchsorted(self.routes.starts), append=len(rows))
        routes = np.flatnonzero(sizes)
        columns = self.time, self.cost, self.seen, self.weight
        return routes, type(self)(Runs(sizes[routes]), *(column[rows] for column in columns))


class _Days:
    """The days on which each route was driven, by route and then by date."""

    def __init__(self, trips: Departures, level: Floats) -> None:
        """An undated trip counts as the oldest. With no dates at all, alike trips make a day."""
        routes = trips.routes
        earliest = routes.reduced(np.fmin, trips.time)
        day = day_of(np.fmax(trips.time, routes.for_each_row(earliest)))
        for route in np.flatnonzero(np.isnan(earliest)).tolist():
            own = routes.slices[route]
            day[own] = np.arange(routes.sizes[route]) // correlation_time(level[None, own])[0]
        # Each route's days get numbers of their own, after those of the route before.
        first = routes.reduced(np.minimum, day)
        spans = routes.reduced(np.maximum, day) + 1 - first
        starts = np.cumsum(spans) - spans
        numbers, self.of_trip = places_among(day + routes.for_each_row(starts - first))
        self.route = np.searchsorted(starts, numbers, side="right") - 1
        self.of_routes = Runs.of(self.route, len(starts))
        self.date = numbers + (first - starts)[self.route]
        self.is_dated = ~np.isnan(earliest)[self.route]

    def total(self, values: Floats) -> Floats:
        return total_by(self.of_trip, values)


@dataclass(frozen=True, eq=False)
class Profiles:
    """One entry for each route."""

    offset: Floats  # added to every cost before its log is taken
    median: Floats
    above_median: Floats  # a row of the quantiles at LEVELS, less the median
    spread: Floats  # the mean excess over the median, of the half that lies above it
    spread_of_days: Floats  # the standard deviation of what a whole day's trips share
    size: Floats  # the effective number of trips, after fading
    independent_size: Floats  # the same, after allowing for the likeness of a day's trips

    @classmethod
    def of(cls, trips: Departures) -> Self:
        routes = trips.routes
        if not len(routes.sizes):
            none = no_floats()
            return cls(none, none, np.empty((0, len(LEVELS))), none, none, none, none)
        offset = tuning.ROOM_FOR_ZEROS * routes.total(trips.cost) / routes.sizes + 1e-300
        level = np.log(trips.cost + routes.for_each_row(offset))
        days = _Days(trips, level)
        level, weight = _at_the_present(level, trips.weight, days)
        weight = weight / routes.for_each_row(routes.total(weight))
        size = np.maximum(routes.total(trips.seen * weight) / routes.total(weight**2), 1)

        quantiles = np.array([_quantiles(level[own], weight[own]) for own in routes.slices])
        median = quantiles[:, len(LEVELS) // 2]
        spread = 2 * routes.total(np.maximum(level - routes.for_each_row(median), 0) * weight)

        # A few incidents must not pass for whole days that differ.
        low, high = np.transpose([np.interp([0.05, 0.95], LEVELS, own) for own in quantiles])
        tamed = np.clip(level, routes.for_each_row(low), routes.for_each_row(high))
        variance, seen, day_count = _variation(routes, tamed, weight, days)
        likeness = likeness_within_days(seen, size, np.maximum(day_count, 1))
        return cls(
            offset=offset,
            median=median,
            above_median=quantiles - median[:, None],
            spread=spread,
            spread_of_days=np.sqrt(variance * likeness),
            size=size,
            independent_size=size / (1 + np.maximum(size / day_count - 1, 0) * likeness),
        )


def _at_the_present(level: Floats, weight: Floats, days: _Days) -> tuple[Floats, Floats]:
    """The trips' levels after any change since, and their weights after fading."""
    daily_weight = days.total(weight)
    daily_level = days.total(level * weight) / daily_weight
    changes = latest_changes(days.route, days.date, daily_level, len(days.of_routes.sizes))
    rise = changes.rise_since(days.route, days.date) * days.is_dated
    age = (changes.last_day[days.route] - days.date) * days.is_dated
    faded = fading(age, half_lives(days.of_routes, age, daily_weight))
    return level + rise[days.of_trip], weight * faded[days.of_trip]


def _quantiles(level: Floats, weight: Floats) -> Floats:
    order = level.argsort()
    weight = weight[order]
    return np.interp(LEVELS, weight.cumsum() - weight / 2, level[order])


def _variation(
    routes: Runs, level: Floats, weight: Floats, days: _Days
) -> tuple[Floats, Floats, Floats]:
    """The variance, the correlation of two trips on one day, and the effective number of days."""
    deviation = level - routes.for_each_row(routes.total(level * weight))
    weighted = weight * deviation
    variance = routes.total(weighted * deviation)
    of_single_trips = routes.total(weight**2)
    of_whole_days = days.of_routes.total(days.total(weight) ** 2)
    pair_weight = of_whole_days - of_single_trips
    pair_products = days.of_routes.total(days.total(weighted) ** 2) - routes.total(weighted**2)
    has_pairs = (pair_weight > 1e-9 * of_single_trips) & (variance > 0)
    correlation = pair_products / np.where(has_pairs, pair_weight * variance, np.inf)
    return variance, correlation, 1 / of_whole_days
