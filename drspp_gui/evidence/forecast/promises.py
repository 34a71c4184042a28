"""Set an allowance's margin by trying it out on the log's own later dates, and keep its record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.curve import Curve, Peers
from drspp_gui.evidence.forecast.profile import Profile
from drspp_gui.evidence.forecast.rolling import Stretch, Trial, calibrated_factor, merged, stretches
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.arrays import Floats
from drspp_gui.model.window import DAY


class _Attempt:
    """A promise for one route that was made before a stretch, and the trips of that stretch."""

    def __init__(self, stretch: Stretch, earlier: History, curve: Curve, later: Floats) -> None:
        self.stretch = stretch
        self.kind = curve.kind
        self.trips = len(later)
        self._earlier = earlier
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
            is_within = self._later <= self._earlier.percentile(level)
            self._within_percentile[level] = int(is_within.sum())
        return self._within_percentile[level]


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
        self._peers = Peers([Profile.of(history) for history in typical])
        self._peers_before: dict[Stretch, Peers] = {}
        self._attempts: dict[History, list[_Attempt]] = {history: [] for history in typical}
        self._trials: list[Trial] = []
        for stretch in stretches(first_day, last_day):
            self._try_the_typical_routes(stretch)

    def _try_the_typical_routes(self, stretch: Stretch) -> None:
        parts = {history: _parted(history, stretch) for history in self._attempts}
        profiles = {
            history: Profile.of(earlier) for history, (earlier, _) in parts.items() if len(earlier)
        }
        peers = Peers(list(profiles.values()))
        self._peers_before[stretch] = peers
        trials = []
        for history, profile in profiles.items():
            earlier, later = parts[history]
            if len(later):
                attempt = _Attempt(stretch, earlier, Curve.of(profile, peers, stretch.days), later)
                self._attempts[history].append(attempt)
                trials.append(attempt.trial(tuning.TRIPS_OF_ANOTHER_ROUTE))
        for kind in sorted({trial.kind for trial in trials}):
            self._trials.append(merged([trial for trial in trials if trial.kind == kind]))

    def for_route(self, history: History, horizon: float) -> Promise:
        attempts = []
        for stretch, peers in self._peers_before.items():
            earlier, later = _parted(history, stretch)
            if len(earlier) and len(later):
                curve = Curve.of(Profile.of(earlier), peers, stretch.days)
                attempts.append(_Attempt(stretch, earlier, curve, later))
        trials = [*self._trials, *(each.trial(tuning.TRIPS_OF_THE_SAME_ROUTE) for each in attempts)]
        for typical, of_typical in self._attempts.items():
            if not np.array_equal(typical.cost, history.cost):
                attempts += of_typical
        profile = Profile.of(history)
        curve = Curve.of(profile, self._peers, horizon)
        curve = curve.widened(_factor(trials, curve.kind))
        return Promise(history, curve, profile.independent_size, attempts, trials)


def _parted(history: History, stretch: Stretch) -> tuple[History, Floats]:
    """The history before a stretch, and the costs of the trips that were observed in it."""
    day = history.time / DAY - stretch.first_day
    is_judged = (day >= 0) & (day < stretch.days) & (history.seen >= tuning.SEEN_TO_BE_JUDGED)
    return history.take(day < 0), history.cost[is_judged]


def _factor(trials: Sequence[Trial], kind: int) -> float:
    share_to_cover = 1 - tuning.LATENESS_AIMED_AT * (1 - tuning.CALIBRATED_LEVEL)
    return calibrated_factor(trials, kind, share_to_cover, tuning.DOUBT_OF_FEW_TRIPS)
