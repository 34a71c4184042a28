"""A square table with the same places along the top and down the side is a network."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from drspp_gui.inputs.formats.grid import BadCell, Grid
from drspp_gui.inputs.schema.headers import Header, read_headers
from drspp_gui.inputs.schema.sheets import ARCS
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.log_roles import could_be_cost
from drspp_gui.inputs.tables.table import Table
from drspp_gui.model.arrays import no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.names import compact, name_key, quoted
from drspp_gui.model.origin import cell_name

MATRIX_ENDS = {"min": "min", "minimum": "min", "max": "max", "maximum": "max"}
_NO_ARC = frozenset(["", "-", "–", "—", "x", "inf", "∞", "na", "n/a"])
_TOP_ROWS = 10


def _corner(grid: Grid) -> tuple[int, int] | None:
    """The row of the places along the top, and the column of those down the side."""
    for top, left in itertools.product(
        range(min(len(grid.cells) - 2, _TOP_ROWS)), range(min(grid.cells.shape[1] - 2, 2))
    ):
        across = [name_key(cell) for cell in grid.cells[top, left + 1 :] if cell != ""]
        down = [name_key(cell) for cell in grid.cells[top + 1 : top + 1 + len(across), left]]
        if len(set(across)) == len(across) > 1 and set(across) == set(down):
            return top, left
    return None


def is_matrix(grid: Grid) -> bool:
    corner = _corner(grid)
    if corner is None:
        return False
    top, named = find_header(grid, ARCS)
    return top == corner[0] or not named >= {"from", "to"}  # places may be called A and B


def _entries(grid: Grid, log: FindingLog) -> dict[tuple[str, str], tuple[int, int]]:
    """Where the cost of each pair stands."""
    top, left = _corner(grid) or (0, 0)
    columns = [
        column for column in range(left + 1, grid.cells.shape[1]) if grid.filled[top, column]
    ]
    names = {column: name_key(grid.cells[top, column]) for column in columns}
    pairs = {
        (tail, names[column]): (row, column)
        for row in range(top + 1, top + 1 + len(columns))
        for tail in [name_key(grid.cells[row, left])]
        for column in columns
        if tail != names[column]
    }
    entries = {
        pair: at
        for pair, at in pairs.items()
        if not (isinstance(cell := grid.cells[at], str) and name_key(cell) in _NO_ARC)
    }
    zeros = [pair for pair, at in entries.items() if grid.cells[at] in (0, "0", "0.0")]
    if zeros and MATRIX_ENDS.get(compact(grid.name)) != "min":
        means_none = len(entries) == len(pairs)
        message = (
            "0 is taken to mean that there is no arc, as no cell is blank."
            if means_none
            else "0 is taken as a cost, as a blank means no arc."
        )
        log.add("warning", Code.ZERO_IN_MATRIX, _place(grid, entries[zeros[0]]), message)
        for pair in zeros if means_none else ():
            del entries[pair]
    return entries


def _place(grid: Grid, at: tuple[int, int]) -> Place:
    return Place(
        grid.file,
        grid.name,
        cell_name(int(grid.row_numbers[at[0]]), int(grid.column_numbers[at[1]])),
    )


def matrix_tables(grids: Sequence[Grid], log: FindingLog) -> list[Table]:
    """A table of arcs for each column, so that every cost keeps its own cell."""
    ends = {MATRIX_ENDS.get(compact(grid.name)): grid for grid in grids}
    if "min" in ends and "max" in ends:
        rest = [grid for grid in grids if grid not in (ends["min"], ends["max"])]
        return _tables(ends["max"], ends["min"], log) + matrix_tables(rest, log)
    return [table for grid in grids for table in _tables(grid, None, log)]


def _tables(grid: Grid, of_min: Grid | None, log: FindingLog) -> list[Table]:
    top, left = _corner(grid) or (0, 0)
    entries = _entries(grid, log)
    least = {}
    grid.header_row = int(grid.row_numbers[top])
    for pair, at in _entries(of_min, log).items() if of_min else ():
        assert of_min is not None
        cell = of_min.cells[at]
        if isinstance(cell, (bool, BadCell)) or not could_be_cost(cell):
            log.add(
                "error", Code.NOT_A_NUMBER, _place(of_min, at), f"{quoted(cell)} is not a number."
            )
        elif pair not in entries and cell not in (0, "0"):
            log.add(
                "error",
                Code.ARC_WITHOUT_COST,
                _place(of_min, at),
                f"{grid.name} has no cost for this pair. Give it one.",
            )
        least[pair] = cell if could_be_cost(cell) and not isinstance(cell, BadCell) else 0
    order = {name_key(cell): number for number, cell in enumerate(grid.cells[top])}
    is_triangle = len({order[tail] < order[head] for tail, head in entries}) == 1
    size = len({name for pair in entries for name in pair})
    is_triangle &= size > 2 and len(entries) == size * (size - 1) // 2
    if is_triangle:
        log.add(
            "warning",
            Code.DIRECTION_ASSUMED,
            _place(grid, (top, left)),
            "Just one half of this table is filled, so each cost is taken for both directions.",
        )
    unit = next(
        (
            h.unit
            for row in grid.cells[: top + 1, : left + 1]
            for h in read_headers(row.tolist(), ARCS)
            if h.unit
        ),
        None,
    )
    headers = [Header(None, 0, unit, "")] * grid.cells.shape[1]
    whole = Table(
        ARCS, grid, grid.cells[top], headers, {}, [], grid.cells[:0], grid.filled[:0], no_ints()
    )
    by_column = defaultdict(list)
    tables = []
    for pair, (row, column) in entries.items():
        by_column[column].append((row, least.get(pair, "")))
    for column, found in sorted(by_column.items()):
        rows = [row for row, _ in found]
        cells = {
            "from": (left, grid.cells[rows, left]),
            "to": (column, np.full(len(rows), grid.cells[top, column], object)),
        }
        cells["max" if of_min else "cost"] = column, grid.cells[rows, column]
        if of_min:
            cells["min"] = column, np.array([cell for _, cell in found], object)
        cells["two_way"] = column, np.full(len(rows), is_triangle, object)
        tables.append(whole.derived(ARCS, cells, grid.row_numbers[rows]))
    return tables
