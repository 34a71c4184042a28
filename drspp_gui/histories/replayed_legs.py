"""The trips of a route whose legs were logged one by one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.histories.history import History
from drspp_gui.histories.lanes import LoggedLanes, with_whole_trips
from drspp_gui.histories.leg_log import LegLog
from drspp_gui.histories.legs import Legs
from drspp_gui.histories.replay.driving import Replay, Step
from drspp_gui.histories.shifting import shift_for
from drspp_gui.histories.source import Journey
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import calls_along
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import Window


@dataclass(frozen=True, eq=False)
class ReplayedLegs:
    lanes: LoggedLanes
    network: Network  # with its blank ranges filled in
    window: Window | None  # if a trip can drive out of it
    all_hours: Legs | None  # for the legs that it then reaches

    def journey(self, walk: Walk, via: Sequence[int] = ()) -> Journey:
        selected = self.lanes.selected
        if not selected.has_timestamps and self.window is None:
            return self.lanes.journey(walk)
        run = Replay(self.window, seconds_in(selected.settings.unit), self.longest_stay)
        via_legs = calls_along(via, walk.nodes.tolist())
        shifts = []
        unknown = []
        for number, arc in enumerate(walk.arcs.tolist()):
            log = self._leg_at(int(walk.nodes[number]), arc, run.reach)
            most = float(self.network.support_max[arc])
            if log is None and np.isinf(most):
                return self.lanes.journey(walk)
            reach = run.drive(Step(log, most, number in via_legs))
            shifts.append(shift_for(reach, log.slot if log and reach else 0))
            if log is None and most > self.network.support_min[arc]:
                unknown.append(arc)
        replayed = self.usable(run.history(), np.array(unknown, np.int64))
        history = with_whole_trips(replayed, self.lanes.whole_trips(walk))
        return Journey(history, tuple(shifts), is_complete=not unknown)

    def longest_stay(self, driving: Floats) -> Floats:
        return np.maximum(tuning.LONGEST_STAY, 2 * driving)

    def usable(self, replayed: History, unknown: Ints) -> History:
        """Nothing, if the `unknown` arcs, which count at their max, make up too much of it."""
        unknown_cost = self.network.support_max[unknown].sum()
        if len(replayed) and unknown_cost > tuning.MOST_UNKNOWN * replayed.cost.mean():
            return History()
        return replayed

    def _leg_at(self, tail: int, arc: int, reach: float) -> LegLog | None:
        """None if the leg was never observed at the hours when a trip reaches it."""
        if self.window is None or self.all_hours is None or reach <= tuning.SHORT_REACH:
            return self.lanes.legs.log_of(tail, arc)
        log = self.all_hours.log_of(tail, arc)
        if log is None:
            return None
        lags = reach + np.array([0, -1, 1]) * max(tuning.LONGEST_STAY / 2, reach / 4)
        return log if any(self.window.holds(log.time - lag).any() for lag in lags) else None
