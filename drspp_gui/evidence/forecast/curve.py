"""The cost to allow at every level. Read backwards, the same curve gives a deadline's chance.

    ln allowance(L) = median + excess(L′) + factor · standard margin.

The excess is the route's own quantile where it has enough trips in that tail, and otherwise the
shape of like routes at its own spread. L′ lies a little above L, by more where trips are few.

The slowest of n trips covers n/(n + 1) of the next, whatever their distribution. So up to that
level, an allowance stays within a fixed share above the slowest trip.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.profile import LEVELS, Profile
from drspp_gui.evidence.forecast.rolling import drift_over, kind_of
from drspp_gui.evidence.forecast.shrinking import blended_spread
from drspp_gui.model.arrays import Bools, Floats

_TAIL = np.minimum(LEVELS, 1 - LEVELS)
_LOGISTIC = np.log(LEVELS / (1 - LEVELS)) / np.log(4)  # the shape that is used where none is known


def _own_share(size: Floats | float) -> Floats:
    """How far this many trips can be trusted at each level, by how many lie beyond it."""
    beyond = size * _TAIL
    share: Floats = beyond**2 / (beyond**2 + tuning.TRIPS_IN_A_TAIL**2)
    return share


class Peers:
    """The log's typical routes, from which a thin one borrows its spread and its shape."""

    def __init__(self, profiles: Sequence[Profile]) -> None:
        varied = [profile for profile in profiles if profile.spread > 0]
        self._median = np.array([profile.median for profile in varied])
        self._spread = np.array([profile.spread for profile in varied])
        size = np.array([profile.size for profile in varied])
        self._reliability = size / (size + tuning.TRIPS_THAT_NEVER_FADE)
        self._trust = _own_share(size[:, None])
        shapes = [profile.above_median / profile.spread for profile in varied]
        self._shapes = np.reshape(shapes, (len(varied), len(LEVELS)))

    def _likeness(self, profile: Profile) -> Floats:
        likeness: Floats = 1 / (1 + ((self._median - profile.median) / tuning.LIKE_COSTS) ** 2)
        return likeness

    def spread_for(self, profile: Profile) -> float:
        weights = np.append(self._likeness(profile) * self._reliability, tuning.WEIGHT_OF_THE_USUAL)
        spreads = np.append(self._spread, tuning.USUAL_VARIATION)
        return float(np.exp(np.average(np.log(spreads), weights=weights)))

    def shape_for(self, profile: Profile) -> Floats:
        weights = self._likeness(profile)[:, None] * self._trust
        total = (weights * self._shapes).sum(axis=0) + tuning.WEIGHT_OF_THE_USUAL * _LOGISTIC
        shape: Floats = total / (weights.sum(axis=0) + tuning.WEIGHT_OF_THE_USUAL)
        return shape


def _ceiling(profile: Profile) -> Floats:
    """Beyond the level that the slowest trip covers, half the risk may cost twice as much."""
    slowest = profile.median + profile.above_median[-1]
    uncovered = 1 / ((profile.independent_size + 1) * (1 - LEVELS))
    ceiling: Floats = slowest + np.log(tuning.MOST_OVER_THE_SLOWEST * np.maximum(uncovered, 1))
    return ceiling


@dataclass(frozen=True, eq=False)
class Curve:
    offset: float
    base: Floats  # ln(cost + offset) at each of LEVELS, before the margin
    standard_margin: float  # for a horizon of at most one stretch
    untried_margin: float  # for the part of the horizon beyond that
    kind: int  # by how much its trips vary
    coarse_costs: Floats
    ceiling: Floats  # the most that base and margin may come to
    factor: float = 1.0

    @classmethod
    def of(cls, profile: Profile, peers: Peers, horizon: float) -> Self:
        spread = float(blended_spread(profile.spread, peers.spread_for(profile), profile.size - 1))
        own = profile.above_median
        own_share = _own_share(profile.size)
        excess = own_share * own + (1 - own_share) * spread * peers.shape_for(profile)
        error = np.sqrt(LEVELS * (1 - LEVELS) / profile.independent_size)
        clearly_shown = np.interp(LEVELS - error, LEVELS, own)
        excess = np.maximum.accumulate(
            np.where(LEVELS > 0.5, np.maximum(excess, clearly_shown), excess)
        )
        odds = LEVELS / (1 - LEVELS)
        caution = np.sqrt(np.minimum(odds, tuning.MOST_CAUTIOUS_ODDS) / profile.independent_size)
        raised = 1 - (1 - LEVELS) / (1 + tuning.CAUTION_FOR_FEW_TRIPS * caution)
        base = profile.median + np.interp(raised, LEVELS, excess)

        drift = tuning.DRIFT_OF_DAYS * profile.spread_of_days + tuning.DRIFT_OF_TRIPS * spread
        drift += min(tuning.DRIFT_OF_SEASONS, spread)
        standard_margin = drift * float(drift_over(min(horizon, tuning.STRETCH_DAYS)))
        untried_days = max(horizon - tuning.STRETCH_DAYS, 0)
        seasons = -tuning.MARGINS_FOR_ALL_SEASONS * math.expm1(-untried_days / tuning.SEASON_DAYS)
        return cls(
            profile.offset,
            base,
            standard_margin,
            drift * seasons,
            int(kind_of(spread)),
            profile.coarse_costs,
            _ceiling(profile),
        )

    def widened(self, factor: float) -> Self:
        return replace(self, factor=factor)

    @property
    def margin(self) -> float:
        """A stretch shows nothing of the seasons, so the factor applies only to its own part."""
        return self.factor * self.standard_margin + self.untried_margin

    def _costs(self, levels: Floats) -> Floats:
        logs = np.interp(levels, LEVELS, np.minimum(self.base + self.margin, self.ceiling))
        costs: Floats = (np.exp(logs) - self.offset).clip(min=0)
        return costs

    def allowance(self, level: float) -> float:
        # Twelve digits, so that a cost that never varies comes back as it was.
        cost = float(f"{self._costs(np.array([level]))[0]:.12g}")
        below = self.coarse_costs[self.coarse_costs <= cost]
        if len(below) and cost - below[-1] < np.diff(self.coarse_costs).min():
            return float(below[-1])  # no trip lies between, so more would be mere padding
        return cost

    def tail_mean(self, level: float) -> float:
        """The CVaR: what the trips beyond this level's allowance average."""
        slices = (np.arange(1000) + 0.5) / 1000
        return float(self._costs(level + (1 - level) * slices).mean())

    def is_beyond_any_margin(self, costs: Floats, level: float) -> Bools:
        return np.log(costs + self.offset) > float(np.interp(level, LEVELS, self.ceiling))

    def factors_needed(self, costs: Floats, level: float) -> Floats:
        """The least factor with which each of these trips would have been on time."""
        excess = np.log(costs + self.offset) - np.interp(level, LEVELS, self.base)
        needed: Floats = (excess - 1e-12) / max(self.standard_margin, 1e-9)
        return needed
