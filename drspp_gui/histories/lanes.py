"""Trips that were logged from end to end: the rows of one arc, or of one path."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.histories.history import History
from drspp_gui.histories.leg_log import LegLog
from drspp_gui.histories.legs import Legs
from drspp_gui.histories.source import Journey
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY


class LoggedLanes:
    def __init__(self, selected: Problem, legs: Legs | None = None) -> None:
        self.selected = selected
        self.legs = legs or Legs(selected)

    def journey(self, walk: Walk, via: Sequence[int] = ()) -> Journey:
        shifts = (0,) * len(walk.arcs)
        is_one_arc = len(walk.arcs) == 1
        log = self.legs.log_of(int(walk.nodes[0]), int(walk.arcs[0])) if is_one_arc else None
        if log is None:
            return Journey(self.whole_trips(walk), shifts)
        # The rows of a lone arc are reported as a replay, and users' programs may rely on that.
        rows = History.observed(log.time, log.cost, is_whole=False)
        return Journey(with_whole_trips(rows, self.whole_trips(walk)), shifts, is_complete=True)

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
        return History.observed(time, trips.value, is_whole=True)


def with_whole_trips(replayed: History, trips: History) -> History:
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
