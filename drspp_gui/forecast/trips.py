"""What a forecaster is told, and what it is asked. Times are seconds since 1970."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints, no_floats, no_ints
from drspp_gui.model.origin import Columnar
from drspp_gui.model.runs import Runs


@dataclass(frozen=True, eq=False)
class Trips(Columnar):
    """Past trips, series after series. A series is one lane, or one route."""

    series: Ints = field(default_factory=no_ints)
    time: Floats = field(default_factory=no_floats)  # of leaving; NaN without a date
    cost: Floats = field(default_factory=no_floats)
    seen: Floats = field(default_factory=no_floats)  # the share of each that was observed
    weight: Floats = field(default_factory=no_floats)
    reserve: Floats = field(default_factory=no_floats)  # the part of the cost that is margin
    series_count: int = 0  # some may have no trips

    def __len__(self) -> int:
        return len(self.cost)

    @cached_property
    def runs(self) -> Runs:
        return Runs.of(self.series, self.series_count)


@dataclass(frozen=True, eq=False)
class Departures(Columnar):
    """Each asks about the coming trips of one series that has past ones."""

    series: Ints
    horizon: Floats  # the days for which its forecast has to hold


def is_typical(seen: Floats) -> Bools:
    """The trips that were observed whole, if they hold three quarters of what was. Or else all."""
    is_whole: Bools = seen == 1
    return is_whole if 4 * is_whole.sum() > 3 * seen.sum() else np.ones(len(seen), bool)
