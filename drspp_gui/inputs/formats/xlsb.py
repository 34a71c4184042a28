"""xlsb: calamine for the values, and a pass over the records for errors, merges and extent."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from drspp_gui.inputs.formats.grid import Grid, Merge, Position
from drspp_gui.inputs.formats.limits import MOST_CELLS, UnreadableFileError
from drspp_gui.inputs.formats.xls import error_cell
from drspp_gui.inputs.formats.xlsx import calamine_grid, sheet_parts
from drspp_gui.model.codes import Code

# Record types, from [MS-XLSB] 2.3.
_ROW = 0
_SHEET = 156
_MERGE = 176
_VALUES = range(2, 12)
_ERRORS = (3, 11)
_ROW_IS_HIDDEN = 0x10


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    position = 0

    def number() -> int:
        nonlocal position
        value = shift = 0
        while True:
            byte = data[position]
            value = value | (byte & 0x7F) << shift
            shift = shift + 7
            position = position + 1
            if byte < 0x80:
                return value

    while position < len(data):
        kind = number()
        size = number()
        yield kind, data[position : position + size]
        position += size


def _text(record: bytes, start: int) -> tuple[str, int]:
    end = start + 4 + 2 * max(struct.unpack_from("<i", record, start)[0], 0)
    return record[start + 4 : end].decode("utf-16-le"), end


def open_book(content: bytes, archive: ZipFile) -> dict[str, Any]:
    parts = sheet_parts(archive, "xl/_rels/workbook.bin.rels")
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    book = {}
    for kind, record in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            relation, end = _text(record, 8)
            name, _ = _text(record, end)
            if relation in parts:
                book[name] = partial(_read, workbook, name, archive, parts[relation], record[0] > 0)
    return book


def _read(
    workbook: CalamineWorkbook, name: str, archive: ZipFile, part: str, is_hidden: bool
) -> Grid:
    errors: dict[Position, object] = {}
    merges = []
    hidden_rows = []
    row = height = width = 0
    for kind, record in _records(archive.read(part)):
        if kind == _ROW:
            row = int.from_bytes(record[:4], "little") + 1
            if record[11] & _ROW_IS_HIDDEN:
                hidden_rows.append(row)
        elif kind in _VALUES:
            column = int.from_bytes(record[:4], "little") + 1
            height = row
            width = max(width, column)
            if kind in _ERRORS:
                errors[row, column] = error_cell(record[8])
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack("<4I", record)
            merges.append(Merge(top + 1, left + 1, bottom + 1, right + 1))
    if height * width > MOST_CELLS:
        raise UnreadableFileError(
            Code.TOO_LARGE,
            f"Sheet {name} has a cell far away from the rest. Delete it (Ctrl+End finds it), or "
            "save the workbook as .xlsx.",
        )
    grid = calamine_grid(workbook, name).overlaid(errors)
    grid.merges = merges
    grid.hidden_rows = hidden_rows
    grid.shows_percent = False
    grid.is_hidden = is_hidden
    return grid
