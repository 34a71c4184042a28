"""Read a map in XML, as servers, editors and Overpass write it.

osmium does not see an editor's deletions, and refuses some of Overpass's geometry.
"""

from array import array
from collections.abc import Callable
from io import BufferedIOBase
from math import nan
from xml.parsers import expat

from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.osm.elements import DELETED, EDITED, NO_ID, VERSION, Elements, damaged
from drspp_gui.inputs.osm.overpass import check_remark
from drspp_gui.inputs.osm.restrictions import Member
from drspp_gui.model.codes import Code

_BLOCK_BYTES = 1 << 20
_ACTIONS = {"delete": DELETED, "modify": EDITED}
_Attributes = dict[str, str]


def read_xml(file: BufferedIOBase, elements: Elements, progress: Callable[[], None]) -> None:
    try:
        _Reader(elements).read(file, progress)
    except KeyError as error:
        raise damaged(f"an element lacks its {error}") from None
    except (expat.ExpatError, LookupError) as error:
        raise damaged(error) from None


class _Reader:
    """An element is handed on when the next begins, which saves a call for every closing tag."""

    def __init__(self, elements: Elements) -> None:
        self._elements = elements
        self._parser = expat.ParserCreate()
        self._kind = ""
        self._id = 0
        self._rank = 0
        self._tags: dict[str, str] = {}
        self._parts: list[_Attributes] = []  # a way's points, or a relation's members
        self._remark: list[str] = []

    def read(self, file: BufferedIOBase, progress: Callable[[], None]) -> None:
        self._parser.EntityDeclHandler = _refuse_entities
        self._parser.StartElementHandler = self._start_root
        while block := file.read(_BLOCK_BYTES):
            progress()
            self._parser.Parse(block)
        self._parser.Parse(b"", True)
        self._finish()
        check_remark("".join(self._remark))

    def _start_root(self, name: str, attributes: _Attributes) -> None:
        if name != "osm":
            raise _list_of_changes() if name == "osmChange" else damaged(f"it begins with <{name}>")
        self._elements.is_simulated |= attributes.get("generator") == "simulated"
        self._parser.StartElementHandler = self._start

    def _start(self, name: str, attributes: _Attributes) -> None:
        if name == "nd":
            if self._kind == "way":
                self._parts.append(attributes)
        elif name == "tag":
            self._tags[attributes.get("k", "")] = attributes.get("v", "")
        elif name in ("node", "way", "relation"):
            if self._tags or self._kind != "node":
                self._finish()
            self._kind = name
            self._id = int(attributes["id"])
            self._rank = VERSION * int(attributes.get("version") or 0)
            if "action" in attributes:
                self._rank |= _ACTIONS.get(attributes["action"], 0)
            if attributes.get("visible") == "false":
                self._rank |= DELETED
            if name == "node":
                lon = float(attributes.get("lon", nan))
                lat = float(attributes.get("lat", nan))
                self._elements.add_node(self._id, self._rank, lon, lat)
        elif name == "member":
            self._parts.append(attributes)
        elif name not in ("bounds", "center"):
            self._start_other(name)

    def _start_other(self, name: str) -> None:
        """Its tags belong to no node or way."""
        self._finish()
        if name == "action":
            raise _list_of_changes()
        if name == "error":
            raise damaged("the server broke off")
        if name == "remark":
            self._parser.CharacterDataHandler = self._remark.append
            self._parser.EndElementHandler = self._end_remark

    def _end_remark(self, name: str) -> None:
        self._parser.CharacterDataHandler = None
        self._parser.EndElementHandler = None

    def _finish(self) -> None:
        elements = self._elements
        if self._kind == "node":
            elements.add_node_tags(self._id, self._rank, self._tags)
        elif self._kind == "relation":
            members = list(map(self._member, self._parts))
            elements.add_relation(self._id, self._rank, self._tags, members)
        elif self._kind == "way" and elements.add_way(self._id, self._rank, self._tags):
            ids = [int(point.get("ref", NO_ID)) for point in self._parts]
            degrees = [
                float(each.get(axis, nan)) for each in self._parts for axis in ("lon", "lat")
            ]
            elements.add_points(ids, array("d", degrees).tobytes())
        self._kind = ""
        self._tags = {}
        self._parts = []

    def _member(self, member: _Attributes) -> Member:
        ref = int(member["ref"])
        if "lat" in member:
            self._elements.add_node(ref, 0, float(member["lon"]), float(member["lat"]))
        return member.get("role", ""), member["type"][:1], ref


def _refuse_entities(*declaration: object) -> None:
    raise damaged("it declares XML entities")


def _list_of_changes() -> UnreadableFileError:
    message = "This lists changes to a map. Open the map itself."
    return UnreadableFileError(Code.FILE_UNSUPPORTED, message)
