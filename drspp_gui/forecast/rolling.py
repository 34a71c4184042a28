"""Roll forward through a log: plan on the dates before a stretch, and judge on the stretch."""

from dataclasses import dataclass

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.window import DAY

STRETCH_DAYS = 28  # the usual horizon
_DAYS_A_YEAR = 365
_MOST_STRETCHES_IN_A_LOG = 12


@dataclass(frozen=True, order=True)
class Stretch:
    first_day: int
    days: int

    @property
    def start(self) -> float:
        return float(self.first_day * DAY)

    def holds(self, time: Floats) -> Bools:
        return (time >= self.start) & (time < self.start + self.days * DAY)


def stretches(time: Floats) -> list[Stretch]:
    """The log's last ones, the earliest first. A short log has shorter ones, a long one longer."""
    if np.isnan(time).all():
        return []
    end = int(np.nanmax(time) // DAY) + 1
    span = end - int(np.nanmin(time) // DAY)
    days = max(STRETCH_DAYS, span // _MOST_STRETCHES_IN_A_LOG)
    days = min(days, span // (tuning.STRETCHES + 1))
    return [Stretch(end - back * days, days) for back in range(tuning.STRETCHES, 0, -1) if days]


def drift_over(days: Floats | float) -> Floats:
    """How much further costs wander in so many days than in a stretch. A year has all seasons."""
    return np.asarray(np.sqrt(np.minimum(days, _DAYS_A_YEAR) / STRETCH_DAYS))
