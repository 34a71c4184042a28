"""What can be promised of one route, from its history."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drspp_gui.forecast.calibration import CalibratedPredictor
from drspp_gui.forecast.forecasts import Cause, Forecasts
from drspp_gui.forecast.rolling import Stretch
from drspp_gui.forecast.trials import RecordOfStretch
from drspp_gui.histories.differences import nearest_rank
from drspp_gui.histories.history import History
from drspp_gui.model.result import SlowHour, Step
from drspp_gui.model.window import Window
from drspp_gui.planning.hours import slowest_hours
from drspp_gui.planning.steps import steps_of


@dataclass(frozen=True, eq=False)
class Promise:
    history: History
    forecast: Forecasts  # of one row
    predictor: CalibratedPredictor
    series: int  # its number there
    window: Window | None
    is_from_other_hours: bool = False  # as no trip of its history left in the window

    def allowance(self, level: float) -> float:
        return float(self.forecast.quantile(level)[0])

    def chance(self, deadline: float) -> float:
        return float(self.forecast.chance(deadline)[0])

    def tail_mean(self, level: float) -> float:
        return float(self.forecast.tail_mean(level)[0])

    def steps(self, level: float) -> list[Step]:
        """From the history's median."""
        return steps_of(self.forecast, level, [self.history.usual])[0]

    def margin(self, level: float) -> float:
        """The share by which the margin for later dates raises the allowance."""
        added = float(self.forecast.steps(level)[Cause.MARGIN][0])
        return added and added / float(self.forecast.before_the_margin(level)[0])

    def is_long_enough_for(self, level: float) -> bool:
        """Whether a trip beyond this level's allowance could be expected among its own."""
        return bool(self.forecast.independent_trips[0] * (1 - level) >= level - 1e-9)

    def record_of_the_log(self, level: float) -> list[RecordOfStretch]:
        """For its trips that left in the window."""
        records = (trial.record(level, self.window) for trial in self.predictor.fit.trials)
        return [record for record in records if record.trips]

    def own_record(self, level: float) -> list[RecordOfStretch]:
        past = self.predictor.past.of_series(np.array([self.series]))
        records = (trial.record(level) for trial in self.predictor.fit.trials_on(past))
        return [record for record in records if record.trips]


class Explained(NamedTuple):
    allowance: float
    steps: list[Step]


def explained(promises: Sequence[Promise], level: float) -> dict[Promise, Explained]:
    """Of lanes' promises for their chosen trips, all at once. Steps start from the median trip."""
    found: dict[Promise, Explained] = {}
    for predictor in dict.fromkeys(each.predictor for each in promises):
        own = [each for each in promises if each.predictor is predictor]
        forecasts = predictor.predict_chosen().take(np.array([each.series for each in own]))
        usual = [nearest_rank(np.sort(each.history.cost), 50) for each in own]
        figures = forecasts.quantile(level).tolist(), steps_of(forecasts, level, usual)
        found |= dict(zip(own, map(Explained, *figures), strict=True))
    return found


def earlier_allowances(
    promises: Sequence[Promise], level: float
) -> dict[Promise, dict[Stretch, float]]:
    """What each would have allowed for a stretch of the log, from the dates before it alone."""
    found: dict[Promise, dict[Stretch, float]] = {each: {} for each in promises}
    for predictor in dict.fromkeys(each.predictor for each in promises):
        own = {each.series: each for each in promises if each.predictor is predictor}
        for trial in predictor.fit.trials_on(predictor.past):
            series, first = np.unique(trial.later.series, return_index=True)
            allowances = trial.forecasts.take(first).quantile(level)
            for number, allowance in zip(series.tolist(), allowances.tolist(), strict=True):
                if number in own:
                    found[own[number]][trial.stretch] = allowance
    return found


def slower_hours(promises: Sequence[Promise], level: float) -> list[SlowHour | None]:
    """For each, the hour that needs clearly more than it allows. Not if hours were asked for."""
    found: dict[Promise, SlowHour | None] = {}
    pooling = [
        each for each in promises if not (each.window and (each.window.hours or each.window.name))
    ]
    for predictor in dict.fromkeys(each.predictor for each in pooling):
        own = [each for each in pooling if each.predictor is predictor]
        allowed = {each.series: each.allowance(level) for each in own}
        hours = dict(zip(allowed, slowest_hours(predictor, allowed, level), strict=True))
        found |= {each: hours[each.series] for each in own}
    return list(map(found.get, promises))
