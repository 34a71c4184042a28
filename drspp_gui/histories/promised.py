"""Trips beside what was promised for them."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, no_bools, no_floats
from drspp_gui.model.observations import Samples
from drspp_gui.model.origin import Columnar
from drspp_gui.model.problem import Problem

_A_LITTLE = 1e-6  # Monday is later than Saturday, though by no working time


def is_within(cost: Floats, limit: Floats | float) -> Bools:
    """But for the rounding of a sum. False where either is NaN."""
    holds: Bools = cost <= limit + 1e-9 * (1 + np.abs(limit))
    return holds


@dataclass(frozen=True, eq=False)
class PromisedTrips(Columnar):
    """All but `time` are costs, and NaN where the log does not tell."""

    time: Floats = field(default_factory=no_floats)  # of leaving; NaN without a date
    cost: Floats = field(default_factory=no_floats)  # NaN while it has not arrived
    planned: Floats = field(default_factory=no_floats)
    replaced: Floats = field(default_factory=no_floats)  # the log's own, where a sheet's wins
    late_start: Floats = field(default_factory=no_floats)
    late_arrival: Floats = field(default_factory=no_floats)
    past_due: Floats = field(default_factory=no_floats)  # at the log's end
    time_so_far: Floats = field(default_factory=no_floats)  # from leaving to the log's end
    has_due: Bools = field(default_factory=no_bools)  # a moment to arrive by

    @classmethod
    def of(cls, rows: Samples, on_the_sheet: Floats, whole: Problem) -> Self:
        """A planned time `on_the_sheet` wins over the log's own."""
        clock = whole.clock
        plan = whole.columns.schedule(rows)
        time = np.where(rows.is_dated, rows.time, np.nan)
        by_moments = clock.between(np.where(np.isnan(plan.start), rows.time, plan.start), plan.end)
        in_the_log = np.where(np.isnan(plan.duration), by_moments, plan.duration)
        planned = np.where(np.isnan(on_the_sheet), in_the_log, on_the_sheet)
        so_far = clock.between(time, whole.now)
        late = clock.between(plan.end, plan.arrived)
        is_by_its_moment = ~np.isnan(plan.due) & np.isnan(on_the_sheet)
        return cls(
            time=time,
            cost=rows.value,
            planned=planned,
            replaced=np.where(np.isnan(on_the_sheet), np.nan, in_the_log),
            late_start=clock.between(plan.start, rows.time),
            late_arrival=np.where(plan.arrived > plan.end + 1, late.clip(min=_A_LITTLE), late),
            past_due=np.where(
                is_by_its_moment, clock.between(plan.due, whole.now), so_far - planned
            ),
            time_so_far=so_far,
            has_due=~np.isnan(plan.due),
        )

    def __len__(self) -> int:
        return len(self.cost)

    @property
    def has_arrived(self) -> Bools:
        return ~np.isnan(self.cost)

    @property
    def is_negative_by_the_start(self) -> Bools:
        """Whether the promised time is below zero, and the trip left after it was due."""
        left_after_due = self.has_due & (self.past_due > self.time_so_far)
        return left_after_due & (self.planned < 0)

    def judged(self, grace: float) -> Self:
        """Those with a promise that have arrived, or that are overdue."""
        return self.take(~np.isnan(self.planned) & (self.has_arrived | (self.past_due > grace)))

    def keep(self, grace: float) -> Bools:
        return is_within(self.cost, self.planned + grace)
