"""Tell a list of jobs from a log. Among the past trips, its appointments would pass for arrivals.

1. What the user has said of a table holds.
2. Beside other data, a table with no real arrivals lists jobs.
3. A table that only follows the log, and is unlike it, could be either. It is read as history.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.hints import Hints, signature, table_key
from drspp_gui.inputs.jobs.roles import has_a_due_time, is_list_of_jobs
from drspp_gui.inputs.schema.headers import sheet_named
from drspp_gui.inputs.schema.sheets import ARCS, SAMPLES, Sheet
from drspp_gui.inputs.tables.identify import log_roles
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, FindingLog, Place
from drspp_gui.model.names import name_key
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY

Sheets = Sequence[tuple[Sheet, Grid]]
_FIRST_ROWS = 100
_MOST_DAYS_AHEAD = 14
_MOST_TABLES = 12
_OF_WHAT_HAPPENED = "timestamp", "clock", "departure", "arrival", "value"
_SEEMS_JOBS = (
    "This seems to list jobs, as it has no real arrivals. So it is no part of the log. If these "
    "are past trips, give --column arrival=HEADER or --column value=HEADER."
)
_COULD_BE_JOBS = (
    "This is read as past trips, but it could list jobs: all its rows come after the rest of the "
    "log. If so, give it to drspp plan with --jobs."
)


def lists_of_jobs(sheets: Sheets, hints: Hints, log: FindingLog) -> list[Grid]:
    logs = [grid for sheet, grid in sheets if sheet is SAMPLES]
    data = [grid for sheet, grid in sheets if sheet in (SAMPLES, ARCS)]
    chosen = [grid for grid in logs if hints.uses.get(table_key(grid.file, grid.name)) == "jobs"]
    if len(data) < 2:
        return []
    likely = [grid for grid in logs if _is_open_to_doubt(grid, hints) and _seems_jobs(grid, logs)]
    if len(chosen) + len(likely) == len(data):
        return chosen[: len(data) - 1]
    for grid in likely:
        log.add("warning", Code.JOBS_OR_HISTORY, Place(grid.file, grid.name), _SEEMS_JOBS)
    return chosen + likely


def _is_open_to_doubt(grid: Grid, hints: Hints) -> bool:
    if grid.bulk or sheet_named(grid.name) or table_key(grid.file, grid.name) in hints.uses:
        return False
    roles = (grid.roles.get(name_key(title)) for title in grid.titles)
    return not any(role and role.name in ("arrival", "value") for role in roles)


def _seems_jobs(grid: Grid, logs: Sequence[Grid]) -> bool:
    """Under a log's own headers, rows with no arrival may be trips that are still under way."""
    head = replace(
        grid,
        cells=grid.cells[:_FIRST_ROWS],
        filled=grid.filled[:_FIRST_ROWS],
        row_numbers=grid.row_numbers[:_FIRST_ROWS],
    )
    if not (is_list_of_jobs(head) and is_list_of_jobs(grid)):
        return False
    roles = log_roles(grid).keys()
    twins = [other for other in logs if other is not grid and signature(other) == signature(grid)]
    if twins and not _has_only_plans(grid, twins):
        return False
    is_of_trips = (roles >= {"from", "to"} or "arc" in roles) and not roles & {"lat", "node"}
    return is_of_trips and (has_a_due_time(grid) or not roles & {"value", "speed"})


def _has_only_plans(grid: Grid, twins: Sequence[Grid]) -> bool:
    """Whether it is blank wherever a table with the same headers says what happened."""
    body = grid.filled[grid.title_row + 1 :]
    for twin in twins:
        real = [index for role, index in log_roles(twin).items() if role in _OF_WHAT_HAPPENED]
        if real and not body[:, real].any():
            return True
    return False


def doubts_about_late_tables(problem: Problem, sheets: Sheets, hints: Hints) -> list[Finding]:
    logs = [grid for sheet, grid in sheets if sheet is SAMPLES]
    if not 1 < len(logs) <= _MOST_TABLES or problem.network.streets:
        return []
    spans = {grid: list(_spans(grid, problem)) for grid in logs}
    dated = [grid for grid in logs if spans[grid]]
    if len(dated) < 2:
        return []
    *earlier, latest = sorted(dated, key=lambda grid: max(last for _, last in spans[grid]))
    first = min(first for first, _ in spans[latest])
    last = max(last for _, last in spans[latest])
    follows = all(end < first for grid in earlier for _, end in spans[grid])
    has_arrivals = (latest.file, latest.name) in _tables_with_arrivals(problem)
    is_unlike = signature(latest) not in map(signature, earlier) or not has_arrivals
    is_short = last - first <= _MOST_DAYS_AHEAD * DAY
    if not (follows and is_unlike and is_short and _is_open_to_doubt(latest, hints)):
        return []
    place = Place(latest.file, latest.name)
    return [Finding.of("warning", Code.JOBS_OR_HISTORY, _COULD_BE_JOBS, place)]


def _spans(grid: Grid, problem: Problem) -> Iterator[tuple[float, float]]:
    """The first and the last time of leaving, of its trips and of its open rows."""
    for rows in (problem.arc_samples, problem.path_samples, problem.open_trips):
        for number, source in enumerate(rows.origins.sources):
            if (source.file, source.sheet) == (grid.file, grid.name):
                times = rows.time[rows.is_dated & (rows.origins.source == number)]
                if len(times):
                    yield float(times.min()), float(times.max())


def _tables_with_arrivals(problem: Problem) -> set[tuple[str | None, str]]:
    origins = (problem.arc_samples.origins, problem.path_samples.origins)
    sources = (own.sources[number] for own in origins for number in np.unique(own.source))
    return {(source.file, source.sheet) for source in sources}
