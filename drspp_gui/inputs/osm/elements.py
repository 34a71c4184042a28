"""The nodes, ways and relations of map files as they are read, in every version that they hold."""

from array import array
from collections.abc import Sequence

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.formats.map_file import too_large
from drspp_gui.inputs.osm.access import ACCESS_KEYS, Tags, blocks_the_way, without_conditions
from drspp_gui.inputs.osm.restrictions import Member, Restriction, restriction_of
from drspp_gui.inputs.osm.tags import Road, is_closed_at_times, road_of
from drspp_gui.model.codes import Code

# Of an element's copies, those of the highest rank count. That is VERSION times its version, plus
# these marks. An editor leaves the version as it was.
VERSION = 8
DELETED = 4
EDITED = 2
_CLOSED = 1

NO_ID = 0  # of a point that a way gives only by its position


def damaged(reason: object) -> UnreadableFileError:
    words = str(reason).strip().rstrip(".")[:200]
    message = f"This map cannot be read: {words}. Download or export it again."
    return UnreadableFileError(Code.FILE_DAMAGED, message)


class Elements:
    """Degrees are pairs of longitude and latitude, and NaN where a file does not give them."""

    def __init__(self, mode: str) -> None:
        self.mode = mode
        self.node_keys = ACCESS_KEYS[mode] | {"barrier"}  # a node with none of these stops nobody
        self.is_simulated = False
        self.node_ids = array("q")
        self.node_ranks = array("i")
        self.node_degrees = array("d")
        self.barriers: list[tuple[int, int]] = []  # id and rank
        self.timed_barriers: list[tuple[int, int]] = []  # those of them that are open at times
        self.way_ids = array("q")
        self.way_ranks = array("i")
        self.closed_at_times: list[int] = []  # places among the ways
        self.road_rows = array("q")  # the same
        self.roads: list[Road] = []
        self.names: list[str] = []
        self.sizes: list[int] = []  # how many points each road has
        self.point_ids = array("q")
        self.point_degrees = bytearray()
        self.restrictions: dict[int, tuple[int, list[Restriction]]] = {}  # by id, with the rank

    def add_node(self, node: int, rank: int, lon: float, lat: float) -> None:
        self.node_ids.append(node)
        self.node_ranks.append(rank)
        self.node_degrees.append(lon)
        self.node_degrees.append(lat)

    def add_node_tags(self, node: int, rank: int, tags: Tags) -> None:
        may_block = not rank & DELETED and not self.node_keys.isdisjoint(tags)
        if may_block and blocks_the_way(tags, self.mode):
            self.barriers.append((node, rank))
            if not blocks_the_way(without_conditions(tags), self.mode):
                self.timed_barriers.append((node, rank))

    def add_way(self, way: int, rank: int, tags: Tags) -> bool:
        """True if it is a road. Its points must then follow."""
        road = road_of(tags, self.mode)
        row = len(self.way_ids)
        is_closed = road is None and "highway" in tags
        self.way_ids.append(way)
        self.way_ranks.append(rank | _CLOSED * is_closed)
        if road is None:
            if is_closed_at_times(tags, self.mode):
                self.closed_at_times.append(row)
            return False
        self.road_rows.append(row)
        self.roads.append(road)
        self.names.append(tags.get("name") or tags.get("ref", ""))
        return True

    def add_points(self, ids: Sequence[int], degrees: bytes) -> None:
        self.sizes.append(len(ids))
        self.point_ids.extend(ids)
        self.point_degrees += degrees
        if len(self.point_ids) > limits.MOST_MAP_POINTS:
            raise too_large(f"{limits.MOST_MAP_POINTS:,} points along its streets")

    def add_relation(self, relation: int, rank: int, tags: Tags, members: Sequence[Member]) -> None:
        """Neighbouring extracts may each keep other members of one relation."""
        rule = None if rank & DELETED else restriction_of(tags, members, self.mode)
        known_rank, rules = self.restrictions.get(relation, (rank, []))
        if rank >= known_rank:
            rules = rules if rank == known_rank else []
            self.restrictions[relation] = rank, [*rules, rule] if rule else rules
