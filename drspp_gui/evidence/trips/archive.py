"""A log's rows, arranged to give the history of any route for one window of leaving."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.trips.history import History
from drspp_gui.evidence.trips.leg_log import LegLog
from drspp_gui.evidence.trips.legs import Legs
from drspp_gui.evidence.trips.replay import Replay, Step
from drspp_gui.evidence.trips.shifting import shift_for
from drspp_gui.model.arrays import Ints
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Problem, calls_along
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import DAY, Window

_MOST_KEPT = 200


@dataclass(frozen=True, eq=False)
class Journey:
    """A route's history, and by how much later than the window its legs are driven."""

    history: History
    shifts: tuple[int, ...]  # seconds, for each leg
    is_complete: bool = False  # whether every leg has dated rows or a fixed cost

    @property
    def is_long(self) -> bool:
        return any(self.shifts)


class Archive:
    def __init__(
        self,
        selected: Problem,
        network: Network,
        window: Window | None = None,
        all_hours: Legs | None = None,
    ) -> None:
        """`selected` holds the window's rows, and `network` has its blank ranges filled in.

        `all_hours` holds the rows of the whole log, for legs that are reached much later.
        """
        self.selected = selected
        self.network = network
        self.window = window if window and window.can_shift and all_hours else None
        self.seconds = seconds_in(selected.settings.unit)
        self._all_hours = all_hours
        self._legs = Legs(selected)
        self._journeys: dict[tuple[object, ...], Journey] = {}

    def history(self, walk: Walk, via: Sequence[int] = ()) -> History:
        return self.journey(walk, via).history

    def journey(self, walk: Walk, via: Sequence[int] = ()) -> Journey:
        key = (*walk.key, *via)
        journey = self._journeys.get(key)
        if journey is None:
            replayed = self._replayed(walk, via)
            history = _joined(self.whole_trips(walk), replayed.history)
            journey = replace(replayed, history=history)
            self._journeys[key] = journey
            if len(self._journeys) > 2 * _MOST_KEPT:
                self._journeys = dict(list(self._journeys.items())[-_MOST_KEPT:])
        return journey

    @cached_property
    def driven_paths(self) -> dict[tuple[int, ...], list[int]]:
        """The rows of Paths that have trips, by their arcs in ascending order."""
        paths = self.selected.paths
        terms = paths.terms
        found = defaultdict(list)
        for path in np.unique(self.selected.path_samples.subject).tolist():
            own = slice(*np.searchsorted(terms.path, [path, path + 1]))
            times_used = terms.weight[own]
            if (times_used > 0).all() and not (times_used % 1).any():
                arcs = np.repeat(terms.arc[own], times_used.clip(max=99).astype(int))
                found[tuple(arcs.tolist())].append(path)
        return dict(found)

    @cached_property
    def driven_walks(self) -> list[Walk]:
        """The routes that have trips observed whole, the most driven first."""
        paths = self.selected.paths
        counts = self.selected.path_samples.counts(len(paths))
        driven = [path for path in np.flatnonzero(counts).tolist() if paths.nodes[path]]
        driven.sort(key=lambda path: (-counts[path], paths.labels[path]))
        stops = (np.array(paths.nodes[path]) for path in driven)
        return [Walk(nodes, self.network.match_ends(nodes[:-1], nodes[1:])[0]) for nodes in stops]

    def whole_trips(self, walk: Walk) -> History:
        """A path that was given by its Terms has no direction, and serves both."""
        paths = self.driven_paths.get(tuple(sorted(walk.arcs.tolist())), [])
        nodes = tuple(walk.nodes.tolist())
        this_way = [path for path in paths if self.selected.paths.nodes[path] in ((), nodes)]
        if not this_way:
            return History()
        samples = self.selected.path_samples
        trips = samples.take(np.isin(samples.subject, this_way))
        time = np.where(trips.is_dated, trips.time, np.nan)
        ones = np.ones(len(time))
        return History(time, trips.value, 0 * ones, ones, ones > 0, 0 * ones)

    def _replayed(self, walk: Walk, via: Sequence[int]) -> Journey:
        if not self.selected.has_timestamps and self.window is None:
            return Journey(History(), (0,) * len(walk.arcs))
        run = Replay(self.window, self.seconds, self.network.streets is not None)
        via_legs = calls_along(via, walk.nodes.tolist())
        shifts = []
        unknown = []
        for number, (tail, arc) in enumerate(
            zip(walk.nodes.tolist(), walk.arcs.tolist(), strict=False)
        ):
            log = self._leg_at(tail, arc, run.reach)
            most = float(self.network.support_max[arc])
            if log is None and np.isinf(most):
                return Journey(History(), (0,) * len(walk.arcs))
            reach = run.drive(Step(log, most, number in via_legs))
            shifts.append(shift_for(reach, log.slot if log and reach else 0))
            if log is None and most > self.network.support_min[arc]:
                unknown.append(arc)
        unknown_cost = self.network.support_max[unknown].sum()
        history = run.history()
        if self.network.streets:
            history = self._on_streets(history, np.array(unknown, np.int64))
        elif len(history) and unknown_cost > tuning.MOST_UNKNOWN * history.cost.mean():
            history = History()
        return Journey(history, tuple(shifts), is_complete=not unknown_cost)

    def _on_streets(self, history: History, undriven: Ints) -> History:
        """An undriven street's max is modest, so any share of them will do."""
        if history.is_whole.sum() >= tuning.ENOUGH_WHOLE_DRIVES:
            return history.take(history.is_whole)
        assert self.network.figure is not None
        reserve = (self.network.support_max[undriven] - self.network.figure[undriven]).sum()
        return replace(history, reserve=history.reserve + reserve)

    def _leg_at(self, tail: int, arc: int, reach: float) -> LegLog | None:
        """None if the leg was never observed at the hours when a trip reaches it."""
        if self.window is None or self._all_hours is None or reach <= tuning.SHORT_REACH:
            return self._legs.log_of(tail, arc)
        log = self._all_hours.log_of(tail, arc)
        if log is None:
            return None
        lags = reach + np.array([0, -1, 1]) * max(tuning.LONGEST_STAY / 2, reach / 4)
        return log if any(self.window.holds(log.time - lag).any() for lag in lags) else None


def _joined(trips: History, replayed: History) -> History:
    """Whole trips may hold standing time that the rows of legs do not show."""
    if not len(trips) or not len(replayed):
        return trips if len(trips) else replayed
    excess = _excess_of_whole_trips(trips, replayed)
    replayed = replace(replayed, cost=replayed.cost + excess, dwell=replayed.dwell + excess)
    dwell = np.full(len(trips), np.median(replayed.dwell))
    return History.joined([replace(trips, dwell=dwell), replayed])


def _excess_of_whole_trips(trips: History, replayed: History) -> float:
    """By how much whole trips exceed the replays of their own days, if they clearly do."""
    random = np.random.default_rng(0)
    order = np.argsort(replayed.time, kind="stable")
    replays = LegLog(replayed.time[order], replayed.cost[order], order)
    dated = trips.take(~np.isnan(trips.time))
    row = replays.rows_at(dated.time, DAY / 2, random)
    excess = np.sort((dated.cost - replays.cost[row])[row >= 0])
    if len(excess) < tuning.FEWEST_RUNS:
        return 0.0
    error = excess.std(ddof=1) / np.sqrt(len(excess))
    is_clear = excess.mean() > tuning.CLEAR_STANDARD_ERRORS * error
    return float(excess.mean()) if is_clear else 0.0
