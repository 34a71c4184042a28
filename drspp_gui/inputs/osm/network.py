"""From an extract's ways to a network. Nodes stand where ways meet or end, and keep their ids."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.map_file import too_large
from drspp_gui.inputs.osm.extract import Extract
from drspp_gui.inputs.osm.turns import forbidden_turns
from drspp_gui.model.arrays import Bools, Floats, Ints, constant, spans
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Network
from drspp_gui.model.origin import Origins, Source
from drspp_gui.model.places import well_connected
from drspp_gui.model.shapes import Shapes
from drspp_gui.model.streets import Streets
from drspp_gui.model.units import METRES_A_DEGREE


class _Pieces(NamedTuple):
    """The parts of ways from one node to the next, by the places of their points in the extract."""

    way: Ints
    first: Ints
    last: Ints


def street_network(maps: Sequence[Grid], mode: str, control: Control) -> Network:
    """Each direction of a street is an arc of its own. The figures are in seconds."""
    extract = Extract(mode)
    for grid in maps:
        assert grid.map_file is not None
        extract.read(grid.map_file, grid.file, control)
    control.step("Joining the streets")
    pieces = _pieces(extract)
    if not len(pieces.way):
        message = f"This map has no streets for travel by {mode}. Check its area, and travel_mode."
        raise UnreadableFileError(Code.NO_ARCS, message).in_file(maps[0].file)
    roads = np.array(list(extract.roads.values()))
    piece, is_backwards = np.nonzero(roads[pieces.way, 1:])
    if len(piece) > limits.MOST_ROWS:
        raise too_large(f"{limits.MOST_ROWS:,} arcs").in_file(maps[0].file)
    way = pieces.way[piece]
    first = np.where(is_backwards, pieces.last[piece], pieces.first[piece])
    last = np.where(is_backwards, pieces.first[piece], pieces.last[piece])
    ids, points, ends = np.unique(extract.point_ids[np.append(first, last)], True, True)
    tail, head = np.split(ends, 2)

    degrees = extract.points[np.append(first, last)[points]]
    degree_of_longitude = float(np.cos(np.radians(np.clip(degrees[:, 1].mean(), -85, 85))))
    bend_counts = np.abs(last - first) - 1
    arc, step = spans(np.ones(len(piece), np.int64), bend_counts)
    bends = extract.points[first[arc] + step * np.sign(last - first)[arc]]
    metres = _metres(extract, pieces)[piece]
    way_ids = np.fromiter(extract.roads, np.int64)[way]
    turns = forbidden_turns(extract, ids, tail, head, way_ids, piece)
    network = Network(
        nodes=tuple(map(str, ids.tolist())),
        tail=tail,
        head=head,
        two_way=np.zeros(len(piece), bool),
        arc_names=("",) * len(piece),
        support_min=np.full(len(piece), np.nan),
        support_max=np.full(len(piece), np.nan),
        min_inferred=np.ones(len(piece), bool),
        max_inferred=np.ones(len(piece), bool),
        origins=Origins((Source(maps[0].file, "", {}),), constant(0, len(piece)), way_ids),
        coordinates=degrees * (degree_of_longitude, 1),
        degree_of_longitude=degree_of_longitude,
        metres=metres,
        figure=metres / (roads[way, 1 + is_backwards] / 3.6),
        shapes=Shapes(np.append(0, np.cumsum(bend_counts)), bends * (degree_of_longitude, 1)),
        streets=Streets(roads[way, 0].astype(np.int8), turns, extract.credit),
        street_names=tuple(np.array(extract.names, object)[way].tolist()),
    )
    return _with_open_nodes(network)


def _with_open_nodes(network: Network) -> Network:
    assert network.streets is not None
    graph = Graph.of(network)
    is_open = np.zeros(len(network.nodes), bool)
    connected = np.flatnonzero(well_connected(graph.node_count, graph.tail, graph.head))
    is_open[graph.places(connected)] = True
    return replace(network, streets=replace(network.streets, is_open=is_open))


def _pieces(extract: Extract) -> _Pieces:
    ids = extract.point_ids
    if not len(ids):
        return _Pieces(ids, ids, ids)
    way = np.repeat(np.arange(len(extract.sizes)), np.array(extract.sizes, np.int64))
    is_placed = ~np.isnan(extract.points[:, 0])
    leads_on = np.append((way[1:] == way[:-1]) & is_placed[1:] & is_placed[:-1], False)
    _, same_id, uses = np.unique(ids, return_inverse=True, return_counts=True)
    is_node = ~leads_on | ~np.roll(leads_on, 1)
    is_node |= (uses[same_id] > 1) | np.isin(ids, extract.barriers)
    first, last = _between(is_node, leads_on)
    # A loop needs a node on its way round, or no route could use it.
    is_loop = ids[first] == ids[last]
    is_node[(first[is_loop] + last[is_loop]) // 2] = True
    first, last = _between(is_node, leads_on)
    is_proper = ids[first] != ids[last]
    return _Pieces(way[first[is_proper]], first[is_proper], last[is_proper])


def _between(is_node: Bools, leads_on: Bools) -> tuple[Ints, Ints]:
    nodes = np.flatnonzero(is_node)
    is_piece = leads_on[nodes[:-1]]
    return nodes[:-1][is_piece], nodes[1:][is_piece]


def _metres(extract: Extract, pieces: _Pieces) -> Floats:
    lon, lat = extract.points.T
    east = ((np.diff(lon) + 180) % 360 - 180) * np.cos(np.radians(lat[1:] + lat[:-1]) / 2)
    so_far = np.append(0, np.nancumsum(np.hypot(east, np.diff(lat))))
    metres: Floats = (so_far[pieces.last] - so_far[pieces.first]) * METRES_A_DEGREE
    return np.maximum(metres, 0.1)
