"""The one interface of all forecasters. Calibration and scoring call nothing else."""

from typing import Protocol

from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.trips import Departures, Log


class Predictor(Protocol):
    def predict(self, asked: Departures, moments: int = 1) -> Forecasts:
        """One for each departure, or for a trip that may leave at any of so many in a row."""

    def predict_chosen(self) -> Forecasts:
        """For each series, that of coming trips like its chosen ones. Each has to have some."""


class Fitted(Protocol):
    def about(self, past: Log) -> Predictor:
        """For any series, by its own trips and by what the whole log has shown."""


class Forecaster(Protocol):
    def fit(self, log: Log) -> Fitted:
        """Once for a log. A long one is given as a sample."""
