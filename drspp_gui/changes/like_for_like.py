"""Take the clock out of each trip, so that a different mix of hours is no change.

    ln cost = level(lane, block of weeks) + shared(hour) + own(lane, hour) + own(lane, weekday)

The levels are free, so the clock's effects are learnt only from trips of the same weeks.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from drspp_gui.changes import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints, total_by
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import DAY, day_of, hour_of_the_week, weekday_of

HOURS = 48  # of weekdays, and then of weekends


def mean_by(group: Ints, values: Floats, weight: Floats, count: int) -> Floats:
    """0 for a group with no weight."""
    total = total_by(group, weight * values, count)
    return total / np.maximum(total_by(group, weight, count), 1e-300)


@dataclass(frozen=True, eq=False)
class Cells(Columnar):
    """Each holds the trips of one lane that left in one hour of one day."""

    lanes: int
    lane: Ints
    day: Ints  # from the Monday of the first week
    hour: Ints
    is_after: Bools
    trips: Floats
    value: Floats  # their mean ln cost
    first_day: int  # that Monday, since 1970
    days_a_block: int
    blocks: int

    @classmethod
    def of(cls, lanes: int, lane: Ints, time: Floats, cost: Floats, is_after: Bools) -> Self:
        has_zeros = total_by(lane, cost <= 0, lanes) > 0
        offset = has_zeros * (mean_by(lane, cost, np.ones(len(cost)), lanes) / 10 + 1e-9)
        first_day = int(time.min() // DAY - weekday_of(time.min(keepdims=True))[0])
        day = (day_of(time) - first_day).astype(np.int64)
        hour = hour_of_the_week(time, 0)
        days = int(day.max()) + 1
        key = ((lane.astype(np.int64) * days + day) * HOURS + hour) * 2 + is_after
        _, first, cell = np.unique(key, return_index=True, return_inverse=True)
        trips = np.bincount(cell).astype(float)
        value = total_by(cell, np.log(np.maximum(cost, 0) + offset[lane])) / trips
        days_a_block = 7 * -(-days // (7 * tuning.MOST_BLOCKS))
        rows = lane[first], day[first], hour[first], is_after[first]
        return cls(lanes, *rows, trips, value, first_day, days_a_block, -(-days // days_a_block))

    @cached_property
    def block(self) -> Ints:
        return self.day // self.days_a_block

    @cached_property
    def slot(self) -> Ints:
        """Its place in a table with a row for each lane: the blocks before, then those after."""
        slot: Ints = (self.lane * 2 + self.is_after) * self.blocks + self.block
        return slot

    def split_at(self, since: Floats) -> Self:
        """Each lane at its own day."""
        return replace(self, is_after=self.day >= since[self.lane])


@dataclass(frozen=True, eq=False)
class LikeForLike:
    cells: Cells  # whose values are without the clock
    noise: Floats  # each lane's variance from trip to trip
    spread_of_hours: float  # the variance of their effects

    @classmethod
    def of(cls, cells: Cells, check: Callable[[], None]) -> Self:
        own_hour = cells.lane * HOURS + cells.hour
        factors = (
            (cells.slot, cells.lanes * 2 * cells.blocks, 0),
            (cells.hour, HOURS, tuning.DOUBT_OF_A_SHARED_HOUR),
            (own_hour, cells.lanes * HOURS, tuning.DOUBT_OF_AN_OWN_HOUR),
            (cells.lane * 7 + cells.day % 7, cells.lanes * 7, tuning.DOUBT_OF_A_WEEKDAY),
        )
        weights = [total_by(group, cells.trips, count) for group, count, _ in factors]
        effects = [np.zeros(count) for _, count, _ in factors]
        rest = cells.value.copy()
        for _ in range(tuning.ROUNDS):
            check()
            for (group, count, doubt), weight, effect in zip(
                factors, weights, effects, strict=True
            ):
                pull = total_by(group, rest * cells.trips, count) - doubt * effect
                step = pull / np.maximum(weight + doubt, 1e-300)
                effect += step
                rest -= step[group]
        level, shared, own, _ = effects
        of_hours = shared[cells.hour] + own[own_hour]
        noise = mean_by(cells.lane, cells.trips * rest**2, np.ones(len(rest)), cells.lanes)
        spread = max(
            float(np.average(of_hours**2, weights=cells.trips)), tuning.LEAST_SPREAD_OF_HOURS**2
        )
        return cls(replace(cells, value=level[cells.slot] + rest), noise, spread)

    def doubt_of_the_clock(self, cells: Cells) -> Floats:
        """The variance that it adds to each lane's ln ratio. Infinite if the hours do not compare.

        Σ over hours of (share after − share before)² · the variance left in that hour's effect
        """
        place = (cells.lane * 2 + cells.is_after) * HOURS + cells.hour
        trips = total_by(place, cells.trips, cells.lanes * 2 * HOURS).reshape(-1, 2, HOURS)
        share = trips / np.maximum(trips.sum(axis=2, keepdims=True), 1)
        on_both_sides = trips.prod(axis=1) / np.maximum(trips.sum(axis=1), 1)
        left = 1 / (1 / self.spread_of_hours + on_both_sides / (self.noise[:, None] + 1e-12))
        variance = ((share[:, 1] - share[:, 0]) ** 2 * left).sum(axis=1)
        by_part = share.reshape(cells.lanes, 2, -1, tuning.HOURS_A_PART).sum(axis=3)
        at_like_hours = (by_part * (by_part[:, ::-1] > 0)).sum(axis=2).max(axis=1)
        return np.where(at_like_hours >= tuning.SHARE_AT_LIKE_HOURS, variance, np.inf)


def as_one_lane(cells: Cells) -> Cells:
    """Without each lane's own level, so that a different mix of lanes is no change either."""
    slot = cells.is_after * cells.blocks + cells.block
    slots = 2 * cells.blocks
    weight, total = (
        total_by(cells.lane * slots + slot, each, cells.lanes * slots).reshape(-1, slots)
        for each in (cells.trips, cells.trips * cells.value)
    )
    of_lanes = np.maximum(weight.sum(axis=1), 1e-300)
    share = weight / of_lanes[:, None]
    normal = np.diag(weight.sum(axis=0)) - weight.T @ share
    of_slots = np.linalg.lstsq(normal, total.sum(axis=0) - total.sum(axis=1) @ share, 1e-9)[0]
    level = total.sum(axis=1) / of_lanes - share @ of_slots
    return replace(cells, lanes=1, lane=0 * cells.lane, value=cells.value - level[cells.lane])
