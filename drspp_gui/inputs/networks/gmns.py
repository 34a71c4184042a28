"""GMNS: link.csv and node.csv are Arcs and Nodes, and config.csv gives their units."""

import re
from collections.abc import Sequence

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.choices import IGNORE, Role
from drspp_gui.inputs.schema.sheets import ARCS, NODES, Sheet
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.names import name_key
from drspp_gui.model.origin import cell_name
from drspp_gui.model.units import known_unit

_LINK = {
    "link_id": "arc",
    "from_node_id": "from",
    "to_node_id": "to",
    "length": "length",
    "free_speed": "speed",
}
_NODE = {"node_id": "node", "x_coord": "x", "y_coord": "y"}
_KEYS_OF_OTHER_TABLES = {
    "long_length",
    "dataset_name",
    "link_id",
    "geometry_id",
    "mvmt_id",
    "zone_id",
    "use",
    "use_group",
    "controller_id",
    "timing_phase_id",
}
_FOR_CARS = re.compile("auto|all|car|sov|hov|truck|drive|^$")


def _titles(grid: Grid) -> dict[str, int]:
    return {name_key(title): index for index, title in enumerate(grid.titles)}


def is_of_the_format(grid: Grid) -> bool:
    return bool(_KEYS_OF_OTHER_TABLES & _titles(grid).keys())


def prepare(sheets: Sequence[tuple[Sheet, Grid]], others: Sequence[Grid], log: FindingLog) -> bool:
    """Give the format's columns their roles and units. False if there is no link table."""
    links = [
        grid
        for sheet, grid in sheets
        if sheet is ARCS and {"from_node_id", "to_node_id"} <= _titles(grid).keys()
    ]
    links = [grid for grid in links if not {"min", "max"} & _titles(grid).keys()]
    units: dict[str, str | None] = {}
    for grid in filter(is_of_the_format, others if links else ()):
        titles = _titles(grid)
        if "long_length" not in titles or len(grid.cells) < 2:
            log.add("info", Code.SHEET_IGNORED, Place(grid.file), "This table of GMNS is not used.")
            continue
        for role, key in (("length", "long_length"), ("speed", "speed")):
            units[role] = known_unit(str(grid.cells[1, titles[key]])) if key in titles else None
    for sheet, grid in sheets if links else ():
        if grid in links or (sheet is NODES and _NODE.keys() <= _titles(grid).keys()):
            own = _LINK if sheet is ARCS else _NODE
            chosen = {role.name for role in grid.roles.values()}
            roles = {
                title: Role(role, units.get(role))
                for title, role in own.items()
                if role not in chosen
            }
            grid.roles = roles | {"name": Role(IGNORE)} | dict(grid.roles)
            grid.is_export = True
    for grid in links:
        column = _titles(grid).get("allowed_uses")
        if column is not None:
            barred = [
                row
                for row, uses in enumerate(grid.cells[1:, column], 1)
                if not _FOR_CARS.search(name_key(uses))
            ]
            if 0 < len(barred) < len(grid.cells) - 1:
                cell = cell_name(int(grid.row_numbers[barred[0]]), int(grid.column_numbers[column]))
                message = (
                    f"Routes may use any link, also the {len(barred):,} that are not for cars. "
                    "Remove those to keep off them."
                )
                log.add(
                    "warning", Code.LINKS_NOT_FOR_CARS, Place(grid.file, grid.name, cell), message
                )
    return bool(links)
