"""OpenStreetMap's maxspeed: a figure, a word such as walk, or a country's rule such as FR:rural."""

import re
from functools import lru_cache

_MILE = 1.609344
_UNITS = {"mph": _MILE, "knots": 1.852}
_FIGURE = re.compile(r"(\d+(?:\.\d+)?) ?(mph|knots)?")
_RULE = re.compile(r"\b([a-z]{2}(?:-[a-z]{2,3})?):([a-z_]+)(?::?(\d+))?")
_MILE_COUNTRIES = ("gb", "uk", "us")
_WALKING_PACE = 6
# The limit in most countries, and then those that differ.
_LIMITS: dict[str, tuple[float, dict[float, str]]] = {
    "urban": (50, {30: "be-bru", 40: "ar ph", 60: "by ru za", 30 * _MILE: "gb uk"}),
    "rural": (
        90,
        {70: "be-bru be-vlg se", 80: "ca-on ch dk fi fr nl no ph", 100: "at de za", 110: "ar"},
    ),
    "trunk": (110, {90: "es", 100: "at ch nl ro"}),
    "expressway": (110, {120: "pl"}),
    "motorway": (
        130,
        {
            100: "ph",
            110: "by no ru se",
            120: "be ch es fi pt za",
            140: "bg pl",
            70 * _MILE: "gb uk",
        },
    ),
    "living_street": (20, {_WALKING_PACE: "at de"}),
    "bicycle_road": (30, {}),
    "nsl_restricted": (30 * _MILE, {}),
    "nsl_single": (60 * _MILE, {}),
    "nsl_dual": (70 * _MILE, {}),
}


@lru_cache(maxsize=1024)
def kilometres_an_hour(maxspeed: str) -> float:
    """The least of the limits in such a tag, or 0."""
    text = maxspeed.lower()
    figures = _FIGURE.findall(_RULE.sub("", text))
    limits = [float(figure) * _UNITS.get(unit, 1) for figure, unit in figures]
    limits += [limit_by_rule(text), _WALKING_PACE * ("walk" in text)]
    return min(filter(None, limits), default=0)


def limit_by_rule(text: str) -> float:
    """In km/h, or 0. Other figures in the text are passed over, as they may be dates."""
    limits = (_limit(*rule) for rule in _RULE.findall(text.lower()))
    return min(filter(None, limits), default=0)


def _limit(region: str, kind: str, figure: str) -> float:
    country = region[:2]
    if figure:  # as in DE:zone30
        return float(figure) * (_MILE if country in _MILE_COUNTRIES else 1)
    usual, others = _LIMITS.get(kind, (0, {}))
    own = (limit for limit, regions in others.items() if {region, country} & set(regions.split()))
    return next(own, usual)
