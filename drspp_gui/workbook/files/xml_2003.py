"""Excel's XML Spreadsheet 2003, which web systems often call .xls."""

import datetime
from contextlib import suppress
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from drspp_gui.workbook.files.markup import whole_number
from drspp_gui.workbook.files.number_formats import NumberFormat
from drspp_gui.workbook.grid import UNCALCULATED, BadCell, Grid, Merge, Position
from drspp_gui.workbook.limits import MOST_ROWS

_MOST_COLUMNS = 16_384


def open_book(root: Element) -> dict[str, Any]:
    styles = {style.get("ID"): style for style in root.iterfind("Styles/Style")}
    return {
        sheet.get("Name", "Sheet"): partial(_read, sheet, styles)
        for sheet in root.iterfind("Worksheet")
    }


def _read(sheet: Element, styles: dict[str | None, Element]) -> Grid:
    values: dict[Position, object] = {}
    merges, hidden, struck, row = [], [], set(), 0
    for line in sheet.iterfind("Table/Row"):
        row, column = whole_number(line.get("Index"), row + 1, MOST_ROWS), 0
        hidden += [row] * (line.get("Hidden") == "1")
        for cell in line.iterfind("Cell"):
            column, style = (
                whole_number(cell.get("Index"), column + 1, _MOST_COLUMNS),
                styles.get(cell.get("StyleID"), cell),
            )
            if (value := _value(cell, style)) != "":
                values[row, column] = value
                struck |= {row} if style.find("Font[@StrikeThrough='1']") is not None else set()
            down, across = (
                whole_number(cell.get(way), 0, _MOST_COLUMNS)
                for way in ("MergeDown", "MergeAcross")
            )
            merges += [Merge(row, column, row + down, column + across)] * bool(down or across)
            column += across
    grid = Grid.from_cells(values)
    grid.merges, grid.hidden_rows, grid.struck_rows = merges, hidden, sorted(struck)
    grid.is_hidden = "Hidden" in sheet.findtext("WorksheetOptions/Visible", "")
    return grid


def _value(cell: Element, style: Element) -> object:
    if (data := cell.find("Data")) is None:
        return UNCALCULATED if "Formula" in cell.attrib else ""
    kind, text = data.get("Type"), "".join(data.itertext())
    with suppress(ValueError, OverflowError):
        if kind == "Number":
            pattern = next((each.get("Format", "") for each in style.iterfind("NumberFormat")), "")
            return NumberFormat.of(pattern.replace("Percent", "0%")).shown(float(text))
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text)
    return BadCell(text) if kind == "Error" else text == "1" if kind == "Boolean" else text
