"""Excel 97–2003 workbooks, through xlrd, which tells error values from blanks."""

import datetime
import io
import re
from functools import partial
from typing import Any

import xlrd

from drspp_gui.workbook.grid import BadCell, Grid, Merge, Percent, Position


def error_cell(code: int) -> BadCell:
    return BadCell(xlrd.error_text_from_code.get(code, "#VALUE!"))


def open_book(content: bytes) -> dict[str, Any]:
    workbook = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {sheet.name: partial(_read, workbook, sheet) for sheet in workbook.sheets()}


def _read(workbook: Any, sheet: Any) -> Grid:
    values: dict[Position, object] = {}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.value != "":
                values[row + 1, column + 1] = _value(workbook, cell)
    grid = Grid.from_cells(values)
    grid.merges = [
        Merge(top + 1, left + 1, bottom, right) for top, bottom, left, right in sheet.merged_cells
    ]
    grid.hidden_rows = [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden]
    return grid


def _value(workbook: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell.value
    pattern = workbook.format_map[workbook.xf_list[cell.xf_index].format_key].format_str or ""
    shown = re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", pattern.lower())
    if re.search(r"\[[hms]+\]|[hm]:[ms]", shown) and not re.search("[dy]", shown):
        return datetime.timedelta(days=cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
        return xlrd.xldate_as_datetime(cell.value, workbook.datemode)
    return Percent(cell.value) if "%" in shown else float(cell.value)
