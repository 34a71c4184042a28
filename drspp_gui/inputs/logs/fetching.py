"""Fetch the columns that a log uses, without its blank rows and repeated headers."""

from collections.abc import Callable, Sequence

import numpy as np

from drspp_gui.inputs.formats.grid import BadCell, Coded, Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.tables.log_roles import has_cost
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.table import Table
from drspp_gui.model.arrays import Bools, Ints, is_among, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.names import compact, name_text

HEADER_CHANGES = (
    "This row is a second header, which differs from the first. Keep the parts in files of their "
    "own, and open them together."
)


def fetch(
    table: Table, indexes: Sequence[int], log: FindingLog, control: Control
) -> tuple[Ints, list[Coded]]:
    """The rows' numbers in the file, and the columns."""
    numbers, columns = _data_rows(table, indexes, log, control)
    if table.grid.joined and "trip" in table.columns and "lat" not in table.columns:
        place = list(indexes).index(table.columns["trip"])
        columns[place] = _trips_by_file(columns[place], numbers, table.grid)
    return numbers, columns


def warn_of_unread(name: str | None, reason: str, log: FindingLog) -> None:
    log.add("warning", Code.FILE_IGNORED, Place(name), f"{reason} The answer is without it.")


def report_unread_parts(grid: Grid, log: FindingLog) -> None:
    for name, reason in grid.unread.items():
        warn_of_unread(name, reason, log)


def _in_bulk(
    grid: Grid, indexes: Sequence[int], log: FindingLog, control: Control
) -> tuple[Ints, list[Coded]]:
    assert grid.bulk is not None
    wanted = grid.column_numbers[list(indexes)].tolist()
    try:
        fetched = grid.bulk(grid.header_row or 1, wanted, control)
    except UnreadableFileError as error:
        if not grid.may_be_left_out or error.code == Code.TOO_LARGE:
            raise
        warn_of_unread(error.file or grid.file, str(error), log)
        return no_ints(), [Coded(np.array([""], object), no_ints()) for _ in indexes]
    report_unread_parts(grid, log)
    return fetched


def _trips_by_file(trips: Coded, numbers: Ints, grid: Grid) -> Coded:
    """Each file numbers its own trips, and may start again at 1."""
    trips = trips.distinct()
    starts = [part.rows_before for part in grid.parts]
    file = np.searchsorted(starts, numbers) - 1
    pairs, code = np.unique(trips.code * np.int64(len(starts)) + file, return_inverse=True)
    trip, file = np.divmod(pairs, len(starts))
    if np.diff(trip).all():
        return trips
    cells = zip(trips.objects(trip).tolist(), file.tolist(), strict=True)
    names = [cell if _is_no_id(cell) else f"{name_text(cell)} ({own})" for cell, own in cells]
    return Coded(np.array(names, object), code.astype(np.int32))


def _is_no_id(cell: object) -> bool:
    return is_missing(cell) or isinstance(cell, BadCell)


def _data_rows(
    table: Table, indexes: Sequence[int], log: FindingLog, control: Control
) -> tuple[Ints, list[Coded]]:
    grid = table.grid
    if grid.bulk:
        numbers, columns = _in_bulk(grid, indexes, log, control)
    else:
        numbers = table.row_numbers
        columns = [Coded.of(table.cells[:, index]) for index in indexes]
    if not has_cost(table.columns) or not len(numbers):
        return numbers, columns
    headers = _header_rows(table, columns)
    for row in headers[:100].tolist():
        for index, column in zip(indexes, columns, strict=True):
            if compact(column.cell(row)) != compact(table.titles[index]):
                place = grid.place(numbers[row], grid.column_numbers[index])
                log.add("error", Code.HEADER_CHANGES, place, HEADER_CHANGES)
                break
    blanks = _rows_where_all(columns, _is_blank)
    if not len(headers) + len(blanks):
        return numbers, columns
    kept = np.ones(len(numbers), bool)
    kept[np.append(headers, blanks)] = False
    return numbers[kept], [column.take(kept) for column in columns]


def passing(column: Coded, test: Callable[[object], bool]) -> Bools:
    """The rows whose cell passes."""
    passes = np.array(list(map(test, column.objects().tolist())), bool)
    return is_among(column.code, np.flatnonzero(passes))


def _is_blank(cell: object) -> bool:
    return cell == ""


def _header_rows(table: Table, columns: list[Coded]) -> Ints:
    """Files that are joined end to end keep their headers."""
    titles = set(map(compact, table.titles.tolist())) - {""}

    def is_title(cell: object) -> bool:
        return isinstance(cell, str) and not is_missing(cell) and compact(cell) in titles

    return _rows_where_all(columns, is_title)


def _rows_where_all(columns: list[Coded], test: Callable[[object], bool]) -> Ints:
    """The column with the fewest distinct cells is asked first, and seldom leaves any row."""
    first, *others = sorted(columns, key=lambda column: len(column.values))
    rows = np.flatnonzero(passing(first, test))
    for column in others:
        codes, places = np.unique(column.code[rows], return_inverse=True)
        rows = rows[passing(Coded(column.values[codes], places), test)]
    return rows
