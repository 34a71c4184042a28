"""The user's cells as a spreadsheet should hold them. A CSV file has only text."""

import datetime
import math
import re

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, Objects, Percent
from drspp_gui.inputs.tables.roles.columns import Column
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.names import name_text, percent
from drspp_gui.model.window import DAY

_EPOCH = datetime.datetime(1970, 1, 1)
# Not 007, and not an id with more digits than a spreadsheet keeps.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})(\.\d{1,4})?")


def typed_cells(column: Column, cells: Objects, date_order: str, grid: Grid) -> list[object]:
    """Each is text, a number, a date, a time, or None."""
    typed = list(map(_typed, cells.tolist()))
    texts = [cell for cell in typed if isinstance(cell, str)]
    if column.holds_times:
        return _with_moments_read(typed, cells, date_order)
    if not grid.likely_decimal_comma and all(map(_PLAIN_NUMBER.fullmatch, texts)):
        return [float(cell) if isinstance(cell, str) else cell for cell in typed]
    return typed


def _typed(cell: object) -> object:
    if isinstance(cell, Percent):
        return percent(cell)
    if isinstance(cell, datetime.timedelta) and 0 <= cell.total_seconds() < DAY:
        return (_EPOCH + cell).time()
    if isinstance(cell, datetime.datetime) and cell.tzinfo:
        return str(cell)
    if isinstance(cell, float | int | datetime.date | datetime.time) and not isinstance(cell, bool):
        return cell
    return cell if isinstance(cell, str) and cell else name_text(cell) or None


def _with_moments_read(typed: list[object], cells: Objects, date_order: str) -> list[object]:
    """Text with a time zone stays text, which a spreadsheet's dates cannot hold."""
    written = read_moments(cells)
    days, _ = written.days(date_order)
    read = list(typed)
    moments = list(zip(days.tolist(), written.clock.tolist(), strict=True))
    for row in np.flatnonzero(np.isnan(written.offset)).tolist():
        if isinstance(typed[row], str):
            read[row] = _moment(*moments[row]) or typed[row]
    return read


def _moment(day: float, clock: float) -> datetime.date | datetime.time | None:
    if math.isnan(day):
        return (_EPOCH + datetime.timedelta(seconds=clock)).time() if clock < DAY else None
    if math.isnan(clock):
        return (_EPOCH + datetime.timedelta(day)).date()
    return _EPOCH + datetime.timedelta(day, clock)
