"""Which sheet of the format a table is, where its name does not say."""

import re

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.choices import by_single_headers
from drspp_gui.inputs.schema.headers import sheet_named
from drspp_gui.inputs.schema.sheets import ARCS, INTERVALS, NODES, PATHS, QUERIES, SAMPLES, Sheet
from drspp_gui.inputs.tables.find_table import TOP_ROWS, find_table, top_of
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed, names_its_rows
from drspp_gui.inputs.tables.roles.columns import columns_of
from drspp_gui.inputs.tables.roles.costs import is_a_duration
from drspp_gui.inputs.tables.roles.lanes import (
    has_a_column_a_route,
    has_places_without_names,
    is_a_label,
)
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.table_columns import names_arcs_for_scenarios
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import name_key

_MOST_IN_A_LOG = 3  # unused columns; a list of segments has many


def as_a_log(grid: Grid) -> Table | None:
    return find_table(top_of(grid, TOP_ROWS), SAMPLES, FindingLog())


def log_roles(grid: Grid) -> dict[str, int]:
    table = as_a_log(grid)
    return table.columns if table else {}


def _is_of_unnamed_routes(table: Table) -> bool:
    """One route, or one a column. A list of events or of GPS pings is neither."""
    roles = table.columns
    columns = columns_of(table.headers, table.titles, table.cells)
    if not is_timed(roles) or {"from", "to"} & roles.keys() or has_places_without_names(columns):
        return False
    if has_cost(roles):
        is_duration = "value" in roles and is_a_duration(columns[roles["value"]])
        has_clock_times = "arrival" in roles and "value" not in roles
        could_be_ends = sum(is_a_label(columns[index]) for index in table.passed_over) > 1
        return (is_duration or has_clock_times) and not could_be_ends
    return bool(table.others) and has_a_column_a_route(columns)


def is_log(grid: Grid, may_be_undated: bool) -> bool:
    """Timestamped legs, trips or stops; or legs with a cost whose pairs repeat, and have no
    names."""
    table = as_a_log(grid)
    if table is None:
        return False
    roles = table.columns
    has_ends = "from" in roles and "to" in roles
    if not names_its_rows(roles):
        return may_be_undated and _is_of_unnamed_routes(table)
    if "arc" in roles and not has_ends and "arrival" in roles and _names_each_once(table):
        return False  # a list of segments, with the dates between which each is in use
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
        return has_cost(roles) and not any(_scenarios_of(grid, top))
    pairs = [
        (*map(name_key, ends), scenario)
        for ends, scenario in zip(
            grid.cells[top + 1 :, [roles["from"], roles["to"]]].tolist(),
            _scenarios_of(grid, top),
            strict=True,
        )
    ]
    is_named = "arc" in find_header(grid, ARCS)[1]
    return not is_named and len(set(pairs)) < len(pairs)


def _scenarios_of(grid: Grid, top: int) -> list[str]:
    """Of each row. Numbered ones are as likely the runs of a simulation, and count as none."""
    titles = list(map(name_key, grid.cells[top]))
    rows = grid.cells[top + 1 :]
    if "scenario" not in titles:
        return [""] * len(rows)
    names = list(map(name_key, rows[:, titles.index("scenario")]))
    is_numbered = all(any(map(str.isdigit, name)) for name in names)
    return [""] * len(rows) if is_numbered else names


def _names_each_once(table: Table) -> bool:
    names = table.cells[:, table.columns["arc"]].tolist()
    return len(set(names)) == len(names) and len(table.passed_over) > _MOST_IN_A_LOG


def has_columns_of(grid: Grid, sheet: Sheet) -> bool:
    return len(find_header(grid, sheet)[1]) >= (1 if sheet.name == "Samples" else 2)


def lone_sheet(grid: Grid, stem: str) -> Sheet | None:
    sheet = sheet_named(stem)
    if sheet:
        return sheet
    keys = set(map(name_key, grid.titles))
    chosen = {role.name for key, role in by_single_headers(grid.roles, keys).items() if key in keys}
    if chosen & {"value", "timestamp", "departure", "arrival", "trip"}:
        return SAMPLES
    of_intervals = find_header(grid, INTERVALS)[1]
    has_probabilities = of_intervals & {"p", "p_min", "p_max", "count"}
    # Exports and downloads add words: "Deliveries - Intervals (2)".
    named = {sheet_named(word) for word in re.findall(r"[^\W\d_]+", stem)} - {None}
    is_a_summary = has_probabilities == {"count"} and "n" not in of_intervals
    may_be_arcs = not has_probabilities or (is_a_summary and INTERVALS not in named)
    if find_header(grid, ARCS)[1] >= {"from", "to", "min", "max"} and may_be_arcs:
        return ARCS
    sheet = named.pop() if len(named) == 1 else None
    if (
        sheet in (INTERVALS, PATHS, QUERIES)
        and has_columns_of(grid, sheet)
        and not is_timed(log_roles(grid))
    ):
        return sheet
    is_timed_log = is_a_summary and "arrival" in log_roles(grid)  # which counts stops, say
    if (is_timed_log or not has_probabilities) and is_log(grid, may_be_undated=True):
        return SAMPLES
    if sheet and has_columns_of(grid, sheet):
        return sheet
    if find_header(grid, ARCS)[1] >= {"from", "to"} and not has_probabilities:
        return ARCS
    if names_arcs_for_scenarios(find_header(grid, ARCS)[1]) and not has_probabilities:
        return ARCS
    of_nodes = find_header(grid, NODES)[1]
    return NODES if of_nodes >= {"node", "x", "y"} or of_nodes >= {"node", "lon", "lat"} else None
