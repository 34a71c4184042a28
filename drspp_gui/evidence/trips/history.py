"""The one record of a route's past, which allowances, bad days, hours and backtests all use."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from drspp_gui.evidence import tuning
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
    reserve: Floats = field(
        default_factory=no_floats
    )  # the part that is margin, for unseen streets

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

    @property
    def observed(self) -> "History":
        """The departures on which every leg was observed."""
        return self.take(self.seen == 1)

    @cached_property
    def typical(self) -> "History":
        """Those, if they hold three quarters of what was observed. Otherwise all departures."""
        return self.observed if 4 * (self.seen == 1).sum() > 3 * self.seen.sum() else self

    @property
    def usual(self) -> float:
        return median_of(self.typical.cost - self.typical.reserve)

    def percentile(self, level: float) -> float:
        """As Excel's PERCENTILE gives it."""
        return quantile_of(self.typical.cost - self.typical.reserve, level)
