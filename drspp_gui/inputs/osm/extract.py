"""One map from the files that were opened: the latest version of each element, counted once."""

import bz2
import gzip
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from io import BufferedIOBase
from typing import cast

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, MapFile
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.inputs.osm.elements import DELETED, VERSION, Elements, damaged
from drspp_gui.inputs.osm.left_out import LeftOut
from drspp_gui.inputs.osm.overpass import read_json
from drspp_gui.inputs.osm.points import Nodes, placed_points
from drspp_gui.inputs.osm.restrictions import Restriction
from drspp_gui.inputs.osm.tags import Road
from drspp_gui.inputs.osm.xml_reader import read_xml
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.control import Control

_CREDIT = "© OpenStreetMap contributors, ODbL"


@dataclass(frozen=True, eq=False)
class Extract:
    """Some roads are old versions or copies. None of their points leads on."""

    credit: str
    roads: list[Road]
    way_ids: Ints  # of each road
    names: list[str]
    road: Ints  # of each point
    point_ids: Ints
    points: Floats  # longitude and latitude; NaN where the extract was cut off
    leads_on: Bools  # whether a street runs from this point to the next
    barriers: list[int]
    restrictions: list[list[Restriction]]  # the copies of each
    left_out: LeftOut


def read_extract(maps: Sequence[Grid], mode: str, control: Control) -> Extract:
    elements = Elements(mode)
    for grid in maps:
        assert grid.map_file is not None

        def progress(label: str | None = grid.file) -> None:
            control.step(f"Reading {label}: {len(elements.roads):,} streets so far")

        try:
            _read(grid.map_file, elements, progress)
        except UnreadableFileError as error:
            raise error.in_file(grid.file) from None
        except (ValueError, OverflowError, OSError, EOFError, zlib.error) as error:
            raise damaged(error).in_file(grid.file) from None
    control.step("Joining the streets")
    return _current(elements)


def _read(file: MapFile, elements: Elements, progress: Callable[[], None]) -> None:
    kind, _, packing = file.format.partition(".")
    with open_shared(file.path) as opened:
        if kind == "pbf":
            from drspp_gui.inputs.osm.pbf_reader import read_pbf  # osmium is slow to import

            read_pbf(opened.read(), elements, progress)
            return
        text = cast(BufferedIOBase, opened)
        if packing:
            text = gzip.GzipFile(fileobj=opened) if packing == "gz" else bz2.BZ2File(opened)
        read = read_json if kind == "json" else read_xml
        read(text, elements, progress)


def _current(elements: Elements) -> Extract:
    nodes = Nodes.of(elements)
    point_ids, points = placed_points(elements, nodes)
    all_ids = np.asarray(elements.way_ids)
    ranks = np.asarray(elements.way_ranks)
    latest = _highest_of_each(all_ids, ranks)
    is_deleted = (latest & DELETED) > 0
    rows = np.asarray(elements.road_rows)
    is_current = (ranks == latest) & ~is_deleted
    is_old = (ranks // VERSION < latest // VERSION) & (ranks >= VERSION) & ~is_deleted

    road = np.repeat(np.arange(len(rows)), np.array(elements.sizes, np.int64))
    is_placed = ~np.isnan(points[:, 0])
    is_usable = is_placed & is_current[rows][road]
    leads_on = np.zeros(len(road), bool)
    leads_on[:-1] = (road[1:] == road[:-1]) & is_usable[1:] & is_usable[:-1]
    way_ids = all_ids[rows]
    leads_on[_repeated_steps(way_ids, road, point_ids, leads_on)] = False

    has_points = np.bincount(road[is_placed], minlength=len(rows)) > 0
    timed_rows = np.array(elements.closed_at_times, np.int64)
    timed_ways = np.unique(all_ids[timed_rows[is_current[timed_rows]]])
    is_timed_gate = np.isin(point_ids, nodes.current_among(elements.timed_barriers))
    lacking_nodes = way_ids[is_current[rows] & ~has_points]
    left_out = LeftOut(
        deleted=len(np.unique(way_ids[is_deleted[rows]])),
        old_versions=int(is_old[rows].sum()),
        without_nodes=len(np.setdiff1d(lacking_nodes, way_ids[has_points])),
        closed_at_times=len(timed_ways) + len(np.unique(point_ids[is_timed_gate])),
    )
    return Extract(
        credit="Simulated streets" if elements.is_simulated else _CREDIT,
        roads=elements.roads,
        way_ids=way_ids,
        names=elements.names,
        road=road,
        point_ids=point_ids,
        points=points,
        leads_on=leads_on,
        barriers=nodes.current_among(elements.barriers),
        restrictions=[rules for _, rules in elements.restrictions.values() if rules],
        left_out=left_out,
    )


def _highest_of_each(ids: Ints, ranks: Ints) -> Ints:
    """For each row, the highest rank of any with its id."""
    distinct, same_id = np.unique(ids, return_inverse=True)
    highest = np.full(len(distinct), ranks.min(initial=0))
    np.maximum.at(highest, same_id, ranks)
    return highest[same_id]


def _repeated_steps(way_ids: Ints, road: Ints, point_ids: Ints, leads_on: Bools) -> Ints:
    """Neighbouring extracts hold the same way, or overlapping parts of it."""
    _, same_id, copies = np.unique(way_ids, return_inverse=True, return_counts=True)
    steps = np.flatnonzero(leads_on & (copies[same_id] > 1)[road])
    keys = np.column_stack([way_ids[road[steps]], point_ids[steps], point_ids[steps + 1]])
    _, first = np.unique(keys, axis=0, return_index=True)
    return np.delete(steps, first)
