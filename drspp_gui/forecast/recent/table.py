"""The departures of several routes in one table, so that all are summed up together."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.trips import Trips
from drspp_gui.model.arrays import Bools, Floats, Ints, no_ints, places_among, total_by
from drspp_gui.model.autocorrelation import correlation_time
from drspp_gui.model.origin import Columnar
from drspp_gui.model.runs import Runs
from drspp_gui.model.window import day_of


@dataclass(frozen=True, eq=False)
class Days(Columnar):
    """Those on which each route was driven, by route and then by date."""

    route: Ints
    date: Floats
    is_dated: Bools  # or else its route has no dates, and a run of alike trips stands for a day


@dataclass(frozen=True, eq=False)
class Table:
    """Route after route, and each route's in order of cost. Every route has at least one."""

    routes: Runs
    days: Days
    day: Ints  # each one's place among those
    cost: Floats
    seen: Floats
    weight: Floats

    @classmethod
    def of(cls, trips: Trips) -> Self:
        """Of the series that have any."""
        routes = Runs(trips.runs.sizes[trips.runs.sizes > 0])
        days, day = _days_of(trips, routes)
        by_cost = [own.start + trips.cost[own].argsort() for own in routes.slices]
        order = np.concatenate([no_ints(), *by_cost])
        columns = day, trips.cost, trips.seen, trips.weight
        return cls(routes, days, *(column[order] for column in columns))

    def daily_total(self, values: Floats) -> Floats:
        return total_by(self.day, values)


def offsets(routes: Runs, cost: Floats) -> Floats:
    """What is added to each route's costs before their logs are taken."""
    return tuning.ROOM_FOR_ZEROS * routes.total(cost) / routes.sizes + 1e-300


def _days_of(trips: Trips, routes: Runs) -> tuple[Days, Ints]:
    """An undated trip among dated ones counts as the oldest."""
    earliest = routes.reduced(np.fmin, trips.time)
    day = day_of(np.fmax(trips.time, routes.for_each_row(earliest)))
    offset = offsets(routes, trips.cost)
    for route in np.flatnonzero(np.isnan(earliest)).tolist():
        level = np.log(trips.cost[routes.slices[route]] + offset[route])
        day[routes.slices[route]] = np.arange(len(level)) // correlation_time(level[None])[0]
    # Each route's days get numbers of their own, after those of the route before.
    first = routes.reduced(np.minimum, day)
    spans = routes.reduced(np.maximum, day) + 1 - first
    starts = np.cumsum(spans) - spans
    numbers, place = places_among(day + routes.for_each_row(starts - first))
    of_days = starts.searchsorted(numbers, side="right") - 1
    return Days(of_days, numbers + (first - starts)[of_days], ~np.isnan(earliest)[of_days]), place
