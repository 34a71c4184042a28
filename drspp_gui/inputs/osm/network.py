"""From an extract's ways to a network. Nodes stand where ways meet or end, and keep their ids."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.map_file import too_large
from drspp_gui.inputs.osm.arcs import Arcs
from drspp_gui.inputs.osm.extract import Extract, read_extract
from drspp_gui.inputs.osm.left_out import LeftOut
from drspp_gui.inputs.osm.tags import Road
from drspp_gui.inputs.osm.turns import forbidden_turns
from drspp_gui.model.arrays import Bools, Floats, Ints, constant, is_new, spans, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph
from drspp_gui.model.longitudes import NEAREST_TO_A_POLE, unbroken
from drspp_gui.model.network import Network
from drspp_gui.model.origin import Origins, Source
from drspp_gui.model.places import well_connected
from drspp_gui.model.shapes import Shapes
from drspp_gui.model.streets import Streets
from drspp_gui.model.units import METRES_A_DEGREE


class _Pieces(NamedTuple):
    """The parts of ways from one node to the next, by the places of their points in the extract."""

    road: Ints
    first: Ints
    last: Ints


def street_network(maps: Sequence[Grid], mode: str, control: Control) -> tuple[Network, LeftOut]:
    """Each direction of a street is an arc of its own. The figures are in seconds."""
    extract = read_extract(maps, mode, control)
    pieces = _pieces(extract)
    if not len(pieces.road):
        raise _no_streets(extract, mode).in_file(maps[0].file)
    roads = dict(zip(Road._fields, np.array(extract.roads)[pieces.road].T, strict=True))
    speeds = np.column_stack([roads["forwards"], roads["backwards"]])
    piece, is_backwards = np.nonzero(speeds)
    if len(piece) > limits.MOST_ROWS:
        raise too_large(f"{limits.MOST_ROWS:,} arcs").in_file(maps[0].file)
    road = pieces.road[piece]
    first = np.where(is_backwards, pieces.last[piece], pieces.first[piece])
    last = np.where(is_backwards, pieces.first[piece], pieces.last[piece])
    ids, places, ends = np.unique(extract.point_ids[np.append(first, last)], True, True)
    tail, head = np.split(ends, 2)

    points = unbroken(extract.points)
    degrees = points[np.append(first, last)[places]]
    latitude = degrees[:, 1].mean()
    if abs(latitude) > NEAREST_TO_A_POLE:
        raise _near_a_pole().in_file(maps[0].file)
    degree_of_longitude = float(np.cos(np.radians(latitude)))
    bend_counts = np.abs(last - first) - 1
    arc, step = spans(np.ones(len(piece), np.int64), bend_counts)
    bends = points[first[arc] + step * np.sign(last - first)[arc]]
    metres = _metres(extract, pieces)
    stated = _shares_of(roads["seconds"], extract.way_ids[pieces.road], metres)[piece]
    way_ids = extract.way_ids[road]
    turns = forbidden_turns(
        extract, Arcs(ids[tail], ids[head], way_ids, piece, first, last, points)
    )
    streets = Streets(
        road_class=roads["road_class"][piece].astype(np.int8),
        forbidden_turns=turns.pairs,
        forbidden_manoeuvres=turns.longer,
        credit=extract.credit,
        is_barrier=np.isin(ids, extract.barriers),
        has_addresses=(roads["has_addresses"][piece] > 0) & is_new(piece),
    )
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
        metres=metres[piece],
        figure=np.where(stated > 0, stated, metres[piece] / (speeds[piece, is_backwards] / 3.6)),
        shapes=Shapes(np.append(0, np.cumsum(bend_counts)), bends * (degree_of_longitude, 1)),
        streets=streets,
        street_names=tuple(np.array(extract.names, object)[road].tolist()),
    )
    return _with_open_nodes(network), extract.left_out._replace(turn_rules=turns.faulty_rules)


def _no_streets(extract: Extract, mode: str) -> UnreadableFileError:
    if extract.left_out.without_nodes:
        message = (
            "This map lists streets without their nodes, so it does not say where they run. Export "
            "it with the nodes. In Overpass, end the query with: out geom;"
        )
    else:
        message = f"This map has no streets for travel by {mode}. Check its area, and travel_mode."
        message = f"{message} {extract.left_out.notice()}".strip()
    return UnreadableFileError(Code.NO_ARCS, message)


def _near_a_pole() -> UnreadableFileError:
    message = (
        f"This map lies beyond {NEAREST_TO_A_POLE}° of latitude, too near a pole to be laid flat. "
        "List its streets as arcs instead."
    )
    return UnreadableFileError(Code.FILE_UNSUPPORTED, message)


def _shares_of(seconds: Floats, way_ids: Ints, metres: Floats) -> Floats:
    """A way's duration is shared among its pieces by their length."""
    timed = np.flatnonzero(seconds)
    _, way = np.unique(way_ids[timed], return_inverse=True)
    shares = np.zeros(len(seconds))
    shares[timed] = seconds[timed] * metres[timed] / total_by(way, metres[timed])[way]
    return shares


def _with_open_nodes(network: Network) -> Network:
    assert network.streets is not None
    graph = Graph.of(network)
    is_open = np.zeros(len(network.nodes), bool)
    connected = np.flatnonzero(well_connected(graph.node_count, graph.tail, graph.head))
    is_open[graph.places(connected)] = True
    return replace(network, streets=replace(network.streets, is_open=is_open))


def _pieces(extract: Extract) -> _Pieces:
    ids = extract.point_ids
    leads_on = extract.leads_on
    is_led_to = np.roll(leads_on, 1)
    is_used = leads_on | is_led_to
    _, same_id, uses = np.unique(ids[is_used], return_inverse=True, return_counts=True)
    is_node = ~leads_on | ~is_led_to | np.isin(ids, extract.barriers)
    is_node[is_used] |= uses[same_id] > 1
    first, last = _between(is_node, leads_on)
    # A loop needs a node on its way round, or no route could use it.
    is_loop = ids[first] == ids[last]
    is_node[(first[is_loop] + last[is_loop]) // 2] = True
    first, last = _between(is_node, leads_on)
    is_proper = ids[first] != ids[last]
    return _Pieces(extract.road[first[is_proper]], first[is_proper], last[is_proper])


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
