"""The sheet Promises. Which trips a row is for is settled by the review."""

from collections.abc import Iterator, Sequence

import numpy as np

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.sheets import PROMISES
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.date_cells import read_dates
from drspp_gui.inputs.tables.find_table import find_table, without_totals
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.inputs.text.rules import read_rules, term_of
from drspp_gui.inputs.text.windows import read_window
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import name_key, name_text, quoted
from drspp_gui.model.problem import Problem
from drspp_gui.model.promises import LanePromise, Promises
from drspp_gui.model.rules import Rule, Rules
from drspp_gui.model.units import is_working_days
from drspp_gui.model.window import Window


def read_promises(grids: Sequence[Grid], problem: Problem) -> Promises:
    log = FindingLog()
    rows: list[LanePromise] = []
    places = problem.network.node_by_key
    states_unit = False
    for grid in grids:
        table = find_table(grid, PROMISES, FindingLog())
        if table is None or "planned" not in table.columns:
            titles = ", ".join(quoted(title) for title in grid.titles[:25] if title != "")
            message = f"Promises needs a column “planned”. The headers are {titles}."
            log.add("error", Code.COLUMN_MISSING, grid.place(grid.header_row or 1, 1), message)
        elif len(table):
            table = without_totals(table, lambda label: name_key(label) in places, log)
            units = UnitLedger(problem.settings.unit or "min", log)
            header = table.place(-1, table.columns["planned"])
            title = quoted(table.titles[table.columns["planned"]])
            log.add("info", Code.PROMISES_READ, header, f"{title} is taken as the promised time.")
            _doubt_the_kind_of_days(table, problem.settings.unit, log)
            rows += _rows(Cells(table, units, log), problem)
            is_bare = all(
                type(cell) in (int, float) or _is_digits(cell) for cell in _planned(table)
            )
            states_unit |= bool(table.headers[table.columns["planned"]].unit) or not is_bare
    return Promises(tuple(rows), states_unit, log.findings)


def _doubt_the_kind_of_days(table: Table, unit: str, log: FindingLog) -> None:
    """Neither kind converts to the other, as that would depend on the day of leaving."""
    column = table.columns["planned"]
    title = str(table.titles[column])
    names_a_unit = table.headers[column].unit or is_working_days(title)
    if names_a_unit and is_working_days(title) != is_working_days(unit):
        own = "working days" if is_working_days(title) else table.headers[column].unit
        counting = "leave out" if is_working_days(unit) else "count"
        message = (
            f"These promises are in {own}, but the trips are timed so as to {counting} weekends "
            f"and holidays. To compare like with like, set the unit to {own}."
        )
        log.add("warning", Code.UNIT_ASSUMED, table.place(-1, column), message)


def _planned(table: Table) -> list[object]:
    return list(table.cells[:, table.columns["planned"]])


def _is_digits(cell: object) -> bool:
    return isinstance(cell, str) and not cell.strip("0123456789., ")


def _rows(cells: Cells, problem: Problem) -> Iterator[LanePromise]:
    planned = cells.numbers("planned")
    cells.reject(Code.NEGATIVE_VALUE, planned < 0, "planned", "A planned time cannot be negative.")
    blank = "This row has no planned time, and is passed over."
    cells.say("warning", Code.CELL_BLANK, np.isnan(planned) & cells.ok, "planned", blank)
    sources, targets, names = (cells.names(column) for column in ("from", "to", "name"))
    is_named = (sources.given & targets.given) | names.given
    unnamed = "Say which lane this is for: give from and to, or its name."
    cells.reject(Code.CELL_BLANK, ~is_named & cells.ok, "from to name", unnamed)
    since = read_dates(cells, "since", problem.settings.date_order)
    windows = _windows(cells, problem)
    rules = _rules(cells, problem)
    for row in np.flatnonzero(cells.ok & ~np.isnan(planned)).tolist():
        yield LanePromise(
            source=sources[row],
            target=targets[row],
            name=names[row],
            planned=float(planned[row]),
            when=windows[row],
            where=rules[row],
            since=None if np.isnan(since[row]) else float(since[row]),
            place=cells.origins.place(row, "planned"),
        )


def _windows(cells: Cells, problem: Problem) -> list[Window | None]:
    texts = cells.names("when")
    known = [read_window(text, problem.almanac) for text in texts.spellings]
    is_unknown = np.array([bool(each and each.name) for each in known])[texts.code]
    cells.reject(
        Code.WINDOW_EMPTY,
        is_unknown,
        "when",
        lambda row: f"{quoted(texts[row])} is no window such as Mon-Fri 07:00-09:00.",
    )
    return [known[code] for code in texts.code.tolist()]


def _rules(cells: Cells, problem: Problem) -> list[Rules]:
    """Those under where, and one for each filled cell under a header of the log."""
    table = cells.table
    written = cells.read_each("where", read_rules)
    found = [written.get(row, ()) for row in range(len(cells))]
    for index in _columns_of_the_log(cells, problem):
        title = name_text(table.titles[index])
        labels = list(map(name_text, table.cells[:, index]))
        rules = {label: Rule(title, "=", (term_of(label),)) for label in set(labels) - {""}}
        for row, label in enumerate(labels):
            found[row] += (rules[label],) if label else ()
    return found


def _columns_of_the_log(cells: Cells, problem: Problem) -> Iterator[int]:
    table = cells.table
    for index, title in enumerate(map(name_text, table.titles)):
        if index in table.columns.values() or not table.filled[:, index].any():
            continue
        if problem.columns.has(title):
            yield index
        else:
            message = f"The column {quoted(title)} is ignored, as the log has none of that name."
            cells.log.add("warning", Code.COLUMN_IGNORED, table.place(-1, index), message)
