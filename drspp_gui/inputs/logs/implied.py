"""The arcs and paths that logs imply, as tables for the readers of those sheets."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from drspp_gui.inputs.schema.sheets import ARCS, PATHS
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.text.routes import has_arrow, stop_names
from drspp_gui.model.arrays import Bools
from drspp_gui.model.codes import Code
from drspp_gui.model.names import name_key, name_text


def is_whole_trip(cells: Cells) -> Bools:
    """A row with a path's nodes is a trip, even if it gives its ends too."""
    has_nodes: Bools = np.array(list(map(has_arrow, cells.raw("path").tolist())), bool)
    return cells.given("name", "path") & (has_nodes | ~cells.given("arc", "from", "to"))


def implied_arcs(logs: Sequence[Cells], path_sheets: Sequence[Cells]) -> list[Cells]:
    """Each leg that is mentioned, once, in a table for the sheet that first mentions it."""
    mentions = [(cells, list(_legs(cells))) for cells in (*logs, *path_sheets)]
    keys = {tuple(map(name_key, leg)) for _, legs in mentions for _, *leg in legs}
    names = Counter(name for name, _, _ in keys if name)
    if any(count > 1 for count in names.values()):  # these name roads, which have several legs
        for cells in (cells for cells in logs if cells.has("arc") and cells.has("from")):
            place = cells.table.place(-1, cells.table.columns.pop("arc"))
            cells.log.add(
                "info",
                Code.COLUMN_IGNORED,
                place,
                "This column is not used: it gives one name to different legs.",
            )
        return implied_arcs(logs, path_sheets)
    seen: set[tuple[str, ...]] = {("", tail, head) for name, tail, head in keys if name}
    tables = []
    for cells, legs in mentions:
        new = {}
        for row, *leg in legs:
            key = tuple(map(name_key, leg))
            if key not in seen:
                seen.add(key)
                new[key] = (row, *leg)
        if new:
            rows, *spellings = (
                np.array(column, object) for column in zip(*new.values(), strict=True)
            )
            own = cells.table.columns
            columns = {
                role: (own.get(role, own.get("path", 0)), column)
                for role, column in zip(("arc", "from", "to"), spellings, strict=True)
            }
            table = cells.table.derived(ARCS, columns, cells.table.row_numbers[rows.astype(int)])
            tables.append(Cells(table, cells.units, cells.log))
    return tables


def _legs(cells: Cells) -> Iterator[tuple[Any, ...]]:
    """The row, the name and the ends of each."""
    columns = (cells.raw(role).tolist() for role in ("arc", "from", "to", "path"))
    for row, (is_trip, name, tail, head, path) in enumerate(
        zip(is_whole_trip(cells), *columns, strict=True)
    ):
        stops = stop_names(name_text(path)) if is_trip else []
        if is_trip and all(stops):
            yield from ((row, "", *ends) for ends in itertools.pairwise(stops))
        elif tail != "" and head != "":
            yield row, name, tail, head


def implied_paths(logs: Sequence[Cells], path_sheets: Sequence[Cells]) -> list[Cells]:
    """A Paths row for each path that logs spell out, named by that very text."""
    seen = {name_key(name) for cells in path_sheets for name in cells.raw("name")}
    tables = []
    for cells in (cells for cells in logs if cells.has("path")):
        texts = cells.raw("path")
        rows = []
        for row in np.flatnonzero(is_whole_trip(cells) & cells.given("path")).tolist():
            if name_key(texts[row]) not in seen:
                seen.add(name_key(texts[row]))
                rows.append(row)
        if rows:
            column = cells.table.columns["path"], texts[rows]
            table = cells.table.derived(
                PATHS, {"name": column, "path": column}, cells.table.row_numbers[rows]
            )
            tables.append(Cells(table, cells.units, cells.log))
    return tables
