"""Split a log into groups of rows: by the time of leaving, or by a column."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from drspp_gui.histories.selection import Group, Selection, rows_for
from drspp_gui.model.arrays import Bools, Floats, Ints, is_new, places_among
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, refusal
from drspp_gui.model.names import did_you_mean, name_key, quoted
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import (
    DATE_ONLY,
    DAY_NAMES,
    WEEK_BY_MINUTE,
    clock_text,
    hour_of,
    minute_of_the_week,
    weekday_of,
)

_MOST_GROUPS = 2_000
NIGHT = 4
# Those of the US Federal Highway Administration, written as windows.
PERIODS = (
    "Mon-Fri 06:00-10:00",
    "Mon-Fri 10:00-16:00",
    "Mon-Fri 16:00-20:00",
    "Sat,Sun 06:00-20:00",
    "20:00-06:00",
)


def _month(time: Floats) -> Ints:
    return time.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def period_of(time: Floats) -> Ints:
    return _period_of_each_minute()[minute_of_the_week(time)]


@cache
def _period_of_each_minute() -> Ints:
    hour = hour_of(WEEK_BY_MINUTE)
    by_day = np.where(weekday_of(WEEK_BY_MINUTE) > 4, 3, np.searchsorted([10, 16], hour, "right"))
    return np.where((hour < 6) | (hour >= 20), NIGHT, by_day).astype(np.int8)


class _Split(NamedTuple):
    number: Callable[[Floats], Ints]
    label: Callable[[int], str]
    needs_dates: bool = True
    needs_clock: bool = False


_BY_TIME = {
    "hour": _Split(
        hour_of, lambda hour: clock_text(hour * 60), needs_dates=False, needs_clock=True
    ),
    "weekday": _Split(weekday_of, DAY_NAMES.__getitem__),
    "month": _Split(_month, lambda month: str(np.datetime64(month, "M"))),
    "period": _Split(period_of, PERIODS.__getitem__, needs_clock=True),
}
TIME_SPLITS = tuple(_BY_TIME)


class Groups:
    """The parts into which `by` splits a window's rows, in their natural order."""

    def __init__(
        self, problem: Problem, selection: Selection, by: Sequence[str], control: Control
    ) -> None:
        """`problem` holds the rows that keep the selection's rules."""
        _check_splits(problem, by)
        self._problem = rows_for(problem, selection.window, FindingLog())
        parts = _parts(self._problem, by, control)
        self._rows = {replace(selection, group=group): rows for group, rows in parts}
        self.selections = list(self._rows)

    def rows_of(self, selection: Selection) -> Problem:
        return _only(self._problem, self._rows[selection.unshifted])


def _check_splits(problem: Problem, by: Sequence[str]) -> None:
    for what in by:
        if not is_by_time(problem, what) and not problem.columns.has(what):
            known = [*problem.columns.offered, *(TIME_SPLITS if problem.has_timestamps else ())]
            listed = f"Choose from {', '.join(dict.fromkeys(known))}." if known else ""
            advice = did_you_mean(what, known, listed)
            raise refusal(Code.COLUMN_MISSING, f"No log has a column {quoted(what)}. {advice}")


def is_by_time(problem: Problem, what: str) -> bool:
    return problem.has_timestamps and name_key(what) in _BY_TIME


def _parts(problem: Problem, by: Sequence[str], control: Control) -> Iterator[tuple[Group, Ints]]:
    """Rows are numbered through those of the arcs, of the paths, and of the open trips."""
    splits = [_numbered(problem, what, control) for what in by]
    key = splits[0][0]
    for number, labels in splits[1:]:
        key = key * np.int64(len(labels)) + number
    order = np.argsort(key.astype(np.min_scalar_type(key.max())), kind="stable")
    starts = np.flatnonzero(is_new(key[order]))[1:]
    if len(starts) >= _MOST_GROUPS:
        message = f"That makes {len(starts) + 1:,} groups, and the limit is {_MOST_GROUPS:,}."
        raise refusal(Code.UNFIT_QUESTION, f"{message} Split by something coarser.")
    for rows in np.split(order, starts):
        if rows[0] < problem.sample_count:
            cells = (labels[number[rows[0]]] for number, labels in splits)
            yield tuple(zip(by, cells, strict=True)), rows


def _numbered(problem: Problem, what: str, control: Control) -> tuple[Ints, list[str]]:
    """Each row's place among the labels, which are in their natural order."""
    series = problem.arc_samples, problem.path_samples, problem.open_trips
    if problem.columns.has(what) and not is_by_time(problem, what):
        columns = [problem.columns.coded(what, samples, control) for samples in series]
        return np.concatenate([column.code for column in columns]), columns[0].labels
    split = _BY_TIME[name_key(what)]
    says_when = [_says_when(samples, split) for samples in series]
    is_known = np.concatenate(says_when)
    if not is_known.any():
        lacking = "times of day" if split.needs_clock else "dates"
        raise refusal(Code.NEEDS_MORE_DATA, f"To split by {what}, the log needs {lacking}.")
    if split.needs_dates:
        problem.require_clear_dates()
    timed = map(Samples.take, series, says_when)
    known = np.concatenate([split.number(samples.time) for samples in timed])
    distinct, places = places_among(known)
    number = np.zeros(len(is_known), np.int32)
    number[is_known] = places + 1
    return number, ["", *(split.label(int(each)) for each in distinct.tolist())]


def _says_when(samples: Samples, split: _Split) -> Bools:
    is_known = samples.is_dated if split.needs_dates else ~np.isnan(samples.time)
    return is_known & (samples.when != DATE_ONLY) if split.needs_clock else is_known


def _only(problem: Problem, rows: Ints) -> Problem:
    """As if the files held just these."""
    count = len(problem.arc_samples.value)
    arrived = problem.sample_count
    of_arcs, of_paths, still_open = np.split(rows, rows.searchsorted([count, arrived]))
    part = replace(
        problem.without_overall_statements(),
        arc_samples=problem.arc_samples.take(of_arcs),
        path_samples=problem.path_samples.take(of_paths - count),
        open_trips=problem.open_trips.take(still_open - arrived),
    )
    return part.without_arcs(part.unranged())
