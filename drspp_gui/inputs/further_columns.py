"""Read one column of all the logs, and give each of its cells a label and a number."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

import numpy as np

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.logs.layout import LogLayout
from drspp_gui.inputs.reopening import Reopener
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.inputs.text.numbers import numbers_among
from drspp_gui.model.arrays import Floats, Ints, first_rows, without_garbage_collection
from drspp_gui.model.columns import BLANK, LogColumns, WholeColumn
from drspp_gui.model.control import Control
from drspp_gui.model.names import name_key, name_text

_LOOKED_AT = 50  # labels, to tell whether a column holds dates or times


def log_columns(logs: Sequence[LogLayout], date_order: str) -> LogColumns:
    titles = (title for log in logs for title in log.titles)
    offered = (title for log in logs for title in log.offered)
    plans = {log.key: log.plans for log in logs if log.plans}
    group = next((log.group for log in logs if log.group), "")
    hidden = {log.key: log.hidden_rows for log in logs}
    read = partial(_whole_column, logs, date_order)
    return LogColumns(titles, offered, read, plans, group, hidden)


def _whole_column(
    logs: Sequence[LogLayout], date_order: str, title: str, control: Control
) -> WholeColumn:
    with without_garbage_collection():
        fetched = _fetched(logs, title, control)
        first_cells: dict[str, object] = {"": ""}
        keys = {log: _keys(column, first_cells) for log, (_, column) in fetched.items()}
        control.check()
        places = {key: place for place, key in enumerate(sorted(first_cells))}
        codes = {}
        for log, (rows, column) in fetched.items():
            place = np.array([places[key] for key in keys[log]], _type_for(len(places)))
            by_row = np.full(log.row_range.stop + 1, BLANK, place.dtype)
            by_row[rows] = place[column.code]
            codes[log.key] = log.by_origin(by_row)
        cells = [first_cells[key] for key in places]
        numbers = numbers_among(cells, any(log.likely_decimal_comma for log in fetched))
        days, clocks = _moments(cells, numbers, date_order)
        return WholeColumn(list(map(name_text, cells)), numbers, codes, days, clocks)


def _moments(cells: list[object], numbers: Floats, date_order: str) -> tuple[Floats, Floats]:
    """The day and the clock of each cell that is no number. A day in doubt is not known."""
    unknown = np.full(len(cells), np.nan)
    texts = np.where(np.isnan(numbers), np.fromiter(cells, object, len(cells)), "")
    few = read_moments(texts[:: 1 + len(cells) // _LOOKED_AT])
    if not few.has_date.any() and np.isnan(few.clock).all():
        return unknown, unknown
    written = read_moments(texts)
    days, is_unclear = written.days(date_order)
    return unknown if is_unclear else days, written.clock


def _fetched(
    logs: Sequence[LogLayout], title: str, control: Control
) -> dict[LogLayout, tuple[Ints, Coded]]:
    """Of each log that has the column: the numbers of the rows that hold data, and their cells."""
    fetched = {}
    with ExitStack() as unpacked:
        reopener = Reopener(unpacked, control)
        for log in logs:
            index = log.index_of(title)
            if index is not None:
                rows, column = reopener.column(log, index)
                kept = log.holds_data(rows)
                fetched[log] = rows[kept], column.take(kept).distinct()
    return fetched


def _keys(column: Coded, first_cells: dict[str, object]) -> list[str]:
    """Of each distinct cell. `first_cells` gains the first spelling of each key that is new."""
    cells = column.objects().tolist()
    first = first_rows(column.code, len(cells))
    keys = [""] * len(cells)
    for position in np.argsort(first)[: np.count_nonzero(first < len(column.code))].tolist():
        keys[position] = name_key(cells[position])
        first_cells.setdefault(keys[position], cells[position])
    return keys


def _type_for(label_count: int) -> np.dtype[np.signedinteger]:
    return np.min_scalar_type(-label_count)
