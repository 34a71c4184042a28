"""Roll forward through a log: plan on the dates before a stretch, and judge on the stretch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.runs import Runs

_MERGED_OUTCOMES = 400
_ROUNDING = 1e-7


@dataclass(frozen=True, order=True)
class Stretch:
    first_day: int
    days: int


def stretches(first_day: int, last_day: int) -> list[Stretch]:
    """The log's last stretches, the earliest first. Each has at least as many days before it."""
    span = last_day + 1 - first_day
    days = min(tuning.STRETCH_DAYS, span // tuning.FEWEST_STRETCHES)
    count = min(tuning.MOST_STRETCHES, span // days - 1) if days else 0
    return [Stretch(last_day + 1 - back * days, days) for back in range(count, 0, -1)]


def kind_of(variation: Floats | float) -> Ints:
    """From 0 for steady routes upwards. Erratic routes say nothing of what a steady one needs."""
    return np.asarray(np.digitize(variation, tuning.VARIATION_BETWEEN_KINDS))


@dataclass(frozen=True, eq=False)
class Trial:
    """The factor on the standard margin that each later outcome needed, and the weight of each."""

    first_day: int  # of its stretch
    kind: int  # of the routes that it was made on
    needed: Floats
    weight: float = 1.0


class _Outcomes:
    """Those of several trials, in order of the factor that they needed, or else `least`."""

    def __init__(self, trials: Sequence[Trial], weights: Sequence[float], least: float) -> None:
        needed = np.concatenate([trial.needed for trial in trials])
        sizes = np.array([len(trial.needed) for trial in trials])
        above = np.flatnonzero(needed > least)
        above = above[needed[above].argsort()]
        self._needed = np.concatenate([[least], needed[above]])
        self._trial = sizes.cumsum().searchsorted(above, side="right")
        self._others = sizes - np.bincount(self._trial, minlength=len(trials))
        self._weights = np.array(weights)
        self.weight = float(self._weights @ sizes)

    def quantiles(self, levels: Floats | float, counts: Bools | bool = True) -> Floats:
        """`counts` tells which of the trials do."""
        weights = self._weights * counts
        so_far = np.concatenate([[weights @ self._others], weights[self._trial]]).cumsum()
        places = so_far.searchsorted(levels * so_far[-1] * (1 - _ROUNDING))
        quantiles: Floats = self._needed[places]
        return quantiles


def merged(trials: Sequence[Trial]) -> Trial:
    """Trials of one stretch and kind as one short one, with the same distribution and weight."""
    levels = (np.arange(_MERGED_OUTCOMES) + 0.5) / _MERGED_OUTCOMES
    outcomes = _Outcomes(trials, [trial.weight for trial in trials], -np.inf)
    weight = outcomes.weight / _MERGED_OUTCOMES
    return replace(trials[0], needed=outcomes.quantiles(levels), weight=weight)


def calibrated_factor(
    trials: Sequence[Trial], kind: int, share_to_cover: float, doubt: float
) -> float:
    """The factor that would have covered this share, drawn towards 1 where the trials are few.

    `doubt` is the total weight at which the trials count for half as much as they ever can.
    """
    trials = [trial for trial in trials if len(trial.needed) and abs(trial.kind - kind) <= 1]
    if not trials:
        return 1.0
    weights = [t.weight * tuning.WEIGHT_OF_THE_NEXT_KIND ** abs(t.kind - kind) for t in trials]
    outcomes = _Outcomes(trials, weights, 0)
    seen = float(outcomes.quantiles(share_to_cover))
    first_days = np.array([trial.first_day for trial in trials])
    days = set(first_days.tolist())
    if seen > 1 + tuning.MOST_FOR_ONE_STRETCH and len(days) >= tuning.STRETCHES_TO_FORGIVE_ONE:
        # One shock must not set it alone.
        without_one = (float(outcomes.quantiles(share_to_cover, first_days != day)) for day in days)
        seen = min(seen, max(min(without_one), 1) + tuning.MOST_FOR_ONE_STRETCH)
    seen = min(seen, tuning.GREATEST_FACTOR)
    trust = tuning.TRUST_IN_A_WIDER_MARGIN if seen > 1 else tuning.TRUST_IN_A_NARROWER_MARGIN
    return 1 + (seen - 1) * trust * outcomes.weight / (outcomes.weight + doubt)


def fading(age: Floats, half_life: Floats | float) -> Floats:
    weight: Floats = np.exp2(-np.minimum(age / half_life, 500))
    return weight


def half_lives(days: Runs, age: Floats, trips: Floats) -> Floats:
    """For each day of each series, the oldest first.

    A thin series fades more slowly, so that enough of its trips still count.
    """
    newer_trips = days.for_each_row(days.total(trips)) - days.total_before(trips) - trips
    is_needed = newer_trips < tuning.TRIPS_THAT_NEVER_FADE - _ROUNDING
    oldest_needed = days.reduced(np.maximum, age * is_needed)
    return days.for_each_row(np.maximum(oldest_needed, tuning.HALF_LIFE))


def drift_over(days: Floats | float) -> Floats:
    """How much further costs wander in this many days than in a standard stretch."""
    return np.asarray((days / tuning.STRETCH_DAYS) ** tuning.DRIFT_EXPONENT)


def horizon_after(unseen_days: Floats | float, horizon: float) -> Floats:
    """A route that has not been seen for long has been drifting since before the log's end."""
    longer: Floats = horizon + np.clip(unseen_days - tuning.DAYS_BEFORE_STALE, 0, 365)
    return longer
