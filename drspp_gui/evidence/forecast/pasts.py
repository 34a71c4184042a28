"""Forecast several routes at once: from all their trips, and from those before each stretch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.curve import Curve, Peers, curves_of
from drspp_gui.evidence.forecast.departures import Departures
from drspp_gui.evidence.forecast.profile import Profiles
from drspp_gui.evidence.forecast.rolling import Stretch, Trial
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.arrays import Floats
from drspp_gui.model.runs import Runs
from drspp_gui.model.window import DAY


class Attempt:
    """A promise for one route that was made before a stretch, and the trips of that stretch."""

    def __init__(self, stretch: Stretch, history: History, curve: Curve, later: Floats) -> None:
        self.stretch = stretch
        self.kind = curve.kind
        self.trips = len(later)
        self._history = history
        self._curve = curve
        self._later = later
        self._needed: dict[float, Floats] = {}
        self._most_on_time: dict[float, int] = {}
        self._within_percentile: dict[float, int] = {}

    def _factors_needed(self, level: float) -> Floats:
        if level not in self._needed:
            self._needed[level] = self._curve.factors_needed(self._later, level)
        return self._needed[level]

    def trial(self, most_trips: float) -> Trial:
        needed = self._factors_needed(tuning.CALIBRATED_LEVEL)
        return Trial(self.stretch.first_day, self.kind, needed, min(1, most_trips / self.trips))

    def on_time(self, level: float, factor: float) -> int:
        """The trips are in order of cost, so those that were on time come first."""
        if level not in self._most_on_time:
            is_hopeless = self._curve.is_beyond_any_margin(self._later, level)
            self._most_on_time[level] = self.trips - int(np.count_nonzero(is_hopeless))
        covered = int(self._factors_needed(level).searchsorted(factor, side="right"))
        return min(covered, self._most_on_time[level])

    def within_percentile(self, level: float) -> int:
        if level not in self._within_percentile:
            earlier = self._history.take(self._history.time < self.stretch.first_day * DAY)
            is_within = self._later <= earlier.percentile(level)
            self._within_percentile[level] = int(is_within.sum())
        return self._within_percentile[level]


class Forecast(NamedTuple):
    """One route's, before its margin is calibrated."""

    curve: Curve
    costs: Floats  # in ascending order
    independent_size: float
    attempts: list[Attempt]


class Pasts:
    """What was known of several routes before each stretch, and then what is known now."""

    def __init__(
        self, histories: Sequence[History], stretches: Sequence[Stretch], are_peers: bool
    ) -> None:
        """Unless they are peers, a route's past is needed only where later trips can judge it."""
        self._histories = histories
        self._stretches = stretches
        trips, time = Departures.of(histories)
        self._costs = trips.routes.split(trips.cost)
        can_judge = trips.seen >= tuning.SEEN_TO_BE_JUDGED
        self._later: list[list[Floats]] = []  # for each stretch and route
        selections = []
        for stretch in stretches:
            is_earlier = time < stretch.first_day * DAY
            is_judged = can_judge & ~is_earlier & (time < (stretch.first_day + stretch.days) * DAY)
            rows = np.flatnonzero(is_judged)
            later = trips.routes.only(rows)
            self._later.append(later.split(trips.cost[rows]))
            selections.append(is_earlier & trips.routes.for_each_row(are_peers | (later.sizes > 0)))
        self._routes, known = trips.parts([*selections, np.ones(len(time), bool)])
        self._parts = Runs(np.array([len(routes) for routes in self._routes]))
        self._profiles = Profiles.of(known)

    def as_peers(self) -> list[Peers]:
        parts = self._parts.split(np.arange(len(self._profiles.size)))
        return [Peers(self._profiles.take(part)) for part in parts]

    def forecasts(self, peers: Sequence[Peers], horizons: Floats) -> list[Forecast]:
        profiles = self._profiles
        *pasts, now = self._parts.slices
        medians = self._parts.split(profiles.median)
        spreads, shapes = zip(*map(Peers.lent_to, peers, medians), strict=True)
        days = np.repeat([stretch.days for stretch in self._stretches], self._parts.sizes[:-1])
        horizons = np.append(days, horizons)
        curves = curves_of(profiles, np.concatenate(spreads), np.concatenate(shapes), horizons)

        attempts: list[list[Attempt]] = [[] for _ in self._histories]
        for number, stretch in enumerate(self._stretches):
            for route, curve in zip(self._routes[number], curves[pasts[number]], strict=True):
                later = self._later[number][route]
                if len(later):
                    attempts[route].append(Attempt(stretch, self._histories[route], curve, later))
        sizes = profiles.independent_size[now].tolist()
        return list(map(Forecast, curves[now], self._costs, sizes, attempts))
