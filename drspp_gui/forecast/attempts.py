"""A forecast that was made before a stretch of the log, and how it fared on that stretch."""

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.interface import Fitted
from drspp_gui.forecast.rolling import Stretch, Trial
from drspp_gui.forecast.trips import Departures, Trips, is_typical
from drspp_gui.model.arrays import Floats, quantile_of
from drspp_gui.model.window import DAY


class Attempt:
    """For one series."""

    def __init__(
        self, stretch: Stretch, forecasts: Forecasts, row: int, earlier: Floats, later: Floats
    ) -> None:
        self.stretch = stretch
        self.kind = int(forecasts.kind[row])
        self.trips = len(later)
        self._forecasts = forecasts
        self._rows = np.full(len(later), row)
        self._earlier = earlier
        self._later = later
        self._needed: dict[float, Floats] = {}
        self._within_percentile: dict[float, int] = {}

    def trial(self, most_trips: float) -> Trial:
        needed = self._forecasts.factors_needed(self._rows, self._later, tuning.CALIBRATED_LEVEL)
        return Trial(self.stretch.first_day, self.kind, needed, min(1, most_trips / self.trips))

    def on_time(self, level: float, factor: float) -> int:
        if level not in self._needed:
            needed = self._forecasts.factors_needed(self._rows, self._later, level)
            is_hopeless = self._forecasts.is_beyond_any_margin(self._rows, self._later, level)
            self._needed[level] = np.sort(needed[~is_hopeless])
        return int(self._needed[level].searchsorted(factor, side="right"))

    def within_percentile(self, level: float) -> int:
        if level not in self._within_percentile:
            is_within = self._later <= quantile_of(self._earlier, level)
            self._within_percentile[level] = int(is_within.sum())
        return self._within_percentile[level]


def attempts_before(stretch: Stretch, fitted: Fitted, trips: Trips) -> dict[int, Attempt]:
    """For each series that has trips both before the stretch and in it."""
    is_earlier = trips.time < stretch.first_day * DAY
    is_later = ~is_earlier & (trips.time < (stretch.first_day + stretch.days) * DAY)
    later = trips.take(is_later & (trips.seen >= tuning.SEEN_TO_BE_JUDGED))
    earlier = trips.take(is_earlier & (later.runs.sizes > 0)[trips.series])
    judged = np.flatnonzero(earlier.runs.sizes)
    if not len(judged):
        return {}
    asked = Departures(judged, np.full(len(judged), float(stretch.days)))
    forecasts = fitted.about(earlier).predict(asked)
    happened = earlier.cost - earlier.reserve
    attempts = {}
    for row, series in enumerate(judged.tolist()):
        own = earlier.runs.slices[series]
        before = happened[own][is_typical(earlier.seen[own])]
        after = later.cost[later.runs.slices[series]]
        attempts[series] = Attempt(stretch, forecasts, row, before, after)
    return attempts
