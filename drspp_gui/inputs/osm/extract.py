"""Read the usable ways, the barriers and the turn restrictions of extracts, through osmium."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.filter import KeyFilter

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.grid import MapFile
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.map_file import too_large
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.inputs.osm.tags import Road, blocks_the_way, restriction_of, road_of
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control

_WAYS_BETWEEN_NOTICES = 2_000
_WKB_HEADER = 18  # hexadecimal digits before a line's first point


class Restriction(NamedTuple):
    is_only: bool  # the named turn is the only one allowed, rather than forbidden
    is_u_turn: bool
    from_ways: list[int]
    via: int
    to_ways: list[int]


@dataclass(eq=False)
class Extract:
    """Neighbouring files may be read into one. A way that stands in both counts once."""

    mode: str
    credit: str = "© OpenStreetMap contributors"
    roads: dict[int, Road] = field(default_factory=dict)  # by the way's id
    names: list[str] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)  # how many points each way has
    barriers: list[int] = field(default_factory=list)
    restrictions: list[Restriction] = field(default_factory=list)
    _ids: "array[int]" = field(default_factory=lambda: array("q"))
    _degrees: bytearray = field(default_factory=bytearray)

    @property
    def point_ids(self) -> Ints:
        return np.frombuffer(self._ids, np.int64)

    @property
    def points(self) -> Floats:
        """Longitude and latitude. NaN where the extract was cut off."""
        return np.frombuffer(self._degrees).reshape(-1, 2)

    def read(self, file: MapFile, label: str | None, control: Control) -> None:
        try:
            with open_shared(file.path) as opened:
                content = opened.read()  # osmium does not keep it alive
            self._read(osmium.io.FileBuffer(content, file.format), label, control)
        except UnreadableFileError as error:
            raise error.in_file(label) from None
        except (RuntimeError, ValueError, OSError, osmium.InvalidLocationError) as error:
            reason = str(error).rstrip(".")[:200]
            message = f"This map cannot be read: {reason}. Download or export it again."
            raise UnreadableFileError(Code.FILE_DAMAGED, message).in_file(label) from None

    def _read(self, source: Any, label: str | None, control: Control) -> None:
        """The nodes are read first, since some exports list them after the ways."""
        with osmium.io.Reader(source, osmium.osm.NOTHING) as reader:
            if reader.header().get("generator") == "simulated":
                self.credit = "Simulated streets"
        index = osmium.index.create_map("flex_mem")
        locations = osmium.NodeLocationsForWays(index)
        locations.ignore_errors()
        for node in _objects(source, osmium.osm.NODE, locations, KeyFilter("barrier")):
            control.check()
            if blocks_the_way(dict(node.tags), self.mode):
                self.barriers.append(node.id)
        lines = osmium.geom.WKBFactory()
        wanted = KeyFilter("highway", "route", "type")
        ways = osmium.osm.WAY | osmium.osm.RELATION
        for number, item in enumerate(_objects(source, ways, wanted, locations)):
            if not number % _WAYS_BETWEEN_NOTICES:
                control.step(f"Reading {label}: {len(self.roads):,} streets so far")
            if item.is_way():
                self._add_way(item, lines)
            elif item.tags.get("type", "").startswith("restriction"):
                self._add_restriction(item)
        if (self.point_ids < 0).any():
            self._place_new_nodes(source)

    def _add_way(self, way: Any, lines: Any) -> None:
        tags = {tag.k: tag.v for tag in way.tags}
        road = None if way.id in self.roads else road_of(tags, self.mode)
        ids = [node.ref for node in way.nodes] if road else []
        if road is None or len(ids) < 2:
            return
        self.roads[way.id] = road
        self.names.append(tags.get("name") or tags.get("ref", ""))
        self.sizes.append(len(ids))
        self._ids.extend(ids)
        try:
            line = lines.create_linestring(way, osmium.geom.ALL)
            self._degrees += bytes.fromhex(line[_WKB_HEADER:])
        except (osmium.InvalidLocationError, RuntimeError):
            points = [(n.lon, n.lat) if n.location.valid() else (np.nan,) * 2 for n in way.nodes]
            self._degrees += np.array(points).tobytes()
        if len(self._ids) > limits.MOST_MAP_POINTS:
            raise too_large(f"{limits.MOST_MAP_POINTS:,} points along its streets")

    def _add_restriction(self, relation: Any) -> None:
        rule = restriction_of(dict(relation.tags), self.mode)
        members = [(member.role, member.type, member.ref) for member in relation.members]
        from_ways, via, to_ways = (
            [ref for role, kind, ref in members if (role, kind) == wanted]
            for wanted in (("from", "w"), ("via", "n"), ("to", "w"))
        )
        if rule and len(via) == 1 and to_ways:
            is_only = rule.startswith("only_")
            is_u_turn = rule.endswith("_u_turn")
            self.restrictions.append(Restriction(is_only, is_u_turn, from_ways, via[0], to_ways))

    def _place_new_nodes(self, source: Any) -> None:
        """An editor gives its new nodes negative ids, whose places osmium does not keep."""
        nodes = _objects(source, osmium.osm.NODE)
        places = {n.id: (n.lon, n.lat) for n in nodes if n.id < 0 and n.location.valid()}
        points = self.points
        for index in np.flatnonzero(self.point_ids < 0).tolist():
            points[index] = places.get(self._ids[index], points[index])


def _objects(source: Any, kinds: Any, *filters: Any) -> Iterator[Any]:
    with osmium.io.Reader(source, kinds) as reader:
        yield from osmium.OsmFileIterator(reader, *filters)
