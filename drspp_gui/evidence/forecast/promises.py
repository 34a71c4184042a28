"""Set an allowance's margin by trying it out on the log's own later dates, and keep its record."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.curve import Curve, Peers, coarse_costs, curves_of
from drspp_gui.evidence.forecast.profile import Departures, Profiles
from drspp_gui.evidence.forecast.rolling import Stretch, Trial, calibrated_factor, merged, stretches
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.arrays import Floats
from drspp_gui.model.window import DAY


class _Attempt:
    """A promise for one route that was made before a stretch, and the trips of that stretch."""

    def __init__(self, stretch: Stretch, history: History, curve: Curve, later: Floats) -> None:
        self.stretch = stretch
        self.kind = curve.kind
        self.trips = len(later)
        self._history = history
        self._curve = curve
        self._later = later
        self._needed: dict[float, Floats] = {}
        self._within_percentile: dict[float, int] = {}

    def _factors_needed(self, level: float) -> Floats:
        if level not in self._needed:
            self._needed[level] = self._curve.factors_needed(self._later, level)
        return self._needed[level]

    def trial(self, most_trips: float) -> Trial:
        needed = self._factors_needed(tuning.CALIBRATED_LEVEL)
        return Trial(self.stretch.first_day, self.kind, needed, min(1, most_trips / self.trips))

    def on_time(self, level: float, factor: float) -> int:
        is_covered = self._factors_needed(level) <= factor
        is_covered &= ~self._curve.is_beyond_any_margin(self._later, level)
        return int(np.count_nonzero(is_covered))

    def within_percentile(self, level: float) -> int:
        if level not in self._within_percentile:
            earlier = self._history.take(self._history.time < self.stretch.first_day * DAY)
            is_within = self._later <= earlier.percentile(level)
            self._within_percentile[level] = int(is_within.sum())
        return self._within_percentile[level]


class _Past:
    """What was known of several routes before one stretch."""

    def __init__(self, histories: Sequence[History], trips: Departures, stretch: Stretch) -> None:
        self._histories = histories
        self._trips = trips
        self._stretch = stretch
        self._routes, earlier = trips.only(trips.time < stretch.first_day * DAY)
        self.profiles = Profiles.of(earlier)

    def attempts(self, peers: Peers) -> Iterator[tuple[int, _Attempt]]:
        """For each route that was observed in the stretch too."""
        trips = self._trips
        stretch = self._stretch
        day = trips.time / DAY - stretch.first_day
        is_judged = (day >= 0) & (day < stretch.days) & (trips.seen >= tuning.SEEN_TO_BE_JUDGED)
        curves = curves_of(self.profiles, peers, stretch.days)
        for route, curve in zip(self._routes.tolist(), curves, strict=True):
            own = trips.routes.slices[route]
            later = trips.cost[own][is_judged[own]]
            if len(later):
                yield route, _Attempt(stretch, self._histories[route], curve, later)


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
    _attempts: list[_Attempt]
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
        trips = Departures.of(typical)
        self._peers = Peers(Profiles.of(trips))
        self._peers_before: dict[Stretch, Peers] = {}
        self._attempts: dict[History, list[_Attempt]] = {history: [] for history in typical}
        self._trials: list[Trial] = []
        for stretch in stretches(first_day, last_day):
            past = _Past(typical, trips, stretch)
            self._peers_before[stretch] = Peers(past.profiles)
            trials = []
            for route, attempt in past.attempts(self._peers_before[stretch]):
                self._attempts[typical[route]].append(attempt)
                trials.append(attempt.trial(tuning.TRIPS_OF_ANOTHER_ROUTE))
            for kind in sorted({trial.kind for trial in trials}):
                self._trials.append(merged([trial for trial in trials if trial.kind == kind]))

    def for_routes(self, histories: Sequence[History], horizons: Floats) -> list[Promise]:
        """A route's promise does not depend on the others that are asked about with it."""
        trips = Departures.of(histories)
        attempts: list[list[_Attempt]] = [[] for _ in histories]
        for stretch, peers in self._peers_before.items():
            for route, attempt in _Past(histories, trips, stretch).attempts(peers):
                attempts[route].append(attempt)
        profiles = Profiles.of(trips)
        curves = curves_of(profiles, self._peers, horizons)
        sizes = profiles.independent_size.tolist()
        return list(map(self._calibrated, histories, curves, sizes, attempts))

    def _calibrated(
        self, history: History, curve: Curve, independent_size: float, attempts: list[_Attempt]
    ) -> Promise:
        trials = [*self._trials, *(each.trial(tuning.TRIPS_OF_THE_SAME_ROUTE) for each in attempts)]
        for typical, of_typical in self._attempts.items():
            if len(typical) != len(history) or (typical.cost != history.cost).any():
                attempts += of_typical
        factor = _factor(trials, curve.kind)
        curve = replace(curve, factor=factor, coarse_costs=coarse_costs(history.cost))
        return Promise(history, curve, independent_size, attempts, trials)


def _factor(trials: Sequence[Trial], kind: int) -> float:
    share_to_cover = 1 - tuning.LATENESS_AIMED_AT * (1 - tuning.CALIBRATED_LEVEL)
    return calibrated_factor(trials, kind, share_to_cover, tuning.DOUBT_OF_FEW_TRIPS)
