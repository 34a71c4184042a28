"""The inner problem of F2 (Theorem 2), in one form for the mean and for the CVaR.

    max  Σ_a y_a (base_a + Σ_j slope_j · z_j)       j runs over the segments of arc a
    s.t. low ≤ B (c_min + z) ≤ high,     0 ≤ z_j ≤ length_j.

For the mean, base = c_min and each arc has one segment of slope 1 and length c_max − c_min, so
this is max y·c over S. In the code, y is `usage` and z is `rise`.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.inner import InnerProblem
from drspp_gui.model.arrays import Floats, Ints, no_floats, no_ints
from drspp_gui.model.origin import Columnar

_MOST_PARTS = 8


@dataclass(frozen=True, eq=False)
class Segments(Columnar):
    """An arc's cost rises by `slope` for each unit that its mean rises, for up to `length` units.

    The mean has one segment of slope 1. The worst CVaR is concave in the mean, and has several.
    """

    arc: Ints = field(default_factory=no_ints)
    length: Floats = field(default_factory=no_floats)
    slope: Floats = field(default_factory=no_floats)


@dataclass(frozen=True, eq=False)
class Scenario:
    """One way for all arcs to behave that fits the evidence."""

    cost: Floats
    mean: Floats
    rise: Floats  # of each segment
    row_prices: Floats  # the rise in the objective for each unit by which a row's bound rises


@dataclass(frozen=True, eq=False)
class CostModel:
    means: Polytope
    base: Floats  # the cost at the least mean
    ceiling: Floats  # the cost at the greatest mean
    segments: Segments  # only for arcs in some row; the others always cost their ceiling
    own_range: tuple[Floats, Floats]  # of each arc's mean, by its own evidence alone

    @classmethod
    def of_means(cls, means: Polytope) -> Self:
        own_range = (means.least, means.greatest)
        means = means.narrowed()
        arcs = np.unique(means.weights.indices).astype(np.int64)
        segments = Segments(arcs, (means.greatest - means.least)[arcs], np.ones(len(arcs)))
        return cls(means, means.least, means.greatest, segments, own_range)

    @classmethod
    def certain(cls, cost: Floats) -> Self:
        no_rows = sparse.csr_array((0, len(cost))), no_floats(), no_floats()
        return cls.of_means(Polytope(cost, cost, *no_rows))

    @property
    def is_separable(self) -> bool:
        """Whether all arcs can be at their worst together, so that Theorem 1 applies."""
        return not len(self.means.low)

    @property
    def has_many_rows(self) -> bool:
        return self.means.has_many_rows

    @property
    def floor(self) -> Floats:
        """What each arc costs at least, in any worst case."""
        floor = self.ceiling.copy()
        floor[self.segments.arc] = self.base[self.segments.arc]
        return floor

    def around(self, arcs: Ints) -> Self:
        """A smaller model that gives the same worst cases for routes over these arcs."""
        rows = self.means.rows_around(arcs)
        if len(rows) == len(self.means.low):
            return self
        part = self._parts.get(rows.tobytes())
        if part is None:
            means = self.means.only(rows)
            segments = self.segments.take(np.isin(self.segments.arc, means.weights.indices))
            part = replace(self, means=means, segments=segments)
            if len(self._parts) >= _MOST_PARTS:
                self._parts.clear()
            self._parts[rows.tobytes()] = part
        return part

    @cached_property
    def _parts(self) -> dict[bytes, Self]:
        """Most routes touch the same large group of rows."""
        return {}

    @cached_property
    def inner(self) -> InnerProblem:
        return InnerProblem(self.means, self.segments.arc, self.segments.length)

    def scenario(self, rise: Floats, row_prices: Floats) -> Scenario:
        """The costs when each segment is used this far."""
        arcs = self.segments.arc
        cost = self.floor
        mean = self.means.greatest.copy()
        rise = np.minimum(np.maximum(rise, 0), self.segments.length)
        mean[arcs] = self.means.least[arcs]
        np.add.at(mean, arcs, rise)
        np.add.at(cost, arcs, rise * self.segments.slope)
        return Scenario(cost, mean, rise, row_prices)

    def worst_for(self, usage: Floats) -> Scenario:
        """The inner problem: the scenario with the greatest usage·cost."""
        segments = self.segments
        gain = usage[segments.arc] * segments.slope
        # The set is known not to be empty, but a thin one can be lost in the solver's tolerance.
        for slack in (0.0, 1e-9, 1e-7):
            optimum = self.inner.maximise(gain, slack)
            if optimum:
                return self.scenario(optimum.x, optimum.row_duals)
        raise ArithmeticError("The costs span too many orders of magnitude to be solved reliably.")

    def usage(self, arcs: Ints) -> Floats:
        return np.bincount(arcs, minlength=len(self.ceiling)).astype(float)

    def worst_on(self, arcs: Ints) -> Scenario:
        """The worst scenario for a route. Its figures for other arcs mean nothing."""
        return self.around(arcs).worst_for(self.usage(arcs))

    def worst_around(self, arcs: Ints) -> Floats:
        """Costs that fit the evidence, and are bad for this route and for others too."""
        if self.is_separable:
            return self.ceiling
        # An eye on all arcs makes for better bounds, but would bring in thousands of rows.
        return self.worst_for(self.usage(arcs) + 0.1 * (not self.has_many_rows)).cost

    def worst_case(self, arcs: Ints) -> float:
        cost = self.ceiling if self.is_separable else self.worst_on(arcs).cost
        return float(cost[arcs].sum())
