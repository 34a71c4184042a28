"""What kind of way its tags describe, and how quick it is for a car, a bicycle or a walker."""

from typing import NamedTuple

from drspp_gui.inputs.formats.speed_limits import kilometres_an_hour, limit_by_rule
from drspp_gui.inputs.osm.access import SIDES, Tags, directions, may_use, without_conditions
from drspp_gui.inputs.osm.durations import seconds_in_tag

# From the greatest to the least, each with a car's km/h where no limit is given.
ROAD_CLASSES = {
    "motorway": 100,
    "trunk": 80,
    "primary": 55,
    "secondary": 50,
    "tertiary": 40,
    "unclassified": 35,
    "residential": 30,
    "road": 30,
    "living_street": 10,
    "service": 15,
    "ferry": 15,
    "track": 15,
    "cycleway": 10,
    "path": 10,
    "pedestrian": 10,
    "footway": 10,
    "bridleway": 10,
    "steps": 2,
    "platform": 10,
    "corridor": 10,
    "elevator": 2,
    "busway": 30,
    "shuttle_train": 30,
}
_RANK = {name: rank for rank, name in enumerate(ROAD_CLASSES)}
_LINK_SHARE = 0.6  # of its road's speed, for a slip road
_OWN_SPEED = {"bicycle": 15, "foot": 5}
_WITHOUT_A_LIMIT = 130
_OPEN_TO = {
    "car": {*list(ROAD_CLASSES)[: _RANK["track"]], "shuttle_train"},
    "bicycle": set(list(ROAD_CLASSES)[_RANK["trunk"] : _RANK["pedestrian"]]),
    "foot": set(ROAD_CLASSES) - {"motorway", "bridleway", "busway", "shuttle_train"},
}
_CARRIERS = ("ferry", "shuttle_train")
_PLATFORMS = {"railway": "platform", "public_transport": "platform", "man_made": "pier"}
_SMALL_FERRIES = ("footway", "path", "cycleway", "pedestrian")
_RULE_KEYS = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
WAY_KEYS = ("highway", "route", *_PLATFORMS)  # a way with none of these is no road


class Road(NamedTuple):
    road_class: int
    forwards: float  # km/h; 0 if it may not be travelled that way
    backwards: float
    seconds: float  # from end to end, if the map says so; else 0
    has_addresses: bool  # nobody sets out from the middle of a tunnel or a ferry


def road_of(tags: Tags, mode: str) -> Road | None:
    """None if this is no way for that mode of travel."""
    name = _kind_of(tags)
    kind = name.removesuffix("_link")
    if kind not in ROAD_CLASSES or _is_impassable(tags, mode):
        return None
    is_usual = _is_usually_open(tags, kind, mode)
    usual = ROAD_CLASSES[kind] * (1 if name == kind else _LINK_SHARE)
    is_carried = kind in _CARRIERS
    speeds = [0.0, 0.0]
    for number, is_open in enumerate(directions(tags, mode)):
        if is_open and may_use(tags, mode, SIDES[number], is_usual):
            speeds[number] = usual if is_carried else _speed(tags, mode, SIDES[number], usual)
    if not any(speeds):
        return None
    seconds = seconds_in_tag(tags.get("duration", "")) if is_carried else 0
    has_addresses = not is_carried and tags.get("tunnel") != "yes"
    return Road(_RANK[kind], speeds[0], speeds[1], seconds, has_addresses)


def is_closed_at_times(tags: Tags, mode: str) -> bool:
    """Of a way that is no road: whether it would be one without its conditional tags."""
    lasting = without_conditions(tags)
    return len(lasting) < len(tags) and road_of(lasting, mode) is not None


def _kind_of(tags: Tags) -> str:
    route = tags.get("route", "")
    if route in _CARRIERS and tags.get(route) != "no":
        return route
    if "highway" in tags:
        return tags["highway"]
    return "platform" if any(tags.get(key) == value for key, value in _PLATFORMS.items()) else ""


def _is_impassable(tags: Tags, mode: str) -> bool:
    """Walkers and cyclists go round the edge of a square. Cars have a street across it."""
    if tags.get("impassable") == "yes" or tags.get("status") == "impassable":
        return True
    if mode != "foot" and tags.get("smoothness") == "impassable":
        return True
    return mode == "car" and tags.get("area") == "yes"


def _is_usually_open(tags: Tags, kind: str, mode: str) -> bool:
    if kind == "ferry" and mode == "car":
        # A ferry that names walkers or cyclists, and no motor vehicle, is a passenger boat.
        takes_people = any(tags.get(key, "no") != "no" for key in ("foot", "bicycle"))
        is_a_boat = takes_people or tags.get("ferry") in _SMALL_FERRIES
        return tags.get("hgv") == "yes" or not is_a_boat
    if mode == "car":
        return kind in _OPEN_TO[mode] and tags.get("service") != "emergency_access"
    return kind in _OPEN_TO[mode] and tags.get("motorroad") != "yes"


def _speed(tags: Tags, mode: str, side: str, usual: float) -> float:
    maxspeed = tags.get(f"maxspeed{side}") or tags.get("maxspeed", "")
    if mode == "car":
        return _limit(tags, maxspeed) or usual
    if tags.get("highway") in ("steps", "elevator"):
        return usual
    if mode == "foot" or (tags.get(f"bicycle{side}") or tags.get("bicycle")) == "dismount":
        return _OWN_SPEED["foot"]
    return min(_OWN_SPEED[mode], kilometres_an_hour(maxspeed) or _OWN_SPEED[mode])


def _limit(tags: Tags, maxspeed: str) -> float:
    """On a lesser road, maxspeed=none only means that there is no sign."""
    if maxspeed == "none" and tags.get("highway") in ("motorway", "trunk"):
        return _WITHOUT_A_LIMIT
    rules = (limit_by_rule(tags[key]) for key in _RULE_KEYS if key in tags)
    return kilometres_an_hour(maxspeed) or next(filter(None, rules), 0)
