"""Read a .osm.pbf file through osmium, which passes over most elements without calling Python."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
import osmium
from osmium.filter import KeyFilter

from drspp_gui.inputs.osm.elements import DELETED, VERSION, Elements, damaged
from drspp_gui.inputs.osm.tags import WAY_KEYS

_BETWEEN_NOTICES = 2_000
_WKB_HEADER = 18  # hexadecimal digits before a line's first point
_MOST_FEATURES = 8


def read_pbf(content: bytes, elements: Elements, progress: Callable[[], None]) -> None:
    try:
        _Reader(osmium.io.FileBuffer(content, "pbf"), elements, progress).read()
    except (RuntimeError, osmium.InvalidLocationError) as error:
        raise damaged(error) from None


class _Reader:
    def __init__(self, source: Any, elements: Elements, progress: Callable[[], None]) -> None:
        self._source = source
        self._elements = elements
        self._progress = progress
        self._lines = osmium.geom.WKBFactory()

    def read(self) -> None:
        with osmium.io.Reader(self._source, osmium.osm.NOTHING) as reader:
            header = reader.header()
        self._elements.is_simulated |= header.get("generator") == "simulated"
        features = [header.get(f"pbf_optional_feature_{n}") for n in range(_MOST_FEATURES)]
        node_filter = KeyFilter(*self._elements.node_keys)
        way_filter = KeyFilter(*WAY_KEYS, "type")
        if header.has_multiple_object_versions:  # a filter would lose the deletions
            self._read_nodes()
            self._read_ways()
        elif "LocationsOnWays" in features:
            self._read_nodes(node_filter)
            self._read_ways(way_filter)
        else:
            index = osmium.index.create_map("flex_mem")
            locations = osmium.NodeLocationsForWays(index)
            locations.ignore_errors()
            self._read_nodes(locations, node_filter)
            self._read_ways(way_filter, locations)
            # An editor gives its new nodes negative ids, whose places osmium does not keep.
            if (np.array(self._elements.point_ids) < 0).any():
                self._read_nodes()

    def _read_nodes(self, *filters: Any) -> None:
        for node in self._objects(osmium.osm.NODE, *filters):
            rank = _rank(node)
            self._elements.add_node(node.id, rank, *_degrees(node))
            if len(node.tags):
                self._elements.add_node_tags(node.id, rank, _tags(node))

    def _read_ways(self, *filters: Any) -> None:
        """And the relations."""
        elements = self._elements
        for item in self._objects(osmium.osm.WAY | osmium.osm.RELATION, *filters):
            if item.is_way():
                if elements.add_way(item.id, _rank(item), _tags(item)):
                    elements.add_points([node.ref for node in item.nodes], self._line(item))
            elif item.tags.get("type", "").startswith("restriction"):
                members = [(member.role, member.type, member.ref) for member in item.members]
                elements.add_relation(item.id, _rank(item), _tags(item), members)
            else:  # it may once have been a restriction
                elements.add_relation(item.id, _rank(item), {}, ())

    def _line(self, way: Any) -> bytes:
        try:
            return bytes.fromhex(self._lines.create_linestring(way, osmium.geom.ALL)[_WKB_HEADER:])
        except (osmium.InvalidLocationError, RuntimeError):
            return np.array(list(map(_degrees, way.nodes)), float).tobytes()

    def _objects(self, kinds: Any, *filters: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._source, kinds) as reader:
            for number, item in enumerate(osmium.OsmFileIterator(reader, *filters)):
                if not number % _BETWEEN_NOTICES:
                    self._progress()
                yield item


def _rank(item: Any) -> int:
    return int(VERSION * item.version + DELETED * item.deleted)


def _tags(item: Any) -> dict[str, str]:
    """To run past the last tag raises an exception in C++, which is slow."""
    return {tag.k: tag.v for tag in islice(item.tags, len(item.tags))}


def _degrees(node: Any) -> tuple[float, float]:
    location = node.location
    return (location.lon, location.lat) if location.valid() else (np.nan, np.nan)
