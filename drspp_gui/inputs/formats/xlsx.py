"""xlsx and xlsm: calamine for speed, and a look at the XML for what calamine passes over."""

import io
import re
import warnings
from functools import partial
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from drspp_gui.inputs.formats.grid import Grid, Percent, Position
from drspp_gui.inputs.formats.markup import parse_xml, whole_number
from drspp_gui.inputs.formats.number_formats import NumberFormat
from drspp_gui.inputs.formats.sheet_xml import SheetXml
from drspp_gui.inputs.schema.headers import is_percent_header
from drspp_gui.model.names import compact

TYPE_OF_SHEET = "/worksheet"
_STRICT = b"http://purl.oclc.org/ooxml/"
_TRANSITIONAL = {
    b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}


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
    if _STRICT in archive.read("xl/workbook.xml")[:2000]:
        content = _as_transitional(archive)
        archive = ZipFile(io.BytesIO(content))
    formats, struck = _styles(archive)
    parts = sheet_parts(archive, "xl/_rels/workbook.xml.rels")
    index = archive.read("xl/workbook.xml")
    awaits_calculation = bool(re.search(rb'fullCalcOnLoad="(1|true)"', index))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def read(name: str, part: str, is_hidden: bool) -> Grid:
        xml = SheetXml(archive.read(part))
        grid = None if xml.is_sparse() else calamine_grid(workbook, name)
        if grid is None or any(map(is_percent_header, grid.cells[:50, :50].flat)):
            grid = _openpyxl_grid(content, name)
        grid = grid.overlaid(xml.bad_cells(awaits_calculation))
        information = {
            style: own for style, own in formats.items() if own.changes_the_meaning or own.digits
        }
        numbers = [
            (at, information[style], number)
            for at, style, number in xml.styled(information)
            if number is not None
        ]
        grid = grid.overlaid(
            {at: own.shown(number) for at, own, number in numbers if own.changes_the_meaning}
        )
        if compact(name).startswith("interval"):  # where a per cent below 1 may be a slip
            in_percent = xml.styled({style for style, own in formats.items() if own.is_percent})
            grid = grid.overlaid({at: Percent(p) for at, _, p in in_percent if p and p < 0.01})
        grid.padded = frozenset(filter(None, (own.padded(number) for _, own, number in numbers)))
        grid.struck_rows = sorted({row for (row, _), _, _ in xml.styled(struck)})
        grid.is_hidden = is_hidden
        grid.merges = xml.merges()
        grid.hidden_rows = xml.hidden_rows()
        return grid

    book = {}
    for sheet in ElementTree.fromstring(index).iterfind("{*}sheets/{*}sheet"):
        relation = next(value for key, value in sheet.items() if key.endswith("}id"))
        if relation in parts:
            book[sheet.attrib["name"]] = partial(
                read,
                sheet.attrib["name"],
                parts[relation],
                sheet.get("state", "visible") != "visible",
            )
    return book


def _as_transitional(archive: ZipFile) -> bytes:
    """Strict Open XML differs in its namespaces, which our libraries do not know."""
    content = io.BytesIO()
    with ZipFile(content, "w") as copy:
        for name in archive.namelist():
            member = archive.read(name)
            for ending, namespace in _TRANSITIONAL.items():
                member = member.replace(_STRICT + ending, namespace)
            copy.writestr(name, member)
    return content.getvalue()


def _styles(archive: ZipFile) -> tuple[dict[int, NumberFormat], set[int]]:
    """Each style's number format, and the styles that strike their text out."""
    if "xl/styles.xml" not in archive.namelist():
        return {}, set()
    root = parse_xml(archive.read("xl/styles.xml"))
    codes = {
        each.get("numFmtId"): each.get("formatCode", "") for each in root.iterfind("numFmts/numFmt")
    }
    strikes = [
        any(s.get("val", "1") not in ("0", "false") for s in font.iterfind("strike"))
        for font in root.iterfind("fonts/font")
    ]
    fonts = {str(number) for number, is_struck in enumerate(strikes) if is_struck}
    styles = root.findall("cellXfs/xf")
    keys = (style.get("numFmtId") for style in styles)
    formats = (NumberFormat.of(codes.get(key, whole_number(key, 0, 999))) for key in keys)
    return dict(enumerate(formats)), {
        number for number, s in enumerate(styles) if s.get("fontId") in fonts
    }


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
                value = cell.value
                if value is None:
                    continue
                if type(value) in (int, float):
                    shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
                    value = Percent(value) if "%" in shown else float(value)
                values[cell.row, cell.column] = value
    return Grid.from_cells(values)
