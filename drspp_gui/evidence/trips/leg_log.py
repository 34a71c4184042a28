"""One leg's rows in order of time, and the row that a trip would have met at a given moment."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats, Ints, middle_ranks
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import hour_of, weekday_of

NO_ROW = -1
_HOURS_A_BAND = (1, 3, 0)  # 0 is for all hours together
_BANDS = 48
_SPACING = 2**34  # more seconds than any log spans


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

        score: Floats = ndtri(middle_ranks(self.cost))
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

    @cached_property
    def _has_ties(self) -> bool:
        return not np.diff(self.time).all()

    def _any_with_the_same_time(self, row: Ints, random: np.random.Generator) -> Ints:
        if not self._has_ties:
            return row
        first = np.searchsorted(self.time, self.time[row])
        last = np.searchsorted(self.time, self.time[row], side="right")
        return random.integers(first, last)

    @cached_property
    def _by_trip(self) -> tuple[Ints, Ints]:
        """A key for each trip and time, in ascending order, and the row of each key."""
        keys = self.trip.astype(np.int64) * _SPACING + self.time.astype(np.int64)
        order = np.argsort(keys)
        return keys[order], order

    def rows_of_vehicles(self, trip: Ints, since: Floats, until: Floats) -> Ints:
        """The first row of each of these trips between its two moments, or NO_ROW."""
        keys, order = self._by_trip
        wanted = trip.astype(np.int64) * _SPACING + since.astype(np.int64)
        place = np.searchsorted(keys, wanted).clip(max=len(self) - 1)
        row = order[place]
        is_same_trip = (trip >= 0) & (self.trip[row] == trip) & (keys[place] >= wanted)
        return np.where(is_same_trip & (self.time[row] <= until), row, NO_ROW)

    def draws(self, moments: Floats, rank: Floats) -> Floats:
        """The cost at each rank, from 0 to 1, among the latest rows at such an hour.

        Later rows are used only at the very start of a log.
        """
        pool = min(tuning.ROWS_TO_DRAW_FROM, len(self))
        costs = np.zeros(len(moments))
        pending = np.arange(len(moments))
        for hours in _HOURS_A_BAND:
            keys, costs_by_band = self._by_band(hours)
            band = _band(moments[pending], hours)
            starts = np.searchsorted(keys, (np.arange(_BANDS + 1) - 0.5) * _SPACING)
            now = np.searchsorted(keys, band * _SPACING + moments[pending])
            firsts, which = np.unique(np.maximum(now - pool, starts[band]), return_inverse=True)
            pools = np.sort(costs_by_band.take(firsts[:, None] + np.arange(pool), mode="clip"))
            choice = np.minimum((rank[pending] * pool).astype(np.int64), pool - 1)
            costs[pending] = pools[which, choice]
            # A band with too few rows gives way to a wider one.
            pending = pending[np.diff(starts)[band] < pool]
            if not len(pending):
                break
        return costs

    @cached_property
    def _bands(self) -> dict[int, tuple[Floats, Floats]]:
        return {}

    def _by_band(self, hours: int) -> tuple[Floats, Floats]:
        """A key for each row's band and time, in ascending order, and the costs in that order."""
        if hours not in self._bands:
            band = _band(self.time, hours)
            order = np.argsort(band.astype(np.uint8), kind="stable")
            self._bands[hours] = (band * _SPACING + self.time)[order], self.cost[order]
        return self._bands[hours]


def _band(time: Floats, hours: int) -> Ints:
    """The band of hours that each time lies in. Weekends have bands of their own."""
    if not hours:
        return np.zeros(len(time), np.int64)
    return hour_of(time) // hours + 24 * (weekday_of(time) > 4)
