"""From a profile to the cost to allow at every level.

    ln allowance(L) = median + excess(L′) + factor · standard margin.

The excess is the route's own quantile where it has enough trips in that tail, and otherwise the
shape of like routes at its own spread. L′ lies a little above L, by more where trips are few.

The slowest of n trips covers n/(n + 1) of the next, whatever their distribution. So up to that
level, an allowance stays within a fixed share above the slowest trip.
"""

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import LEVELS, Forecasts
from drspp_gui.forecast.recent.profile import Profiles
from drspp_gui.forecast.rolling import drift_over, kind_of
from drspp_gui.forecast.shrinking import blended_spread
from drspp_gui.model.arrays import Floats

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


def forecasts_of(profiles: Profiles, peers: Peers, horizon: Floats) -> Forecasts:
    lent_spread, lent_shape = peers.lent_to(profiles.median)
    spread = blended_spread(profiles.spread, lent_spread, profiles.size - 1)
    base = profiles.median[:, None] + _excess(profiles, spread[:, None] * lent_shape)
    drift = tuning.DRIFT_OF_DAYS * profiles.spread_of_days + tuning.DRIFT_OF_TRIPS * spread
    drift += np.minimum(tuning.DRIFT_OF_SEASONS, spread)
    standard_margin = drift * drift_over(np.minimum(horizon, tuning.STRETCH_DAYS))
    untried_days = np.maximum(horizon - tuning.STRETCH_DAYS, 0)
    seasons = -tuning.MARGINS_FOR_ALL_SEASONS * np.expm1(-untried_days / tuning.SEASON_DAYS)
    return Forecasts(
        base=base,
        ceiling=_ceiling(profiles),
        offset=profiles.offset,
        standard_margin=standard_margin,
        untried_margin=drift * seasons,
        independent_size=profiles.independent_size,
        kind=kind_of(spread),
        coarse_costs=profiles.coarse_costs,
    )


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
