"""Excel's XML Spreadsheet 2003, which web systems often call .xls."""

import datetime
from contextlib import suppress
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from drspp_gui.inputs.formats.grid import UNCALCULATED, BadCell, Grid, Merge, Position
from drspp_gui.inputs.formats.limits import MOST_ROWS
from drspp_gui.inputs.formats.markup import whole_number
from drspp_gui.inputs.formats.number_formats import NumberFormat

_MOST_COLUMNS = 16_384


def open_book(root: Element) -> dict[str, Any]:
    styles = {style.get("ID"): style for style in root.iterfind("Styles/Style")}
    return {
        sheet.get("Name", "Sheet"): partial(_read, sheet, styles)
        for sheet in root.iterfind("Worksheet")
    }


def _read(sheet: Element, styles: dict[str | None, Element]) -> Grid:
    values: dict[Position, object] = {}
    merges = []
    hidden = []
    struck = set()
    row = 0
    for line in sheet.iterfind("Table/Row"):
        row = whole_number(line.get("Index"), row + 1, MOST_ROWS)
        column = 0
        if line.get("Hidden") == "1":
            hidden.append(row)
        for cell in line.iterfind("Cell"):
            column = whole_number(cell.get("Index"), column + 1, _MOST_COLUMNS)
            style = styles.get(cell.get("StyleID"), cell)
            value = _value(cell, style)
            if value != "":
                values[row, column] = value
                struck |= {row} if style.find("Font[@StrikeThrough='1']") is not None else set()
            down = whole_number(cell.get("MergeDown"), 0, _MOST_COLUMNS)
            across = whole_number(cell.get("MergeAcross"), 0, _MOST_COLUMNS)
            merges += [Merge(row, column, row + down, column + across)] * bool(down or across)
            column += across
    grid = Grid.from_cells(values)
    grid.merges = merges
    grid.hidden_rows = hidden
    grid.struck_rows = sorted(struck)
    grid.is_hidden = "Hidden" in sheet.findtext("WorksheetOptions/Visible", "")
    return grid


def _value(cell: Element, style: Element) -> object:
    data = cell.find("Data")
    if data is None:
        return UNCALCULATED if "Formula" in cell.attrib else ""
    kind = data.get("Type")
    text = "".join(data.itertext())
    with suppress(ValueError, OverflowError):
        if kind == "Number":
            pattern = next((each.get("Format", "") for each in style.iterfind("NumberFormat")), "")
            return NumberFormat.of(pattern.replace("Percent", "0%")).shown(float(text))
        if kind == "DateTime":
            return datetime.datetime.fromisoformat(text)
    return BadCell(text) if kind == "Error" else text == "1" if kind == "Boolean" else text
