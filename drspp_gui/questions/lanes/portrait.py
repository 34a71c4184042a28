"""One lane or group at a glance: a headline, its charts, and a line that explains."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from drspp_gui.content.courses import Figures, over_time, through_the_day
from drspp_gui.content.parts import Column, Table
from drspp_gui.histories.differences import Trips, nearest_rank
from drspp_gui.model.arrays import Bools, Floats, median_of
from drspp_gui.model.window import DAY, hour_of


class Portrait(NamedTuple):
    headline: str
    charts: Sequence[Table]
    explanation: str = ""


def _percentiles(cost: Floats) -> Figures:
    def within(percent: int, trips: Bools) -> float:
        return nearest_rank(np.sort(cost[trips]), percent)

    return {
        Column("Usually"): lambda trips: within(50, trips),
        Column("90% within"): lambda trips: within(90, trips),
    }


def _spoken(tables: Sequence[Table | None], unit: str) -> list[Table]:
    return [table.spoken(unit) for table in tables if table]


def courses_of(
    trips: Trips, unit: str, allowance: float | None = None, turn: float | None = None
) -> list[Table]:
    """Over time and through the day, as far as the log tells those."""
    figures = dict(_percentiles(trips.cost))
    guide = None if allowance is None else Column("Allow", rounds=1)
    if guide:
        figures[guide] = lambda _: allowance
    days = np.append(trips.dates, np.nan)[trips.day]
    hours = trips.hour if trips.day.min() >= 0 else trips.hour[:0]
    charts = over_time(days, figures, guide, turn), through_the_day(hours, figures, guide)
    return _spoken(charts, unit)


def courses_against(promised: Floats, time: Floats, cost: Floats, unit: str) -> list[Table]:
    """The same, with what was promised for those trips drawn in."""
    guide = Column("Promised")
    figures = {**_percentiles(cost), guide: lambda trips: median_of(promised[trips])}
    hours = hour_of(time[:0] if np.isnan(time).any() else time)
    charts = over_time(time // DAY, figures, guide), through_the_day(hours, figures, guide)
    return _spoken(charts, unit)
