"""OpenDocument spreadsheets. Calamine reads their error values as blanks, so we read the XML."""

import datetime
import re
from functools import partial
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from drspp_gui.inputs.formats.grid import UNCALCULATED, BadCell, Grid, Merge, Percent, Position
from drspp_gui.inputs.formats.limits import check_size

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class _Sheet:
    def __init__(self, styles: dict[str, str]) -> None:
        self.styles = styles
        self.struck_rows: list[int] = []
        self.is_hidden = False
        self.values: dict[Position, object] = {}
        self.merges: list[Merge] = []
        self.hidden_rows: list[int] = []
        self.row = 1

    def add(self, element: Element) -> None:
        height = _count(element, "rows-repeated")
        column = 1
        rows = range(self.row, self.row + height)
        for cell in element:
            width = _count(cell, "columns-repeated")
            value = _value(cell)
            if value != "":
                check_size(0, len(self.values) + height * width)
                columns = range(column, column + width)
                self.values.update({(r, c): value for r in rows for c in columns})
                self.struck_rows += [self.row] * (
                    self.styles.get(cell.get(f"{_TABLE}style-name", "")) == "struck"
                )
                down = _count(cell, "rows-spanned") - 1
                across = _count(cell, "columns-spanned") - 1
                if down or across:
                    self.merges.append(Merge(self.row, column, self.row + down, column + across))
            column += width
        if element.get(f"{_TABLE}visibility") in ("collapse", "filter"):
            self.hidden_rows += rows[:100_000]
        self.row += height

    def grid(self) -> Grid:
        grid = Grid.from_cells(self.values)
        grid.merges = self.merges
        grid.hidden_rows = self.hidden_rows
        grid.struck_rows = self.struck_rows
        grid.is_hidden = self.is_hidden
        return grid


def open_book(archive: ZipFile) -> dict[str, Any]:
    styles: dict[str, str] = {}
    book = {}
    sheet = _Sheet(styles)
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                sheet.add(element)
                element.clear()
            elif element.tag == f"{_STYLE}style":
                looks = {key: value for part in element for key, value in part.items()}
                is_struck = looks.get(f"{_STYLE}text-line-through-style", "none") != "none"
                is_hidden = looks.get(f"{_TABLE}display") == "false"
                styles[element.get(f"{_STYLE}name", "")] = (
                    "struck" if is_struck else ("hidden" if is_hidden else "")
                )
            elif element.tag == f"{_TABLE}table":
                sheet.is_hidden = styles.get(element.get(f"{_TABLE}style-name", "")) == "hidden"
                book[element.get(f"{_TABLE}name", "")] = partial(_Sheet.grid, sheet)
                sheet = _Sheet(styles)
    return book


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    is_formula = f"{_TABLE}formula" in cell.attrib
    if cell.get(f"{_CALC}value-type") == "error" or kind == "error":
        return BadCell(text or "#VALUE!")
    if is_formula and re.fullmatch(r"#N/A|#[A-Z/0]+[!?]|Err:\d+", text):
        return BadCell(text)
    if kind in ("float", "currency", "percentage"):
        return (Percent if kind == "percentage" else float)(cell.attrib[f"{_OFFICE}value"])
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
    match = _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"]) if kind == "time" else None
    if match:
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        duration = datetime.timedelta(days, seconds, hours=hours, minutes=minutes)
        return -duration if match[1] else duration
    return UNCALCULATED if is_formula and kind is None and not paragraphs else text
