"""The expected costs that fit the evidence (Theorem 2):

    S = {c : c_min ≤ c ≤ c_max,  B·c ≤ b}.

Here c_min and c_max are `least` and `greatest`, and B is `weights`. Each row is bounded on both
sides, by `low` and `high`, and so stands for two of the paper's.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from drspp_gui.model.arrays import Bools, Floats, Ints, total_by

_MANY_ROWS = 250
_ROWS_OVER_LENGTH = 4
_PROPAGATIONS = 30
_SWAMPING = 1000
_EPSILON = 1e-14


@dataclass(frozen=True, eq=False)
class Polytope:
    """least ≤ c ≤ greatest for each arc, and low ≤ weights·c ≤ high for each row."""

    least: Floats
    greatest: Floats
    weights: sparse.csr_array
    low: Floats
    high: Floats

    def only(self, rows: Ints | Bools) -> Self:
        return replace(self, weights=self.weights[rows], low=self.low[rows], high=self.high[rows])

    @property
    def has_many_rows(self) -> bool:
        """Whether most are best left out until they are broken. Very long rows all overlap."""
        rows = len(self.low)
        return rows >= _MANY_ROWS and rows * rows >= _ROWS_OVER_LENGTH * self.weights.nnz

    def reach(self) -> tuple[Floats, Floats]:
        """Each row's least and greatest total within the arcs' own ranges."""
        positive = self.weights.maximum(0)
        negative = self.weights.minimum(0)
        least = self.least
        greatest = self.greatest
        return positive @ least + negative @ greatest, positive @ greatest + negative @ least

    def simplified(self) -> Self:
        """The same set, with rows on one arc folded into its range and idle rows dropped."""
        single = np.diff(self.weights.indptr) == 1
        entry = self.weights.indptr[:-1][single]
        arc = self.weights.indices[entry]
        weight = self.weights.data[entry]
        ends = self.low[single] / weight, self.high[single] / weight
        least = self.least.copy()
        greatest = self.greatest.copy()
        np.maximum.at(least, arc, np.minimum(*ends))
        np.minimum.at(greatest, arc, np.maximum(*ends))
        touching = (least > greatest) & (least <= greatest + 1e-12 * least)
        least[touching] = greatest[touching]
        narrowed = replace(self, least=least, greatest=greatest).only(~single)
        lowest, highest = narrowed.reach()
        low = np.where(narrowed.low > lowest, narrowed.low, -np.inf)
        high = np.where(narrowed.high < highest, narrowed.high, np.inf)
        return replace(narrowed, low=low, high=high).only(np.isfinite(low) | np.isfinite(high))

    @cached_property
    def groups(self) -> tuple[Ints, Ints]:
        """A label for each row and each arc. Those that no chain of rows connects differ."""
        rows, arcs = self.weights.shape
        starts = np.append(self.weights.indptr, np.full(arcs, self.weights.nnz))
        links = sparse.csr_array(
            (np.ones(self.weights.nnz), self.weights.indices + rows, starts),
            shape=(rows + arcs, rows + arcs),
        )
        _, label = connected_components(links, directed=False)
        return label[:rows], label[rows:]

    def rows_around(self, arcs: Ints) -> Ints:
        """The rows that can affect what these arcs cost."""
        of_row, of_arc = self.groups
        return np.flatnonzero(np.isin(of_row, of_arc[arcs]))

    def implied_ranges(self) -> tuple[Floats, Floats]:
        """Each arc's range, cut down by each row in turn. An LP might cut it further."""
        arc = self.weights.indices
        weight = self.weights.data
        row = self._row_of_entry
        least = self.least
        greatest = self.greatest
        for _ in range(_PROPAGATIONS if len(arc) else 0):
            ends = np.sort([weight * least[arc], weight * greatest[arc]], axis=0)
            lowest, highest = (
                total_by(row, end)[row] - end + side * _EPSILON * total_by(row, np.abs(end))[row]
                for side, end in zip((-1, 1), ends, strict=True)
            )
            implied = np.sort(
                [(self.low[row] - highest) / weight, (self.high[row] - lowest) / weight], axis=0
            )
            low = least.copy()
            high = greatest.copy()
            np.maximum.at(low, arc, implied[0])
            np.minimum.at(high, arc, implied[1])
            low, high = np.sort([low.clip(least, greatest), high.clip(least, greatest)], axis=0)
            is_progress = (high - low < (greatest - least) / 2).any()
            least = low
            greatest = high
            if not is_progress:
                break
        return least, greatest

    def narrowed(self) -> Self:
        """The same set, with each range that the rows make far narrower cut down to near that.

        A max of 1e9 for "no idea" would swamp the solvers' tolerances. The new ends stay clear of
        what the rows allow, so that they never bind, and the rows keep their prices.
        """
        least, greatest = self.implied_ranges()
        margin = np.maximum(greatest - least, 1e-6 * greatest)
        margin[margin == 0] = margin[margin > 0].min(initial=1)
        is_swamped = self.greatest - self.least > _SWAMPING * margin
        least = np.where(is_swamped, np.maximum(least - margin, self.least), self.least)
        greatest = np.where(is_swamped, np.minimum(greatest + margin, self.greatest), self.greatest)
        return replace(self, least=least, greatest=greatest)

    @cached_property
    def _row_of_entry(self) -> Ints:
        return np.repeat(np.arange(len(self.low)), np.diff(self.weights.indptr))

    def holds(self, mean: Floats, tolerance: float = 1e-8) -> bool:
        """Each row's tolerance is relative to its own bound, and allows for rounding in its sum."""
        total = self.weights @ mean
        weights = self.absolute_weights
        allowed = tolerance * (np.abs(total) + weights @ self.least) + _EPSILON * (weights @ mean)
        allowed = np.maximum(allowed, tolerance * self.finest)
        return bool(((total >= self.low - allowed) & (total <= self.high + allowed)).all())

    @cached_property
    def absolute_weights(self) -> sparse.csr_array:
        return abs(self.weights)

    @cached_property
    def transposed(self) -> tuple[sparse.csc_array, sparse.csc_array]:
        """The weights and the absolute weights, with a row for each arc."""
        return self.weights.T, self.absolute_weights.T

    @cached_property
    def finest(self) -> float:
        """The smallest figure in play, which gives a bound of 0 its scale."""
        figures = np.abs(np.concatenate([self.low, self.high, self.greatest[self.weights.indices]]))
        return float(figures[(figures > 0) & np.isfinite(figures)].min(initial=np.inf))

    def rises(self) -> Floats:
        """The least and the most that each row's total may lie above its total at `least`."""
        rises: Floats = np.array([self.low, self.high]) - self.weights @ self.least
        return rises

    def scaled_rows(
        self, arcs: Ints, unit: Floats
    ) -> tuple[sparse.csr_array, Floats, Floats, Floats]:
        """The rows over these arcs' rises above `least`, each in its `unit`; and each row's
        divisor."""
        matrix = self.weights[:, arcs]
        matrix.data = matrix.data * unit[matrix.indices]
        row = np.repeat(np.arange(len(self.low)), np.diff(matrix.indptr))
        size = np.zeros(len(self.low))
        np.maximum.at(size, row, np.abs(matrix.data))
        size = np.where(size > 0, size, np.maximum(abs(self.weights) @ self.least, 1e-300))
        matrix.data /= size[row]
        low, high = self.rises() / size
        return matrix, low, high, size
