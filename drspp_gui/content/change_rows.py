"""What was closed or changed on the map, as rows of Arcs for a scenario."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from drspp_gui.content.parts import Value
from drspp_gui.inputs import ARCS, Table
from drspp_gui.model.names import counted
from drspp_gui.model.network import Network
from drspp_gui.model.origin import column_letters
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.settings import FORMAT_VERSION
from drspp_gui.model.units import SECONDS_IN, known_unit

_Record = dict[str, Value]


class ChangeRows(NamedTuple):
    cells: list[list[Value]]
    advice: str  # on where to paste them


def has_changes(query: Query) -> bool:
    return bool(query.avoided_arcs or query.avoided_nodes or query.scenario.ranges)


def change_rows(problem: Problem, tables: Sequence[Table], query: Query, name: str) -> ChangeRows:
    """In the columns of the user's own sheet, if there is one to paste them under."""
    records = [record | {"scenario": name} for record in _records(problem.network, query)]
    roles = list(dict.fromkeys(role for record in records for role in record))
    paste = f"Paste the {counted(len(records), 'row')}"
    sheets = [table for table in tables if table.sheet is ARCS and table.parent is None]
    if not sheets or sheets[0].grid.is_export:
        cells: list[list[Value]] = [
            [*roles],
            *([each.get(role) for role in roles] for each in records),
        ]
        advice = "on a new sheet named Arcs, and open its workbook beside your files."
        return ChangeRows(cells, f"{paste} {advice}")
    table = sheets[0]
    numbers = {role: int(table.grid.column_numbers[i]) for role, i in table.columns.items()}
    first_free = int(table.grid.column_numbers.max()) + 1
    new = {role: n for n, role in enumerate((r for r in roles if r not in numbers), first_free)}
    role_at = {number: role for role, number in (numbers | new).items() if role in roles}
    cells = [
        [_in_column(table, role_at.get(n, ""), record, problem) for n in range(1, max(role_at) + 1)]
        for record in records
    ]
    steps = [f"{paste} at A{int(table.row_numbers.max()) + 1} of {table.grid.name}."]
    steps += [f"Head column {column_letters(number)} “{role}”." for role, number in new.items()]
    if problem.settings.format_version < FORMAT_VERSION:
        steps.append(f"On Settings, set format_version to {FORMAT_VERSION}.")
    return ChangeRows(cells, " ".join(steps))


def _records(network: Network, query: Query) -> list[_Record]:
    def naming(arc: int) -> _Record:
        start, end = network.ends_of(arc)
        name: _Record = {"arc": network.arc_names[arc]} if network.arc_names[arc] else {}
        return name | {"from": start, "to": end}

    nodes = list(query.avoided_nodes)
    touching = np.flatnonzero(np.isin(network.tail, nodes) | np.isin(network.head, nodes))
    closed = query.avoided_arcs.union(touching.tolist())
    records = [naming(arc) | {"closed": "yes"} for arc in sorted(closed)]
    ranges = (new for new in query.scenario.ranges if new.arc not in closed)
    return records + [naming(new.arc) | {"min": new.least, "max": new.greatest} for new in ranges]


def _in_column(table: Table, role: str, record: _Record, problem: Problem) -> Value:
    """Its header may name another unit of time."""
    value = record.get(role)
    own_unit = table.headers[table.columns[role]].unit if role in table.columns else None
    unit = known_unit(problem.settings.unit)
    if isinstance(value, float) and own_unit in SECONDS_IN and unit in SECONDS_IN:
        return value * SECONDS_IN[unit] / SECONDS_IN[own_unit]
    return value
