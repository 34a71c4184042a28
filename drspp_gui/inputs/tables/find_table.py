"""Find the table on a sheet, and leave out the rows that hold no data."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, is_worded
from drspp_gui.inputs.schema.headers import (
    known_columns,
    read_headers,
)
from drspp_gui.inputs.schema.sheets import (
    SAMPLES,
    SETTINGS,
    Sheet,
)
from drspp_gui.inputs.tables.arc_roles import borne_out
from drspp_gui.inputs.tables.header_rows import header_titles
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.roles.assign import assign_roles
from drspp_gui.inputs.tables.roles.columns import LOOKED_AT, columns_of
from drspp_gui.inputs.tables.roles.lanes import has_a_column_a_route
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.table_columns import (
    choose_columns,
    headers_found,
    lacking_columns,
    review_other_columns,
)
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place, Severity
from drspp_gui.model.names import compact, counted, name_key, quoted
from drspp_gui.model.origin import cell_name

_TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|totale|sum|summe|gesamt|average|mean|count)( \(.*\))?:?"
)
_HEADER_ROWS = 50
TOP_ROWS = LOOKED_AT + 60  # with room for what stands above the header


def top_of(grid: Grid, row_count: int) -> Grid:
    """These first rows, as a grid that has no others."""
    rows = slice(row_count)
    kept = {name: getattr(grid, name)[rows] for name in ("cells", "filled", "row_numbers")}
    return replace(grid, **kept, bulk=None)


def find_table(
    grid: Grid, sheet: Sheet, log: FindingLog, barred: Collection[int] = ()
) -> Table | None:
    """None if the sheet is empty, or lacks a column that it needs. `barred` columns get no role."""
    if grid.is_empty:
        return None
    top, titles = header_titles(grid, sheet)
    is_unknown = not known_columns(titles[:100].tolist(), sheet, grid.roles)
    if is_unknown and not (sheet is SAMPLES and _speaks_for_itself(grid, top)):
        names = ", ".join(column.name for column in sheet.columns if column.in_template)
        first = cell_name(int(grid.row_numbers[0]), int(grid.column_numbers[0]))
        message = (
            f"No header row was found. Put one above the data, with columns from: {names}. "
            f"{headers_found(grid.titles)}"
        )
        severity: Severity = "error" if grid.cells.size > 1 else "warning"
        log.add(severity, Code.HEADER_NOT_FOUND, Place(grid.file, grid.name, first), message)
        return None
    grid.header_row = int(grid.row_numbers[top])
    for notice in grid.notices:
        log.add("warning", notice.code, grid.place(notice.row, 1), notice.message)
    below = slice(top + 1, None)
    body = grid.cells[below], grid.filled[below], grid.row_numbers[below]
    headers = read_headers(titles.tolist(), sheet, grid.roles)
    headers = borne_out(headers, titles, body[0], sheet)
    guesses = []
    if sheet is SAMPLES:
        headers, doubts = assign_roles(headers, titles, body[0], barred)
        for doubt in doubts:
            place = grid.place(grid.header_row, grid.column_numbers[doubt.column])
            log.add("warning", Code.COLUMN_GUESSED, place, doubt.message)
            guesses.append(doubt.guess)
    table = Table(sheet, grid, titles, headers, {}, [], *body, guesses=guesses)
    choose_columns(table, log)
    review_other_columns(table, log)
    if lacking_columns(table):
        return None
    if grid.bulk:  # its rows are not here
        return table
    table = _with_merges_filled(table)
    table = table if grid.is_export else _data_rows(table, log)
    hidden = np.flatnonzero(np.isin(table.row_numbers, grid.hidden_rows))
    if len(hidden) and sheet is SAMPLES and is_timed(table.columns):
        message = (
            f"This sheet hides {len(hidden):,} of its {len(table):,} rows, as a filter does. They "
            'are read like the others. To use the filter, give --set "exclude=hidden rows".'
        )
        place = table.place(hidden[0], min(table.columns.values()))
        log.add("warning", Code.FILTER_IS_ON, place, message)
    elif len(hidden):
        message = (
            f"Hidden or filtered rows are read like the others: {counted(len(hidden), 'row')}."
        )
        log.add(
            "info",
            Code.HIDDEN_DATA_READ,
            table.place(hidden[0], min(table.columns.values())),
            message,
        )
    struck = np.flatnonzero(np.isin(table.row_numbers, grid.struck_rows))
    if len(struck):
        listed = ", ".join(map(str, table.row_numbers[struck[:10]].tolist())) + (
            ", …" if len(struck) > 10 else ""
        )
        message = (
            f"Struck-out rows are read like the others ({listed}). Delete those that no longer "
            "hold."
        )
        log.add(
            "warning",
            Code.HIDDEN_DATA_READ,
            table.place(struck[0], min(table.columns.values())),
            message,
        )
    if grid.is_hidden and len(table):
        message = (
            "This sheet is hidden, and is read like the others. Delete it if it is out of date."
        )
        log.add("warning", Code.HIDDEN_DATA_READ, Place(grid.file, grid.name), message)
    return table


def _speaks_for_itself(grid: Grid, top: int) -> bool:
    """Whether the cells make a log of a table whose headers are all unknown."""
    titles = grid.cells[top]
    if len(grid.cells) < 3 or not all(map(is_worded, titles)):
        return False
    headers, _ = assign_roles(read_headers(titles.tolist(), SAMPLES), titles, grid.cells[top + 1 :])
    roles = [header.column for header in headers]
    is_wide = has_a_column_a_route(columns_of(headers, titles, grid.cells[top + 1 :]))
    return is_timed(roles) and (has_cost(roles) or is_wide)


def _with_merges_filled(table: Table) -> Table:
    """A merged cell applies to each row beside it that has data of its own."""
    if not table.grid.merges:
        return table
    cells = table.cells.copy()
    numbers = table.grid.column_numbers
    has_data = table.any_filled([*table.columns.values(), *table.others])
    for merge in table.grid.merges:
        top, bottom = np.searchsorted(table.row_numbers, [merge.top, merge.bottom + 1])
        left, right = np.searchsorted(numbers, [merge.left, merge.right + 1])
        if top < bottom and left < right and table.row_numbers[top] == merge.top:
            value = cells[top, left]
            spreads = isinstance(value, float) and not table.others
            rows = top + np.flatnonzero(has_data[top:bottom])
            cells[rows, left : right if spreads else left + 1] = value
    return replace(table, cells=cells, filled=cells != "")


def _data_rows(table: Table, log: FindingLog) -> Table:
    used = [*table.columns.values(), *table.others]
    table = table.only(table.any_filled(used))
    repeats = np.ones(len(table), bool)
    for index in table.columns.values():
        repeats[repeats] = table.cells[repeats, index] == table.titles[index]
    table = table.only(~repeats)
    if table.sheet is SETTINGS:
        is_lone = np.array([len(str(cell)) > 25 for cell in table.cells[:, used[0]]], bool)
        is_lone |= table.filled[:, table.columns.get("setting", 0)] == 0
    else:
        is_lone = np.ones(len(table), bool)
    # Lone cells at the bottom, with a blank row above them, are footnotes.
    end = (
        int(np.flatnonzero(~is_lone | (table.filled[:, used].sum(axis=1) > 1)).max(initial=-1)) + 1
    )
    gaps = np.diff(table.row_numbers, prepend=table.grid.header_row or 0)[end:] > 1
    start = end + int(gaps.argmax()) if gaps.any() else len(table)
    log.add_alike(
        "warning",
        Code.CELL_IGNORED,
        range(start, len(table)),
        lambda row: table.place(row, used[int(table.filled[row, used].argmax())]),
        lambda row: "This cell stands alone below the table, and is ignored.",
    )
    return table.only(np.arange(len(table)) < start)


def says_total(cell: object) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(name_key(cell)))


def without_totals(table: Table, is_a_name: Callable[[str], bool], log: FindingLog) -> Table:
    """Drop rows labelled Total or the like, unless something really has that name."""
    naming = [i for name, i in table.columns.items() if table.sheet.column(name).kind == "name"]
    naming += [table.columns["path"]] if "path" in table.columns else []
    kept = np.ones(len(table), bool)
    named = table.filled[:, naming].sum(axis=1)
    for row in np.flatnonzero(named <= 1)[-200:]:
        for index in naming if named[row] else range(min(len(table.titles), 50)):
            label = table.cells[row, index]
            if says_total(label) and not is_a_name(label):
                log.add(
                    "info",
                    Code.ROW_IGNORED,
                    table.place(row, index),
                    f"The {quoted(label)} row is ignored.",
                )
                kept[row] = False
    return table.only(kept)


def stated_format(settings: Grid) -> int | None:
    """The format_version of a Settings sheet, which decides how the other sheets are read."""
    for row in settings.cells[:_HEADER_ROWS].tolist():
        texts = [compact(cell) for cell in row if cell != ""]
        versions = [int(text) for text in texts if text.isdecimal()]
        if "formatversion" in texts and versions:
            return versions[0]
    return None
