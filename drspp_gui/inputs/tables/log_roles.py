"""What a table's roles add up to, and which of its columns could be observations."""

import datetime
import re
from collections.abc import Collection, Sequence

from drspp_gui.inputs.schema.headers import Header, words_of
from drspp_gui.inputs.schema.vocabulary import NO_COST
from drspp_gui.inputs.text.numbers import parse_number, seconds_of
from drspp_gui.model.names import name_key
from drspp_gui.model.units import METRES_A_SECOND_IN, METRES_IN, SECONDS_IN

NO_OBSERVATION = re.compile(
    r"(grand)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|count|n|stdev|sd|std"
    r"|notes?|comments?|remarks?|id|index|row|date|timestamp|year|month|week|day|period|no"
)
ROLES_WITH_A_TIME = ("arrival", "departure", "timestamp", "clock", "hour", "date", "day")
_SERIES = re.compile(
    r"\d|\b(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
)


def has_cost(roles: Collection[str | None]) -> bool:
    has_start = any(role in roles for role in ("departure", "timestamp", "clock"))
    if "lat" in roles or ("arrival" in roles and has_start):
        return True
    return "value" in roles or "speed" in roles or ("trip" in roles and "node" in roles)


def names_its_rows(roles: Collection[str | None]) -> bool:
    """Whether a column says which arc, path, stop or position each row is about."""
    has_ends = "from" in roles and "to" in roles
    return has_ends or any(role in roles for role in ("arc", "name", "path", "node", "lat"))


def is_timed(roles: Collection[str | None]) -> bool:
    return any(role in roles for role in ROLES_WITH_A_TIME)


def could_be_cost(cell: object) -> bool:
    if isinstance(cell, str):
        return parse_number(cell) is not None
    if isinstance(cell, datetime.date):
        return seconds_of(cell) is not None
    return not isinstance(cell, bool)


def is_another_quantity(title: object, header: Header) -> bool:
    """Whether the header plainly names something that is no cost. Run no 3 may well be one."""
    if header.unit in SECONDS_IN or (re.search(r"\d", str(title)) and not header.unit):
        return False
    return (
        header.unit in METRES_IN
        or header.unit in METRES_A_SECOND_IN
        or bool(NO_COST & words_of(str(title)))
    )


def are_unlike(titles: Sequence[object]) -> bool:
    """Whether these columns of a timestamped table are different things, and no series."""
    return len(titles) > 1 and not all(map(is_numbered, titles[1:]))


def is_numbered(title: object) -> bool:
    """Or named after a day or a month, as one of a series."""
    return bool(_SERIES.search(name_key(title)))
