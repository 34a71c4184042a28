"""Which sheet of the format a table is, where its name does not say."""

import re
from dataclasses import replace

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.headers import sheet_named
from drspp_gui.inputs.schema.sheets import ARCS, INTERVALS, NODES, PATHS, QUERIES, SAMPLES, Sheet
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.roles.columns import LOOKED_AT
from drspp_gui.inputs.tables.table import find_table
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import name_key

_ROWS = LOOKED_AT + 60  # with room for what stands above the header


def log_roles(grid: Grid) -> dict[str, int]:
    table = find_table(
        replace(
            grid,
            cells=grid.cells[:_ROWS],
            filled=grid.filled[:_ROWS],
            row_numbers=grid.row_numbers[:_ROWS],
        ),
        SAMPLES,
        FindingLog(),
    )
    return table.columns if table else {}


def is_log(grid: Grid, may_be_undated: bool) -> bool:
    """Timestamped legs, trips or stops; or legs with a cost whose pairs repeat, and have no
    names."""
    roles = log_roles(grid)
    has_ends = "from" in roles and "to" in roles
    if not (has_ends or {"arc", "path", "name", "node"} & roles.keys()):
        return False
    top, _ = find_header(grid, SAMPLES)
    if is_timed(roles) or read_moments(grid.cells[top, -1:]).has_date.any():
        return True
    if (
        not may_be_undated
        or not (has_cost(roles) or "path" in roles)
        or ("arc" in roles and has_ends)
    ):
        return False
    if not has_ends:
        return has_cost(roles)
    pairs = [
        tuple(map(name_key, ends))
        for ends in grid.cells[top + 1 :, [roles["from"], roles["to"]]].tolist()
    ]
    is_named = "arc" in find_header(grid, ARCS)[1]
    return not is_named and len(set(pairs)) < len(pairs)


def has_columns_of(grid: Grid, sheet: Sheet) -> bool:
    return len(find_header(grid, sheet)[1]) >= (1 if sheet.name == "Samples" else 2)


def lone_sheet(grid: Grid, stem: str) -> Sheet | None:
    sheet = sheet_named(stem)
    if sheet:
        return sheet
    chosen = {role.name for title in grid.titles if (role := grid.roles.get(name_key(title)))}
    if chosen & {"value", "timestamp", "departure", "arrival", "trip"}:
        return SAMPLES
    has_probabilities = find_header(grid, INTERVALS)[1] & {"p", "p_min", "p_max", "count"}
    if find_header(grid, ARCS)[1] >= {"from", "to", "min", "max"} and not has_probabilities:
        return ARCS
    # Exports and downloads add words: "Deliveries - Intervals (2)".
    named = {sheet_named(word) for word in re.findall(r"[^\W\d_]+", stem)} - {None}
    sheet = named.pop() if len(named) == 1 else None
    if (
        sheet in (INTERVALS, PATHS, QUERIES)
        and has_columns_of(grid, sheet)
        and not is_timed(log_roles(grid))
    ):
        return sheet
    if not has_probabilities and is_log(grid, may_be_undated=True):
        return SAMPLES
    if sheet and has_columns_of(grid, sheet):
        return sheet
    if find_header(grid, ARCS)[1] >= {"from", "to"} and not has_probabilities:
        return ARCS
    of_nodes = find_header(grid, NODES)[1]
    return NODES if of_nodes >= {"node", "x", "y"} or of_nodes >= {"node", "lon", "lat"} else None
