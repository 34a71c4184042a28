"""Set any forecaster's margins by trying it out on the log's own later dates."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.attempts import Attempt, attempts_before
from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.interface import Forecaster
from drspp_gui.forecast.rolling import Stretch, Trial, calibrated_factor, merged
from drspp_gui.forecast.trips import Departures, Trips
from drspp_gui.model.window import DAY


@dataclass(frozen=True, kw_only=True)
class RecordOfStretch:
    """How promises fared on dates that they had not seen, and the plain percentile beside them."""

    first_day: int
    days: int
    trips: int
    on_time: int
    within_percentile: int


@dataclass(frozen=True)
class Calibrated:
    forecaster: Forecaster
    stretches: Sequence[Stretch]

    def fit(self, log: Trips) -> "CalibratedFit":
        return CalibratedFit(self, log)


class CalibratedFit:
    def __init__(self, calibrated: Calibrated, log: Trips) -> None:
        self.log = log
        self.now = calibrated.forecaster.fit(log)
        self._earlier = {
            stretch: calibrated.forecaster.fit(log.take(log.time < stretch.first_day * DAY))
            for stretch in calibrated.stretches
        }
        self.attempts = self.attempts_on(log)
        alike = defaultdict(list)
        for attempt in itertools.chain(*self.attempts):
            trial = attempt.trial(tuning.TRIPS_OF_ANOTHER_ROUTE)
            alike[trial.first_day, trial.kind].append(trial)
        self.trials = [merged(alike[key]) for key in sorted(alike)]

    def attempts_on(self, trips: Trips) -> list[list[Attempt]]:
        """For each series."""
        attempts: list[list[Attempt]] = [[] for _ in range(trips.series_count)]
        for stretch, fitted in self._earlier.items():
            for series, attempt in attempts_before(stretch, fitted, trips).items():
                attempts[series].append(attempt)
        return attempts

    def about(self, past: Trips) -> "CalibratedPredictor":
        return CalibratedPredictor(self, past)


class CalibratedPredictor:
    def __init__(self, fit: CalibratedFit, past: Trips) -> None:
        self._fit = fit
        self._past = past
        self._predictor = fit.now.about(past)
        self._attempts = fit.attempts_on(past)

    def _trials(self, series: int) -> list[Trial]:
        own = (each.trial(tuning.TRIPS_OF_THE_SAME_ROUTE) for each in self._attempts[series])
        return [*self._fit.trials, *own]

    def predict(self, asked: Departures) -> Forecasts:
        forecasts = self._predictor.predict(asked)
        trials = map(self._trials, asked.series.tolist())
        return forecasts.with_margins(np.array(list(map(_factor, trials, forecasts.kind.tolist()))))

    def record(self, series: int, level: float) -> list[RecordOfStretch]:
        """Of this series and the log's. A stretch's margin is set by those before it alone."""
        costs = self._past.cost[self._past.runs.slices[series]]
        attempts = list(self._attempts[series])
        log = self._fit.log
        for other, of_other in zip(log.runs.split(log.cost), self._fit.attempts, strict=True):
            if not np.array_equal(other, costs):
                attempts += of_other
        trials = self._trials(series)
        record = []
        for stretch in sorted({attempt.stretch for attempt in attempts}):
            own = [attempt for attempt in attempts if attempt.stretch is stretch]
            earlier = [trial for trial in trials if trial.first_day < stretch.first_day]
            factors = {kind: _factor(earlier, kind) for kind in {attempt.kind for attempt in own}}
            record.append(
                RecordOfStretch(
                    first_day=stretch.first_day,
                    days=stretch.days,
                    trips=sum(attempt.trips for attempt in own),
                    on_time=sum(attempt.on_time(level, factors[attempt.kind]) for attempt in own),
                    within_percentile=sum(attempt.within_percentile(level) for attempt in own),
                )
            )
        return record


def _factor(trials: Sequence[Trial], kind: int) -> float:
    share_to_cover = 1 - tuning.LATENESS_AIMED_AT * (1 - tuning.CALIBRATED_LEVEL)
    return calibrated_factor(trials, kind, share_to_cover, tuning.DOUBT_OF_FEW_TRIPS)
