"""Find the table on a sheet: its header, its columns, and the rows that hold data."""

import datetime
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.inputs.formats.grid import BadCell, Grid, Objects, is_worded
from drspp_gui.inputs.schema.headers import (
    CHOSEN,
    Header,
    known_columns,
    near_miss,
    read_headers,
    words_of,
)
from drspp_gui.inputs.schema.sheets import (
    ARCS,
    NUMERIC,
    SAMPLES,
    SETTINGS,
    Column,
    Sheet,
    first_format_of,
)
from drspp_gui.inputs.schema.vocabulary import SECOND_COSTS
from drspp_gui.inputs.tables.arc_roles import borne_out
from drspp_gui.inputs.tables.header_rows import header_titles
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.roles.assign import assign_roles
from drspp_gui.inputs.tables.roles.columns import LOOKED_AT, columns_of
from drspp_gui.inputs.tables.roles.lanes import has_a_column_a_route
from drspp_gui.inputs.text.numbers import parse_number
from drspp_gui.model.arrays import Bools, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place, Severity
from drspp_gui.model.names import compact, counted, name_key, quoted
from drspp_gui.model.origin import Origins, cell_name
from drspp_gui.model.units import METRES_A_SECOND_IN

_TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|totale|sum|summe|gesamt|average|mean|count)( \(.*\))?:?"
)
_HEADER_ROWS = 50
_CELLS_TO_TELL_NUMBERS = 200
TOP_ROWS = LOOKED_AT + 60  # with room for what stands above the header
_NOTES = ("note", "notes", "comment", "comments", "help", "meaning", "description", "remarks")


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    grid: Grid
    titles: Objects  # the header row as typed
    headers: list[Header]
    columns: dict[str, int]  # where each known column is among the grid's
    others: list[int]  # unknown columns that may hold samples
    cells: Objects
    filled: Bools
    row_numbers: Ints
    parent: "Table | None" = None  # the table that this one was derived from
    passed_over: list[int] = field(default_factory=list)  # the columns of a log that have no use
    guesses: list[str] = field(default_factory=list)  # about its columns, for the user to confirm

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def statuses(self) -> list[int]:
        """The one role that several columns may share: Cancelled and Diverted, say."""
        return [index for index, header in enumerate(self.headers) if header.column == "status"]

    def only(self, rows: Bools) -> "Table":
        if rows.all():
            return self
        kept = {name: getattr(self, name)[rows] for name in ("cells", "filled", "row_numbers")}
        return replace(self, **kept)

    def derived(
        self, sheet: Sheet, columns: Mapping[str, tuple[int, Objects]], row_numbers: Ints
    ) -> "Table":
        """A table of other cells. Each column says which of this table's it stands for."""
        places = [index for index, _ in columns.values()]
        grid = replace(self.grid, column_numbers=self.grid.column_numbers[places])
        grid.header_row = self.grid.header_row
        cells = np.column_stack([cells for _, cells in columns.values()])
        headers = [self.headers[index] for index in places]
        positions = {name: i for i, name in enumerate(columns)}
        return Table(
            sheet,
            grid,
            self.titles[places],
            headers,
            positions,
            [],
            cells,
            cells != "",
            row_numbers,
            self,
        )

    def holds_numbers(self, column: int) -> bool:
        """Going by its first cells. Dashes and the like may well outnumber them."""
        first = self.cells[self.filled[:, column], column][:_CELLS_TO_TELL_NUMBERS].tolist()
        texts = {cell for cell in first if isinstance(cell, str) and not parse_number(cell)}
        others = [cell for cell in first if cell not in texts]
        has_numbers = any(not isinstance(cell, bool | datetime.date) for cell in others)
        return has_numbers and len(texts) <= max(len(others) / 4, 2)

    def any_filled(self, columns: list[int]) -> Bools:
        return np.asarray(self.filled[:, columns].any(axis=1))

    def place(self, row: int, column: int) -> Place:
        """Row -1 is the header."""
        number = self.row_numbers[row] if row >= 0 else self.grid.header_row
        return self.grid.place(number or 1, self.grid.column_numbers[column])

    @property
    def origins(self) -> Origins:
        numbers = {name: int(self.grid.column_numbers[i]) for name, i in self.columns.items()}
        source = self.grid.source(numbers)
        return Origins((source,), np.zeros(len(self), np.int64), self.row_numbers)


def top_of(grid: Grid, row_count: int) -> Grid:
    """These first rows, as a grid that has no others."""
    rows = slice(row_count)
    kept = {name: getattr(grid, name)[rows] for name in ("cells", "filled", "row_numbers")}
    return replace(grid, **kept, bulk=None)


def headers_found(titles: Objects, role: str = "ROLE") -> str:
    listed = ", ".join(quoted(title) for title in titles[:25] if title != "")
    return f"The headers are {listed}. Say which is which with --column {role}=HEADER."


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
    _choose_columns(table, log)
    _review_other_columns(table, log)
    if _lacking(table):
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


def _choose_columns(table: Table, log: FindingLog) -> None:
    headers = table.headers
    for index in sorted(range(len(headers)), key=lambda index: headers[index].rank):
        name = headers[index].column
        if name is None:
            continue
        rival = table.columns.setdefault(name, index)
        if table.sheet is SAMPLES:
            unsure = name == "value"
        else:
            unsure = headers[rival].rank > 0 and table.sheet.column(name).kind in NUMERIC
        if (
            rival != index
            and name != "status"
            and (unsure or headers[rival].rank == headers[index].rank)
        ):
            other = f"{quoted(table.titles[rival])} in {table.place(-1, rival).cell}"
            message = (
                f"{quoted(table.titles[index])} and {other} could both be {name}. Rename one, or "
                f"choose with --column {name}=HEADER."
            )
            log.add("error", Code.COLUMN_IN_DOUBT, table.place(-1, index), message)


def _how_to_use(header: Header) -> str:
    """For a further column of Arcs that sums up its trips."""
    percentile = re.fullmatch(r"(?:p|q|percentile)(\d\d)|(\d\d)(?:th)?percentile", header.compact)
    if percentile:
        above = 100 - int(percentile[1] or percentile[2])
        return f"To use it, list each figure in Intervals under low, with a p_max of {above}%."
    if header.compact in ("mean", "average", "avg"):
        return "If no arc averages more than its figure, head it mean_max."
    return ""


def _report_ignored(table: Table, columns: list[int], log: FindingLog) -> None:
    """On Arcs, one of numbers has a use after all."""
    numeric = []
    for index in columns:
        title = table.titles[index]
        advice = _how_to_use(table.headers[index]) if table.sheet is ARCS else ""
        if title == "":
            first = table.place(int(table.filled[:, index].argmax()), index)
            message = "This cell's column has no header, and is ignored."
            log.add("warning", Code.COLUMN_IGNORED, first, message)
        elif table.sheet is ARCS and not advice and table.holds_numbers(index):
            if not words_of(str(title)) & SECOND_COSTS:
                numeric.append(index)
        else:
            severity: Severity = "info" if table.headers[index].compact in _NOTES else "warning"
            message = f"The column {quoted(title)} is ignored. {advice}".strip()
            log.add(severity, Code.COLUMN_IGNORED, table.place(-1, index), message)
    if numeric:
        titles = ", ".join(quoted(table.titles[index]) for index in numeric)
        message = f"Not part of the cost, and used only in a limit or a trade-off: {titles}."
        log.add("info", Code.COLUMN_IGNORED, table.place(-1, numeric[0]), message)


def _review_other_columns(table: Table, log: FindingLog) -> None:
    sheet = table.sheet
    numbers = table.grid.column_numbers
    absent = [column for column in sheet.columns if column.name not in table.columns]
    names = {
        s: c.name
        for c in absent
        if c.in_template and first_format_of(sheet, c.name) == 1
        for s in c.spellings
        if s == c.spellings[0] or len(s) > 5
    }
    is_wide = sheet is SAMPLES and not has_cost(table.columns)
    ignored = []
    is_log = sheet is SAMPLES and is_timed(table.columns)
    is_typed = not is_log and not table.grid.is_export
    used = {*table.columns.values(), *table.statuses}
    for index, title in enumerate(table.titles):
        if index in used:
            continue
        header = table.headers[index]
        if header.rank == CHOSEN:
            continue
        may_be_misspelt = (
            is_typed and header.column is None and header.unit not in METRES_A_SECOND_IN
        )
        spelling = near_miss(header.compact, names) if may_be_misspelt and not is_wide else None
        if is_wide and (title != "" or numbers[index] - 1 == numbers[index - 1]):
            table.others.append(index)
        elif isinstance(title, BadCell):
            message = f"This header shows {title}. Type the column's name."
            log.add("error", Code.CELL_ERROR, table.place(-1, index), message)
        elif spelling is not None:
            table.columns.setdefault(names[spelling], index)  # so that its cells are checked too
            message = f"{quoted(title)} is not a column of {sheet.name}. Did you mean "
            log.add(
                "error",
                Code.COLUMN_MISSPELT,
                table.place(-1, index),
                f"{message}{quoted(names[spelling])}?",
            )
        elif table.filled[:, index].any() and not (sheet is SETTINGS and header.compact in _NOTES):
            ignored.append(index)
    if table.grid.is_export:
        ignored.clear()
    if is_log and ignored:  # a log is expected to hold much else
        table.passed_over.extend(ignored)
        titles = ", ".join(quoted(table.titles[index]) for index in ignored[:20])
        log.add(
            "info",
            Code.COLUMNS_PASSED_OVER,
            table.place(-1, ignored[0]),
            f"Columns that are not used: {titles}.",
        )
    _report_ignored(table, [] if is_log else ignored[:20], log)
    for column in _lacking(table) if len(table) else ():
        message = (
            f"{sheet.name} needs a column {quoted(column.name)}. {column.help} "
            f"{headers_found(table.titles)}"
        )
        log.add("error", Code.COLUMN_MISSING, table.place(-1, min(used)), message)


def names_arcs_for_scenarios(roles: Collection[str]) -> bool:
    return "scenario" in roles and ("arc" in roles or "street" in roles)


def _lacking(table: Table) -> list[Column]:
    if table.sheet is ARCS and names_arcs_for_scenarios(table.columns):
        return []
    return [c for c in table.sheet.columns if c.required and c.name not in table.columns]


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
