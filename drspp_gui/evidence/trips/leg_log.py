"""One leg's rows in order of time, and the row that a trip would have met at a given moment."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.origin import Columnar

NO_ROW = -1
_TRIP_SPACING = 2**34  # more seconds than any log spans


@dataclass(frozen=True, eq=False)
class LegLog(Columnar):
    time: Floats
    cost: Floats
    trip: Ints  # negative where a row has no trip id

    def __len__(self) -> int:
        return len(self.time)

    @cached_property
    def usual(self) -> float:
        return float(np.median(self.cost))

    @cached_property
    def score(self) -> Floats:
        """Each row's rank among the leg's costs, as a standard normal score."""
        from scipy.special import ndtri

        _, level, counts = np.unique(self.cost, return_inverse=True, return_counts=True)
        middle_rank = np.cumsum(counts) - counts / 2
        score: Floats = ndtri(middle_rank / len(self))[level]
        return score

    @cached_property
    def slot(self) -> float:
        """The seconds that each row stands for, if a sensor reports on a fixed beat. Or 0."""
        steps = np.diff(np.unique(self.time))
        if len(steps) < tuning.FEWEST_FOR_A_BEAT:
            return 0.0
        beat = float(np.quantile(steps, 0.25, method="lower"))
        is_regular = (steps % beat == 0).mean() > tuning.SHARE_ON_THE_BEAT
        return beat if is_regular and beat >= tuning.SHORTEST_BEAT else 0.0

    def rows_at(self, clock: Floats, tolerance: float, random: np.random.Generator) -> Ints:
        """The row of the slot that holds each moment, or else the nearest one, or NO_ROW."""
        after = np.searchsorted(self.time, clock, side="right")
        before = (after - 1).clip(min=0)
        after = after.clip(max=len(self) - 1)
        since = np.abs(clock - self.time[before])
        until = np.abs(self.time[after] - clock)
        is_in_slot = (self.time[before] <= clock) & (since < self.slot)
        row = np.where(is_in_slot | (since <= until), before, after)
        is_near = is_in_slot | (np.minimum(since, until) <= tolerance)
        return np.where(is_near, self._any_with_the_same_time(row, random), NO_ROW)

    def _any_with_the_same_time(self, row: Ints, random: np.random.Generator) -> Ints:
        if np.diff(self.time).all():
            return row
        first = np.searchsorted(self.time, self.time[row])
        last = np.searchsorted(self.time, self.time[row], side="right")
        return random.integers(first, last)

    def rows_of_vehicles(self, trip: Ints, since: Floats, until: Floats) -> Ints:
        """The first row of each of these trips between its two moments, or NO_ROW."""
        keys = self.trip.astype(np.int64) * _TRIP_SPACING + self.time.astype(np.int64)
        order = np.argsort(keys)
        wanted = trip.astype(np.int64) * _TRIP_SPACING + since.astype(np.int64)
        row = order[np.searchsorted(keys[order], wanted).clip(max=len(self) - 1)]
        is_same_trip = (trip >= 0) & (self.trip[row] == trip) & (keys[row] >= wanted)
        return np.where(is_same_trip & (self.time[row] <= until), row, NO_ROW)
