"""The cost to allow at every level. Read backwards, the same curve gives a deadline's chance.

    ln allowance(L) = median + excess(L′) + factor · standard margin.

The excess is the route's own quantile where it has enough trips in that tail, and otherwise the
shape of like routes at its own spread. L′ lies a little above L, by more where trips are few.

The slowest of n trips covers n/(n + 1) of the next, whatever their distribution. So up to that
level, an allowance stays within a fixed share above the slowest trip.
"""

from dataclasses import dataclass, field

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.profile import LEVELS, Profiles
from drspp_gui.evidence.forecast.rolling import drift_over, kind_of
from drspp_gui.evidence.forecast.shrinking import blended_spread
from drspp_gui.model.arrays import Bools, Floats, is_new, no_floats

_TAIL = np.minimum(LEVELS, 1 - LEVELS)
_LOGISTIC = np.log(LEVELS / (1 - LEVELS)) / np.log(4)  # the shape that is used where none is known


def _own_share(size: Floats | float) -> Floats:
    """How far this many trips can be trusted at each level, by how many lie beyond it."""
    beyond = size * _TAIL
    share: Floats = beyond**2 / (beyond**2 + tuning.TRIPS_IN_A_TAIL**2)
    return share


class Peers:
    """The log's typical routes, from which a thin one borrows its spread and its shape."""

    def __init__(self, profiles: Profiles) -> None:
        is_varied = profiles.spread > 0
        size = profiles.size[is_varied]
        spread = profiles.spread[is_varied]
        self._median = profiles.median[is_varied]
        self._log_spread = np.log(spread)
        self._reliability = size / (size + tuning.TRIPS_THAT_NEVER_FADE)
        self._trust = _own_share(size[:, None])
        self._trusted_shapes = self._trust * profiles.above_median[is_varied] / spread[:, None]

    def lent_to(self, median: Floats) -> tuple[Floats, Floats]:
        """For the route of each median a spread, and a shape with an entry for each of LEVELS."""
        likeness = 1 / (1 + ((self._median - median[:, None]) / tuning.LIKE_COSTS) ** 2)
        usual = tuning.WEIGHT_OF_THE_USUAL
        weights = likeness * self._reliability
        log_spread = weights @ self._log_spread + usual * np.log(tuning.USUAL_VARIATION)
        log_spread /= weights.sum(axis=1) + usual
        shape = likeness @ self._trusted_shapes + usual * _LOGISTIC
        shape /= likeness @ self._trust + usual
        return np.exp(log_spread), shape


@dataclass(frozen=True, eq=False)
class Curve:
    base: Floats  # ln(cost + offset) at each of LEVELS, before the margin
    ceiling: Floats  # the most that base and margin may come to
    offset: float
    standard_margin: float  # for a horizon of at most one stretch
    untried_margin: float  # for the part of the horizon beyond that
    kind: int  # by how much its trips vary
    coarse_costs: Floats = field(default_factory=no_floats)  # the few values that costs take
    factor: float = 1.0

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


def curves_of(
    profiles: Profiles, lent_spread: Floats, lent_shape: Floats, horizon: Floats
) -> list[Curve]:
    spread = blended_spread(profiles.spread, lent_spread, profiles.size - 1)
    base = profiles.median[:, None] + _excess(profiles, spread[:, None] * lent_shape)
    drift = tuning.DRIFT_OF_DAYS * profiles.spread_of_days + tuning.DRIFT_OF_TRIPS * spread
    drift += np.minimum(tuning.DRIFT_OF_SEASONS, spread)
    standard_margin = drift * drift_over(np.minimum(horizon, tuning.STRETCH_DAYS))
    untried_days = np.maximum(horizon - tuning.STRETCH_DAYS, 0)
    seasons = -tuning.MARGINS_FOR_ALL_SEASONS * np.expm1(-untried_days / tuning.SEASON_DAYS)
    untried_margin = drift * seasons
    figures = profiles.offset, standard_margin, untried_margin, kind_of(spread)
    return list(map(Curve, base, _ceiling(profiles), *(each.tolist() for each in figures)))


def _excess(profiles: Profiles, borrowed: Floats) -> Floats:
    """excess(L′), for each route and each of LEVELS."""
    own = profiles.above_median
    own_share = _own_share(profiles.size[:, None])
    excess = own_share * own + (1 - own_share) * borrowed
    size = profiles.independent_size[:, None]
    clearly_shown = _read_at(LEVELS - np.sqrt(LEVELS * (1 - LEVELS) / size), own)
    excess = np.where(LEVELS > 0.5, np.maximum(excess, clearly_shown), excess)
    odds = LEVELS / (1 - LEVELS)
    caution = np.sqrt(np.minimum(odds, tuning.MOST_CAUTIOUS_ODDS) / size)
    raised = 1 - (1 - LEVELS) / (1 + tuning.CAUTION_FOR_FEW_TRIPS * caution)
    return _read_at(raised, np.maximum.accumulate(excess, axis=1))


def _read_at(levels: Floats, curves: Floats) -> Floats:
    rows = [np.interp(at, LEVELS, own) for at, own in zip(levels, curves, strict=True)]
    return np.reshape(rows, curves.shape)


def _ceiling(profiles: Profiles) -> Floats:
    """Beyond the level that the slowest trip covers, half the risk may cost twice as much."""
    slowest = profiles.median + profiles.above_median[:, -1]
    uncovered = 1 / ((profiles.independent_size[:, None] + 1) * (1 - LEVELS))
    room = np.log(tuning.MOST_OVER_THE_SLOWEST * np.maximum(uncovered, 1))
    ceiling: Floats = slowest[:, None] + room
    return ceiling


def coarse_costs(in_order: Floats) -> Floats:
    """The few values that these costs take, such as whole days; or else none."""
    values = in_order[is_new(in_order)]
    if not 1 < len(values) <= len(in_order) / tuning.TRIPS_FOR_EACH_COARSE_COST:
        return no_floats()
    is_coarse = (values[1:] - values[:-1]).min() >= tuning.COARSE_STEP * in_order.mean()
    return values if is_coarse else no_floats()
