"""Distributions as their quantiles at fixed levels, one a row."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.model.arrays import Floats, Ints, is_new
from drspp_gui.model.runs import Runs

# From 0.02% to 99.98%, and densest towards both ends.
LOG_ODDS = np.linspace(-8.5, 8.5, 171)
LEVELS: Floats = 1 / (1 + np.exp(-LOG_ODDS))
MEDIAN = len(LEVELS) // 2
_MASSES = np.diff((LEVELS[1:] + LEVELS[:-1]) / 2, prepend=0, append=1)


@dataclass(frozen=True, eq=False)
class Shapes:
    table: Floats

    def at(self, row: Ints, level: Floats | float) -> Floats:
        place = np.interp(level, LEVELS, np.arange(len(LEVELS)))
        below = np.minimum(place.astype(np.int64), len(LEVELS) - 2)
        low = self.table[row, below]
        figures: Floats = low + (place - below) * (self.table[row, below + 1] - low)
        return figures


@dataclass(frozen=True, eq=False)
class Sample:
    """The weighted values of several groups, each group's in ascending order."""

    runs: Runs
    values: Floats
    position: Floats  # of each value within its group, from 0 to 1, plus twice the group's number

    @classmethod
    def of(cls, group: Ints, values: Floats, weight: Floats, count: int) -> Self:
        """The rows' groups are in ascending order."""
        runs = Runs.of(group, count)
        order = runs.order(values)
        values = values[order]
        weight = weight[order]
        # Equal values share their weight, or else it would matter which of them comes first.
        starts = np.flatnonzero(is_new(values) | is_new(group))
        if len(starts) < len(values):
            equals = Runs(np.diff(starts, append=len(values)))
            weight = equals.for_each_row(equals.total(weight) / equals.sizes)
        weight /= runs.for_each_row(runs.total(weight))
        return cls(runs, values, runs.total_before(weight) + weight / 2 + 2 * group)

    def quantiles(self, levels: Floats) -> Floats:
        """A row for each group, and 0 for one with no values. `levels` may have such rows too."""
        count = len(self.runs.sizes)
        if not len(self.values):
            return np.zeros((count, levels.shape[-1]))
        first = self.position.take(self.runs.starts, mode="clip")[:, None]
        last = self.position.take(self.runs.starts + self.runs.sizes - 1, mode="clip")[:, None]
        wanted = np.minimum(np.maximum(levels + 2 * np.arange(count)[:, None], first), last)
        found: Floats = np.interp(wanted, self.position, self.values)
        return found * (self.runs.sizes > 0)[:, None]


def quantile(values: Floats, weight: Floats, level: float) -> float:
    sample = Sample.of(np.zeros(len(values), np.int64), values, weight, 1)
    return float(sample.quantiles(np.array([level]))[0, 0])


def mixed(curves: Floats, count: int) -> Floats:
    """Every `count` rows in a row become one: that of a trip which follows any of them."""
    values = curves.reshape(-1, count * len(LEVELS))
    order = values.argsort(axis=1)
    masses = np.tile(_MASSES / count, count)[order]
    so_far = masses.cumsum(axis=1) - masses / 2
    in_order = np.take_along_axis(values, order, axis=1)
    rows = [np.interp(LEVELS, *own) for own in zip(so_far, in_order, strict=True)]
    return np.reshape(rows, (-1, len(LEVELS)))
