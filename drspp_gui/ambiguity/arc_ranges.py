"""Each arc's range of expected cost. Lemma 2 gives its top as the linear program

    c_max = max Σ_j U_j δ_j     s.t.  δ ≥ 0,  Σ_j δ_j = 1,  q_min(i) ≤ Σ_{j in i} δ_j ≤ q_max(i),

where δ_j is the mass of elementary interval j, and U_j its high end. Lemma 3 adds c_min likewise.

We solve it in F_j = δ_1 + … + δ_j. A cut j is a cost and a side, P(cost < v) or P(cost ≤ v). Then

    p_min ≤ F[end] − F[start] ≤ p_max,      F rises from 0 to 1,

are difference constraints, which have a least solution. That is the worst-case distribution:

    c_max = value[0] + Σ_j (value[j + 1] − value[j]) (1 − F[j]).

Bellman–Ford finds it for many arcs at once, and the same on negated costs gives c_min.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.evidence.masses import Masses
from drspp_gui.model.arrays import (
    Bools,
    Floats,
    Ints,
    equal_sized_groups,
)
from drspp_gui.model.network import Network

_NOISE = 1e-13
_SLACKS = (0.0, 1e-9, 1e-6)  # so that thirds typed as 0.333333 are no contradiction


@dataclass(frozen=True, eq=False)
class Cuts:
    """The sorted cuts of arcs with equally many intervals: one row an arc."""

    value: Floats
    closed: Bools  # whether F counts the cost itself
    start: Ints  # the cut at which each interval starts; of equal cuts, always the first
    end: Ints
    top: Ints  # the cut at which F is 1
    p_min: Floats
    p_max: Floats

    @classmethod
    def of(cls, masses: Masses, rows: Ints, least: Floats, greatest: Floats, mirror: bool) -> Self:
        """`mirror` negates the costs, which turns the best case into the worst."""
        arc_count, size = rows.shape
        # The columns: each low end, each high end, the min and the max.
        value = np.column_stack([masses.low[rows], masses.high[rows], least, greatest])
        closed = np.zeros(value.shape, bool)
        closed[:, size:-2] = ~masses.open[rows]
        closed[:, -1] = True
        # Ends beyond the support move onto it, and take in all of it or none.
        closed = (closed | (value > greatest[:, None])) & (value >= least[:, None])
        value = np.clip(value, least[:, None], greatest[:, None])
        if mirror:
            value = -value
            closed = ~closed
        width = value.shape[1]
        order = np.lexsort((closed, value)) + np.arange(0, arc_count * width, width)[:, None]
        value = value.take(order)
        closed = closed.take(order)
        # Equal cuts all take the rank of the first of them.
        rank = np.tile(np.arange(width), (arc_count, 1))
        rank[:, 1:] *= (np.diff(value) != 0) | np.diff(closed)
        cut = np.empty_like(rank)
        cut.put(order, np.maximum.accumulate(rank, axis=1))
        low = cut[:, :size]
        high = cut[:, size:-2]
        start, end, top = (high, low, cut[:, -2]) if mirror else (low, high, cut[:, -1])
        return cls(value, closed, start, end, top, masses.p_min[rows], masses.p_max[rows])

    def least_distribution(self) -> tuple[Floats, Floats]:
        """The least F, and the slack that it needs: infinite where the intervals contradict."""
        cumulative = np.ones(self.value.shape)
        needed = np.full(len(cumulative), np.inf)
        for slack in _SLACKS:
            pending = np.flatnonzero(np.isinf(needed))
            if len(pending):
                cumulative[pending], feasible = self._relax(pending, slack)
                needed[pending[feasible]] = slack
        return np.minimum(cumulative, 1), needed

    def _relax(self, arcs: Ints, slack: float) -> tuple[Floats, Bools]:
        """Raise F from its least conceivable values until every interval is satisfied."""
        width = self.value.shape[1]
        least = (np.arange(width) >= self.top[arcs, None]).astype(float)
        moving = np.arange(len(arcs))
        # Without a contradiction, no chain of deductions uses an interval twice.
        for _ in range(self.start.shape[1] + 2):
            rows = arcs[moving]
            before = least[moving]
            offset = np.arange(0, len(moving) * width, width)[:, None]
            start = (self.start[rows] + offset).ravel()
            end = (self.end[rows] + offset).ravel()
            F = before.flatten()  # the arcs end to end
            np.maximum.at(F, start, F[end] - self.p_max[rows].ravel() - slack)
            np.maximum.at(F, end, F[start] + self.p_min[rows].ravel() - slack)
            least[moving] = rising = np.maximum.accumulate(F.reshape(-1, width), axis=1)
            moving = moving[(rising - before > _NOISE).any(axis=1)]
            if not len(moving):
                break
        feasible = (least[:, 0] <= _NOISE) & (least[:, -1] <= 1 + _NOISE)
        feasible[moving] = False
        return least, feasible


def batches(masses: Masses, network: Network, mirror: bool = False) -> Iterator[tuple[Ints, Cuts]]:
    for arcs, rows in equal_sized_groups(masses.arc, most_cells=10_000):
        least = network.support_min[arcs]
        greatest = network.support_max[arcs]
        yield arcs, Cuts.of(masses, rows, least, greatest, mirror)


def tail_mean(value: Floats, cumulative: Floats, level: float = 0.0) -> Floats:
    """The mean of the costs above the `level` quantile: the CVaR, and at level 0 the mean."""
    above = np.minimum((1 - cumulative[:, :-1]) / (1 - level), 1)
    total: Floats = value[:, 0] + (np.diff(value, axis=1) * above).sum(axis=1)
    return total


def greatest_cost(masses: Masses, network: Network, level: float = 0.0) -> Floats:
    """Each arc's greatest mean (c_max) or CVaR; NaN where its intervals contradict."""
    return _extreme(masses, network, network.support_max.copy(), False, level)


def mean_range(masses: Masses, network: Network) -> tuple[Floats, Floats]:
    greatest = greatest_cost(masses, network)
    least = 0.0 - _extreme(masses, network, -network.support_min, True, 0.0)
    return np.minimum(least, greatest), greatest


def _extreme(masses: Masses, network: Network, cost: Floats, mirror: bool, level: float) -> Floats:
    for arcs, cuts in batches(masses, network, mirror):
        cumulative, slack = cuts.least_distribution()
        found = np.minimum(tail_mean(cuts.value, cumulative, level), cost[arcs])
        cost[arcs] = np.where(np.isinf(slack), np.nan, found)
    return cost


def single_arc_cuts(masses: Masses, rows: Ints, network: Network, arc: int, mirror: bool) -> Cuts:
    least = network.support_min[[arc]]
    greatest = network.support_max[[arc]]
    return Cuts.of(masses, rows[None, :], least, greatest, mirror)
