"""What a forecaster is told, and what it is asked. Times are seconds since 1970."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.model.arrays import GOLDEN, Bools, Floats, Ints
from drspp_gui.model.origin import Columnar
from drspp_gui.model.runs import Runs

UNKNOWN = -1  # an end, or a group


@dataclass(frozen=True, eq=False)
class Departures(Columnar):
    """What is known of each trip when it leaves. A series is one lane, or one route."""

    series: Ints
    time: Floats  # NaN without a date
    ends: Ints  # a lane's origin and destination
    groups: Ints  # a column of codes for each of carrier, mode and the like
    amounts: Floats  # a column for each of distance, weight and the like; NaN where blank

    @staticmethod
    def at(series: Ints, time: Floats) -> "Departures":
        """With nothing else known of them."""
        count = len(series)
        ends = np.full((count, 2), UNKNOWN)
        return Departures(series, time, ends, np.empty((count, 0), np.int64), np.empty((count, 0)))

    def __len__(self) -> int:
        return len(self.series)


@dataclass(frozen=True, eq=False)
class Trips(Departures):
    cost: Floats
    is_open: Bools  # still under way, so that its cost is only that so far
    weight: Floats  # less than 1 for a replayed trip that is mostly drawn
    is_chosen: Bools  # whether the question is about trips like it

    @classmethod
    def of(cls, departures: Departures, cost: Floats) -> Self:
        """All have arrived, count in full, and are chosen."""
        return cls(
            series=departures.series,
            time=departures.time,
            ends=departures.ends,
            groups=departures.groups,
            amounts=departures.amounts,
            cost=cost,
            is_open=np.zeros(len(cost), bool),
            weight=np.ones(len(cost)),
            is_chosen=np.ones(len(cost), bool),
        )


@dataclass(frozen=True)
class Calendar:
    """Where a log stands in time."""

    now: float  # the last moment that it knows of
    horizon: float  # the days from then on for which forecasts have to hold
    seconds: float  # in a unit of cost; 0 if costs are no times


@dataclass(frozen=True, eq=False)
class Log:
    trips: Trips  # series after series
    series_count: int  # some may have no trips
    calendar: Calendar
    group_names: tuple[str, ...] = ()
    amount_names: tuple[str, ...] = ()

    @cached_property
    def runs(self) -> Runs:
        return Runs.of(self.trips.series, self.series_count)

    @cached_property
    def _slowest_arrived(self) -> Floats:
        """For each trip, that of its series."""
        runs = self.runs
        return runs.for_each_row(runs.reduced(np.maximum, self.trips.cost * ~self.trips.is_open))

    @property
    def may_be_held_up(self) -> Bools:
        """Whether no later trip of its series has arrived, and it is not yet absurdly late."""
        trips = self.trips
        last = self.runs.reduced(np.fmax, np.where(trips.is_open, -np.inf, trips.time))
        is_credible = trips.cost <= tuning.LONGEST_HOLD_UP * self._slowest_arrived
        may_be: Bools = is_credible & (trips.time > self.runs.for_each_row(last))
        return may_be

    @property
    def is_left_behind(self) -> Bools:
        """Whether it has lasted far longer than any trip of its series that has arrived."""
        slowest = self._slowest_arrived
        return (slowest > 0) & (self.trips.cost > tuning.LONGEST_HOLD_UP * slowest)

    @property
    def seems_lost(self) -> Bools:
        """Whether its arrival was probably never noted."""
        return (self.trips.cost > self._slowest_arrived) & ~self.may_be_held_up

    def only(self, rows: Bools | Ints) -> Self:
        return replace(self, trips=self.trips.take(rows))

    def is_in_a_sample(self, size: int) -> Bools:
        """Of about so many trips of each series, spread evenly over it."""
        draw = self.runs.places * GOLDEN
        is_drawn: Bools = (draw - np.floor(draw)) * self.runs.for_each_row(self.runs.sizes) < size
        return is_drawn

    def of_series(self, wanted: Ints) -> Self:
        """Just these, which are in ascending order, numbered afresh."""
        trips = self.trips.take(np.isin(self.trips.series, wanted))
        trips = replace(trips, series=wanted.searchsorted(trips.series))
        return replace(self, trips=trips, series_count=len(wanted))

    def as_of(self, moment: float) -> Self:
        """What an export at that earlier moment would have held."""
        trips = self.trips.take(self.trips.time < moment)
        if self.calendar.seconds:
            so_far = (moment - trips.time) / self.calendar.seconds
            is_open = trips.is_open | (trips.cost > so_far)
            trips = replace(trips, cost=np.minimum(trips.cost, so_far), is_open=is_open)
        return replace(self, trips=trips, calendar=replace(self.calendar, now=moment))
