"""Append the bulk of a long table to a saved workbook, many times quicker than openpyxl can."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from drspp_gui.content.parts import Value
from drspp_gui.model.control import Control
from drspp_gui.model.origin import column_letters
from drspp_gui.workbook.text_cell import storable


@dataclass(frozen=True)
class Bulk:
    first_row: int
    styles: Sequence[int]  # openpyxl's style number for each column
    rows: Sequence[Sequence[Value]]

    def xml(self, control: Control) -> bytes:
        columns = [(column_letters(n), style) for n, style in enumerate(self.styles, 1)]
        parts = []
        for number, row in enumerate(self.rows, self.first_row):
            control.check()
            parts.append(f'<row r="{number}">')
            for (letters, style), value in zip(columns, row, strict=True):
                start = f'<c r="{letters}{number}" s="{style}"'
                if isinstance(value, str):
                    text = f'<t xml:space="preserve">{escape(storable(value))}</t>'
                    parts.append(f'{start} t="inlineStr"><is>{text}</is></c>' if value else "")
                elif value is not None and math.isfinite(value):
                    parts.append(f"{start}><v>{value:.16g}</v></c>")
            parts.append("</row>")
        return "".join(parts).encode()


def with_bulk(workbook: bytes, by_member: Mapping[str, Bulk], control: Control) -> bytes:
    if not by_member:
        return workbook
    extended, end = io.BytesIO(), b"</sheetData>"
    with ZipFile(io.BytesIO(workbook)) as old, ZipFile(extended, "w", ZIP_DEFLATED) as new:
        for member in old.namelist():
            content = old.read(member)
            if member in by_member:
                content = content.replace(end, by_member[member].xml(control) + end)
            new.writestr(member, content, compresslevel=3)
    return extended.getvalue()
