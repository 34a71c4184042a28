"""Trips on the log scale, each with its day, its fold and its weight."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.pooled.days import TINY, Days, Fading
from drspp_gui.forecast.pooled.effects import FOLDS
from drspp_gui.forecast.trips import UNKNOWN, Log, Trips
from drspp_gui.model.arrays import Bools, Floats, Ints, places_among, total_by
from drspp_gui.model.autocorrelation import correlation_time
from drspp_gui.model.window import day_of


@dataclass(frozen=True)
class Scales:
    """How a whole log's trips are weighed."""

    fading: Fading
    likeness: float
    most_offset: float


@dataclass(frozen=True, eq=False)
class Weighed:
    log: Log
    scales: Scales
    offset: Floats  # of each series
    days: Days
    is_followed: Bools  # for each of those, whether it may show a change of level
    # For each trip:
    y: Floats  # ln(cost + offset)
    day: Ints  # its place among the days
    fold: Ints
    share: Floats  # of an independent trip
    weight: Floats  # the same after fading

    @classmethod
    def of(cls, log: Log, scales: Scales | None = None, is_complete: bool = False) -> Self:
        """A log `is_complete` if it holds the trips that are under way too."""
        trips = log.trips
        runs = log.runs
        means = runs.total(trips.cost) / np.maximum(runs.sizes, 1)
        most_offset = scales.most_offset if scales else _most_offset(means)
        offset = np.minimum(tuning.ROOM_FOR_ZEROS * means, most_offset) + TINY
        y = np.log(trips.cost + runs.for_each_row(offset))
        days, day = _days_of(log, y)
        is_dated = total_by(day, ~np.isnan(trips.time), len(days.n)) > 0
        if scales is None:
            scales = Scales(Fading.of(days.take(is_dated)), days.usual_likeness(), most_offset)
        is_ripe = is_complete | days.is_ripe(_slow_costs(days), log.calendar)
        faded = np.where(is_ripe, scales.fading.weight(days), tuning.LEAST_WEIGHT)
        has_dates = days.runs.for_each_row(days.runs.total(is_dated) > 0)
        share = trips.weight * days.share_of_a_trip(scales.likeness)[day]
        return cls(
            log=log,
            scales=scales,
            offset=offset,
            days=days,
            is_followed=is_ripe & is_dated,
            y=y,
            day=day,
            fold=(days.day.astype(np.int64) % FOLDS)[day],
            share=share,
            weight=share * np.where(has_dates, faded, 1)[day],
        )

    @property
    def trips(self) -> Trips:
        return self.log.trips

    @property
    def is_a_route(self) -> Bools:
        """For each series, whether it lacks the ends of a lane."""
        return self.log.runs.total(self.trips.ends[:, 0] == UNKNOWN) > 0

    def means(self, values: Floats, weight: Floats | Bools) -> Floats:
        """For each series."""
        runs = self.log.runs
        return runs.total(weight * values) / np.maximum(runs.total(weight), TINY)

    def daily(self, values: Floats) -> Floats:
        """Their mean on each of the days."""
        return total_by(self.day, values) / self.days.n

    def followed(self, values: Floats) -> tuple[Days, Floats]:
        """The same for just the days that may show a change of level."""
        return self.days.take(self.is_followed), self.daily(values)[self.is_followed]

    def independent_trips(self, rows: Bools | bool = True) -> Floats:
        """For each series, how many equal and independent trips these rows are worth."""
        weight = self.weight * rows
        runs = self.log.runs
        return runs.total(weight) ** 2 / np.maximum(runs.total(weight**2 / self.share), TINY)


def _most_offset(means: Floats) -> float:
    """A freak's offset would exceed what similar lanes cost, and leave nothing once taken off."""
    positive = means[means > 0]
    return tuning.MOST_ROOM_FOR_ZEROS * float(np.median(positive)) if len(positive) else np.inf


def _days_of(log: Log, y: Floats) -> tuple[Days, Ints]:
    """An undated trip among dated ones counts as the oldest. Else a run of alike trips is a day."""
    runs = log.runs
    earliest = runs.reduced(np.fmin, log.trips.time)
    date = day_of(np.fmax(log.trips.time, runs.for_each_row(earliest)))
    for series in np.flatnonzero(np.isnan(earliest)).tolist():
        own = runs.slices[series]
        date[own] = np.arange(runs.sizes[series]) // correlation_time(y[own][None])[0]
    first = date.min(initial=0)
    span = int(date.max(initial=0) - first) + 1
    keys, day = places_among(log.trips.series * float(span) + (date - first))
    owner, since = np.divmod(keys.astype(np.int64), span)
    n = np.bincount(day).astype(float)
    total = total_by(day, y)
    squares = total_by(day, y * y)
    return Days(owner, since + first, n, total, squares, log.series_count), day


def _slow_costs(days: Days) -> Floats:
    """Two standard deviations above each series' mean, on the log scale."""
    mean = days.mean_of(days.total)
    variance = (days.mean_of(days.squares) - mean**2).clip(min=0)
    slow: Floats = np.exp(mean + 2 * np.sqrt(variance))
    return slow
