"""Give any forecaster a margin for later dates, and try it out on the log's own.

    margin = standard margin · √(horizon / 28 days) + trust · what the last stretches needed

Each stretch is forecast from an export as it would have stood on its first day.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.interface import Fitted, Forecaster, Predictor
from drspp_gui.forecast.rolling import STRETCH_DAYS, Stretch, drift_over, stretches
from drspp_gui.forecast.shapes import quantile
from drspp_gui.forecast.trials import Trial, trial_of_each_trip, trial_of_the_chosen
from drspp_gui.forecast.trips import Departures, Log
from drspp_gui.model.arrays import Floats
from drspp_gui.model.goal import USUAL_LEVEL

_MOST_TRIPS_TO_TRY = 12_000


class Lesson(NamedTuple):
    """The further margin that the trials call for."""

    margin: float = 0
    days: int = STRETCH_DAYS  # of their stretches; a shorter horizon needs less


@dataclass(frozen=True)
class Calibrated:
    forecaster: Forecaster

    def fit(self, log: Log) -> "CalibratedFit":
        return CalibratedFit(self.forecaster, log)


class CalibratedFit:
    def __init__(
        self,
        forecaster: Forecaster,
        log: Log,
        now: Fitted | None = None,
        between_fits: Callable[[], None] = lambda: None,
    ) -> None:
        """`now` is the fit to all of the log, if that is at hand."""
        self.now = now or forecaster.fit(log)
        self._earlier: dict[Stretch, tuple[Fitted, Lesson]] = {}
        self.trials: list[Trial] = []  # each with the margin that those before it had set
        log = _part_to_try(log)
        for stretch in stretches(log.trips.time):
            between_fits()
            fitted = forecaster.fit(log.as_of(stretch.start))
            self._earlier[stretch] = fitted, _lesson(self.trials)
            self.trials.append(self._as_promised(trial_of_each_trip(fitted, log, stretch)))
        self.lesson = _lesson(self.trials)

    def _as_promised(self, trial: Trial) -> Trial:
        _, lesson = self._earlier[trial.stretch]
        return replace(trial, forecasts=_with_margins(trial.forecasts, trial.stretch.days, lesson))

    def about(self, past: Log) -> "CalibratedPredictor":
        return CalibratedPredictor(self, past)

    def trials_on(self, past: Log) -> list[Trial]:
        """Of the promises for trips like the chosen ones of these series."""
        return [
            self._as_promised(trial_of_the_chosen(fitted, past, stretch))
            for stretch, (fitted, _) in self._earlier.items()
        ]


@dataclass(frozen=True, eq=False)
class CalibratedPredictor:
    fit: CalibratedFit
    past: Log

    @cached_property
    def _predictor(self) -> Predictor:
        return self.fit.now.about(self.past)

    def _promised(self, forecasts: Forecasts) -> Forecasts:
        return _with_margins(forecasts, self.past.calendar.horizon, self.fit.lesson)

    def predict(self, asked: Departures, moments: int = 1) -> Forecasts:
        return self._promised(self._predictor.predict(asked, moments))

    def predict_chosen(self) -> Forecasts:
        return self._of_the_chosen

    @cached_property
    def _of_the_chosen(self) -> Forecasts:
        return self._promised(self._predictor.predict_chosen())


def _part_to_try(log: Log) -> Log:
    """Of a long log only some series, since each trial is a whole fit. They span all costs."""
    every = -(-len(log.trips) // _MOST_TRIPS_TO_TRY)
    if every <= 1 or log.series_count < every * tuning.DOUBT:
        return log
    mean = log.runs.total(log.trips.cost) / np.maximum(log.runs.sizes, 1)
    return log.of_series(np.sort(mean.argsort(kind="stable")[::every]))


def _with_margins(forecasts: Forecasts, horizon: float, lesson: Lesson) -> Forecasts:
    """A trip that leaves after the horizon needs more."""
    drift = drift_over(np.maximum(forecasts.days_ahead, horizon))
    standard = (tuning.STANDARD_MARGIN + _for_the_seasons(forecasts, drift)) * drift
    learnt = lesson.margin * np.minimum(drift / drift_over(lesson.days), 1)
    return replace(forecasts, margin=standard + learnt)


def _for_the_seasons(forecasts: Forecasts, drift: Floats) -> Floats:
    """Errors cancel along a route, but the seasons do not. Each stretch may add a margin."""
    halfway = tuning.DRIFT_OF_SEASONS / 2 * forecasts.before_the_margin(0.5)
    share = halfway / (forecasts.lead(USUAL_LEVEL) + 1e-100)
    most = tuning.STANDARD_MARGIN * np.maximum(drift**2, 1)
    return np.where(forecasts.is_a_route, np.minimum(share, most), 0)


def _lesson(trials: Sequence[Trial]) -> Lesson:
    """It never lowers an allowance, since a quiet season says little of the next."""
    if not trials:
        return Lesson()
    found = [trial.margins_needed(USUAL_LEVEL) for trial in trials]
    needed = np.concatenate([[0.0], *(margins for margins, _ in found)])
    imagined = tuning.SPREAD_DOUBT  # trips that needed none
    weight = np.concatenate([[imagined], *(weight for _, weight in found)])
    most = (tuning.GREATEST_FACTOR - 1) * tuning.STANDARD_MARGIN
    margin = tuning.TRUST * float(np.clip(quantile(needed, weight, USUAL_LEVEL), 0, most))
    return Lesson(margin, trials[-1].stretch.days)
