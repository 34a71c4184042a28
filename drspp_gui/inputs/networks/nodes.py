"""Where the nodes are: by the Nodes sheet, or by the ends of arcs."""

import re
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.formats.limits import LARGEST_NUMBER
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.model.arrays import Floats, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import NameIndex, name_key
from drspp_gui.model.network import Network
from drspp_gui.model.places import Position
from drspp_gui.model.shapes import Shapes

_NUMBER = re.compile(r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?")


def with_positions(network: Network, sheets: list[Cells], arc_sheets: list[Cells]) -> Network:
    """The map decides no route, so a node that Arcs lacks is only a warning."""
    if network.streets:
        return _with_named_places(network, sheets)
    points = np.full((len(network.nodes), 2), np.nan)
    on_globe = []
    for cells in arc_sheets:
        ends, is_globe = end_positions(cells, [])
        for end, found in zip(("from", "to"), ends, strict=True):
            usable = ~np.isnan(found).any(axis=1)
            if usable.any():
                nodes = (
                    Cells(cells.table, cells.units, FindingLog())
                    .names(end)
                    .look_up(network.node_by_key)
                )
                points[nodes[usable & (nodes >= 0)]] = found[usable & (nodes >= 0)]
                on_globe.append(is_globe)
    lists = []  # of the user's own places, beside a network that has its positions
    if on_globe and all(on_globe):
        lists = [cells for cells in sheets if cells.has("lat") and not _names_nodes(cells, network)]
    on_globe += [_read(cells, network, points) for cells in sheets if cells not in lists]
    zones = [
        cells.names("node").look_up(network.node_by_key)[
            cells.given("through") & ~cells.flags("through")
        ]
        for cells in sheets
    ]
    network = replace(network, zones=frozenset(np.concatenate([no_ints(), *zones]).tolist()) - {-1})
    if np.isnan(points).all():
        return replace(network, shapes=Shapes())
    # A degree of longitude shrinks towards the poles.
    scale = np.array(
        [np.cos(np.radians(np.clip(np.nanmean(points[:, 1]), -85, 85))) if all(on_globe) else 1, 1]
    )
    shapes = {}
    for arc in np.flatnonzero(network.shapes.counts(np.arange(network.arc_count))).tolist():
        shape = network.shapes[arc]  # which may be drawn from either end
        to_ends = np.hypot(*(shape[[0, -1]] - points[network.tail[arc]]).T)
        shapes[arc] = (shape if to_ends[0] <= to_ends[1] else shape[::-1])[1:-1] * scale
    network = replace(
        network,
        coordinates=points * scale,
        degree_of_longitude=float(scale[0]) if all(on_globe) else None,
        shapes=Shapes.of(shapes),
    )
    return _with_named_places(network, lists)


def _names_nodes(sheet: Cells, network: Network) -> bool:
    names = Cells(sheet.table, sheet.units, FindingLog()).names("node")
    return any(name_key(name) in network.node_by_key.exact for name in names.spellings)


def listed_places(sheets: list[Cells]) -> tuple[tuple[str, ...], Floats]:
    """The names in Nodes that have a longitude and a latitude, and those."""
    places: dict[str, Floats] = {}
    for sheet in sheets:
        cells = Cells(sheet.table, sheet.units, FindingLog())
        points, on_globe = _positions(cells)
        for name, point in zip(cells.names("node").tolist(), points, strict=True):
            if on_globe and name and not np.isnan(point).any():
                places.setdefault(name, point)
    return tuple(places), np.reshape(list(places.values()), (-1, 2))


def _with_named_places(network: Network, sheets: list[Cells]) -> Network:
    """Each stands for its nearest junction. On a street map, that takes its name."""
    if not sheets or network.junctions is None:
        return network
    nodes = list(network.nodes)
    aliases: dict[str, int] = {}
    for cells in sheets:
        names = cells.required_names("node")
        points, _ = _positions(cells)
        is_placed = ~np.isnan(points).any(axis=1)
        message = "This row needs both lon and lat, and is ignored."
        cells.say("warning", Code.CELL_BLANK, ~is_placed & cells.ok, "lat", message)
        remarks = {}
        for row in np.flatnonzero(is_placed & names.given).tolist():
            key = name_key(names[row])
            if key in aliases or key in network.node_by_key.exact:
                continue
            position = Position(*points[row, ::-1])
            node = aliases[key] = int(network.junctions.nearest(*position)[0][0])
            remarks[row] = network.junctions.remark_on(names[row], position)
            if network.streets and nodes[node] == network.nodes[node]:
                aliases[nodes[node]] = node
                nodes[node] = names[row]
        is_far = np.array([bool(remarks.get(row)) for row in range(len(cells))], bool)
        cells.say("warning", Code.FAR_FROM_THE_MAP, is_far, "lat", remarks.__getitem__)
    return replace(network, nodes=tuple(nodes), aliases=aliases)


def _line(cell: object) -> Floats:
    points = [_NUMBER.findall(point)[:2] for point in str(cell).partition("(")[2].split(",")]
    line = np.array([point for point in points if len(point) == 2], float).reshape(-1, 2)
    return line if (np.abs(line) < LARGEST_NUMBER).all() else line[:0]


def read_shapes(geometry: Objects) -> Shapes:
    """Still with their ends."""
    lines = ((arc, _line(geometry[arc])) for arc in np.flatnonzero(geometry != "").tolist())
    return Shapes.of({arc: line for arc, line in lines if len(line) > 2})


def _are_degrees(points: Floats, cells: Cells) -> bool:
    """Network formats give degrees as x and y."""
    return cells.table.grid.is_export and not (np.abs(points) > (180, 90)).any()


def _positions(cells: Cells, prefix: str = "") -> tuple[Floats, bool]:
    on_globe = bool(
        cells.given(f"{prefix}lon", f"{prefix}lat").any()
        and not cells.given(f"{prefix}x", f"{prefix}y").any()
    )
    found = np.column_stack(
        [cells.numbers(prefix + axis) for axis in (("lon", "lat") if on_globe else "xy")]
    )
    return found, on_globe or _are_degrees(found, cells)


def end_positions(sheet: Cells, node_sheets: list[Cells]) -> tuple[Floats, bool]:
    """Where each row of Arcs starts and ends, as far as that can be read; and if that is in
    degrees."""
    cells = Cells(sheet.table, sheet.units, FindingLog())
    ends = np.full((2, len(sheet), 2), np.nan)
    for nodes in (Cells(each.table, each.units, FindingLog()) for each in node_sheets[:1]):
        found, on_globe = _positions(nodes)
        index = NameIndex(nodes.names("node").tolist())
        found = np.vstack([found, [np.nan, np.nan]])
        return np.array(
            [found[cells.names(end).look_up(index)] for end in ("from", "to")]
        ), on_globe
    if cells.has("from_x", "from_lon"):
        first, on_globe = _positions(cells, "from_")
        last, _ = _positions(cells, "to_")
        return np.array([first, last]), on_globe
    for row in np.flatnonzero(cells.given("geometry")).tolist():
        line = _line(cells.raw("geometry")[row])
        if len(line):
            ends[:, row] = line[[0, -1]]
    return ends, _are_degrees(ends, cells)


def _read(cells: Cells, network: Network, points: Floats) -> bool:
    names = cells.required_names("node")
    nodes = names.look_up(network.node_by_key)
    found, on_globe = _positions(cells)
    across, up = ("x", "y") if cells.given("x", "y").any() else ("lon", "lat")
    cells.say(
        "warning",
        Code.UNKNOWN_NODE,
        names.given & (nodes < 0) & (not cells.table.grid.is_export),
        "node",
        lambda row: f"{network.no_such_node(names[row])} This row is ignored.",
    )
    half = cells.given(across) != cells.given(up)
    cells.say(
        "warning",
        Code.CELL_BLANK,
        half,
        across,
        f"This row needs both {across} and {up}, and is ignored.",
    )
    usable = (nodes >= 0) & ~np.isnan(found).any(axis=1)
    first = np.zeros(len(nodes), bool)
    first[np.flatnonzero(usable)[np.unique(nodes[usable], return_index=True)[1]]] = True
    cells.say(
        "warning",
        Code.ROW_REPEATED,
        usable & ~first,
        "node",
        "This node is placed already. The first row counts.",
    )
    points[nodes[first]] = found[first]
    return on_globe
