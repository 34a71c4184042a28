"""The columns of Arcs that hold numbers, for limits and trade-offs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.schema.sheets import NUMERIC
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.number_reader import NumberReader, form_in_header
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, TroubleError
from drspp_gui.model.limits import ArcColumn
from drspp_gui.model.names import name_key, name_text, quoted
from drspp_gui.model.origin import Origins


def read_arc_columns(sheets: Sequence[Cells], origins: Origins) -> list[ArcColumn]:
    """For the arcs that stand in these rows."""
    tables = [cells.table for cells in sheets]
    first_with: dict[str, tuple[Table, int]] = {}
    for table in tables:
        for index in range(len(table.titles)):
            if _can_be_added_up(table, index):
                first_with.setdefault(name_key(table.titles[index]), (table, index))
    if not first_with:
        return []
    rows = _rows_among(tables, origins)
    columns = []
    for key, (table, index) in first_with.items():
        parts = [read_arc_column(cells, key) for cells in sheets]
        whole = ArcColumn(
            name_text(table.titles[index]),
            _role_of(table, index),
            table.headers[index].unit or "",
            np.concatenate([part.values for part in parts]),
            np.concatenate([part.faults for part in parts]),
            Origins.joined([part.origins for part in parts]),
        )
        columns.append(whole.take(rows))
    return columns


def _role_of(table: Table, index: int) -> str:
    return next((role for role, own in table.columns.items() if own == index), "")


def _can_be_added_up(table: Table, index: int) -> bool:
    role = _role_of(table, index)
    is_of_an_end = role.startswith(("from_", "to_"))
    if role and (is_of_an_end or table.sheet.column(role).kind not in NUMERIC):
        return False
    is_titled = isinstance(table.titles[index], str) and table.titles[index] != ""
    return is_titled and table.holds_numbers(index)


def _rows_among(tables: Sequence[Table], origins: Origins) -> Ints:
    """Where each origin stands, with the tables one after another."""
    rows = np.zeros(len(origins.row), np.int64)
    start = 0
    for table in tables:
        sheet = table.grid.file, table.grid.name
        is_own = np.array([(each.file, each.sheet) == sheet for each in origins.sources])
        own = is_own[origins.source] & np.isin(origins.row, table.row_numbers)
        order = np.argsort(table.row_numbers, kind="stable")
        rows[own] = start + order[np.searchsorted(table.row_numbers[order], origins.row[own])]
        start += len(table)
    return rows


def read_arc_column(cells: Cells, title: str) -> ArcColumn:
    """Its figures are in the column's own unit. All are blank if this table lacks it."""
    table = cells.table
    faults = np.full(len(table), None)
    keys = list(map(name_key, table.titles))
    if name_key(title) not in keys:
        return ArcColumn(values=np.full(len(table), np.nan), faults=faults, origins=cells.origins)
    index = keys.index(name_key(title))
    form = form_in_header(table.titles[index])
    units = UnitLedger("", FindingLog())
    reader = NumberReader("cost", units, lambda: cells.suspects_comma, form=form)
    values = reader.read(table.cells[:, index], table.filled[:, index])
    for code, complaints in reader.complaints.items():
        for row, message in complaints.items():
            faults[row] = TroubleError(code, message.replace("leave the cell blank", "0 for none"))
    own_unit = table.headers[index].unit or next(iter(reader.first_with_unit), "")
    for unit, row in reader.first_with_unit.items():
        if unit != own_unit:
            mixed = f"This is in {quoted(unit)}, but its column is in {quoted(own_unit)}."
            faults[row] = TroubleError(Code.UNITS_MIXED, mixed)
    negative = "A figure that a route adds up cannot be negative. Give 0 or more."
    faults[values < 0] = TroubleError(Code.NEGATIVE_VALUE, negative)
    values[faults.astype(bool)] = np.nan
    source = table.grid.source({"": int(table.grid.column_numbers[index])})
    return ArcColumn(
        values=values, faults=faults, origins=replace(cells.origins, sources=(source,))
    )


def with_twins_checked(column: ArcColumn, first_alike: Ints) -> ArcColumn:
    """Rows that count as one arc leave its figure in doubt, if they differ in it."""
    values = column.values.copy()
    faults = column.faults.copy()
    differs = (values != values[first_alike]) & ~np.isnan(values)
    for row in np.flatnonzero(differs).tolist():
        first = first_alike[row]
        twin = column.origins.place(row).seen_from(column.origins.place(first))
        advice = "If they are two roads, name them in a column headed arc."
        message = f"{twin} gives the same arc another {column.title}. {advice}"
        faults[first] = TroubleError(Code.LISTED_AGAIN, message)
        values[first] = np.nan
    return replace(column, values=values, faults=faults)
