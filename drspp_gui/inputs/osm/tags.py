"""What OpenStreetMap's tags mean for a car, a bicycle or a walker."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from drspp_gui.inputs.formats.streets import kilometres_an_hour

Tags = Mapping[str, str]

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
}
_RANK = {name: rank for rank, name in enumerate(ROAD_CLASSES)}
_LINK_SHARE = 0.6  # of its road's speed, for a slip road
_OWN_SPEED = {"bicycle": 15, "foot": 5}
_OPEN_TO = {
    "car": set(list(ROAD_CLASSES)[: _RANK["ferry"]]),
    "bicycle": set(list(ROAD_CLASSES)[_RANK["trunk"] : _RANK["pedestrian"]]) - {"ferry"},
    "foot": set(ROAD_CLASSES) - {"motorway", "bridleway"},
}
# The most particular key comes first, and overrules the others.
_KEYS = {
    "car": ("motorcar", "motor_vehicle", "vehicle"),
    "bicycle": ("bicycle", "vehicle"),
    "foot": ("foot",),
}
_ALLOWED = {"yes", "designated", "permissive", "destination", "delivery", "customers", "official"}
_UNSAID = {"", "unknown"}
_OPEN_BARRIERS = {"gate", "lift_gate", "swing_gate", "toll_booth", "border_control", "entrance"}
_OPEN_BARRIERS |= {"cattle_grid", "sally_port", "height_restrictor", "kerb", "arch", "no"}
_WALLS = {"wall", "fence", "hedge"}
_STILES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}
_YES = ("yes", "true", "1")
_CONTRAFLOW_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")


class Road(NamedTuple):
    road_class: int
    forwards: float  # km/h; 0 if it may not be travelled that way
    backwards: float


def road_of(tags: Tags, mode: str) -> Road | None:
    """None if this is no way for that mode of travel."""
    highway = tags.get("highway") or tags.get("route", "")
    kind = highway.removesuffix("_link")
    if kind not in ROAD_CLASSES or tags.get("area") == "yes":
        return None
    is_usual = kind in _OPEN_TO[mode] and tags.get("service") != "emergency_access"
    is_usual &= mode == "car" or tags.get("motorroad") != "yes"
    if not _may_enter(tags, mode, is_usual):
        return None
    usual = ROAD_CLASSES[kind] * (1 if highway == kind else _LINK_SHARE)
    forwards, backwards = (
        _speed(tags, mode, side, usual) if is_open and _may_go(tags, mode, side) else 0
        for side, is_open in zip(("forward", "backward"), _directions(tags, mode), strict=True)
    )
    return Road(_RANK[kind], forwards, backwards) if forwards or backwards else None


def _said(tags: Tags, keys: tuple[str, ...]) -> bool | None:
    for key in keys:
        if tags.get(key, "") not in _UNSAID:
            return not _ALLOWED.isdisjoint(re.split(r"; ?", tags[key]))
    return None


def _may_enter(tags: Tags, mode: str, is_usual: bool) -> bool:
    """A general access=yes does not open a footway to cars."""
    said = _said(tags, _KEYS[mode])
    return is_usual and _said(tags, ("access",)) is not False if said is None else said


def _may_go(tags: Tags, mode: str, side: str) -> bool:
    return _said(tags, tuple(f"{key}:{side}" for key in (*_KEYS[mode], "access"))) is not False


def _directions(tags: Tags, mode: str) -> tuple[bool, bool]:
    own = [tags[f"oneway:{key}"] for key in _KEYS[mode] if f"oneway:{key}" in tags]
    has_contraflow = mode == "bicycle" and any(
        tags.get(key, "").startswith("opposite") for key in _CONTRAFLOW_KEYS
    )
    if not own and (mode == "foot" or has_contraflow):
        return True, True
    is_implied = tags.get("junction") in ("roundabout", "circular")
    is_implied |= tags.get("highway") in ("motorway", "motorway_link")
    oneway = own[0] if own else tags.get("oneway", "yes" if is_implied else "no")
    if oneway == "reversible":  # its direction depends on the hour
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in _YES


def _speed(tags: Tags, mode: str, side: str, usual: float) -> float:
    if "highway" not in tags:  # a ferry
        return usual
    if mode != "car":
        return min(_OWN_SPEED[mode], usual) if tags["highway"] == "steps" else _OWN_SPEED[mode]
    return kilometres_an_hour(tags.get(f"maxspeed:{side}") or tags.get("maxspeed", "")) or usual


def blocks_the_way(tags: Tags, mode: str) -> bool:
    """Of a node with a barrier."""
    barrier = tags["barrier"]
    if mode == "car":
        is_open = barrier in _OPEN_BARRIERS
    else:
        is_open = barrier not in _WALLS and (mode == "foot" or barrier not in _STILES)
    return not _may_enter(tags, mode, is_open and tags.get("locked") != "yes")


def restriction_of(tags: Tags, mode: str) -> str:
    """Such as no_left_turn. Blank if none binds this mode. One for certain hours always binds."""
    excepted = re.split(r"; ?", tags.get("except", ""))
    if mode == "foot" or any(key in excepted for key in _KEYS[mode]):
        return ""
    keys = [*(f"restriction:{key}" for key in _KEYS[mode]), "restriction"]
    said = [tags[key] for key in [*keys, *(f"{key}:conditional" for key in keys)] if key in tags]
    rule = said[0].partition("@")[0].strip() if said else ""
    is_for_all = tags.get("type", "").partition(":")[2] in ("", *_KEYS[mode])
    is_a_turn = rule.startswith(("no_", "only_")) and not rule.endswith("_on_red")
    return rule if is_for_all and is_a_turn else ""
