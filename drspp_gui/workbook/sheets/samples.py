"""The Samples sheet, with one observation a row or one a column."""

import datetime
import re
from dataclasses import replace

import numpy as np

from drspp_gui.model.arrays import Bools, Ints, rank_within
from drspp_gui.model.evidence import Samples
from drspp_gui.model.names import did_you_mean, name_key, quoted
from drspp_gui.model.network import Network
from drspp_gui.workbook.cells import Cells
from drspp_gui.workbook.headers import compact
from drspp_gui.workbook.number_text import parse_number
from drspp_gui.workbook.numbers import seconds_of
from drspp_gui.workbook.sheets.arcs import read_directed_arcs
from drspp_gui.workbook.sheets.paths import PathRows

_NO_OBSERVATION = re.compile(
    r"(grand)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|count|n|stdev|sd|std"
    r"|notes?|comments?|remarks?|id|index|row|date|timestamp|year|month|week|day|period|no"
)


def read_samples(sheets: list[Cells], network: Network, paths: PathRows) -> tuple[Samples, Samples]:
    """The samples of arcs, and those of paths."""
    of_arcs, of_paths = list[Samples](), list[Samples]()
    for cells in sheets:
        path, by_name = _read_path(cells, paths)
        arc, direction = read_directed_arcs(cells, network, ~by_name)
        columns = [cells.table.columns["value"]] if cells.has("value") else _observations(cells)
        if len(cells) and not columns:
            cells.reject_header("Samples needs a column headed value, or columns of numbers.")
        if not columns:
            continue
        values = cells.block(columns, "cost")
        numbers = cells.table.grid.column_numbers[columns]
        for subject, parts in ((arc, of_arcs), (path, of_paths)):
            rows = np.flatnonzero(subject >= 0)
            each = np.repeat(rows, len(columns))
            found = subject[each], values[rows].ravel(), np.zeros(len(each)), direction[each]
            parts.append(Samples(*found, np.tile(numbers, len(rows)), cells.origins.take(each)))
    return _series(of_arcs), _series(of_paths)


def _series(parts: list[Samples]) -> Samples:
    """Gaps keep their place in time, and are then dropped."""
    samples = Samples.joined(parts)
    period = (rank_within(samples.subject) + 1) / np.bincount(samples.subject)[samples.subject]
    return replace(samples, period=period).take(~np.isnan(samples.value))


def _read_path(cells: Cells, rows: PathRows) -> tuple[Ints, Bools]:
    first: dict[str, int] = {}
    unclear = [-2]
    for row, name in enumerate(rows.paths.names):
        if name and rows.shape[first.setdefault(name_key(name), row)] != rows.shape[row]:
            unclear.append(first[name_key(name)])
    names, names_arc = cells.names("name"), cells.given("arc", "from", "to")
    path, by_name = names.look_up(first), cells.given("name") & ~names_arc

    def unknown(row: int) -> str:
        advice = did_you_mean(names[row], rows.paths.names, "For an arc, use the column arc.")
        return f"Paths has no row named {quoted(names[row])}. {advice}"

    cells.reject(by_name & names.given & (path < 0), "name", unknown)
    cells.reject(names_arc & (path >= 0), "name", "This row names an arc and a path. Keep one.")
    shared = "Paths rows with different paths share this name. Rename one of them."
    cells.reject(np.isin(path, unclear), "name", shared)
    return np.where(cells.ok & by_name, path, -1), by_name


def _observations(cells: Cells) -> list[int]:
    """The further columns that hold numbers, leaving out dates, notes and summaries."""
    table, columns, ignored = cells.table, [], []
    for index in table.others:
        sample = table.cells[table.filled[:, index], index][:20]
        is_summary = _NO_OBSERVATION.fullmatch(compact(table.titles[index]))
        if not is_summary and (not len(sample) or any(map(_could_be_cost, sample))):
            columns.append(index)
        elif len(sample):
            ignored.append(index)
    cells.log.add_alike(
        "warning",
        ignored,
        lambda index: table.place(-1, index),
        lambda index: f"The column {quoted(table.titles[index])} is ignored: it is no observation.",
    )
    return columns


def _could_be_cost(cell: object) -> bool:
    if isinstance(cell, str):
        return parse_number(cell) is not None
    if isinstance(cell, datetime.date):
        return seconds_of(cell) is not None
    return not isinstance(cell, bool)
