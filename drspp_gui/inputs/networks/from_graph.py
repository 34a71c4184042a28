"""A networkx graph as sheets, so that it passes the same checks as a workbook."""

import datetime
import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.choices import IGNORE, Role
from drspp_gui.inputs.schema.sheets import ARCS, INTERVALS, NODES, PATHS, SAMPLES, TERMS, Sheet
from drspp_gui.model.names import name_key

Record = Mapping[str, object]


def graph_sheets(graph: Any, paths: Iterable[Record]) -> list[tuple[Sheet, Grid]]:
    arcs: list[Record] = []
    intervals: list[Record] = []
    samples: list[Record] = []
    only_for_limits: dict[str, Role] = {}
    for tail, head, data in graph.edges(data=True):
        name = data.get("arc", "")
        if not name and graph.number_of_edges(tail, head) > 1:
            name = f"#{len(arcs) + 1}"
        arc = {"arc": name, "from": tail, "to": head}
        two_way = data.get("two_way", not graph.is_directed())
        means = {key: data[key] for key in ("mean_min", "mean_max") if key in data}
        costs = {"min": data.get("min"), "max": data.get("max")} | means
        known = arc | costs | {"two_way": two_way}
        further = {k: v for k, v in data.items() if isinstance(k, str) and _is_a_figure(v)}
        further = {key: value for key, value in further.items() if name_key(key) not in known}
        only_for_limits |= dict.fromkeys(map(name_key, further), Role(IGNORE))
        arcs.append(known | further)
        intervals += [arc | dict(row) for row in data.get("intervals", ())]
        samples += [arc | {"value": value} for value in data.get("samples", ())]
    nodes: list[Record] = [
        {"node": node} | {key: data[key] for key in ("x", "y", "lon", "lat") if key in data}
        for node, data in graph.nodes(data=True)
        if graph.degree(node)
    ]
    path_rows: list[Record] = []
    terms: list[Record] = []
    for number, given in enumerate(paths, 1):
        row: dict[str, Any] = dict(given)
        listed = row.pop("terms", ())
        if listed:
            terms += [{"name": row.setdefault("name", f"Path {number}"), **t} for t in listed]
        if not isinstance(row.get("path", ""), str):
            row["path"] = " > ".join(map(str, row["path"]))
        path_rows.append(row)
    sheets = {ARCS: arcs, INTERVALS: intervals, SAMPLES: samples, PATHS: path_rows, TERMS: terms}
    sheets[NODES] = nodes
    grids = {sheet: _grid(sheet, rows) for sheet, rows in sheets.items() if rows}
    if arcs:
        grids[ARCS].roles = only_for_limits
    return list(grids.items())


def _is_a_figure(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _cell(value: object) -> object:
    if value is None or isinstance(value, str | bool | datetime.timedelta):
        return "" if value is None else value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return "" if math.isnan(value) else float(value)
    return str(value)


def _grid(sheet: Sheet, records: Iterable[Record]) -> Grid:
    columns = list(dict.fromkeys(key for record in records for key in record))
    rows = [[_cell(record.get(column)) for column in columns] for record in records]
    grid = Grid.from_rows([columns, *rows])
    grid.name = sheet.name
    return grid
