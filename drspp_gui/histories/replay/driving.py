"""Drive a route again for each past departure: every leg costs what it did when it was reached.

1. A trip stays with its own vehicle where the trip ids show one, and stands where that stood.
2. Otherwise it meets the row nearest to the moment at which it reaches the leg.
3. A row that no trip meets starts a departure of its own, so that no observation is wasted.
4. The legs that are still missing are drawn, in `gaps.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.histories.history import History
from drspp_gui.histories.leg_log import NO_ROW, LegLog
from drspp_gui.histories.replay.gaps import fill_gaps
from drspp_gui.model.arrays import (
    Floats,
    Ints,
    is_multiple,
    median_of,
    no_bools,
    no_floats,
    no_ints,
)
from drspp_gui.model.window import DAY, Window


@dataclass(frozen=True, eq=False)
class Step:
    """One leg of the route."""

    log: LegLog | None  # None if it has no dated rows at such hours
    fixed_cost: float = 0.0  # what it counts for then
    starts_at_via: bool = False


@dataclass(frozen=True, eq=False)
class _Driven:
    """A logged leg, with an entry for each departure that was known when it was driven."""

    log: LegLog
    rows: Ints
    reached: Floats
    stood: Floats | None  # seconds before it; NaN where unknown, None if no vehicle was followed
    usual_reach: float
    starts_at_via: bool


class Replay:
    def __init__(
        self, window: Window | None, seconds: float, longest_stay: Callable[[Floats], Floats]
    ) -> None:
        """`seconds` is the length of the cost's unit, or 0 if costs are not times.

        A vehicle is followed through a stop of up to `longest_stay`, given its seconds of driving.
        """
        self._longest_stay = longest_stay
        self._window = window
        self._seconds = seconds
        self._legs: list[_Driven] = []
        self._fixed_cost = 0.0
        self.reach = 0.0  # the usual seconds from leaving to the start of the next leg
        # For each departure:
        self._left = no_floats()
        self._clock = no_floats()
        self._is_one_vehicle = no_bools()

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(0)

    def drive(self, step: Step) -> float:
        """Returns the usual seconds from leaving to the start of this leg."""
        if step.log is None:
            reach = self.reach
            self._fixed_cost += step.fixed_cost
            self._clock = self._clock + step.fixed_cost * self._seconds
            self.reach += step.fixed_cost * self._seconds
            return reach
        leg, unmet = self._met(step.log, step.starts_at_via)
        self._is_one_vehicle &= (leg.stood is not None) & (leg.rows != NO_ROW)
        self._legs.append(self._with_departures_from(leg, unmet))
        self._advance_the_clock()
        return leg.usual_reach

    def _met(self, log: LegLog, starts_at_via: bool) -> tuple[_Driven, Ints]:
        """The leg as the departures so far meet it, and the rows that none of them meets."""
        all_rows = np.arange(len(log))
        if not len(self._left):
            return _Driven(log, no_ints(), no_floats(), None, self.reach, starts_at_via), all_rows
        rows = self._rows_of_the_same_vehicles(log)
        if rows is not None:
            leg = self._with_the_same_vehicles(log, rows, starts_at_via)
            return leg, np.delete(all_rows, rows[rows != NO_ROW])
        clock = self._clock + self._delay_within_the_slot(log)
        rows = log.rows_at(clock, tuning.NEAR_SECONDS, self._random)
        leg = _Driven(log, rows, self._clock, None, self.reach, starts_at_via)
        return leg, self._far_from_all_trips(log)

    def _delay_within_the_slot(self, log: LegLog) -> Floats | float:
        """A sensor's row stands for all who leave in its slot, who meet different later rows."""
        if self.reach <= tuning.SHORT_REACH or not 0 < log.slot < DAY:
            return 0.0
        is_on_the_beat = is_multiple(self._legs[0].log.time - log.time[0], log.slot)
        if is_on_the_beat.mean() < tuning.SHARE_ON_THE_BEAT:
            return 0.0
        return np.random.default_rng(1).random(len(self._left)) * log.slot

    def _rows_of_the_same_vehicles(self, log: LegLog) -> Ints | None:
        """None if too few vehicles can be followed onto this leg."""
        if log.trip.max() < 0:
            return None
        before = self._legs[-1]
        seen = np.flatnonzero(before.rows != NO_ROW)
        row = before.rows[seen]
        started = before.log.time[row]
        driving = before.log.cost[row] * self._seconds
        latest = started + driving + self._longest_stay(driving)
        found = log.rows_of_vehicles(before.log.trip[row], started + driving / 2, latest)
        followed = np.count_nonzero(found != NO_ROW)
        # An id that many vehicles share, such as a shift's, starts legs before it has arrived.
        is_too_early = log.time[found] < started + driving - tuning.EARLIEST_START
        too_early = np.count_nonzero(is_too_early & (found != NO_ROW))
        is_shared = too_early > tuning.MOST_EARLY_STARTS * followed
        if is_shared or followed < min(tuning.FEWEST_RUNS, len(self._left)):
            return None
        rows = np.full(len(self._left), NO_ROW)
        rows[seen] = found
        return rows

    def _with_the_same_vehicles(self, log: LegLog, rows: Ints, starts_at_via: bool) -> _Driven:
        """They stand for no time, unless for longer than the stamps' rounding explains."""
        before = self._legs[-1]
        followed = np.flatnonzero(rows != NO_ROW)
        row = before.rows[followed]
        arrived = before.log.time[row] + before.log.cost[row] * self._seconds
        stays = log.time[rows[followed]] - arrived
        is_timed = self._seconds > 0 and log.precision < DAY
        stays = np.maximum(stays, 0) * (is_timed and stays.mean() > log.precision / 2)
        usual_stay = median_of(stays)
        stood = np.full(len(rows), np.nan)
        stood[followed] = stays
        reached = self._clock + usual_stay
        reached[followed] = self._clock[followed] + stays
        return _Driven(log, rows, reached, stood, self.reach + usual_stay, starts_at_via)

    def _far_from_all_trips(self, log: LegLog) -> Ints:
        clock = np.sort(self._clock)
        next_trip = np.append(clock, np.inf)[clock.searchsorted(log.time - tuning.NEAR_SECONDS)]
        return np.flatnonzero(next_trip > log.time + max(tuning.NEAR_SECONDS, log.slot - 1))

    def _with_departures_from(self, leg: _Driven, rows: Ints) -> _Driven:
        if not len(rows):
            return leg
        left = leg.log.time[rows] - leg.usual_reach
        if self._window and leg.usual_reach > tuning.SHORT_REACH:
            is_inside = self._window.holds(left)
            rows = rows[is_inside]
            left = left[is_inside]
        self._left = np.concatenate([self._left, left])
        is_from_the_start = np.full(len(rows), not self._legs)
        self._is_one_vehicle = np.concatenate([self._is_one_vehicle, is_from_the_start])
        reached = np.concatenate([leg.reached, left + leg.usual_reach])
        return replace(leg, rows=np.concatenate([leg.rows, rows]), reached=reached)

    def _advance_the_clock(self) -> None:
        leg = self._legs[-1]
        is_seen = leg.rows != NO_ROW
        cost = leg.log.cost[leg.rows]
        usual = median_of(cost[is_seen]) if is_seen.any() else leg.log.usual
        self._clock = leg.reached + np.where(is_seen, cost, usual) * self._seconds
        self.reach = leg.usual_reach + usual * self._seconds

    def history(self) -> History:
        if not len(self._left):
            return History()
        logs = [leg.log for leg in self._legs]
        rows = np.full((len(logs), len(self._left)), NO_ROW)
        reached = self._left + np.array([leg.usual_reach for leg in self._legs])[:, None]
        for number, leg in enumerate(self._legs):
            rows[number, : len(leg.rows)] = leg.rows
            reached[number, : len(leg.rows)] = leg.reached
        is_missing = rows == NO_ROW
        costs = np.array([log.cost[row] for log, row in zip(logs, rows, strict=True)])
        seen = np.ones(len(self._left))
        if is_missing.any():
            fill_gaps(costs, logs, rows, reached, self._random)
            usual = np.array([log.usual for log in logs]) + 1e-300
            seen = np.maximum(1 - usual @ is_missing / usual.sum(), 1e-6)
        dwell = self._dwell() / (self._seconds or 1)
        can_be_whole = self._fixed_cost == 0 and len(logs) > 1
        return History(
            time=self._left,
            cost=costs.sum(axis=0) + self._fixed_cost + dwell,
            dwell=dwell,
            seen=seen,
            is_whole=self._is_one_vehicle & can_be_whole,
            reserve=np.zeros(len(self._left)),
        )

    def _dwell(self) -> Floats:
        """A stay at a via stop counts only if vehicles were seen to drive the whole tour."""
        total = np.zeros(len(self._left))
        for leg in self._legs:
            if leg.stood is None:
                continue
            known = np.flatnonzero(~np.isnan(leg.stood))
            if leg.starts_at_via:
                known = known[self._is_one_vehicle[known]]
            if len(known):
                stood = self._random.choice(leg.stood[known], len(total))
                stood[known] = leg.stood[known]
                total += stood
        return total
