"""The one interface of all forecasters. Calibration and scoring call nothing else."""

from typing import Protocol

from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.trips import Departures, Trips


class Predictor(Protocol):
    def predict(self, asked: Departures) -> Forecasts:
        """One forecast for each, which does not depend on the others."""


class Fitted(Protocol):
    def about(self, past: Trips) -> Predictor:
        """For any series, by its own trips and by what the whole log has shown."""


class Forecaster(Protocol):
    def fit(self, log: Trips) -> Fitted:
        """Once for a log. A long one is given as a sample of its series."""
