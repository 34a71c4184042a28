"""The effects that the model has, in the order in which they are fitted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import Cause
from drspp_gui.forecast.pooled.effects import SLOTS_A_DAY, Cells
from drspp_gui.forecast.trips import UNKNOWN, Departures
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.window import DAY, weekday_of

_SATURDAY = 5


@dataclass(frozen=True, eq=False)
class Rungs:
    """Where these trips lie in each effect."""

    trips: Departures
    group_names: tuple[str, ...]
    has_clock: bool  # whether the log has times of day
    has_own_curve: Bools  # for each series

    @cached_property
    def _weekday(self) -> Ints:
        return np.where(np.isnan(self.trips.time), UNKNOWN, weekday_of(self._time))

    @cached_property
    def _time(self) -> Floats:
        return np.where(np.isnan(self.trips.time), 0, self.trips.time)

    @cached_property
    def _is_weekend(self) -> Ints:
        return np.where(self._weekday < 0, UNKNOWN, self._weekday >= _SATURDAY)

    @cached_property
    def _any_day(self) -> Ints:
        return np.minimum(self._weekday, 0) if self.has_clock else np.full(len(self.trips), UNKNOWN)

    @cached_property
    def _slot(self) -> Ints:
        slots = self._time * (SLOTS_A_DAY / DAY)
        return np.floor(slots + 1e-6).astype(np.int64) % SLOTS_A_DAY

    def _clock(self, key: Ints, hours: float) -> Cells:
        return Cells(Cause.CLOCK, key, self._slot if self.has_clock else None, hours)

    def _own(self, key: Ints) -> Ints:
        """Each series has keys of its own."""
        count = len(self.has_own_curve)
        return np.where(key < 0, UNKNOWN, key.astype(np.int64) * count + self.trips.series)

    def _own_clock(self, key: Ints, hours: float) -> Cells:
        key = np.where(self.has_own_curve[self.trips.series], key, UNKNOWN)
        return self._clock(self._own(key), hours)

    @cached_property
    def groups(self) -> list[Cells]:
        return list(map(Cells, self.group_names, self.trips.groups.T))

    @cached_property
    def _own_groups(self) -> list[Cells]:
        return [cells._replace(key=self._own(cells.key)) for cells in self.groups]

    @cached_property
    def lane(self) -> Cells:
        return Cells(Cause.USUAL, self.trips.series)

    @cached_property
    def shared_centre(self) -> list[Cells]:
        days = self._any_day, self._is_weekend, self._weekday
        curves = [self._clock(key, tuning.CLOCK_HOURS) for key in days]
        return [*curves, *self.groups, self._clock(self._is_weekend, tuning.SHARP_HOURS)]

    @cached_property
    def own_centre(self) -> list[Cells]:
        return [
            *self._own_groups,
            self._own_clock(self._is_weekend, tuning.CLOCK_HOURS),
            self._own_clock(self._is_weekend, tuning.SHARP_HOURS),
        ]

    def shared_spread(self, class_of_cost: Ints) -> list[Cells]:
        by_hour = self._clock(self._is_weekend, tuning.SHARP_HOURS)
        return [*self.groups, Cells(Cause.SPREAD, class_of_cost), by_hour]

    @cached_property
    def own_spread(self) -> list[Cells]:
        by_hour = self._own_clock(self._is_weekend, tuning.CLOCK_HOURS)
        return [self.lane, *self._own_groups, by_hour]
