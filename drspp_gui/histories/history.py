"""The one record of a route's past, which allowances, bad days, hours and backtests all use."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from drspp_gui.forecast.trips import Departures, Trips
from drspp_gui.histories import tuning
from drspp_gui.model.arrays import Bools, Floats, median_of, no_bools, no_floats, quantile_of
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import day_of


@dataclass(frozen=True, eq=False)
class History(Columnar):
    """One row for each past departure along one route, in one direction."""

    time: Floats = field(default_factory=no_floats)  # of leaving; NaN without a date
    cost: Floats = field(default_factory=no_floats)  # from leaving to arriving
    dwell: Floats = field(default_factory=no_floats)  # the part of that spent standing at stops
    seen: Floats = field(default_factory=no_floats)  # the share of its legs that was observed
    is_whole: Bools = field(default_factory=no_bools)  # whether one vehicle was seen all the way
    reserve: Floats = field(default_factory=no_floats)  # the part that covers undriven streets

    @classmethod
    def observed(cls, time: Floats, cost: Floats, is_whole: bool) -> "History":
        """Of trips that have no gaps, and show no standing time."""
        zeros = np.zeros(len(cost))
        return cls(time, cost, zeros, zeros + 1, np.full(len(cost), is_whole), zeros)

    def __len__(self) -> int:
        return len(self.cost)

    @property
    def weight(self) -> Floats:
        """A departure that is mostly drawn counts for less. One with a gap may be a bad day's."""
        weight: Floats = np.minimum(self.seen / tuning.SEEN_FOR_FULL_WEIGHT, 1) ** 2
        return weight

    @property
    def source(self) -> Literal["trips", "replay"]:
        return "trips" if 2 * self.is_whole.sum() > len(self) else "replay"

    @property
    def is_dated(self) -> bool:
        return not np.isnan(self.time).all()

    @property
    def days(self) -> int:
        return len(np.unique(day_of(self.time[~np.isnan(self.time)])))

    @cached_property
    def typical(self) -> "History":
        """The trips that were observed whole, if they hold three quarters of what was. Or all."""
        is_whole = self.seen == 1
        return self.take(is_whole) if 4 * is_whole.sum() > 3 * self.seen.sum() else self

    @property
    def usual(self) -> float:
        return median_of(self.typical.cost - self.typical.reserve)

    def percentile(self, level: float) -> float:
        """As Excel's PERCENTILE gives it."""
        return quantile_of(self.typical.cost - self.typical.reserve, level)


def as_trips(histories: Sequence[History]) -> Trips:
    """For a forecaster, with each history as one series."""
    series = np.repeat(np.arange(len(histories)), list(map(len, histories)))
    rows = History.joined(histories)
    return replace(Trips.of(Departures.at(series, rows.time), rows.cost), weight=rows.weight)
