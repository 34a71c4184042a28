"""One leg's rows in order of time, and the row that a trip would have met at a given moment."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.histories.pools import Pools
from drspp_gui.model.arrays import Floats, Ints, is_multiple, median_of, middle_ranks
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import BEYOND_ANY_LOG, DAY

NO_ROW = -1


@dataclass(frozen=True, eq=False)
class LegLog(Columnar):
    time: Floats
    cost: Floats
    trip: Ints  # negative where a row has no trip id

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def usual(self) -> float:
        return median_of(self.cost)

    @cached_property
    def score(self) -> Floats:
        """Each row's rank among the leg's costs, as a standard normal score."""
        from scipy.special import ndtri

        score: Floats = ndtri(middle_ranks(self.cost))
        return score

    @cached_property
    def slot(self) -> float:
        """The seconds that each row stands for, if a sensor reports on a fixed beat. Or 0."""
        steps = self._steps
        steps = steps[steps > 0]
        if len(steps) < tuning.FEWEST_FOR_A_BEAT:
            return 0.0
        beat = float(np.sort(steps)[(len(steps) - 1) // 4])
        on_the_beat = np.count_nonzero(is_multiple(steps, beat))
        is_regular = on_the_beat / len(steps) > tuning.SHARE_ON_THE_BEAT
        return beat if is_regular and beat >= tuning.SHORTEST_BEAT else 0.0

    @property
    def _steps(self) -> Floats:
        return self.time[1:] - self.time[:-1]

    @cached_property
    def precision(self) -> int:
        """The seconds to which its times are rounded: a day, a minute, or one."""
        return next((step for step in (DAY, 60) if is_multiple(self.time, step).all()), 1)

    def rows_at(self, clock: Floats, tolerance: float, random: np.random.Generator) -> Ints:
        """The row of the slot that holds each moment, or else the nearest one, or NO_ROW."""
        after = self.time.searchsorted(clock, side="right")
        before = np.maximum(after - 1, 0)
        after = np.minimum(after, len(self) - 1)
        since = np.abs(clock - self.time[before])
        until = np.abs(self.time[after] - clock)
        is_in_slot = (self.time[before] <= clock) & (since < self.slot)
        row = np.where(is_in_slot | (since <= until), before, after)
        is_near = is_in_slot | (np.minimum(since, until) <= tolerance)
        return np.where(is_near, self._any_with_the_same_time(row, random), NO_ROW)

    @cached_property
    def _has_ties(self) -> bool:
        return not self._steps.all()

    def _any_with_the_same_time(self, row: Ints, random: np.random.Generator) -> Ints:
        if not self._has_ties:
            return row
        first = np.searchsorted(self.time, self.time[row])
        last = np.searchsorted(self.time, self.time[row], side="right")
        return random.integers(first, last)

    @cached_property
    def _by_trip(self) -> tuple[Ints, Ints]:
        """A key for each trip and time, in ascending order, and the row of each key."""
        keys = self.trip.astype(np.int64) * BEYOND_ANY_LOG + self.time.astype(np.int64)
        order = np.argsort(keys)
        return keys[order], order

    def rows_of_vehicles(self, trip: Ints, since: Floats, until: Floats) -> Ints:
        """The first row of each of these trips between its two moments, or NO_ROW."""
        keys, order = self._by_trip
        wanted = trip.astype(np.int64) * BEYOND_ANY_LOG + since.astype(np.int64)
        place = np.minimum(keys.searchsorted(wanted), len(self) - 1)
        row = order[place]
        is_same_trip = (trip >= 0) & (self.trip[row] == trip) & (keys[place] >= wanted)
        return np.where(is_same_trip & (self.time[row] <= until), row, NO_ROW)

    @cached_property
    def pools(self) -> Pools:
        return Pools(self.time, self.cost)
