"""Copy cells so that Excel pastes numbers as numbers, and text as text."""

import csv
import html
import io
import math
from collections.abc import Sequence

from PySide6.QtCore import QLocale, QMimeData
from PySide6.QtGui import QGuiApplication


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return (
            f"{value:.15g}".replace(".", QLocale().decimalPoint()) if math.isfinite(value) else ""
        )
    return "" if value is None else str(value)


def copy_cells(rows: Sequence[Sequence[object]]) -> None:
    plain = io.StringIO()
    markup = ['<meta charset="utf-8"><table>']
    writer = csv.writer(plain, dialect="excel-tab", lineterminator="\n")
    for row in rows:
        # Plain text has no formats, so there only an apostrophe keeps =1+1 from being a formula.
        writer.writerow(
            f"'{v}" if isinstance(v, str) and v.startswith(("=", "+", "-", "@")) else _as_text(v)
            for v in row
        )
        cells = (
            f"<td style='mso-number-format:\"\\@\"' sdnum='0;;@'>{html.escape(v)}</td>"
            if isinstance(v, str)
            else f"<td>{_as_text(v)}</td>"
            for v in row
        )
        markup.append(f"<tr>{''.join(cells)}</tr>")
    data = QMimeData()
    data.setText(plain.getvalue())
    data.setHtml("".join([*markup, "</table>"]))
    QGuiApplication.clipboard().setMimeData(data)
