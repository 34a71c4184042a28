"""The columns of Arcs that hold numbers, for limits and trade-offs."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.schema.sheets import NUMERIC
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.number_reader import NumberReader, form_in_header
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.model.arrays import Ints, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, TroubleError
from drspp_gui.model.limits import ArcColumn
from drspp_gui.model.names import key_words, name_key, name_text, quoted
from drspp_gui.model.origin import Origins
from drspp_gui.model.units import METRES_A_SECOND_IN, METRES_IN, SECONDS_IN, known_unit

_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_SIZES = METRES_IN, METRES_A_SECOND_IN, SECONDS_IN


def read_arc_columns(sheets: Sequence[Cells], origins: Origins) -> list[ArcColumn]:
    """For the arcs that stand in these rows."""
    tables = [cells.table for cells in sheets]
    known: list[ArcColumn] = []
    for table in tables:
        known += [_heading(table, index) for index in other_numeric_columns(table, known)]
    rows = _rows_among(tables, origins) if known else no_ints()
    columns = []
    for column in known:
        parts = [read_arc_column(cells, column, known) for cells in sheets]
        whole = replace(
            column,
            values=np.concatenate([part.values for part in parts]),
            faults=np.concatenate([part.faults for part in parts]),
            origins=Origins.joined([part.origins for part in parts]),
        )
        columns.append(whole.take(rows))
    return columns


def other_numeric_columns(table: Table, known: Sequence[ArcColumn]) -> list[int]:
    taken = {_place_of(column, table, known) for column in known}
    return [i for i in range(len(table.titles)) if i not in taken and _can_be_added_up(table, i)]


def _heading(table: Table, index: int) -> ArcColumn:
    unit = table.headers[index].unit or ""
    return ArcColumn(name_text(table.titles[index]), _role_of(table, index), unit)


def _place_of(column: ArcColumn, table: Table, known: Sequence[ArcColumn]) -> int | None:
    """Another file may head the same column a little differently: Toll for Toll (EUR)."""
    keys = list(map(name_key, table.titles))
    if name_key(column.title) in keys:
        return keys.index(name_key(column.title))
    if column.role in table.columns:
        return table.columns[column.role]
    alike = [index for index, key in enumerate(keys) if _are_alike(key, column.title)]
    is_clear = len(alike) == 1 and sum(_are_alike(keys[alike[0]], c.title) for c in known) == 1
    return alike[0] if is_clear else None


def _are_alike(title: str, other: str) -> bool:
    """But for their units, or for brackets that only one of them has."""
    whole, outside = (_words(text) for text in (title, _BRACKETS.sub("", title)))
    other_whole, other_outside = (_words(text) for text in (other, _BRACKETS.sub("", other)))
    return bool(whole) and (whole in (other_whole, other_outside) or outside == other_whole)


def _words(title: str) -> list[str]:
    return [word for word in key_words(title) if not known_unit(word)]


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


def read_arc_column(cells: Cells, column: ArcColumn, known: Sequence[ArcColumn]) -> ArcColumn:
    """Its figures are in the column's own unit. All are blank if this table lacks it."""
    table = cells.table
    faults = np.full(len(table), None)
    index = _place_of(column, table, known)
    if index is None:
        return ArcColumn(values=np.full(len(table), np.nan), faults=faults, origins=cells.origins)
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
    if own_unit and column.unit and own_unit != column.unit:
        sizes = next((each for each in _SIZES if {own_unit, column.unit} <= each.keys()), None)
        if sizes:
            values *= sizes[own_unit] / sizes[column.unit]
        else:
            mixed = (
                f"This is in {quoted(own_unit)}, but {column.title} is in {quoted(column.unit)}."
            )
            faults[table.filled[:, index]] = TroubleError(Code.UNITS_MIXED, mixed)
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
