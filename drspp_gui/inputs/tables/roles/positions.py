"""Columns of coordinates: of a GPS log, or of a journey's two ends.

A timed table with one position a row is a GPS log, unless

1. its rows are journeys with two ends, or the figures of named arcs;
2. or it is a log of stops that also says where each stop is;
3. or nothing in it moves, as in a list of places.
"""

import re

import numpy as np

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.roles.calls import find_calls
from drspp_gui.inputs.tables.roles.columns import Column, Content, Doubt, Side, with_role
from drspp_gui.inputs.tables.roles.times import find_moments
from drspp_gui.inputs.text.degrees import read_degrees, read_pairs
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.units import METRES_A_DEGREE
from drspp_gui.model.window import DAY
from drspp_gui.streets.pings import farthest_in

_NO_NAME = vocabulary.OF_TIME | vocabulary.DURATION | vocabulary.STATUS | vocabulary.CALL
_NO_NAME |= {"type", "speed", "heading", "model", "class", "distance", "odometer", "sequence"}
_OF_A_TRACE = vocabulary.JOURNEY - {"route"} | {"track", "trace", "trajectory", "session"}
_OF_A_COUNTER = {"ping", "point", "fix", "record", "row", "message", "event"}
_FEWEST_LEAPS = 5


def _axis(columns: list[Column], role: str, side: Side | None = None) -> Column | None:
    words, letter = (vocabulary.LATITUDE, "y") if role == "lat" else (vocabulary.LONGITUDE, "x")
    for column in columns:
        is_named = column.says(words) and not column.header.unit
        is_named |= re.sub(r"e\d$", "", column.header.compact) in words  # latitudeE7
        if column.words - {"gps", "pos"} == {letter}:
            is_named = _are_degrees(column) or any(c.says(vocabulary.VEHICLE) for c in columns)
        if is_named and not column.is_chosen and column.side is side and _holds_angles(column):
            return column
    return None


def _holds_angles(column: Column) -> bool:
    return not column.filled.any() or column.mostly(np.isfinite(read_degrees(column.cells)))


def _are_degrees(column: Column) -> bool:
    degrees = np.abs(read_degrees(column.cells))
    return column.whole_numbers is None and column.mostly(degrees <= 180)


def ends_by_position(columns: list[Column]) -> dict[str, Column]:
    """By their roles. Empty unless all four are there."""
    ends = {
        "from": _axis(columns, "lat", Side.START),
        "from_lon": _axis(columns, "lon", Side.START),
        "to": _axis(columns, "lat", Side.END),
        "to_lon": _axis(columns, "lon", Side.END),
    }
    found = {role: column for role, column in ends.items() if column}
    return found if len(found) == len(ends) else {}


def _position(columns: list[Column]) -> dict[str, Column]:
    lat = with_role(columns, "lat") or _axis(columns, "lat")
    lon = with_role(columns, "lon") or _axis(columns, "lon")
    if lat and lon and lat is not lon:
        return {"lat": lat, "lon": lon}
    for column in columns:
        is_named = column.says(vocabulary.POSITION | vocabulary.LATITUDE) and not column.side
        if (column is lat or is_named) and column.mostly(~np.isnan(read_pairs(column.cells)[0])):
            return {"lat": column}
    return {}


def choose_pings(columns: list[Column]) -> list[Doubt] | None:
    """Gives a GPS log its position and whose it is. None if the table is no such log."""
    roles = _position(columns)
    if not roles or not any(c.holds_times or c.content is Content.SERIALS for c in columns):
        return None
    points = read_pairs(roles["lat"].cells)
    if "lon" in roles:
        points = np.array([read_degrees(column.cells) for column in roles.values()])
    others = [column for column in columns if column not in roles.values()]
    roles |= _movers(others)
    if not roles["lat"].is_chosen and not _are_pings(columns, roles, points):
        return None
    doubts = []
    if not {"vehicle", "trip"} & roles.keys():
        for column in _what_keeps_traces_apart(others, points):
            roles["vehicle"] = column
            guess = f"{column} is taken to say whose ping each is."
            doubts.append(Doubt(column.index, guess, "If not, give --column vehicle=HEADER."))
    for column in columns:
        if not column.is_chosen and column.role != "zone":
            column.role = None
    for role, column in roles.items():
        column.role = role
    return doubts


def _movers(columns: list[Column]) -> dict[str, Column]:
    """A vehicle outranks its driver, and an id the name of a kind."""
    found = {}
    for role, words in (("vehicle", vocabulary.VEHICLE), ("trip", _OF_A_TRACE)):
        named = [c for c in columns if c.says(words) and _could_be_a_name(c)]
        chosen = [column for column in columns if column.is_chosen and column.role == role]
        named.sort(key=lambda c: (c.says({"driver", "user"}), not c.says({"id"}), -len(c.distinct)))
        if chosen or named:
            found[role] = (chosen or named)[0]
    return found


def _could_be_a_name(column: Column) -> bool:
    if column.is_chosen or column.holds_times or column.says(_NO_NAME | _OF_A_COUNTER):
        return False
    return column.content is Content.TEXT or column.whole_numbers is not None


def _are_pings(columns: list[Column], roles: dict[str, Column], points: Floats) -> bool:
    headed = {c.header.column for c in columns if not c.holds_times and c not in roles.values()}
    if "arc" in headed and headed & {"value", "speed"}:
        return False
    if {"from", "to"} <= headed:  # a ping may carry the ends of the job that it is on
        mover = roles.get("vehicle") or roles.get("trip")
        end = next(column for column in columns if column.header.column == "to")
        is_on_a_job = mover is not None and _share_that_stays(mover, end, points) > 0.7
        return is_on_a_job and not headed & {"value", "length"} and _time_count(columns) == 1
    calls = find_calls(columns)
    if calls and calls.stop not in roles.values() and calls.stop.filled.mean() > 0.5:
        return _share_that_stays(calls.trip, calls.stop, points) > 0.2
    if {"vehicle", "trip"} & roles.keys():
        return True
    is_a_list = any(
        column.says(vocabulary.CALL | {"name", "node", "depot"})
        and len(column.distinct) == len(column.cells)
        for column in columns
        if column not in roles.values()
    )
    fewest_positions = len(points[0]) / 3 if headed & {"value", "node", "name", "arc"} else 1
    return not is_a_list and len(np.unique(points[0])) > fewest_positions


def _share_that_stays(mover: Column, label: Column, points: Floats) -> float:
    """How often a label, such as the next stop or an address, stays while the vehicle moves."""
    whose = Coded.of(mover.cells).code
    order = np.argsort(whose, kind="stable")
    goes_on = np.diff(whose[order]) == 0
    stays = (np.diff(Coded.of(label.cells).code[order]) == 0) & (np.diff(points[0, order]) != 0)
    return float((stays & goes_on).sum() / max(goes_on.sum(), 1))


def _time_count(columns: list[Column]) -> int:
    return sum(column.holds_times and bool((column.written.clock > 0).any()) for column in columns)


def _what_keeps_traces_apart(columns: list[Column], points: Floats) -> list[Column]:
    """The column, if any, within whose values the pings stop leaping about."""
    labels = [c for c in columns if _could_be_a_name(c) and 1 < len(c.distinct) < len(c.cells) / 2]
    moment = next((moment for moment in find_moments(columns) if moment.has_clock), None)
    if moment is None:
        return []
    seconds = moment.clock + (0 if moment.day is None else moment.day * DAY)
    leaps = {column: _leaps(Coded.of(column.cells).code, seconds, points) for column in labels}
    as_one = _leaps(np.zeros(len(seconds), np.int64), seconds, points)
    apart = [column for column in labels if leaps[column] < as_one / 4 and as_one >= _FEWEST_LEAPS]
    plain = [column for column in labels if column.words == {"id"}]
    return (plain or sorted(apart, key=lambda column: (leaps[column], len(column.distinct))))[:1]


def _leaps(owner: Ints, seconds: Floats, points: Floats) -> int:
    order = np.lexsort((seconds, owner))
    metres = np.hypot(*np.diff(points[:, order])) * METRES_A_DEGREE
    is_leap = metres > farthest_in(np.diff(seconds[order]))
    return int((is_leap & (np.diff(owner[order]) == 0)).sum())
