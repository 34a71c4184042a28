"""Probe data names each piece of road by a code. The network's table has it in some column."""

from collections.abc import Sequence

from drspp_gui.inputs.formats.grid import Grid, Objects
from drspp_gui.inputs.schema.choices import Role
from drspp_gui.inputs.schema.headers import read_headers
from drspp_gui.inputs.schema.sheets import ARCS, SAMPLES, Sheet
from drspp_gui.inputs.tables.header_rows import header_titles
from drspp_gui.inputs.tables.identify import log_roles
from drspp_gui.model.names import name_key

_LOOKED_AT = 2_000  # rows of a log
_MOST = 0.8  # of the codes


def name_arcs_as_logs_do(sheets: Sequence[tuple[Sheet, Grid]]) -> None:
    """Give the role of arc to the column that holds the codes, unless its header has done so."""
    networks = [grid for sheet, grid in sheets if sheet is ARCS and not grid.is_empty]
    codes = _codes(sheets) if networks else set()
    for grid in networks if codes else ():
        if any(role.name == "arc" for role in grid.roles.values()):
            continue
        top, titles = header_titles(grid, ARCS)
        headers = read_headers(titles.tolist(), ARCS, grid.roles)
        named = [index for index, header in enumerate(headers) if header.column == "arc"]
        free = [index for index, header in enumerate(headers) if header.column in (None, "arc")]
        holding = (i for i in named + free if _holds(grid.cells[top + 1 :, i], codes))
        index = next(holding, None)
        if index is not None and [index] != named:
            grid.roles = {**grid.roles, name_key(titles[index]): Role("arc")}


def describes_segments(grid: Grid, sheets: Sequence[tuple[Sheet, Grid]]) -> bool:
    """Whether a table that is no network lists the codes of the log."""
    codes = _codes(sheets)
    return bool(codes) and any(_holds(column, codes) for column in grid.cells.T[:5])


def _codes(sheets: Sequence[tuple[Sheet, Grid]]) -> set[str]:
    """Those in the first log."""
    log = next((grid for sheet, grid in sheets if sheet is SAMPLES and not grid.is_empty), None)
    if log is None:
        return set()
    top, titles = header_titles(log, SAMPLES)
    if any(header.column == "from" for header in read_headers(titles.tolist(), SAMPLES, log.roles)):
        return set()  # without the slow look at its cells
    roles = log_roles(log)
    if "arc" not in roles or "from" in roles:
        return set()
    return set(map(name_key, log.cells[top + 1 : _LOOKED_AT, roles["arc"]].tolist())) - {""}


def _holds(cells: Objects, codes: set[str]) -> bool:
    return len(codes.intersection(map(name_key, cells.tolist()))) >= _MOST * len(codes)
