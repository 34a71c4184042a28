"""Which of a log's columns is which, where the header alone does not tell."""

import datetime
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.schema.headers import CHOSEN, Header, compact, words_apart
from drspp_gui.inputs.schema.vocabulary import ENDS, NO_COST, PLAIN_TIME, PLANNED, STARTS
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.inputs.text.numbers import parse_number, seconds_of
from drspp_gui.model.names import name_key, unaccented
from drspp_gui.model.units import METRES_A_SECOND_IN, METRES_IN, SECONDS_IN

NO_OBSERVATION = re.compile(
    r"(grand)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|count|n|stdev|sd|std"
    r"|notes?|comments?|remarks?|id|index|row|date|timestamp|year|month|week|day|period|no"
)
_LOOKED_AT = 200
_MOST = 0.8
_TIMES = ("timestamp", "date", "clock", "departure", "arrival")
_MOMENT_INSTEAD = {"from": "departure", "to": "arrival"}
_SERIES = re.compile(
    r"\d|\b(mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
)


def has_cost(roles: Collection[str | None]) -> bool:
    has_times = "arrival" in roles and (
        "departure" in roles or "timestamp" in roles or "clock" in roles
    )
    return (
        "value" in roles or "speed" in roles or has_times or ("trip" in roles and "node" in roles)
    )


def is_timed(roles: Collection[str | None]) -> bool:
    return any(role in roles for role in _TIMES)


def could_be_cost(cell: object) -> bool:
    if isinstance(cell, str):
        return parse_number(cell) is not None
    if isinstance(cell, datetime.date):
        return seconds_of(cell) is not None
    return not isinstance(cell, bool)


def _words(title: object) -> set[str]:
    return set(re.findall(r"[^\W_]+", unaccented(words_apart(str(title)))))


def is_another_quantity(title: object, header: Header) -> bool:
    """Whether the header plainly names something that is no cost. Run no 3 may well be one."""
    if header.unit in SECONDS_IN or (re.search(r"\d", str(title)) and not header.unit):
        return False
    return (
        header.unit in METRES_IN
        or header.unit in METRES_A_SECOND_IN
        or bool(NO_COST & _words(title))
    )


def _content(cells: Objects) -> str:
    """dates, clocks, numbers, text or nothing; and serials for numbers that could be dates."""
    cells = cells[cells != ""]
    if not len(cells):
        return "nothing"
    written = read_moments(cells)
    is_number = np.array(
        [could_be_cost(c) and seconds_of(c) is None and ":" not in str(c) for c in cells]
    )
    if is_number.mean() >= _MOST and not any(str(cell).count(".") > 1 for cell in cells):
        return "serials" if written.has_date.mean() >= _MOST else "numbers"
    if written.has_date.mean() >= _MOST:
        return "dates"
    return "clocks" if (~np.isnan(written.clock)).mean() >= _MOST else "text"


def log_headers(headers: list[Header], titles: Objects, body: Objects) -> list[Header]:
    """The headers, with the roles that their cells bear out."""
    content = [_content(column) for column in body[:_LOOKED_AT, :60].T] + ["numbers"] * len(headers)
    roles = [
        header.column if header.rank == CHOSEN else _borne_out(header, content[i])
        for i, header in enumerate(headers)
    ]
    free = [
        i for i, header in enumerate(headers[:60]) if header.rank != CHOSEN and roles[i] is None
    ]

    def give(index: int, role: str | None) -> None:
        roles[index] = role
        free.remove(index)

    def drop(*unwanted: str) -> None:
        roles[:] = [
            None if r in unwanted and h.rank != CHOSEN else r
            for r, h in zip(roles, headers, strict=True)
        ]

    is_located = "arc" in roles or ("from" in roles and "to" in roles)
    if is_located or "trip" not in roles or "node" not in roles:
        drop("node")
    plain_time = [
        i for i in free if name_key(titles[i]).split(" (")[0] in PLAIN_TIME and not headers[i].unit
    ]
    for index in plain_time:
        if content[index] in ("dates", "serials"):
            give(index, "timestamp")
    for role, words in (("departure", STARTS), ("arrival", ENDS)):
        times = [
            i for i in free if content[i] in ("dates", "clocks") and not PLANNED & _words(titles[i])
        ]
        named = [i for i in times if words & _words(titles[i])]
        if role not in roles and len(named) == 1:
            give(named[0], role)
    dated = [i for i in free if content[i] == "dates" and not isinstance(titles[i], datetime.date)]
    if len(dated) == 1 and not {"timestamp", "date", "departure"} & set(roles):
        give(dated[0], "timestamp")

    numeric = [
        i
        for i in free
        if content[i] in ("numbers", "clocks", "serials") and not _is_summary(titles[i])
    ]
    costs = [i for i in numeric if not is_another_quantity(titles[i], headers[i])]
    for index in (
        i for i in plain_time if content[i] == "clocks" and not {"clock", "departure"} & set(roles)
    ):
        # 0:35:00 is a duration unless another column gives that; 07:35 is never read as one.
        if has_cost(roles) or len(costs) > 1:
            give(index, "clock")
            costs.remove(index)
    if not has_cost(roles) or ("speed" in roles and "value" not in roles):
        named = [
            i
            for i in costs
            if headers[i].unit
            or i in plain_time
            or name_key(titles[i]).split(" (")[0] in PLAIN_TIME
        ]
        is_series = len(costs) > 1 and all(_SERIES.search(name_key(titles[i])) for i in costs[1:])
        is_log = is_timed(roles) or len(costs) < len(numeric) or "length" in roles
        if len(named) == 1 and not is_series and (is_log or len(costs) == 1):
            give(named[0], "value")
        elif len(costs) == 1 and is_log and "speed" not in roles:
            give(costs[0], "value")
    # Beside legs, a trip id only joins them up. One that is in doubt is better left unread.
    if "node" not in roles and roles.count("trip") > 1:
        drop("trip")
    if "node" not in roles and not (has_cost(roles) and is_timed(roles)):
        drop("trip")
    if "value" in roles:
        drop("speed", "length", *(["arrival"] if is_timed(set(roles) - {"arrival"}) else []))
    elif "speed" not in roles:
        drop("length")
    return [replace(header, column=role) for header, role in zip(headers, roles, strict=True)]


def _borne_out(header: Header, content: str) -> str | None:
    role = header.column
    if role in _MOMENT_INSTEAD and content in ("dates", "clocks"):
        return _MOMENT_INSTEAD[role]
    if role in ("departure", "arrival") and content == "text":
        is_place = header.compact in (
            "departure",
            "arrival",
            "depart",
            "arrivee",
            "pickup",
            "dropoff",
        )
        return ("from" if role == "departure" else "to") if is_place else None
    if role == "when" and content == "dates":
        return "timestamp"
    if role == "timestamp" and content == "clocks":
        return "clock"
    if role == "date" and content == "clocks":
        return None
    if role in _TIMES and content not in ("dates", "clocks", "serials"):
        return role if header.rank == 0 and role != "date" and content == "text" else None
    if role in _TIMES and content == "clocks" and header.unit in SECONDS_IN:
        return None
    return role


def _is_summary(title: object) -> bool:
    return bool(NO_OBSERVATION.fullmatch(compact(title)))


def are_unlike(titles: Sequence[object]) -> bool:
    """Whether these columns of a timestamped table are different things, and no series."""
    return len(titles) > 1 and not all(_SERIES.search(name_key(title)) for title in titles[1:])
