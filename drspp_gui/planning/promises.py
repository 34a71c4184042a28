"""What can be promised of one route, from its history."""

from dataclasses import dataclass

from drspp_gui.forecast.calibration import CalibratedPredictor, RecordOfStretch
from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.histories.history import History


@dataclass(frozen=True, eq=False)
class Promise:
    history: History
    _forecast: Forecasts  # of one row
    _predictor: CalibratedPredictor
    _series: int

    def allowance(self, level: float) -> float:
        return float(self._forecast.quantile(level)[0])

    def chance(self, deadline: float) -> float:
        return float(self._forecast.chance(deadline)[0])

    def tail_mean(self, level: float) -> float:
        return float(self._forecast.tail_mean(level)[0])

    @property
    def margin(self) -> float:
        """On the log scale."""
        return float(self._forecast.margin[0])

    def is_long_enough_for(self, level: float) -> bool:
        """Whether a trip beyond this level's allowance could be expected among its own."""
        return bool(self._forecast.independent_size[0] * (1 - level) >= level - 1e-9)

    def record(self, level: float) -> list[RecordOfStretch]:
        return self._predictor.record(self._series, level)
