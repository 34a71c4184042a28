"""Give any forecaster a margin for later dates, and try it out on the log's own.

    margin = standard margin · √(horizon / 28 days) + trust · what the last stretches needed

Each stretch is forecast from an export as it would have stood on its first day.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.interface import Fitted, Forecaster, Predictor
from drspp_gui.forecast.rolling import Stretch, drift_over, stretches
from drspp_gui.forecast.shapes import quantile
from drspp_gui.forecast.trials import Trial, trial_of_each_trip, trial_of_the_chosen
from drspp_gui.forecast.trips import Departures, Log
from drspp_gui.model.control import Control
from drspp_gui.model.goal import USUAL_LEVEL


@dataclass(frozen=True)
class Calibrated:
    forecaster: Forecaster

    def fit(self, log: Log) -> "CalibratedFit":
        return CalibratedFit(self.forecaster, log, Control())


class CalibratedFit:
    def __init__(
        self, forecaster: Forecaster, log: Log, control: Control, now: Fitted | None = None
    ) -> None:
        """`now` is the fit to all of the log, if that is at hand."""
        self.now = now or forecaster.fit(log)
        self._earlier: dict[Stretch, tuple[Fitted, float]] = {}
        self.trials: list[Trial] = []  # each with the margin that those before it had set
        for stretch in stretches(log.trips.time):
            control.check()
            fitted = forecaster.fit(log.as_of(stretch.start))
            self._earlier[stretch] = fitted, _extra_margin(self.trials)
            self.trials.append(self._as_promised(trial_of_each_trip(fitted, log, stretch)))
        self.extra_margin = _extra_margin(self.trials)

    def _as_promised(self, trial: Trial) -> Trial:
        _, extra = self._earlier[trial.stretch]
        return replace(trial, forecasts=_with_margins(trial.forecasts, trial.stretch.days, extra))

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
        return _with_margins(forecasts, self.past.calendar.horizon, self.fit.extra_margin)

    def predict(self, asked: Departures, moments: int = 1) -> Forecasts:
        return self._promised(self._predictor.predict(asked, moments))

    def predict_chosen(self) -> Forecasts:
        return self._promised(self._predictor.predict_chosen())


def _with_margins(forecasts: Forecasts, horizon: float, extra: float) -> Forecasts:
    """A series that has long been unseen has been drifting since before the log's end."""
    days = np.maximum(forecasts.days_ahead * tuning.X.get("stale", 1), horizon)
    return replace(forecasts, margin=tuning.STANDARD_MARGIN * drift_over(days) + extra)


def _extra_margin(trials: Sequence[Trial]) -> float:
    """It is never negative, since a quiet season says little of the next. Nor can shocks set it."""
    found = [trial.margins_needed(USUAL_LEVEL) for trial in trials]
    needed = np.concatenate([[0.0], *(margins for margins, _ in found)])
    imagined = tuning.SPREAD_DOUBT  # trips that needed none
    weight = np.concatenate([[imagined], *(weight for _, weight in found)])
    most = tuning.STRETCHES * tuning.STANDARD_MARGIN
    return tuning.TRUST * float(np.clip(quantile(needed, weight, USUAL_LEVEL), 0, most))
