"""The cost to allow at every level. Read backwards, the same curve gives a deadline's chance."""

import bisect
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.origin import Columnar

# From 0.02% to 99.98%, and densest towards both ends.
LEVELS: Floats = 1 / (1 + np.exp(-np.linspace(-8.5, 8.5, 171)))
CHANCE_STEPS = 1000  # chances are given in tenths of a per cent


def at_level(curves: Floats, level: float) -> Floats:
    """Each row's figure at any level. A row has one for each of LEVELS."""
    place = float(np.interp(level, LEVELS, np.arange(len(LEVELS))))
    below = min(int(place), len(LEVELS) - 2)
    figures: Floats = curves[:, below] + (place - below) * (curves[:, below + 1] - curves[:, below])
    return figures


@dataclass(frozen=True, eq=False)
class Forecasts(Columnar):
    """One row for each departure that was asked about."""

    base: Floats  # ln(cost + offset) at each of LEVELS, before any margin
    ceiling: Floats  # the most that base and margin may come to
    offset: Floats
    standard_margin: Floats  # the part that calibration may scale
    untried_margin: Floats  # for the part of a horizon that no trial reaches
    independent_size: Floats  # how many trips it rests on, after allowing for their likeness
    kind: Ints  # like ones need like margins
    coarse_costs: NDArray[Any]  # for each, the few values that its costs take, if they are few

    @property
    def margin(self) -> Floats:
        return self.standard_margin + self.untried_margin

    def with_margins(self, factor: Floats) -> Self:
        return replace(self, standard_margin=factor * self.standard_margin)

    def factors_needed(self, row: Ints, costs: Floats, level: float) -> Floats:
        """The least factor on its row's margin with which each trip would have been on time."""
        excess = np.log(costs + self.offset[row]) - at_level(self.base, level)[row]
        needed: Floats = (excess - 1e-12) / np.maximum(self.standard_margin[row], 1e-9)
        return needed

    def is_beyond_any_margin(self, row: Ints, costs: Floats, level: float) -> NDArray[np.bool_]:
        return np.log(costs + self.offset[row]) > at_level(self.ceiling, level)[row]

    @property
    def _curves(self) -> Floats:
        return np.minimum(self.base + self.margin[:, None], self.ceiling)

    def quantile(self, level: float) -> Floats:
        costs = (np.exp(at_level(self._curves, level)) - self.offset).clip(min=0)
        return np.array(list(map(_as_costs_are, costs.tolist(), self.coarse_costs)))

    def chance(self, deadline: float) -> Floats:
        """The highest level whose quantile meets it."""
        rows = np.arange(len(self.offset))[:, None]
        return np.array([_chance_of(self.take(row), deadline) for row in rows])

    def tail_mean(self, level: float) -> Floats:
        """The CVaR: what the trips beyond this level's quantile average."""
        levels = level + (1 - level) * (np.arange(1000) + 0.5) / 1000
        logs = np.array([np.interp(levels, LEVELS, curve) for curve in self._curves])
        means: Floats = (np.exp(logs) - self.offset[:, None]).clip(min=0).mean(axis=1)
        return means


def _chance_of(one: Forecasts, deadline: float) -> float:
    def misses(step: int) -> bool:
        return bool(one.quantile(step / CHANCE_STEPS)[0] > deadline * (1 + 1e-9))

    return bisect.bisect_left(range(1, CHANCE_STEPS), True, key=misses) / CHANCE_STEPS


def _as_costs_are(cost: float, coarse_costs: Floats) -> float:
    cost = float(f"{cost:.12g}")  # so that a cost that never varies comes back as it was
    below = coarse_costs[coarse_costs <= cost]
    if len(below) and cost - below[-1] < np.diff(coarse_costs).min():
        return float(below[-1])  # no trip lies between, so more would be mere padding
    return cost


def one_for_each(arrays: list[Floats]) -> NDArray[Any]:
    """A column whose cells are arrays."""
    return np.fromiter(arrays, object, len(arrays))
