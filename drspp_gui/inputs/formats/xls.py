"""Excel 97–2003 workbooks, through xlrd, which tells error values from blanks."""

import io
from functools import partial
from typing import Any

import xlrd

from drspp_gui.inputs.formats.grid import BadCell, Grid, Merge, Position
from drspp_gui.inputs.formats.number_formats import NumberFormat


def error_cell(code: int) -> BadCell:
    return BadCell(xlrd.error_text_from_code.get(code, "#VALUE!"))


def open_book(content: bytes) -> dict[str, Any]:
    workbook = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: partial(_read, workbook, sheet) for sheet in workbook.sheets()}


def _read(workbook: Any, sheet: Any) -> Grid:
    values: dict[Position, object] = {}
    struck = set()
    padded = set()
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.value != "":
                values[row + 1, column + 1] = _value(workbook, cell)
                if workbook.font_list[workbook.xf_list[cell.xf_index].font_index].struck_out:
                    struck.add(row + 1)
                if cell.ctype == xlrd.XL_CELL_NUMBER:
                    padded.add(_format(workbook, cell).padded(cell.value) or "")
    grid = Grid.from_cells(values)
    grid.merges = [
        Merge(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells
    ]
    grid.hidden_rows = [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden]
    grid.struck_rows = sorted(struck)
    grid.padded = frozenset(padded - {""})
    grid.is_hidden = bool(sheet.visibility)
    return grid


def _value(workbook: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell.value
    pattern = _format(workbook, cell)
    if (
        cell.ctype == xlrd.XL_CELL_DATE
        and not pattern.changes_the_meaning
        and 0 <= cell.value < 2_900_000
    ):
        return xlrd.xldate_as_datetime(cell.value, workbook.datemode)
    return pattern.shown(float(cell.value))


def _format(workbook: Any, cell: Any) -> NumberFormat:
    return NumberFormat.of(
        workbook.format_map[workbook.xf_list[cell.xf_index].format_key].format_str or ""
    )
