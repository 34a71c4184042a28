"""Set an allowance's margin by trying it out on the log's own later dates, and keep its record."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.curve import Curve, coarse_costs
from drspp_gui.evidence.forecast.pasts import Attempt, Forecast, Pasts
from drspp_gui.evidence.forecast.rolling import Trial, calibrated_factor, merged, stretches
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class RecordOfStretch:
    """How promises fared on dates that they had not seen, and the plain percentile beside them."""

    first_day: int
    days: int
    trips: int
    on_time: int
    within_percentile: int


@dataclass(frozen=True, eq=False)
class Promise:
    history: History
    curve: Curve
    independent_size: float
    _attempts: list[Attempt]
    _trials: list[Trial]

    def is_long_enough_for(self, level: float) -> bool:
        """Whether a trip beyond this level's allowance could be expected among its own."""
        return self.independent_size * (1 - level) >= level - 1e-9

    def record(self, level: float) -> list[RecordOfStretch]:
        """Each stretch's margin is set by the stretches before it alone."""
        record = []
        for stretch in sorted({attempt.stretch for attempt in self._attempts}):
            own = [attempt for attempt in self._attempts if attempt.stretch is stretch]
            earlier = [trial for trial in self._trials if trial.first_day < stretch.first_day]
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


class Promises:
    """Makes the promises of one window, with the help of its log's typical routes."""

    def __init__(self, typical: Sequence[History], first_day: int, last_day: int) -> None:
        self._stretches = stretches(first_day, last_day)
        pasts = Pasts(typical, self._stretches, are_peers=True)
        self._peers = pasts.as_peers()
        forecasts = pasts.forecasts(self._peers, np.zeros(len(typical)))
        self._attempts = {own: each.attempts for own, each in zip(typical, forecasts, strict=True)}
        alike = defaultdict(list)
        for attempt in itertools.chain(*self._attempts.values()):
            trial = attempt.trial(tuning.TRIPS_OF_ANOTHER_ROUTE)
            alike[trial.first_day, trial.kind].append(trial)
        self._trials = [merged(alike[key]) for key in sorted(alike)]

    def for_routes(self, histories: Sequence[History], horizons: Floats) -> list[Promise]:
        """A route's promise does not depend on the others that are asked about with it."""
        pasts = Pasts(histories, self._stretches, are_peers=False)
        return list(map(self._calibrated, histories, pasts.forecasts(self._peers, horizons)))

    def _calibrated(self, history: History, forecast: Forecast) -> Promise:
        curve, costs, independent_size, attempts = forecast
        trials = [*self._trials, *(each.trial(tuning.TRIPS_OF_THE_SAME_ROUTE) for each in attempts)]
        for typical, of_typical in self._attempts.items():
            if len(typical) != len(history) or (typical.cost != history.cost).any():
                attempts += of_typical
        factor = _factor(trials, curve.kind)
        curve = replace(curve, factor=factor, coarse_costs=coarse_costs(costs))
        return Promise(history, curve, independent_size, attempts, trials)


def _factor(trials: Sequence[Trial], kind: int) -> float:
    share_to_cover = 1 - tuning.LATENESS_AIMED_AT * (1 - tuning.CALIBRATED_LEVEL)
    return calibrated_factor(trials, kind, share_to_cover, tuning.DOUBT_OF_FEW_TRIPS)
