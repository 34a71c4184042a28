"""Append the bulk of a long table to a saved workbook, many times quicker than openpyxl can."""

import io
import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from drspp_gui.content.parts import Value
from drspp_gui.model.bidi import with_marks
from drspp_gui.model.control import Control
from drspp_gui.output.text_cell import storable

_ROWS_AT_ONCE = 2_000
_NEEDS_CARE = re.compile("[&<>\x00-\x1f\u0590-\u08ff\ud800-\uffff]|_x")


@dataclass(frozen=True)
class Bulk:
    first_row: int
    styles: Sequence[int]  # openpyxl's style number for each column
    rows: Sequence[Sequence[Value]]

    def xml(self, control: Control) -> Iterator[bytes]:
        """Column by column, as most hold few distinct values. A cell's place is its turn."""
        for start in range(0, len(self.rows), _ROWS_AT_ONCE):
            control.check()
            rows = self.rows[start : start + _ROWS_AT_ONCE]
            numbers = range(self.first_row + start, self.first_row + start + len(rows))
            columns = [
                map(_cells(set(values), style).get, values, itertools.repeat(b"<c/>"))
                for values, style in zip(zip(*rows, strict=True), self.styles, strict=True)
            ]
            starts = (b'<row r="%d">' % number for number in numbers)
            ends = [b"</row>"] * len(rows)
            yield b"".join(map(b"".join, zip(starts, *columns, ends, strict=True)))


def _cells(values: set[Value], style: int) -> dict[Value, bytes]:
    texts = [value for value in values if isinstance(value, str) and value]
    is_plain = not _NEEDS_CARE.search("".join(texts)) and max(map(len, texts), default=0) < 9999
    safe = texts if is_plain else [escape(storable(with_marks(text))) for text in texts]
    of_text = b'<c s="%d" t="inlineStr"><is><t xml:space="preserve">%%b</t></is></c>' % style
    cells: dict[Value, bytes] = {
        text: of_text % shown.encode() for text, shown in zip(texts, safe, strict=True)
    }
    of_number = b'<c s="%d"><v>%%.15g</v></c>' % style  # Excel keeps 15 digits
    numbers = (v for v in values if isinstance(v, float | int) and math.isfinite(v))
    return cells | {number: of_number % number for number in numbers}


def with_bulk(workbook: bytes, by_member: Mapping[str, Bulk], control: Control) -> bytes:
    if not by_member:
        return workbook
    extended = io.BytesIO()
    end = b"</sheetData>"
    with (
        ZipFile(io.BytesIO(workbook)) as old,
        ZipFile(extended, "w", ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for member in old.namelist():
            head, found, tail = old.read(member).partition(end)
            rows = by_member[member].xml(control) if member in by_member else ()
            with new.open(member, "w") as file:
                file.writelines(itertools.chain([head], rows, [found, tail]))
    return extended.getvalue()
