"""How allowances that were set on the earlier samples fared on the later ones."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.content.parts import Column, Table, Value, text
from drspp_gui.histories.selection import Selection
from drspp_gui.model.arrays import Floats
from drspp_gui.model.finding import InputError
from drspp_gui.model.names import counted, percent
from drspp_gui.model.problem import Query
from drspp_gui.model.window import date_text
from drspp_gui.planning.choice import for_job
from drspp_gui.planning.job import Job
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.backtest.hindsight import Hindsight
from drspp_gui.questions.question import Case

NONE_JUDGED = (
    "No allowance could be judged. That takes trips observed whole, or legs with timestamps, in "
    "both the earlier and the later part."
)


@dataclass(frozen=True, kw_only=True)
class Punctuality:
    method: str  # allowance, or percentile
    label: str
    level: float
    routes: int
    on_time: float  # the share of later departures, averaged over the routes
    ratio: float  # the median of its figure over the later quantile at that level


@dataclass(frozen=True, kw_only=True)
class RecordRow:
    """One stretch of the log, judged with promises that were made from the dates before it."""

    when: str | None
    first: str
    last: str
    level: float
    trips: int
    on_time: float
    percentile_on_time: float


def outcomes(
    planner: Planner, queries: Sequence[Query], later: Hindsight, level: float
) -> Iterator[Floats]:
    """For each route that can be judged: the share on time and the ratio, of both methods."""
    for query in queries:
        planner.control.step("Backtesting: allowances")
        choice = for_job(planner, Job.of(query)).best(level)
        if choice is None:
            continue
        before = planner.archive.history(choice.walk, query.via)
        after = later.trips(choice.walk, query)
        due = after.percentile(level) if len(before) and len(after) else 0
        if due > 0:
            figures = choice.allowance, before.percentile(level)
            yield np.array([[(after.cost <= figure).mean(), figure / due] for figure in figures])


def record(case: Case, level: float) -> Iterator[RecordRow]:
    """The whole log's record that On time gives for each window, stretch by stretch."""
    if case.any_planner.whole.last_day is None:
        return
    first_queries = {Selection.of(query): query for query in reversed(case.queries)}
    for selection, query in reversed(first_queries.items()):
        try:
            choices = for_job(case.any_planner, Job.of(query)).by_history(level)
        except InputError:  # the later samples break a stated range, which the backtest shows
            continue
        promise = choices[0].promise if choices else None
        for stretch in promise.record_of_the_log(level) if promise else ():
            yield RecordRow(
                when=selection.text or None,
                first=date_text(stretch.first_day),
                last=date_text(stretch.first_day + stretch.days - 1),
                level=level,
                trips=stretch.trips,
                on_time=stretch.on_time / stretch.trips,
                percentile_on_time=stretch.within_percentile / stretch.trips,
            )


def punctuality(judged: Sequence[Floats], level: float) -> list[Punctuality]:
    if not judged:
        return []
    methods = ("allowance", "Our allowance"), ("percentile", "The plain percentile")
    return [
        Punctuality(
            method=method,
            label=label,
            level=level,
            routes=len(judged),
            on_time=float(figures[:, 0].mean()),
            ratio=float(np.median(figures[:, 1])),
        )
        for (method, label), figures in zip(methods, np.swapaxes(judged, 0, 1), strict=True)
    ]


def punctuality_sentence(scores: Sequence[Punctuality]) -> str:
    ours, plain = scores
    return (
        f"Promised {percent(ours.level)} on time, our allowance delivered {percent(ours.on_time)} "
        f"of the later departures on {counted(ours.routes, 'route')}, and the plain percentile "
        f"{percent(plain.on_time)}."
    )


def punctuality_table(scores: Sequence[Punctuality]) -> Table:
    columns = [
        text("Method"),
        Column("Later departures on time", "percent"),
        Column("Over the later percentile", "ratio", "The median. Nearer to 1 is tighter."),
        Column("Routes", "whole"),
    ]
    rows = [(score.label, score.on_time, score.ratio, score.routes) for score in scores]
    return Table("Punctuality", columns, rows)


def rolling_sentence(rows: Sequence[RecordRow]) -> str:
    trips = [row.trips for row in rows]
    ours = float(np.average([row.on_time for row in rows], weights=trips))
    plain = float(np.average([row.percentile_on_time for row in rows], weights=trips))
    return (
        f"Made afresh before each stretch of the log, promises of {percent(rows[0].level)} were "
        f"kept for {percent(ours)} of {sum(trips):,} later trips, and the plain percentile for "
        f"{percent(plain)}."
    )


def record_table(rows: Sequence[RecordRow]) -> Table:
    columns: dict[Column, Iterable[Value]] = {
        text("When"): (row.when or "Any time" for row in rows),
        text("From"): (row.first for row in rows),
        text("To"): (row.last for row in rows),
        Column("Later trips", "whole"): (row.trips for row in rows),
        Column("Within our allowance", "percent"): (row.on_time for row in rows),
        Column("Within the plain percentile", "percent"): (row.percentile_on_time for row in rows),
    }
    return Table.of("Record", columns)
