"""How a table's values stand in cells."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import replace

from openpyxl.utils.datetime import to_excel

from drspp_gui.content.parts import Column, Moment, Table, Value, moment_text

_FORMATS = {"text": "General", "whole": "#,##0", "percent": "0.0%", "ratio": "0.00"}
_FORMATS["change"] = "+0.0%;-0.0%;0.0%"
_DATE = "yyyy-mm-dd"
_CLOCK = "hh:mm"


def number_format(column: Column, values: Sequence[Value]) -> str:
    if column.style in ("moment", "cell"):
        return _format_of_moments(values) or "General"
    if column.style not in ("amount", "number"):
        return _FORMATS[column.style]
    sizes = [abs(v) for v in values if isinstance(v, float | int) and math.isfinite(v)]
    if column.spoken_unit and all(size == round(size) for size in sizes):
        return _FORMATS["whole"]
    largest = max(sizes, default=0) or 1
    if largest < 1e-6:
        return "0.00E+00"
    decimals = max(2, 2 - math.floor(math.log10(largest)))  # three digits of small costs
    return "#,##0." + "0" * decimals


def _format_of_moments(values: Sequence[Value]) -> str:
    """Blank if there are none, or numbers stand among them."""
    moments = [value for value in values if isinstance(value, Moment)]
    if not moments or any(isinstance(value, float | int) for value in values):
        return ""
    if all(isinstance(moment, datetime.time) for moment in moments):
        return _CLOCK
    has_clocks = any(to_excel(moment) % 1 for moment in moments)  # type: ignore[no-untyped-call]
    return f"{_DATE} {_CLOCK}" if has_clocks else _DATE


def with_moments_as_numbers(table: Table) -> Table:
    """As a spreadsheet stores them. Among other numbers they could not be told, and become text."""
    if not any(column.style in ("moment", "cell") for column in table.columns):
        return table
    columns = [_stored(cells) for cells in zip(*table.rows, strict=True)]
    return replace(table, rows=list(zip(*columns, strict=True)))


def _stored(cells: Sequence[Value]) -> list[Value]:
    convert = to_excel if _format_of_moments(cells) else moment_text
    return [convert(cell) if isinstance(cell, Moment) else cell for cell in cells]
