"""Logs that name their routes and give no places. Each route is an arc between made-up ends."""

from collections.abc import Sequence

import numpy as np

from drspp_gui.inputs.schema.sheets import ARCS
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.text.joined_ends import join_two_ends
from drspp_gui.inputs.text.routes import has_arrow
from drspp_gui.model.names import name_key, name_text
from drspp_gui.model.network import MADE_UP_ENDS


def take_names_for_routes(logs: Sequence[Table]) -> None:
    """Where no sheet lists paths, a name or a path without arrows can only be a route's."""
    for table in logs:
        roles = table.columns
        role = next((role for role in ("name", "path") if role in roles), None)
        if not role or not is_timed(roles) or {"arc", "from", "to", "node"} & roles.keys():
            continue
        if "path" not in roles or not any(map(has_arrow, table.cells[:, roles["path"]].tolist())):
            roles["arc"] = roles.pop(role)
            roles.pop("path", None)


def take_ends_from_names(logs: Sequence[Table]) -> None:
    """If every log writes its lanes as Depot - Port, that one column gives both ends too."""
    if are_named_routes(logs) and all(map(_names_join_two_ends, logs)):
        for table in logs:
            table.columns["from"] = table.columns["to"] = table.columns["arc"]


def _names_join_two_ends(table: Table) -> bool:
    if "arc" not in table.columns or not has_cost(table.columns):
        return False
    names = set(table.cells[:, table.columns["arc"]].tolist())
    return join_two_ends([name for name in names if not is_missing(name)])


def are_named_routes(logs: Sequence[Table]) -> bool:
    placing = {"from", "to", "node", "path", "name"}
    return all(is_timed(log.columns) and placing.isdisjoint(log.columns) for log in logs)


def route_arcs(logs: Sequence[Cells]) -> list[Cells]:
    seen = {""}
    tables = []
    for cells in logs:
        rows = []
        for row, name in enumerate(cells.raw("arc").tolist()):
            if name_key(name) not in seen:
                seen.add(name_key(name))
                rows.append(row)
        names = list(map(name_text, cells.raw("arc")[rows]))
        columns = {
            role: (cells.table.columns["arc"], np.array([name + end for name in names], object))
            for role, end in zip(("arc", "from", "to"), ("", *MADE_UP_ENDS), strict=True)
        }
        if rows:
            table = cells.table.derived(ARCS, columns, cells.table.row_numbers[rows])
            tables.append(Cells(table, cells.units, cells.log))
    return tables
