"""Journeys whose ends are positions. Each end goes to its nearest junction."""

import numpy as np

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.logs.rows import Rows
from drspp_gui.inputs.tables.roles.columns import LOOKED_AT, columns_of
from drspp_gui.inputs.tables.roles.positions import ends_by_position
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.text.degrees import read_degrees, read_pairs
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.names import name_key
from drspp_gui.model.network import Network
from drspp_gui.model.places import FAR_METRES, PlaceList, position_in

NEEDS_A_MAP = (
    "These rows give positions. Open a street map with them, or a network or a list of places "
    "with lat and lon."
)


def prefer_positions(table: Table, network: Network | None) -> None:
    """A log may name its own stations, and give their positions too. A map knows only those."""
    if network is None or not {"from", "to"} <= table.columns.keys() or "from_lon" in table.columns:
        return
    ends = ends_by_position(columns_of(table.headers, table.titles, table.cells))
    if not ends or network.junctions is None:
        return
    names = table.cells[:LOOKED_AT, table.columns["from"]].tolist()
    known = sum(name_key(name) in network.node_by_key for name in names)
    if 2 * known > len(names):
        return
    indexes = {role: column.index for role, column in ends.items()}
    table.columns.update(indexes)  # in place, since the summary tells how the table was read
    table.passed_over[:] = sorted(set(table.passed_over) - set(indexes.values()))


def snap_ends(rows: Rows) -> bool:
    """Puts the nodes' names in place of the positions. False if the ends are no positions."""
    network = rows.context.known_places
    if network is None or not _has_positions(rows, network) or network.junctions is None:
        return False
    names = np.array(network.nodes, object)
    nodes = []
    for role in ("from", "to"):
        lat, lon = _positions(rows, role)
        is_placed = np.isfinite(lat + lon) & ((lat != 0) | (lon != 0))
        node, metres = network.junctions.nearest(*np.where(is_placed, [lat, lon], 0))
        if "from_lon" not in rows:  # names may stand among the positions
            column = rows.columns[role]
            named = np.array(
                [network.node_by_key.get(_unless_a_position(c)) for c in column.objects()]
            )
            is_named = named[column.code] >= 0
            node = np.where(is_named, named[column.code], node)
            metres[is_named] = 0
            is_placed |= is_named
        rows.lack_an_end(~is_placed, role, "The position is missing.")
        reason = f"An end lies over {FAR_METRES} m from any place. Latitude comes before longitude."
        rows.leave_out(Fate.OFF_THE_MAP, Code.FAR_FROM_THE_MAP, metres > FAR_METRES, role, reason)
        used, code = np.unique(node, return_inverse=True)
        rows.columns[role] = Coded(names[used], code)
        nodes.append(node)
    rows.lack_an_end(nodes[0] == nodes[1], "to", "The journey ends at the junction where it began.")
    return True


def _unless_a_position(cell: object) -> str:
    return "" if position_in(str(cell)) else name_key(cell)


def _has_positions(rows: Rows, network: Network | PlaceList) -> bool:
    if "from" not in rows or "to" not in rows:
        return False
    cells = rows.columns["from"].objects(slice(LOOKED_AT)).tolist()
    unknown = [cell for cell in cells if name_key(cell) not in network.node_by_key.exact]
    is_text = not np.isnan(read_pairs(np.array(unknown, object))).all()
    return is_text or ("from_lon" in rows and "to_lon" in rows)


def _positions(rows: Rows, role: str) -> Floats:
    column = rows.columns[role]
    if f"{role}_lon" not in rows:
        return read_pairs(column.values)[:, column.code]
    axes = column, rows.columns[f"{role}_lon"]
    return np.array([read_degrees(axis.values)[axis.code] for axis in axes])
