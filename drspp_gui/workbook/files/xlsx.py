"""xlsx and xlsm: calamine for speed, and a look at the XML for what calamine passes over."""

import io
import re
import warnings
from functools import partial
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from drspp_gui.workbook.files.sheet_xml import SheetXml
from drspp_gui.workbook.grid import Grid, Percent, Position
from drspp_gui.workbook.headers import is_percent_header

TYPE_OF_SHEET = "/worksheet"


def sheet_parts(archive: ZipFile, relations: str) -> dict[str, str]:
    """The archive member behind each relation that is a worksheet."""
    parts = {}
    for relation in ElementTree.fromstring(archive.read(relations)):
        target = relation.attrib["Target"]
        if relation.attrib["Type"].endswith(TYPE_OF_SHEET):
            parts[relation.attrib["Id"]] = target[1:] if target[0] == "/" else f"xl/{target}"
    return parts


def calamine_grid(workbook: CalamineWorkbook, name: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    top, left = sheet.start or (0, 0)
    return Grid.from_rows(sheet.to_python(skip_empty_area=True), top + 1, left + 1)


def open_book(content: bytes, archive: ZipFile) -> dict[str, Any]:
    parts = sheet_parts(archive, "xl/_rels/workbook.xml.rels")
    index = archive.read("xl/workbook.xml")
    awaits_calculation = bool(re.search(rb'fullCalcOnLoad="(1|true)"', index))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def read(name: str, part: str) -> Grid:
        xml = SheetXml(archive.read(part))
        grid = None if xml.is_sparse() else calamine_grid(workbook, name)
        if grid is None or any(map(is_percent_header, grid.cells[:50, :50].flat)):
            grid = _openpyxl_grid(content, name)
        grid = grid.overlaid(xml.bad_cells(awaits_calculation))
        grid.merges, grid.hidden_rows = xml.merges(), xml.hidden_rows()
        return grid

    book = {}
    for sheet in ElementTree.fromstring(index).iterfind("{*}sheets/{*}sheet"):
        relation = next(value for key, value in sheet.items() if key.endswith("}id"))
        if relation in parts:
            book[sheet.attrib["name"]] = partial(read, sheet.attrib["name"], parts[relation])
    return book


def _openpyxl_grid(content: bytes, name: str) -> Grid:
    """Slower, but it sees number formats, and a far-away cell costs it no memory."""
    import openpyxl

    values: dict[Position, object] = {}
    with warnings.catch_warnings(action="ignore"):
        workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheet: Any = workbook[name]
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            for cell in row:
                if (value := cell.value) is None:
                    continue
                if type(value) in (int, float):
                    shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
                    value = Percent(value) if "%" in shown else float(value)
                values[cell.row, cell.column] = value
    return Grid.from_cells(values)
