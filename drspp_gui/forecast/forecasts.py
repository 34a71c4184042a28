"""The cost to allow at every level. Read backwards, the same curve gives a deadline's chance.

    cost(L) = exp(centre + scale · few · shape(L)) − offset

The margin then adds a share of that cost's lead over the median, and the ceiling cuts it off. Up
to a level beyond which two of a series' trips should lie, an allowance stays within a fixed share
above the slowest.
"""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from drspp_gui.forecast.shapes import Shapes
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.origin import Columnar

CHANCE_STEPS = 1000  # chances are given in tenths of a per cent
_SLICES_OF_A_TAIL = 1000


class Cause(StrEnum):
    """Of a step from the usual cost to the allowance. A column of the log may be one too."""

    USUAL = "usually"
    CLOCK = "time of leaving"
    LATELY = "recent trips"
    UNDER_WAY = "trips still under way"
    OTHERS = "similar trips"
    RISE = "rising costs"
    SPREAD = "ordinary spread"
    FEW = "few trips"
    MARGIN = "margin for later dates"


@dataclass(frozen=True, eq=False)
class Forecasts(Columnar):
    """One row for each departure that was asked about."""

    causes: tuple[str, ...]  # of the shifts, which lead from the usual cost to the centre
    shifts: Floats
    centre: Floats  # ln(median + offset)
    offset: Floats
    scale: Floats
    shapes: Shapes
    shape: Ints  # its row among those
    few: Floats  # the factor on the scale for how little is known of the centre
    days_ahead: Floats  # of the log's end
    is_a_route: Bools  # of several legs, whose errors partly cancel
    margin: Floats  # the share that is added to its lead over the median
    most: Floats  # a little above its series' slowest trip, had that left like this one; or inf
    trips: Floats  # of its series
    independent_trips: Floats  # like this one
    grain: Floats  # of which its costs are whole multiples, if they are coarse; or else 0

    def __len__(self) -> int:
        return len(self.centre)

    def _cost(self, log: Floats) -> Floats:
        cost: Floats = np.maximum(np.exp(np.minimum(log, 700)) - self.offset, 0)
        return cost

    def before_the_margin(self, level: Floats | float) -> Floats:
        return self._cost(self.centre + self.scale * self.few * self.shapes.at(self.shape, level))

    def lead(self, level: Floats | float) -> Floats:
        """Over the median, before the margin."""
        return self.before_the_margin(level) - self._median

    def _with_the_margin(self, level: Floats | float) -> Floats:
        """A rare incident does not grow with the seasons, so the lead counts only so far."""
        plain = self.before_the_margin(level)
        lead = np.minimum(np.maximum(plain - self._median, 0), 2 * self._usual_lead)
        cost: Floats = plain + self.margin * lead
        return cost

    @cached_property
    def _median(self) -> Floats:
        return self._cost(self.centre)

    @cached_property
    def _usual_lead(self) -> Floats:
        return self.lead(USUAL_LEVEL)

    def _ceiling(self, level: Floats | float) -> Floats:
        """Beyond that level, it rises as the risk falls."""
        uncovered = np.maximum(2 / ((self.trips + 1) * (1 - level)), 1)
        ceiling: Floats = self.most * uncovered
        return ceiling

    def _under_the_ceiling(self, level: Floats | float) -> Floats:
        return np.minimum(self._with_the_margin(level), self._ceiling(level))

    def quantile(self, level: Floats | float) -> Floats:
        cost = self._under_the_ceiling(level)
        if not self.grain.any():
            return tidied(cost)
        # No trip lies between two multiples of the grain, so a part of one would be mere padding.
        grain = np.where(self.grain > 0, self.grain, 1)
        nearest = np.rint(np.minimum(self.before_the_margin(level), cost) / grain)
        multiple = np.maximum(nearest, np.floor(cost / grain)) * grain
        return tidied(np.where(self.grain > 0, multiple, cost))

    def chance(self, deadline: Floats | float) -> Floats:
        """The highest level whose quantile meets it, by bisection."""
        met = np.zeros(len(self))
        missed = np.full(len(self), float(CHANCE_STEPS))
        while (missed - met > 1).any():
            middle = (met + missed) // 2
            meets = self.quantile(middle / CHANCE_STEPS) <= deadline * (1 + 1e-9)
            met = np.where(meets, middle, met)
            missed = np.where(meets, missed, middle)
        return met / CHANCE_STEPS

    def tail_mean(self, level: float) -> Floats:
        """The CVaR: what the trips beyond this level's quantile average."""
        slices = (np.arange(_SLICES_OF_A_TAIL)[:, None] + 0.5) / _SLICES_OF_A_TAIL
        means: Floats = self._under_the_ceiling(level + (1 - level) * slices).mean(axis=0)
        return means

    def steps(self, level: float) -> dict[str, Floats]:
        """By their causes. They add up to the quantile."""
        remaining = self.shifts[:, ::-1].cumsum(axis=1)[:, ::-1]
        medians = [self._cost(self.centre - rest) for rest in remaining.T]
        ordinary = self._cost(self.centre + self.scale * self.shapes.at(self.shape, level))
        beyond = ordinary, self.before_the_margin(level), self._with_the_margin(level)
        totals = np.minimum([*medians, self._median, *beyond], self._ceiling(level))
        causes = Cause.USUAL, *self.causes, Cause.SPREAD, Cause.FEW, Cause.MARGIN
        steps = dict(zip(causes, np.diff(totals, axis=0, prepend=0), strict=True))
        steps[Cause.SPREAD] += self.quantile(level) - totals[-1]
        return steps


def tidied(costs: Floats) -> Floats:
    """To ten digits, so that a cost that never varies comes back as it was."""
    factor = 10.0 ** (9 - np.floor(np.log10(costs + 1e-12))).clip(min=0)
    tidied: Floats = np.rint(costs * factor) / factor
    return tidied
