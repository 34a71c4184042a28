"""A lane that is written as its two ends: Depot - Port, JFK-LAX, Leeds to York."""

import re
from collections import Counter
from collections.abc import Collection

from drspp_gui.inputs.text.routes import ARROW
from drspp_gui.model.names import name_key, name_text

_JOINTS = tuple(
    re.compile(pattern)
    for pattern in (
        rf" *(?:{ARROW.pattern}) *",
        r" +(?:to|To|TO|nach) +",
        r" +[-–—] +",
        r"(?<=^[A-Z]{3})[-–_/](?=[A-Z]{3}$)|(?<=^[A-Z]{5})[-–_/](?=[A-Z]{5}$)",
    )
)
_MOST = 0.7
_DIRECTIONS = {"north", "south", "east", "west", "in", "out", "nb", "sb", "eb", "wb", "am", "pm"}


def ends_in(cell: object) -> tuple[str, str] | None:
    text = name_text(cell)
    for joint in _JOINTS:
        parts = joint.split(text)
        if len(parts) > 1:
            return (parts[0], parts[1]) if len(parts) == 2 and all(parts) else None
    return None


def join_two_ends(cells: Collection[object]) -> bool:
    """Most of these distinct cells do, and their places meet. A1 - northbound names a road."""
    pairs = list(filter(None, map(ends_in, cells)))
    if not pairs or len(pairs) < _MOST * len(cells):
        return False
    places = Counter(name_key(end) for pair in pairs for end in pair)
    if any(place.removesuffix("bound") in _DIRECTIONS for place in places):
        return False
    return len(pairs) == 1 or max(places.values()) > 1
