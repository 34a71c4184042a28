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

from drspp_gui.ambiguity.linear_program import LinearProgram, minimise, typical_size
from drspp_gui.model.arrays import Bools, Floats, Ints

_ROUNDING = (0.0, 1e-9, 1e-7)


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

    def reach(self) -> tuple[Floats, Floats]:
        """Each row's least and greatest total within the arcs' own ranges."""
        positive, negative = self.weights.maximum(0), self.weights.minimum(0)
        least, greatest = self.least, self.greatest
        return positive @ least + negative @ greatest, positive @ greatest + negative @ least

    def simplified(self) -> Self:
        """The same set, with rows on one arc folded into its range and idle rows dropped."""
        single = np.diff(self.weights.indptr) == 1
        entry = self.weights.indptr[:-1][single]
        arc, weight = self.weights.indices[entry], self.weights.data[entry]
        ends = self.low[single] / weight, self.high[single] / weight
        least, greatest = self.least.copy(), self.greatest.copy()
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

    def is_empty(self) -> bool:
        simple = self.simplified()
        if (simple.least > simple.greatest).any():
            return True
        arcs = np.unique(simple.weights.indices)
        room = (simple.greatest - simple.least)[arcs]
        unit = typical_size(room)
        matrix, low, high, _ = simple.scaled_rows(arcs, unit)
        zeros = np.zeros(len(arcs))
        return minimise(LinearProgram(zeros, zeros, room / unit, matrix, low, high)) is None

    def scaled_rows(
        self, arcs: Ints, unit: float
    ) -> tuple[sparse.csr_array, Floats, Floats, Floats]:
        """The rows over these arcs' rises above `least`, in `unit`; and each row's divisor."""
        size = np.zeros(len(self.low))
        row = np.repeat(np.arange(len(size)), np.diff(self.weights.indptr))
        np.maximum.at(size, row, np.abs(self.weights.data))
        size[size == 0] = 1
        matrix = self.weights.copy()
        matrix.data = matrix.data / size[row]
        base = self.weights @ self.least
        low, high = (self.low - base) / (size * unit), (self.high - base) / (size * unit)
        return matrix[:, arcs], low, high, size

    def allowing_for_rounding(self) -> Self | None:
        """This set, widened by a hair if only that keeps it from being empty; else None."""
        size = abs(self.weights) @ self.greatest
        for share in _ROUNDING:
            widened = replace(self, low=self.low - share * size, high=self.high + share * size)
            if not widened.is_empty():
                return widened
        return None
