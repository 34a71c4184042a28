"""From a file to a list of jobs. A faulty row is kept, with the reason why it has no answer."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from drspp_gui.inputs.formats.frames import Frames
from drspp_gui.inputs.formats.grid import Grid, Objects
from drspp_gui.inputs.jobs.opening import grid_of_jobs
from drspp_gui.inputs.jobs.own_cells import typed_cells
from drspp_gui.inputs.jobs.roles import (
    JOB_ROLES,
    JOBS,
    JobRoles,
    columns_in,
    job_roles,
    lanes_named,
    naming_column,
    total_rows,
)
from drspp_gui.inputs.logs.clocks import on_the_local_clock
from drspp_gui.inputs.tables.roles.columns import Column, is_missing
from drspp_gui.inputs.text.moments import (
    days_of_parts,
    month_of,
    read_moments,
)
from drspp_gui.inputs.text.numbers import numbers_among
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import UNCLEAR_DATES, Finding, FindingLog, InputError, Place, refusal
from drspp_gui.model.job_list import JobColumn, JobList, JobSheet, JobTimes
from drspp_gui.model.names import compact, did_you_mean, name_key, name_text, quoted
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY, date_text

_MOST_LISTED = 12
_IN_WORDS = {
    "name": "the name",
    "from": "the start",
    "to": "the end",
    "lane": "the lane",
    "leave_at": "the time of leaving",
    "due": "when it is due",
}


def read_jobs(
    given: JobSheet | Frames | None, problem: Problem, chosen: Mapping[str, str], control: Control
) -> JobList:
    """Of this table, or else of the problem's own. `chosen` gives roles their headers."""
    given = given or next(iter(problem.job_sheets), None)
    if given is None:
        message = f"There are no jobs. Give their file with --jobs, or list them on a sheet {JOBS}."
        raise refusal(Code.NEEDS_MORE_DATA, message)
    grid = grid_of_jobs(given, problem, control)
    chosen = {**given.columns, **chosen} if isinstance(given, JobSheet) else chosen
    path = given.path if isinstance(given, JobSheet) else None
    return _Reader(grid, *_roles_in(grid, chosen, problem), problem).jobs(path)


def job_headers(
    given: JobSheet, problem: Problem, control: Control
) -> tuple[list[str], dict[str, str]]:
    """All of them, and the one for each role. A choice that no longer fits is dropped."""
    grid = grid_of_jobs(given, problem, control)
    try:
        _, roles = _roles_in(grid, given.columns, problem)
    except InputError:
        _, roles = _roles_in(grid, {}, problem)
    titles = {column: name_text(column.title) for column in roles.columns if column.title != ""}
    taken = {each.role: title for each, title in titles.items() if each.role in JOB_ROLES}
    naming = naming_column(roles, _shared_with_the_log(roles, problem))
    return list(titles.values()), taken | ({"name": titles[naming]} if naming in titles else {})


def _roles_in(grid: Grid, chosen: Mapping[str, str], problem: Problem) -> tuple[int, JobRoles]:
    """With the last row of the header."""
    headers = {role: header for role, header in chosen.items() if header}
    top, columns = columns_in(grid, list(headers.values()))
    unwanted = chosen.keys() - headers.keys()
    return top, job_roles(columns, _by_header(headers, columns), problem.network, unwanted)


def _shared_with_the_log(roles: JobRoles, problem: Problem) -> list[Column]:
    offered = set(map(compact, problem.columns.offered))
    free = [c for c in roles.columns if c.is_free and not c.holds_times and c.distinct]
    return [column for column in free if compact(column.title) in offered]


def _by_header(chosen: Mapping[str, str], columns: Sequence[Column]) -> dict[str, str]:
    titles = [name_text(column.title) for column in columns]
    for role, header in chosen.items():
        if role not in JOB_ROLES:
            message = f"{quoted(role)} is no role of a job's column. Use {', '.join(JOB_ROLES)}."
            raise refusal(Code.UNFIT_QUESTION, message)
        if name_key(header) not in map(name_key, titles):
            message = (
                f"The jobs have no column {quoted(header)}. {did_you_mean(header, titles, '')}"
            )
            raise refusal(Code.COLUMN_MISSING, message.strip())
    return {name_key(header): role for role, header in chosen.items()}


class _Reader:
    def __init__(self, grid: Grid, top: int, roles: JobRoles, problem: Problem) -> None:
        self._grid = grid
        self._top = top
        self._roles = roles
        self._problem = problem
        self._log = FindingLog()
        self._faults: dict[int, str] = {}
        used = [column.index for column in roles.columns if column.role in JOB_ROLES[1:]]
        filled = np.flatnonzero(grid.filled[top + 1 :, used].any(axis=1))
        self._rows = top + 1 + np.setdiff1d(filled, total_rows(grid.cells[top + 1 :]))

    def jobs(self, path: Path | None) -> JobList:
        roles = self._roles
        source, target, arc = self._places()
        order = self._date_order()
        leave_at, due = self._times(order)
        offered = {compact(title): title for title in self._problem.columns.offered}
        shared = _shared_with_the_log(roles, self._problem)
        naming = naming_column(roles, shared)
        shared = [column for column in shared if column is not naming]
        self._say_how_it_is_read(shared)
        self._say_what_is_unused([*shared, naming, *roles.of_times])
        names = self._texts(naming)
        numbers = self._grid.row_numbers[self._rows].tolist()
        return JobList(
            names=[name or f"Row {number}" for name, number in zip(names, numbers, strict=True)],
            sources=self._texts(roles["from"] or roles["lane"]),
            targets=self._texts(roles["to"]),
            source=source,
            target=target,
            arc=arc,
            leave_at=leave_at,
            due=due,
            columns={offered[compact(column.title)]: self._column(column) for column in shared},
            faults=self._faults,
            findings=self._log.findings,
            path=path,
            as_given=[
                (
                    name_text(column.title),
                    typed_cells(column, self._cells(column), order, self._grid),
                )
                for column in roles.columns
            ],
        )

    def _cells(self, column: Column) -> Objects:
        cells: Objects = self._grid.cells[self._rows, column.index]
        return cells

    def _texts(self, column: Column | None) -> list[str]:
        return list(map(name_text, self._cells(column))) if column else [""] * len(self._rows)

    def _column(self, column: Column) -> JobColumn:
        numbers = numbers_among(self._cells(column).tolist(), self._grid.likely_decimal_comma)
        return JobColumn(self._texts(column), numbers)

    def _place(self, row: int, column: Column) -> Place:
        """Row -1 is the header."""
        number = self._grid.row_numbers[self._rows[row] if row >= 0 else self._top]
        return self._grid.place(number, self._grid.column_numbers[column.index])

    def _fault(
        self, code: Code, is_faulty: Bools, column: Column, reason: Callable[[int], str]
    ) -> None:
        rows = [row for row in np.flatnonzero(is_faulty).tolist() if row not in self._faults]
        self._faults |= {row: reason(row) for row in rows}
        alike = Counter(self._faults[row] for row in rows)
        firsts = {self._faults[row]: row for row in reversed(rows)}

        def message(row: int) -> str:
            others = alike[self._faults[row]] - 1
            jobs = f"This job and {others:,} more have" if others else "This job has"
            return f"{jobs} no answer. {self._faults[row]}"

        place = partial(self._place, column=column)
        self._log.add_alike("warning", code, sorted(firsts.values()), place, message)

    def _places(self) -> tuple[Ints, Ints, Ints]:
        """Each job's source, target and arc."""
        network = self._problem.network
        start, end, lane = (self._roles[role] for role in ("from", "to", "lane"))
        if start and end:
            return self._nodes(start), self._nodes(end), np.full(len(self._rows), -1)
        if lane is None:
            titles = ", ".join(
                str(column)
                for column in self._roles.columns[: 2 * _MOST_LISTED]
                if column.title != ""
            )
            message = (
                "Jobs need from and to, or the name of a lane that the log has. "
                f"The headers are {titles}. Say which is which with --job-column from=HEADER "
                "--job-column to=HEADER."
            )
            place = self._place(-1, self._roles.columns[0])
            raise InputError([Finding.of("error", Code.COLUMN_MISSING, message, place)])
        names = self._texts(lane)
        known = {name: [*lanes_named(name, network), -1][0] for name in set(names)}
        arc = np.array([known[name] for name in names], np.int64)
        advice = cache(lambda name: did_you_mean(name, network.arc_names, ""))
        self._fault(
            Code.UNKNOWN_NAME,
            arc < 0,
            lane,
            lambda row: f"The log has no lane {quoted(names[row])}. {advice(names[row])}".strip(),
        )
        return (
            np.where(arc < 0, -1, network.tail[arc]),
            np.where(arc < 0, -1, network.head[arc]),
            arc,
        )

    def _nodes(self, column: Column) -> Ints:
        network = self._problem.network
        names = self._texts(column)
        known = {name: network.node_by_key.get(name_key(name)) for name in set(names)}
        nodes = np.array([known[name] for name in names], np.int64)

        @cache
        def reason(name: str) -> str:
            if not name:
                return f"{column} is blank."
            advice = did_you_mean(name, network.landmarks, "")
            return f"The data have no place {quoted(name)}. {advice}".strip()

        self._fault(Code.UNKNOWN_NODE, nodes < 0, column, lambda row: reason(names[row]))
        return nodes

    def _times(self, order: str) -> tuple[JobTimes, JobTimes]:
        """Of leaving, and of being due."""
        leave_at, due = (self._moments(role, order) for role in ("leave_at", "due"))
        if "due" in self._roles.times:
            if self._roles.is_due_on_the_day_of_leaving:
                due.time[due.time < leave_at.time] += DAY  # a clock alone, after midnight
            is_too_early = due.time + DAY * ~due.has_clock < leave_at.time
            column = self._roles.times["due"].column
            place = partial(self._place, column=column)
            message = "This job is due before it leaves."
            self._log.add_alike(
                "warning",
                Code.IMPOSSIBLE_TIME,
                np.flatnonzero(is_too_early),
                place,
                lambda _: message,
            )
        return leave_at, due

    def _date_order(self) -> str:
        """Where 03/04 could be either, jobs are taken to come soon after the log."""
        order = self._problem.settings.date_order
        columns = [moment.date or moment.column for moment in self._roles.times.values()]
        if order != "auto" or not columns:
            return order
        written = read_moments(np.concatenate(list(map(self._cells, columns))))
        days, is_unclear = written.days(order)
        readings = {"dmy": written.day, "mdy": written.american_day}
        last_day = self._problem.last_day
        if is_unclear and last_day is not None:
            days = min(readings.values(), key=lambda each: np.nanmean(np.abs(each - last_day)))
        if is_unclear:
            differs = np.nan_to_num(written.day - written.american_day) != 0
            first = date_text(days[differs.argmax()])
            message = f"{UNCLEAR_DATES} Until then, the first in doubt is taken for {first}."
            self._log.add("warning", Code.DATES_IN_DOUBT, self._place(-1, columns[0]), message)
        return "dmy" if days is written.day else "mdy"

    def _moments(self, role: str, order: str) -> JobTimes:
        moment = self._roles.times.get(role)
        if moment is None:
            return JobTimes(np.full(len(self._rows), np.nan), np.zeros(len(self._rows), bool))
        cells = self._cells(moment.column)
        written = read_moments(cells, moment.form)
        day, _ = (read_moments(self._cells(moment.date)) if moment.date else written).days(order)
        if self._roles.date_parts and not moment.has_own_date:
            day = self._days_from_parts()
        # Excel keeps midnight as a bare date.
        is_typed = np.array([not isinstance(cell, str) for cell in cells.tolist()], bool)
        has_clock = (is_typed | ~np.isnan(written.clock)) & bool((written.clock > 0).any())
        time = day * DAY + np.nan_to_num(written.clock)
        is_given = np.array([not is_missing(cell) for cell in cells.tolist()], bool)
        is_unread = is_given & (np.isnan(time) | ~written.has_date & np.isnan(written.clock))
        self._fault(
            Code.NOT_A_TIME,
            is_unread,
            moment.column,
            lambda row: (
                f"{quoted(cells[row])} is no date that can be read. Write it as 2026-03-09 07:30."
            ),
        )
        local, _ = on_the_local_clock(time, written.offset, self._problem.settings.timezone)
        return JobTimes(local, has_clock)

    def _days_from_parts(self) -> Floats:
        def numbers(column: Column) -> Floats:
            cells = self._cells(column).tolist()
            named = [month_of(str(cell)) or np.nan for cell in cells]
            return np.fmax(numbers_among(cells, False), named)

        year, month, day = map(numbers, self._roles.date_parts)
        return days_of_parts(year, month, day)

    def _say_how_it_is_read(self, shared: list[Column]) -> None:
        roles = self._roles
        for doubt in roles.doubts:
            place = self._place(-1, roles.columns[doubt.column])
            self._log.add("warning", Code.COLUMN_GUESSED, place, doubt.message)
        taken = [
            f"{column} is {_IN_WORDS[column.role]}"
            for column in roles.columns
            if column.role in _IN_WORDS
        ]
        message = f"In the jobs, {', '.join(taken)}."
        if shared:
            message += f" The estimates allow for {' and '.join(map(str, shared))}, as in the log."
        place = Place(self._grid.file, self._grid.name)
        self._log.add("info", Code.JOBS_READ, place, message)
        if not roles.times:
            message = "No column says when a job leaves or is due, so each is planned for any hour."
            self._log.add("warning", Code.JOBS_READ, place, message)
        if roles["due"] and not self._problem.clock.seconds:
            message = "The costs are in no unit of time, so nothing follows from when a job is due."
            self._log.add("warning", Code.JOBS_READ, place, message)

    def _say_what_is_unused(self, used: list[Column | None]) -> None:
        columns = self._roles.columns
        unused = [c for c in columns if c.distinct and c.role not in JOB_ROLES and c not in used]
        for column in unused:
            if column.holds_times:
                message = (
                    f"The times in {column} are not used. If they say when a job leaves or is due, "
                    "give --job-column leave_at=HEADER or --job-column due=HEADER."
                )
                self._log.add("warning", Code.JOBS_READ, self._place(-1, column), message)
        others = [str(column) for column in unused if not column.holds_times]
        offered = list(map(quoted, self._problem.columns.offered))
        if others and offered:
            message = (
                f"Not used: {', '.join(others[:_MOST_LISTED])}. A column counts if it has the same "
                f"header as one in the log: {', '.join(offered[:_MOST_LISTED])}."
            )
            self._log.add("info", Code.JOBS_READ, Place(self._grid.file, self._grid.name), message)
