"""Find a node by its position, or by what people call it."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.blocks import Blocks
from drspp_gui.model.longitudes import around
from drspp_gui.model.names import NameIndex, quoted
from drspp_gui.model.streets import length_text
from drspp_gui.model.units import METRES_A_DEGREE

FAR_METRES = 500
_POSITION = re.compile(r"[(\[]?\s*([-+]?\d{1,3}\.\d+)\s*[,; ]\s*([-+]?\d{1,3}\.\d+)\s*[)\]]?")
_SMALLEST_PIECE = 0.1  # of the largest
_AT_A_JUNCTION = 5  # metres by which a street must be nearer than any junction
_AT_ONCE = 10_000


class Position(NamedTuple):
    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{self.lat:.5f},{self.lon:.5f}"


def position_in(text: str) -> Position | None:
    """Both numbers need decimals, since 12,34 is a list of two nodes."""
    match = _POSITION.fullmatch(text.strip())
    return Position(float(match[1]), float(match[2])) if match else None


def well_connected(count: int, tail: Ints, head: Ints) -> Bools:
    """Not the nodes in a closed yard, or on a road that only leads off the map."""
    from scipy import sparse
    from scipy.sparse.csgraph import connected_components

    links = sparse.csr_array((np.ones(len(tail), bool), (tail, head)), (count, count))
    _, piece = connected_components(links, connection="strong")
    size = np.bincount(piece)[piece]
    is_large: Bools = size >= np.clip(_SMALLEST_PIECE * size.max(), 2, size.max())
    return is_large


class Junctions:
    """The nodes that a position may go to. On a street map, it keeps to the street it lies on."""

    def __init__(
        self, points: Floats, degree_of_longitude: float, is_open: Bools, blocks: Blocks | None
    ) -> None:
        from scipy.spatial import KDTree

        is_placed = ~np.isnan(points[:, 0])
        self._nodes = np.flatnonzero(is_open & is_placed if is_open[is_placed].any() else is_placed)
        self._tree = KDTree(points[self._nodes], balanced_tree=False)
        self._points = points
        self._blocks = blocks
        self._degree_of_longitude = degree_of_longitude
        self._middle = float(self._tree.mins[0] + self._tree.maxes[0]) / 2 / degree_of_longitude

    def nearest(self, lat: Floats | float, lon: Floats | float) -> tuple[Ints, Floats]:
        """The nodes, and how many metres away they are."""
        nodes, metres, _ = self._search(lat, lon)
        return nodes, metres

    def _search(self, lat: Floats | float, lon: Floats | float) -> tuple[Ints, Floats, Bools]:
        """Also whether each position lies by a street that leads to its node."""
        east = around(self._middle, np.atleast_1d(lon)) * self._degree_of_longitude
        points = np.column_stack([east, lat])
        degrees, found = self._tree.query(points)
        nodes = self._nodes[found]
        is_by_a_street = np.zeros(len(nodes), bool)
        reach = np.minimum(degrees * METRES_A_DEGREE - _AT_A_JUNCTION, FAR_METRES) / METRES_A_DEGREE
        asked = np.flatnonzero(reach > 0)
        if self._blocks is not None and len(asked):
            for batch in np.array_split(asked, 1 + len(asked) // _AT_ONCE):
                near, ends = self._blocks.nearer_ends(points[batch], reach[batch])
                nodes[batch[near]] = ends
                is_by_a_street[batch[near]] = True
        return nodes, np.hypot(*(points - self._points[nodes]).T) * METRES_A_DEGREE, is_by_a_street

    def remark_on(self, name: str, position: Position) -> str:
        """Blank unless the position is far from its junction."""
        _, (metres,), (is_by_a_street,) = self._search(position.lat, position.lon)
        if metres <= FAR_METRES:
            return ""
        _, (if_swapped,), (would_be_by_a_street,) = self._search(position.lon, position.lat)
        advice = "Check it, or open a map that covers it."
        if is_by_a_street:
            advice = "It lies by a long street, so allow for the way between them."
        elif if_swapped <= FAR_METRES or would_be_by_a_street:
            advice = "Its latitude and longitude seem to be swapped."
        distance = length_text(metres)
        return f"{quoted(name)} is {distance} from the junction that is used for it. {advice}"


class PlaceList:
    """Named places with their positions, and no network between them."""

    def __init__(self, nodes: Sequence[str], degrees: Floats) -> None:
        self.nodes = nodes
        self.node_by_key = NameIndex(nodes)
        self._degrees = degrees

    @cached_property
    def junctions(self) -> Junctions:
        lon, lat = self._degrees.T
        width = float(np.cos(np.radians(lat.clip(-85, 85))).mean())
        points = np.column_stack([around(lon[0], lon) * width, lat])
        return Junctions(points, width, np.ones(len(points), bool), None)


class PlaceIndex(NameIndex):
    """What is no node's name may still stand for one."""

    def __init__(self, names: Iterable[str], stands_for: Callable[[str], int]) -> None:
        super().__init__(names)
        self._stands_for = stands_for

    def get(self, key: str, otherwise: int = -1) -> int:
        node = self.exact.get(key, -1)
        if node < 0:
            node = self._stands_for(key)
        return node if node >= 0 else super().get(key, otherwise)


class Crossings:
    """Names each node by two of its streets: the first and the last in the alphabet."""

    def __init__(self, street_names: Sequence[str], tail: Ints, head: Ints, count: int) -> None:
        self._names = sorted({"", *street_names})
        numbers = {name: number for number, name in enumerate(self._names)}
        street = np.array([numbers[name] for name in street_names], np.int64)
        named = np.flatnonzero(street)
        self._last = np.zeros(count, np.int64)
        for ends in (tail, head):
            np.maximum.at(self._last, ends[named], street[named])
        self._first = self._last.copy()
        for ends in (tail, head):
            np.minimum.at(self._first, ends[named], street[named])
        self.nodes = np.flatnonzero(self._first != self._last)  # where streets do cross

    def streets_at(self, node: int) -> list[str]:
        """At most two, and none if no street there has a name."""
        names = (self._names[self._first[node]], self._names[self._last[node]])
        return list(filter(None, dict.fromkeys(names)))

    def label(self, node: int) -> str:
        return " / ".join(self.streets_at(node))


def crossing_key(key: str) -> str:
    """The same for “Oak St / Main St” and “Main St & Oak St”."""
    return " / ".join(sorted(part.strip() for part in re.split(r"[/&]", key)))
