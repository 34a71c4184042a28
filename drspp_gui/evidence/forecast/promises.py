"""Set an allowance's margin by trying it out on the log's own later dates, and keep its record."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.curve import Curve, Peers
from drspp_gui.evidence.forecast.profile import Profile
from drspp_gui.evidence.forecast.rolling import Stretch, Trial, calibrated_factor, stretches
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.arrays import Floats
from drspp_gui.model.window import DAY


@dataclass(frozen=True, eq=False)
class _Attempt:
    """A promise for one route that was made before a stretch, and the trips of that stretch."""

    stretch: Stretch
    earlier: History
    curve: Curve
    later: Floats
    most_trips: float  # that it counts for in the calibration

    @cached_property
    def trial(self) -> Trial:
        weight = min(1, self.most_trips / len(self.later))
        needed = self.curve.factors_needed(self.later, tuning.CALIBRATED_LEVEL)
        return Trial(self.stretch.first_day, needed, weight)


@dataclass(frozen=True, kw_only=True)
class RecordOfStretch:
    """How promises fared on dates that they had not seen, and the plain percentile beside them."""

    first_day: int
    days: int
    trips: int
    on_time: int
    within_percentile: int


class Promises:
    """Makes the promises of one window, with the help of its log's typical routes."""

    def __init__(self, typical: Sequence[History], first_day: int, last_day: int) -> None:
        self._stretches = stretches(first_day, last_day)
        self._typical = typical
        self._peers = Peers([Profile.of(history) for history in typical])
        self._earlier_peers: list[Peers] = []
        self._attempts: list[list[_Attempt]] = [[] for _ in typical]
        for stretch in self._stretches:
            parts = [_parted(history, stretch) for history in typical]
            profiles = {
                route: Profile.of(earlier)
                for route, (earlier, _) in enumerate(parts)
                if len(earlier)
            }
            peers = Peers(list(profiles.values()))
            self._earlier_peers.append(peers)
            for route, profile in profiles.items():
                earlier, later = parts[route]
                if len(later):
                    curve = Curve.of(profile, peers, stretch.days)
                    self._attempts[route].append(
                        _Attempt(stretch, earlier, curve, later, tuning.TRIPS_OF_ANOTHER_ROUTE)
                    )

    def for_route(self, history: History, horizon: float) -> "Promise":
        attempts = []
        for number, stretch in enumerate(self._stretches):
            earlier, later = _parted(history, stretch)
            if len(earlier) and len(later):
                curve = Curve.of(Profile.of(earlier), self._earlier_peers[number], stretch.days)
                attempts.append(
                    _Attempt(stretch, earlier, curve, later, tuning.TRIPS_OF_THE_SAME_ROUTE)
                )
        for typical, of_route in zip(self._typical, self._attempts, strict=True):
            if not np.array_equal(typical.cost, history.cost):
                attempts += of_route
        profile = Profile.of(history)
        curve = Curve.of(profile, self._peers, horizon).widened(_factor(attempts))
        return Promise(history, curve, profile.independent_size, attempts, self._stretches)


@dataclass(frozen=True, eq=False)
class Promise:
    history: History
    curve: Curve
    independent_size: float
    _attempts: list[_Attempt]
    _stretches: list[Stretch]

    def is_long_enough_for(self, level: float) -> bool:
        """Whether a trip beyond this level's allowance could be expected among its own."""
        return self.independent_size * (1 - level) >= level - 1e-9

    def record(self, level: float) -> list[RecordOfStretch]:
        """Each stretch's margin is set by the stretches before it alone."""
        record = []
        for stretch in self._stretches:
            own = [attempt for attempt in self._attempts if attempt.stretch == stretch]
            if not own:
                continue
            factor = _factor([attempt for attempt in self._attempts if attempt.stretch < stretch])
            on_time = [each.later <= each.curve.widened(factor).allowance(level) for each in own]
            within = [each.later <= each.earlier.percentile(level) for each in own]
            record.append(
                RecordOfStretch(
                    first_day=stretch.first_day,
                    days=stretch.days,
                    trips=sum(map(len, on_time)),
                    on_time=int(np.concatenate(on_time).sum()),
                    within_percentile=int(np.concatenate(within).sum()),
                )
            )
        return record


def _parted(history: History, stretch: Stretch) -> tuple[History, Floats]:
    """The history before a stretch, and the costs of the trips that were observed in it."""
    day = history.time / DAY - stretch.first_day
    is_judged = (day >= 0) & (day < stretch.days) & (history.weight >= tuning.WEIGHT_TO_BE_JUDGED)
    return history.take(day < 0), history.cost[is_judged]


def _factor(attempts: Sequence[_Attempt]) -> float:
    share_to_cover = 1 - tuning.LATENESS_AIMED_AT * (1 - tuning.CALIBRATED_LEVEL)
    trials = [attempt.trial for attempt in attempts]
    return calibrated_factor(trials, share_to_cover, tuning.DOUBT_OF_FEW_TRIPS)
