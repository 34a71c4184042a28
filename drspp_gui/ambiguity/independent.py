"""What a trip can cost if its legs are independent. Two bounds hold, and the lesser counts.

1. No sum of the legs has a higher quantile than the sum of their slowest distributions.
2. Where a leg's mean is bounded below its slowest's, splice its slowest top to its quickest bottom
   so that the mean is met. That has the greatest CVaR at every level, and independent sums keep
   this order. So the CVaR of the sum of the spliced legs bounds the trip's quantile too.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np

from drspp_gui.ambiguity.arc_tails import ROUNDING, ArcTails
from drspp_gui.ambiguity.quantiles import Quantiles
from drspp_gui.model.arrays import Floats, Ints

_MOST_COSTS = 2_000


@dataclass(frozen=True, eq=False)
class _Distribution:
    cost: Floats  # from the highest down
    mass: Floats

    @classmethod
    def of(cls, quantiles: Quantiles, arc: int) -> Self:
        steps = quantiles.steps_of(arc)
        return cls(quantiles.cost[steps], quantiles.mass[steps])

    def plus(self, other: Self) -> Self:
        """Where there are too many costs, neighbours are rounded up, and least so in the tail."""
        cost = np.add.outer(other.cost, self.cost).ravel()
        order = np.argsort(-cost, kind="stable")
        cost = cost[order]
        mass = np.outer(other.mass, self.mass).ravel()[order]
        first = np.flatnonzero(np.diff(cost, prepend=np.inf))
        if len(first) > _MOST_COSTS:
            beyond = np.cumsum(mass)[first] - mass[first]
            # Rounding up 1e-9 of the mass to a max of 1e9 would still swamp a CVaR.
            in_the_tail = np.floor(2 * np.log2(np.maximum(beyond, 1e-18)))
            cell = np.floor(_MOST_COSTS * np.sqrt(beyond)) + in_the_tail
            first = first[np.diff(cell, prepend=-np.inf) != 0]
        return type(self)(cost[first], np.add.reduceat(mass, first))

    def quantile(self, level: float) -> float:
        beyond = np.cumsum(self.mass) - self.mass
        return float(self.cost[np.searchsorted(beyond, 1 - level + ROUNDING) - 1])

    def tail_mean(self, level: float) -> float:
        in_the_tail = np.diff(np.minimum(np.cumsum(self.mass), 1 - level), prepend=0)
        return float(in_the_tail @ self.cost / (1 - level))


def _spliced(tails: ArcTails, arc: int) -> _Distribution:
    slow = _Distribution.of(tails.slowest, arc)
    quick = _Distribution.of(tails.quickest, arc)
    quick_cost = quick.cost[::-1]
    slow_ends = np.cumsum(slow.mass)
    quick_ends = np.cumsum(quick.mass[::-1])
    # Cut both into the same slices of probability, from the top down.
    ends = np.union1d(slow_ends, quick_ends)
    mass = np.diff(ends, prepend=0)
    high = slow.cost.take(np.searchsorted(slow_ends, ends - mass / 2), mode="clip")
    low = quick_cost.take(np.searchsorted(quick_ends, ends - mass / 2), mode="clip")
    rise = np.maximum(high - low, 0) * mass
    room = tails.mean[arc] - low @ mass - np.append(0, np.cumsum(rise)[:-1])
    raised = np.divide(room, rise, out=np.ones(len(rise)), where=rise > 0).clip(0, 1)
    cost = np.append(high, low)
    mass = np.append(raised * mass, (1 - raised) * mass)
    return _Distribution(cost[mass > 0], mass[mass > 0])


class IndependentTrip:
    """Each use of an arc counts as a leg of its own."""

    def __init__(self, tails: ArcTails, arcs: Ints) -> None:
        nothing = _Distribution(np.zeros(1), np.ones(1))
        legs = [_Distribution.of(tails.slowest, arc) for arc in arcs.tolist()]
        self._slowest = reduce(_Distribution.plus, legs, nothing)
        self._spliced = self._slowest
        if tails.mean[arcs].sum() < (1 - ROUNDING) * sum(leg.cost @ leg.mass for leg in legs):
            spliced = (_spliced(tails, arc) for arc in arcs.tolist())
            self._spliced = reduce(_Distribution.plus, spliced, nothing)

    def allowance(self, level: float) -> float:
        return min(self._slowest.quantile(level), self._spliced.tail_mean(level))
