"""Rows that stand group by group. Sums over them are several times quicker than by `total_by`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Bools, Floats, Ints, no_ints


@dataclass(frozen=True, eq=False)
class Runs:
    sizes: Ints  # of each group, which may be 0

    @classmethod
    def of(cls, group: Ints, count: int) -> Self:
        """The rows' groups are in ascending order."""
        ends = group.searchsorted(np.arange(count + 1))
        return cls(ends[1:] - ends[:-1])

    @cached_property
    def starts(self) -> Ints:
        starts: Ints = self.sizes.cumsum() - self.sizes
        return starts

    @cached_property
    def slices(self) -> list[slice]:
        return list(map(slice, self.starts.tolist(), self.sizes.cumsum().tolist()))

    @property
    def places(self) -> Ints:
        """Of each row within its group, from 0."""
        places: Ints = np.arange(self.sizes.sum()) - self.for_each_row(self.starts)
        return places

    def only(self, rows: Ints) -> Self:
        """The same groups, with just these rows, which are in ascending order."""
        return type(self)(np.diff(rows.searchsorted(self.starts), append=len(rows)))

    def split(self, values: NDArray[Any]) -> list[NDArray[Any]]:
        return [values[rows] for rows in self.slices]

    def order(self, values: Floats, kind: Literal["stable"] | None = None) -> Ints:
        """The rows, each group's by ascending value."""
        orders = (values[rows].argsort(kind=kind) + rows.start for rows in self.slices)
        return np.concatenate([no_ints(), *orders])

    def medians(self, in_order: Floats) -> Floats:
        """Of values that ascend within each group. 0 for one with no rows."""
        padded = np.append(in_order, 0)
        middle = padded[self.starts + (self.sizes - 1) // 2] + padded[self.starts + self.sizes // 2]
        return np.where(self.sizes > 0, middle / 2, 0)

    def total(self, values: Floats | Bools) -> Floats:
        return self.reduced(np.add, values)

    def reduced(self, how: np.ufunc, values: Floats | Ints | Bools) -> Floats:
        """One figure for each group, and 0 for one with no rows."""
        groups, starts = self._with_rows
        figures = np.zeros(len(self.sizes))
        figures[groups] = how.reduceat(values, starts, dtype=np.float64)
        return figures

    @cached_property
    def _with_rows(self) -> tuple[Ints, Ints]:
        """Those groups, and their starts."""
        groups = np.flatnonzero(self.sizes)
        return groups, self.starts[groups]

    def for_each_row(self, of_groups: NDArray[Any]) -> NDArray[Any]:
        return of_groups.repeat(self.sizes)

    def total_before(self, values: Floats) -> Floats:
        """For each row, the sum over the earlier rows of its group."""
        so_far = np.zeros(len(values) + 1)
        values.cumsum(out=so_far[1:])
        before: Floats = so_far[:-1] - self.for_each_row(so_far[self.starts])
        return before
