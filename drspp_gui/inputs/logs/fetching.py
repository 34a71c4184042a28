"""Fetch the columns that a log uses, without its blank rows and repeated headers."""

from collections.abc import Callable, Sequence

import numpy as np

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.tables.log_roles import has_cost
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.table import Table
from drspp_gui.model.arrays import Bools, Ints, is_among
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import compact

HEADER_CHANGES = (
    "This row is a second header, which differs from the first. Keep the parts in files of their "
    "own, and open them together."
)


def fetch(
    table: Table, indexes: Sequence[int], log: FindingLog, control: Control
) -> tuple[Ints, list[Coded]]:
    """The rows' numbers in the file, and the columns."""
    grid = table.grid
    if grid.bulk:
        wanted = grid.column_numbers[list(indexes)].tolist()
        numbers, columns = grid.bulk(grid.header_row or 1, wanted, control)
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
