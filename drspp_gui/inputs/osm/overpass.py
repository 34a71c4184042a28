"""Read the JSON that Overpass and OpenStreetMap's own server write."""

import json
from array import array
from collections.abc import Callable
from io import BufferedIOBase
from math import nan
from typing import Any

from drspp_gui.inputs.formats import limits
from drspp_gui.inputs.formats.map_file import check_map_size
from drspp_gui.inputs.osm.elements import DELETED, NO_ID, VERSION, Elements, damaged

_BETWEEN_NOTICES = 20_000
_Element = dict[str, Any]


def check_remark(remark: str) -> None:
    """When Overpass runs out of time or memory, it still ends the file properly."""
    if "error" in remark.lower():
        raise damaged(f"the server broke off with “{remark.strip()[:150]}”")


def read_json(file: BufferedIOBase, elements: Elements, progress: Callable[[], None]) -> None:
    content = file.read(limits.MOST_JSON_BYTES + 1)
    check_map_size(len(content), "json")
    try:
        document = json.loads(content)
        for answer in document if isinstance(document, list) else [document]:
            check_remark(str(answer.get("remark", "")))
            elements.is_simulated |= answer.get("generator") == "simulated"
            for number, element in enumerate(answer.get("elements", [answer])):
                if not number % _BETWEEN_NOTICES:
                    progress()
                _add(element, elements)
    except (LookupError, TypeError, AttributeError, RecursionError):
        raise damaged("its elements are not as OpenStreetMap writes them") from None


def _add(element: _Element, elements: Elements) -> None:
    kind = element["type"]
    if kind not in ("node", "way", "relation"):
        return
    osm_id = int(element["id"])
    rank = VERSION * int(element.get("version") or 0) + DELETED * (element.get("visible") is False)
    tags = {key: str(value) for key, value in (element.get("tags") or {}).items()}
    if kind == "node":
        elements.add_node(osm_id, rank, *_degrees(element))
        elements.add_node_tags(osm_id, rank, tags)
    elif kind == "relation":
        listed = element.get("members", ())
        for member in listed:
            if "lat" in member:
                elements.add_node(int(member["ref"]), 0, *_degrees(member))
        members = [(each.get("role", ""), each["type"][:1], int(each["ref"])) for each in listed]
        elements.add_relation(osm_id, rank, tags, members)
    elif elements.add_way(osm_id, rank, tags):
        _add_points(element, elements)


def _add_points(way: _Element, elements: Elements) -> None:
    """By `out geom`, a way has positions of its own. Those beyond a box are null."""
    ids = list(map(int, way.get("nodes", ())))
    geometry = way.get("geometry") or [None] * len(ids)
    if len(ids) != len(geometry):
        ids = [NO_ID] * len(geometry)
    degrees = array("d", [figure for point in geometry for figure in _degrees(point or {})])
    elements.add_points(ids, degrees.tobytes())


def _degrees(point: _Element) -> tuple[float, float]:
    return float(point.get("lon", nan)), float(point.get("lat", nan))
