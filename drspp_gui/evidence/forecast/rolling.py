"""Roll forward through a log: plan on the dates before a stretch, and judge on the stretch."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats, Ints

_MERGED_OUTCOMES = 400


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


def _quantiles(trials: Sequence[Trial], levels: Floats | float) -> Floats:
    needed = np.concatenate([trial.needed for trial in trials])
    weight = np.repeat([trial.weight for trial in trials], [len(trial.needed) for trial in trials])
    order = np.argsort(needed)
    so_far = np.cumsum(weight[order])
    quantiles: Floats = needed[order].take(
        np.searchsorted(so_far, levels * so_far[-1]), mode="clip"
    )
    return quantiles


def merged(trials: Sequence[Trial]) -> Trial:
    """Trials of one stretch and kind as one short one, with the same distribution and weight."""
    levels = (np.arange(_MERGED_OUTCOMES) + 0.5) / _MERGED_OUTCOMES
    weight = sum(trial.weight * len(trial.needed) for trial in trials)
    return replace(trials[0], needed=_quantiles(trials, levels), weight=weight / _MERGED_OUTCOMES)


def calibrated_factor(
    trials: Sequence[Trial], kind: int, share_to_cover: float, doubt: float
) -> float:
    """The factor that would have covered this share, drawn towards 1 where the trials are few.

    `doubt` is the total weight at which the trials count for half as much as they ever can.
    """
    trials = [
        replace(
            trial, weight=trial.weight * tuning.WEIGHT_OF_THE_NEXT_KIND ** abs(trial.kind - kind)
        )
        for trial in trials
        if len(trial.needed) and abs(trial.kind - kind) <= 1
    ]
    if not trials:
        return 1.0
    seen = float(_quantiles(trials, share_to_cover))
    days = {trial.first_day for trial in trials}
    if seen > 1 and len(days) >= tuning.STRETCHES_TO_FORGIVE_ONE:  # one shock must not set it alone
        without_one = (
            float(_quantiles([t for t in trials if t.first_day != day], share_to_cover))
            for day in days
        )
        seen = min(seen, max(min(without_one), 1) + tuning.MOST_FOR_ONE_STRETCH)
    seen = float(np.clip(seen, 0, tuning.GREATEST_FACTOR))
    trust = tuning.TRUST_IN_A_WIDER_MARGIN if seen > 1 else tuning.TRUST_IN_A_NARROWER_MARGIN
    weight = sum(trial.weight * len(trial.needed) for trial in trials)
    return 1 + (seen - 1) * trust * weight / (weight + doubt)


def fading(age: Floats, half_life: Floats | float) -> Floats:
    weight: Floats = np.exp2(-np.minimum(age / half_life, 500))
    return weight


def drift_over(days: Floats | float) -> Floats:
    """How much further costs wander in this many days than in a standard stretch."""
    return np.asarray((days / tuning.STRETCH_DAYS) ** tuning.DRIFT_EXPONENT)


def horizon_after(unseen_days: Floats | float, horizon: float) -> Floats:
    """A route that has not been seen for long has been drifting since before the log's end."""
    longer: Floats = horizon + np.clip(unseen_days - tuning.DAYS_BEFORE_STALE, 0, 365)
    return longer
