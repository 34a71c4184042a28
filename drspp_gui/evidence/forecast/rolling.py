"""Roll forward through a log: plan on the dates before a stretch, and judge on the stretch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats


@dataclass(frozen=True)
class Stretch:
    first_day: int
    days: int


def stretches(first_day: int, last_day: int) -> list[Stretch]:
    """The log's last stretches, the earliest first. Each has at least as many days before it."""
    span = last_day + 1 - first_day
    days = min(tuning.STRETCH_DAYS, span // tuning.FEWEST_STRETCHES)
    count = min(tuning.MOST_STRETCHES, span // days - 1) if days else 0
    return [Stretch(last_day + 1 - back * days, days) for back in range(count, 0, -1)]


@dataclass(frozen=True, eq=False)
class Trial:
    """The factor on the standard margin that each later outcome needed, and how much it counts."""

    needed: Floats
    weight: Floats


def calibrated_factor(trials: Sequence[Trial], share_to_cover: float, doubt: float) -> float:
    """The factor that would have covered this share, drawn towards 1 where the trials are few.

    `doubt` is the total weight at which the trials count for half as much as they ever can.
    """
    needed = np.concatenate([np.zeros(0), *(trial.needed for trial in trials)])
    weight = np.concatenate([np.zeros(0), *(trial.weight for trial in trials)])
    if not weight.sum() > 0:
        return 1.0
    seen = float(np.quantile(needed, share_to_cover, weights=weight, method="inverted_cdf"))
    seen = float(np.clip(seen, 0, tuning.GREATEST_FACTOR))
    trust = tuning.TRUST_IN_A_WIDER_MARGIN if seen > 1 else tuning.TRUST_IN_A_NARROWER_MARGIN
    return 1 + (seen - 1) * trust * float(weight.sum() / (weight.sum() + doubt))


def fading(age: Floats, half_life: Floats | float) -> Floats:
    weight: Floats = np.exp2(-np.minimum(age / half_life, 500))
    return weight


def drift_over(days: float) -> float:
    """How much further costs wander in this many days than in a standard stretch."""
    return float((days / tuning.STRETCH_DAYS) ** tuning.DRIFT_EXPONENT)
