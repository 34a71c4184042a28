"""Drive a route again for each past departure: every leg costs what it did when it was reached.

1. A trip stays with its own vehicle where the trip ids show one, and stands where that stood.
2. Otherwise it meets the row nearest to the moment at which it reaches the leg.
3. A row that no trip meets starts a departure of its own, so that no observation is wasted.
4. The legs that are still missing are drawn, in `gaps.py`.
"""

from dataclasses import dataclass

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.trips.gaps import filled_costs
from drspp_gui.evidence.trips.history import History
from drspp_gui.evidence.trips.leg_log import NO_ROW, LegLog
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.window import DAY, Window


@dataclass(frozen=True, eq=False)
class Step:
    """One leg of the route."""

    log: LegLog | None  # None if it has no dated rows at such hours
    fixed_cost: float = 0.0  # what it counts for then
    starts_at_via: bool = False


class Replay:
    """`seconds` is the length of the cost's unit, or 0 if costs are not times."""

    def __init__(self, window: Window | None, seconds: float, are_streets: bool = False) -> None:
        self._are_streets = are_streets
        self._window = window
        self._seconds = seconds
        self._random = np.random.default_rng(0)
        self._logs: list[LegLog] = []
        self._fixed_cost = 0.0
        self.reach = 0.0  # the usual seconds from leaving to the start of the next leg
        # For each departure, and in the lists for each logged leg as well:
        self._left: Floats = np.zeros(0)
        self._clock: Floats = np.zeros(0)
        self._is_one_vehicle: Bools = np.zeros(0, bool)
        self._rows: list[Ints] = []
        self._reached: list[Floats] = []
        self._stood: list[Floats] = []  # in seconds, before the leg; NaN where it is not known
        self._starts_at_via: list[bool] = []
        self._usual_reach: list[float] = []

    def drive(self, step: Step) -> float:
        """Returns the usual seconds from leaving to the start of this leg."""
        if step.log is None:
            reach = self.reach
            self._fixed_cost += step.fixed_cost
            self._clock = self._clock + step.fixed_cost * self._seconds
            self.reach += step.fixed_cost * self._seconds
            return reach
        log = step.log
        rows = self._rows_of_the_same_vehicles(log)
        follows_vehicles = (rows != NO_ROW).sum() >= min(tuning.FEWEST_RUNS, max(len(rows), 1))
        stood = np.full(len(rows), np.nan)
        if follows_vehicles:
            stood = self._standing_times(log, rows)
            is_unmet = ~np.isin(np.arange(len(log)), rows)
        else:
            clock = self._clock + self._delay_within_the_slot(log)
            rows = log.rows_at(clock, tuning.NEAR_SECONDS, self._random)
            is_unmet = self._is_far_from_all_trips(log)
        self._is_one_vehicle &= follows_vehicles & (rows != NO_ROW)
        usual_stay = 0.0 if np.isnan(stood).all() else float(np.nanmedian(stood))
        self.reach += usual_stay
        self._logs.append(log)
        self._rows.append(rows)
        self._stood.append(stood)
        self._reached.append(self._clock + np.nan_to_num(stood, nan=usual_stay))
        self._starts_at_via.append(step.starts_at_via)
        self._usual_reach.append(self.reach)
        self._add_departures(np.flatnonzero(is_unmet))
        self._advance_the_clock()
        return self._usual_reach[-1]

    def _delay_within_the_slot(self, log: LegLog) -> Floats | float:
        """A sensor's row stands for all who leave in its slot, who meet different later rows."""
        if self.reach <= tuning.SHORT_REACH or not self._logs or not 0 < log.slot < DAY:
            return 0.0
        is_on_the_beat = (self._logs[0].time - log.time[0]) % log.slot == 0
        if is_on_the_beat.mean() < tuning.SHARE_ON_THE_BEAT:
            return 0.0
        return np.random.default_rng(1).random(len(self._left)) * log.slot

    def _rows_of_the_same_vehicles(self, log: LegLog) -> Ints:
        if not self._logs or log.trip.max() < 0:
            return np.full(len(self._left), NO_ROW)
        before = self._logs[-1]
        row = self._rows[-1]
        trip = np.where(row == NO_ROW, -1, before.trip[row])
        driving = before.cost[row] * self._seconds
        latest = before.time[row] + driving + np.maximum(tuning.LONGEST_STAY, 2 * driving)
        if self._are_streets:
            latest = before.time[row] + driving + tuning.SECONDS_BETWEEN_STREETS
        rows = log.rows_of_vehicles(trip, before.time[row] + driving / 2, latest)
        # An id that many vehicles share, such as a shift's, starts legs before it has arrived.
        is_too_early = log.time[rows] < before.time[row] + driving - tuning.EARLIEST_START
        found = rows != NO_ROW
        is_shared = (is_too_early & found).sum() > tuning.MOST_EARLY_STARTS * found.sum()
        return np.full(len(rows), NO_ROW) if is_shared else rows

    def _standing_times(self, log: LegLog, rows: Ints) -> Floats:
        """Nothing, unless the vehicles stood for longer than the stamps' rounding explains."""
        before = self._logs[-1]
        arrived = before.time[self._rows[-1]] + before.cost[self._rows[-1]] * self._seconds
        stood = np.where(rows == NO_ROW, np.nan, log.time[rows] - arrived)
        rounding = 1 if (log.time % 60).any() else 60
        is_timed = self._seconds > 0 and (log.time % DAY).any()
        if is_timed and np.nanmean(stood) > rounding / 2:
            return stood.clip(min=0)
        return 0 * stood

    def _is_far_from_all_trips(self, log: LegLog) -> Bools:
        clock = np.sort(self._clock)
        first = np.searchsorted(clock, log.time - tuning.NEAR_SECONDS)
        last = np.searchsorted(
            clock, log.time + max(tuning.NEAR_SECONDS, log.slot - 1), side="right"
        )
        is_far: Bools = first == last
        return is_far

    def _add_departures(self, rows: Ints) -> None:
        if not len(rows):
            return
        log = self._logs[-1]
        left = log.time[rows] - self.reach
        if self._window and self.reach > tuning.SHORT_REACH:
            is_inside = self._window.holds(left)
            rows = rows[is_inside]
            left = left[is_inside]
        last = len(self._logs) - 1
        for leg, reach in enumerate(self._usual_reach):
            new_rows = rows if leg == last else np.full(len(rows), NO_ROW)
            self._rows[leg] = np.append(self._rows[leg], new_rows)
            self._reached[leg] = np.append(self._reached[leg], left + reach)
            self._stood[leg] = np.append(self._stood[leg], np.full(len(rows), np.nan))
        self._left = np.append(self._left, left)
        self._is_one_vehicle = np.append(self._is_one_vehicle, np.full(len(rows), last == 0))

    def _advance_the_clock(self) -> None:
        log = self._logs[-1]
        is_seen = self._rows[-1] != NO_ROW
        cost = log.cost[self._rows[-1]]
        usual = float(np.median(cost[is_seen])) if is_seen.any() else log.usual
        self._clock = self._reached[-1] + np.where(is_seen, cost, usual) * self._seconds
        self.reach += usual * self._seconds

    def history(self) -> History:
        if not len(self._left):
            return History()
        rows = np.array(self._rows)
        costs = filled_costs(self._logs, rows, self._reached, self._random)
        dwell = self._dwell() / (self._seconds or 1)
        usual = np.array([log.usual for log in self._logs]) + 1e-300
        missing_share = usual @ (rows == NO_ROW) / usual.sum()
        # The rows of a lone leg are reported as a replay, and users' programs may rely on that.
        can_be_whole = self._fixed_cost == 0 and len(self._logs) > 1
        return History(
            time=self._left,
            cost=costs.sum(axis=0) + self._fixed_cost + dwell,
            dwell=dwell,
            seen=np.maximum(1 - missing_share, 1e-6),
            is_whole=self._is_one_vehicle & can_be_whole,
            reserve=np.zeros(len(self._left)),
        )

    def _dwell(self) -> Floats:
        """A stay at a via stop counts only if vehicles were seen to drive the whole tour."""
        total = np.zeros(len(self._left))
        for stood, is_via in zip(self._stood, self._starts_at_via, strict=True):
            is_known = ~np.isnan(stood) & (self._is_one_vehicle if is_via else True)
            if is_known.any():
                total += np.where(is_known, stood, self._random.choice(stood[is_known], len(stood)))
        return total
