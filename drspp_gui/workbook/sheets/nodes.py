"""Where the nodes are: by the Nodes sheet, or by the ends of arcs."""

import itertools
from collections.abc import Iterator

import numpy as np

from drspp_gui.model.arrays import Floats
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.network import Network
from drspp_gui.workbook.cells import Cells


def read_coordinates(
    sheets: list[Cells], arc_sheets: list[Cells], network: Network
) -> Floats | None:
    """The map decides no route, so a node that Arcs lacks is only a warning."""
    points = np.full((len(network.nodes), 2), np.nan)
    on_globe = [globe for cells in arc_sheets for globe in _read_ends(cells, network, points)]
    on_globe += [_read(cells, network, points) for cells in sheets if len(cells)]
    if np.isnan(points).all():
        return None
    if all(on_globe):  # a degree of longitude shrinks towards the poles
        points[:, 0] *= np.cos(np.radians(np.clip(np.nanmean(points[:, 1]), -85, 85)))
    return points


def _read_ends(sheet: Cells, network: Network, points: Floats) -> Iterator[bool]:
    cells = Cells(sheet.table, sheet.units, FindingLog())  # a faulty position is just unknown
    for end, (across, up) in itertools.product(("from", "to"), (("x", "y"), ("lon", "lat"))):
        if cells.has(f"{end}_{across}") and cells.has(f"{end}_{up}"):
            nodes = cells.names(end).look_up(network.node_by_key)
            found = np.column_stack([cells.numbers(f"{end}_{axis}") for axis in (across, up)])
            usable = (nodes >= 0) & ~np.isnan(found).any(axis=1)
            points[nodes[usable]] = found[usable]
            yield across == "lon"


def _read(cells: Cells, network: Network, points: Floats) -> bool:
    names = cells.required_names("node")
    nodes = names.look_up(network.node_by_key)
    on_globe = bool(cells.given("lon", "lat").any() and not cells.given("x", "y").any())
    across, up = ("lon", "lat") if on_globe else ("x", "y")
    found = np.column_stack([cells.numbers(across), cells.numbers(up)])
    cells.say(
        "warning",
        names.given & (nodes < 0),
        "node",
        lambda row: f"{network.no_such_node(names[row])} This row is ignored.",
    )
    half = cells.given(across) != cells.given(up)
    cells.say("warning", half, across, f"This row needs both {across} and {up}, and is ignored.")
    usable = (nodes >= 0) & ~np.isnan(found).any(axis=1)
    first = np.zeros(len(nodes), bool)
    first[np.flatnonzero(usable)[np.unique(nodes[usable], return_index=True)[1]]] = True
    cells.say(
        "warning", usable & ~first, "node", "This node is placed already. The first row counts."
    )
    points[nodes[first]] = found[first]
    return on_globe
