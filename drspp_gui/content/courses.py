"""How a figure ran over the weeks, or through the day, as a table with a chart of lines."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drspp_gui.content.parts import Chart, Column, Table, Value, text
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.window import DAY, clock_text, date_text, weekday_of

Figures = Mapping[Column, Callable[[Bools], float | None]]  # each of the trips that it is given
_MOST_POINTS = 60
_FEW_POINTS = 16
_TRIPS_A_POINT = 3  # on average; with fewer, the lines are mostly noise


class _Period(NamedTuple):
    name: str
    number_of: Callable[[Floats], Ints]  # from days since 1970
    label_of: Callable[[int], str]


def _weeks(days: Floats) -> Ints:
    mondays: Floats = days - weekday_of(days * DAY)
    return ((mondays + 3) // 7).astype(np.int64)  # 1970 began three days after a Monday


def _months(days: Floats) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


_PERIODS = (
    _Period("Week", _weeks, lambda week: date_text(7 * week - 3)),
    _Period("Month", _months, lambda month: str(np.datetime64(month, "M"))),
    _Period("Quarter", lambda days: _months(days) // 3, lambda n: f"{1970 + n // 4} Q{n % 4 + 1}"),
    _Period("Year", lambda days: _months(days) // 12, lambda year: str(1970 + year)),
)


def _fitting_period(days: Floats) -> _Period:
    for period in _PERIODS:
        first, last = period.number_of(np.array([days.min(), days.max()]))
        points = last - first + 1
        if points <= _FEW_POINTS or points <= min(_MOST_POINTS, len(days) / _TRIPS_A_POINT):
            return period
    return _PERIODS[-1]


def over_time(
    days: Floats, figures: Figures, guide: Column | None = None, turn: float | None = None
) -> Table | None:
    """By week, or by a longer period if weeks are too many or too thin. None without dates.

    `days` has each trip's date, or NaN. `turn` is a day to mark.
    """
    is_dated = ~np.isnan(days)
    if not is_dated.any():
        return None
    period = _fitting_period(days[is_dated])
    number = period.number_of(np.where(is_dated, days, days[is_dated][0]))
    first = int(number.min())
    numbers = range(first, int(number.max()) + 1)
    trips = {period.label_of(each): is_dated & (number == each) for each in numbers}
    row = None if turn is None else int(period.number_of(np.array([turn]))[0]) - first
    title = f"{period.name} by {period.name.lower()}"
    table = _table(title, period.name, trips, figures, guide)
    return replace(table, chart=table.chart and replace(table.chart, turn=row))


def through_the_day(hours: Ints, figures: Figures, guide: Column | None = None) -> Table | None:
    """Of the hours that have enough trips. None unless there are several."""
    counts = np.bincount(hours)
    busy = np.flatnonzero(counts >= _TRIPS_A_POINT).tolist()
    if len(busy) < 2:
        return None
    trips = {
        clock_text(60 * hour): (hours == hour) & (hour in busy)
        for hour in range(busy[0], busy[-1] + 1)
    }
    return _table("By hour of leaving", "Hour", trips, figures, guide)


def _table(
    title: str, heading: str, trips: Mapping[str, Bools], figures: Figures, guide: Column | None
) -> Table:
    columns: dict[Column, list[Value]] = {text(heading): list(trips)}
    for column, figure_of in figures.items():
        columns[column] = [figure_of(own) if own.any() else None for own in trips.values()]
    columns[Column("Trips", "whole")] = [int(own.sum()) for own in trips.values()]
    drawn = tuple(range(1, len(figures) + 1))
    place = None if guide is None else list(columns).index(guide)
    return Table.of(title, columns, Chart("course", title, 0, drawn, guide=place))


def titled(course: Table, subject: str, sheet: str) -> Table:
    """For a chart that stands apart from its headline."""
    assert course.chart is not None
    title = f"{subject}, {course.chart.title.lower()}"
    return replace(course, title=sheet, chart=replace(course.chart, title=title))
