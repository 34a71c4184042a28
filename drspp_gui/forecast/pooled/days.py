"""A series' trips of one day, as one piece of evidence.

n trips with a correlation r count as n / (1 + (n − 1)·r). The lines of one shipment have r = 1, and
so count once. Old days fade. So do the latest, if their slow trips cannot have arrived yet.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.rolling import STRETCH_DAYS
from drspp_gui.forecast.trips import Calendar
from drspp_gui.model.arrays import Bools, Floats, Ints, blocks, no_floats, no_ints
from drspp_gui.model.origin import Columnar
from drspp_gui.model.runs import Runs
from drspp_gui.model.window import DAY, day_of

_MOST_CELLS_TO_COUNT = 20_000_000
TINY = 1e-150


@dataclass(frozen=True, eq=False)
class Days(Columnar):
    """The sums of some figure for each series and day, sorted by both."""

    series: Ints = field(default_factory=no_ints)
    day: Floats = field(default_factory=no_floats)
    n: Floats = field(default_factory=no_floats)
    total: Floats = field(default_factory=no_floats)
    squares: Floats = field(default_factory=no_floats)
    series_count: int = 0

    @classmethod
    def of(cls, series: Ints, time: Floats, cost: Floats, series_count: int) -> Self:
        """For millions of rows. Undated ones are taken to be spread over the last stretch."""
        undated = np.flatnonzero(np.isnan(time))
        if len(undated) == len(time):
            return cls(series_count=series_count)
        if len(undated):
            days_back = np.arange(len(undated)) % STRETCH_DAYS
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
        own, day = np.divmod(seen if known is None else known, span)
        return cls(own, day + first_day, n[seen], total[seen], squares[seen], series_count)

    @cached_property
    def runs(self) -> Runs:
        return Runs.of(self.series, self.series_count)

    def mean_of(self, sums: Floats, weight: Floats | float = 1) -> Floats:
        """Over each series' trips, given these sums and the weight of one trip for each day."""
        return self.runs.total(weight * sums) / np.maximum(self.runs.total(weight * self.n), TINY)

    def likeness(self, usual: float) -> tuple[Floats, Floats]:
        """Each series' r, and its trust. It is drawn towards `usual` where few days show it."""
        mean = self.runs.for_each_row(self.mean_of(self.total))
        excess = self.total - self.n * mean
        squares = self.squares - mean * (self.total + excess)
        of_pairs = self.runs.total((excess**2 - squares) / self.n)
        if_all_alike = self.runs.total(squares * (1 - 1 / self.n))
        varies = if_all_alike > 1e-12 * self.runs.total(self.squares)
        own = (of_pairs / np.maximum(if_all_alike, TINY)).clip(0, 1)
        days = np.minimum(self.runs.total(self.n > 1), self.runs.sizes - 1) * varies
        trust = days / (days + tuning.DOUBT)
        return usual + trust * (own - usual), trust

    def usual_likeness(self) -> float:
        """The log's r. Until it shows otherwise, a day's trips count as one."""
        trusted, trust = self.likeness(0)
        imagined = 1 / (1 + tuning.DOUBT)
        return float((trusted.sum() + imagined) / (trust.sum() + imagined))

    def share_of_a_trip(self, usual_likeness: float) -> Floats:
        """For each day, what one of its trips counts for."""
        likeness = self.runs.for_each_row(self.likeness(usual_likeness)[0])
        share: Floats = 1 / (1 + (self.n - 1) * likeness)
        return share

    def is_ripe(self, slow_cost: Floats, calendar: Calendar) -> Bools:
        """Whether a series' slow trips of that day would have arrived. Short trips always have."""
        slow_days = self.runs.for_each_row(slow_cost) * calendar.seconds / DAY
        is_ripe: Bools = (slow_days < 1) | (self.day + slow_days <= calendar.now / DAY)
        return is_ripe


@dataclass(frozen=True)
class Fading:
    last_day: float
    half_life: float

    @classmethod
    def of(cls, days: Days) -> Self:
        if not len(days.day):
            return cls(0, tuning.HALF_LIFE)
        last_day = float(days.day.max())
        return cls(last_day, max(tuning.HALF_LIFE, (last_day - float(np.median(days.day))) / 4))

    def weight(self, days: Days) -> Floats:
        """A thin series fades more slowly, or its last trip or two would decide."""
        runs = days.runs
        last_day = runs.for_each_row(runs.reduced(np.maximum, days.day))
        age = last_day - days.day
        later_days = runs.for_each_row(runs.starts + runs.sizes) - 1 - np.arange(len(age))
        needed = runs.reduced(np.maximum, age * (later_days < tuning.DOUBT))
        half_lives = age / runs.for_each_row(np.maximum(needed, self.half_life))
        half_lives += (self.last_day - last_day).clip(min=0) / self.half_life
        weight: Floats = np.maximum(np.exp2(-half_lives.clip(max=100)), tuning.LEAST_WEIGHT)
        return weight
