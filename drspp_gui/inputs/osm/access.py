"""Who may use a way, in which direction, and who may pass a node."""

from collections.abc import Mapping

from drspp_gui.inputs.osm.conditions import clauses_in

Tags = Mapping[str, str]

# The most particular key comes first, and overrules the others.
MODE_KEYS = {
    "car": ("motorcar", "motor_vehicle", "vehicle"),
    "bicycle": ("bicycle", "vehicle"),
    "foot": ("foot",),
}
SIDES = (":forward", ":backward")
ACCESS_KEYS = {
    mode: frozenset(
        key + side + ending
        for key in (*keys, "access")
        for side in ("", *SIDES)
        for ending in ("", ":conditional")
    )
    for mode, keys in MODE_KEYS.items()
}
_ALLOWED = {"yes", "designated", "permissive", "destination", "delivery", "customers", "official"}
_ALLOWED |= {"public", "allowed", "discouraged", "dismount", "optional_sidepath"}
_FOR_SOME = {"private", "permit", "residents"}
_UNSAID = {"", "unknown"}
_OPEN_BARRIERS = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_OPEN_BARRIERS |= {"toll_booth", "border_control", "entrance", "cattle_grid", "sally_port"}
_OPEN_BARRIERS |= {"height_restrictor", "kerb", "arch", "no"}
_WALLS = {"wall", "fence", "hedge"}
_STILES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}
_ONE_WAY = ("yes", "true", "1")
_AGAINST = ("-1", "reverse")
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")


def values_in(tag: str) -> set[str]:
    return {value.strip() for value in tag.lower().split(";")}


def without_conditions(tags: Tags) -> Tags:
    return {key: value for key, value in tags.items() if not key.endswith(":conditional")}


def may_use(tags: Tags, mode: str, side: str, is_usual: bool) -> bool:
    """A general access=yes does not open a footway to cars."""
    if ACCESS_KEYS[mode].isdisjoint(tags):
        return is_usual
    said = _said(tags, MODE_KEYS[mode], mode, side)
    if said is not None:
        return said
    return is_usual and _said(tags, ("access",), mode, side) is not False


def _said(tags: Tags, keys: tuple[str, ...], mode: str, side: str = "") -> bool | None:
    """What is closed at some times counts as closed, even if it is open at others."""
    for key in (key + ending for key in keys for ending in (side, "")):
        conditional = tags.get(f"{key}:conditional")
        for value, is_timed in reversed(clauses_in(conditional, mode) if conditional else ()):
            if not (is_timed and _allows(value, mode)):
                return _allows(value, mode)
        if tags.get(key, "") not in _UNSAID:
            return _allows(tags[key], mode)
    return None


def _allows(tag: str, mode: str) -> bool:
    return any(value in _ALLOWED or value in MODE_KEYS[mode] for value in values_in(tag))


def directions(tags: Tags, mode: str) -> tuple[bool, bool]:
    """Whether the one-way rules always allow travel forwards, and backwards."""
    own_keys = (f"oneway:{key}" for key in MODE_KEYS[mode])
    key = next((key for key in own_keys if key in tags), "oneway")
    if key == "oneway" and (mode == "foot" or (mode == "bicycle" and _has_contraflow(tags))):
        return True, True
    is_implied = tags.get("junction") in ("roundabout", "circular")
    is_implied |= tags.get("highway") in ("motorway", "motorway_link")
    rules = {tags.get(key, "yes" if is_implied else "no")}
    if f"{key}:conditional" in tags:
        for value, is_timed in clauses_in(tags[f"{key}:conditional"], mode):
            rules = {*rules, value} if is_timed else {value}
    if "reversible" in rules:  # its direction depends on the hour
        return False, False
    return rules.isdisjoint(_AGAINST), rules.isdisjoint(_ONE_WAY)


def _has_contraflow(tags: Tags) -> bool:
    if "oneway" not in tags:
        return any(tags.get(key, "").startswith("opposite") for key in _CYCLEWAYS)
    is_reversed = tags["oneway"] in _AGAINST
    against = "bicycle:forward" if is_reversed else "bicycle:backward"
    lanes_against = ("no", "yes" if is_reversed else "-1")
    return tags.get(against) in _ALLOWED or any(
        tags.get(key, "").startswith("opposite") or tags.get(f"{key}:oneway") in lanes_against
        for key in _CYCLEWAYS
    )


def blocks_the_way(tags: Tags, mode: str) -> bool:
    """Of a node. The access tags of a crossing are meant for the path, and not for the street."""
    barrier = tags.get("barrier", "no")
    is_crossing = tags.get("highway") == "crossing" or "crossing" in tags
    if is_crossing and barrier in ("no", "kerb"):
        return False
    if "barrier" not in tags:  # then these words describe a car park or a door beside the street
        tags = {key: value for key, value in tags.items() if value not in _FOR_SOME}
    said = _said(tags, (*MODE_KEYS[mode], "access"), mode)
    if said is not None:
        return not said
    if tags.get("locked") == "yes":
        return True
    if mode == "car":
        return barrier not in _OPEN_BARRIERS and tags.get("bollard") != "rising"
    return barrier in _WALLS or (mode == "bicycle" and barrier in _STILES)
