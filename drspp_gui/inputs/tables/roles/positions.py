"""Columns of coordinates: of a GPS log, or of a journey's two ends.

A timed table with one position a row is a GPS log, unless

1. its rows are journeys with two ends, or the figures of named arcs;
2. or it is a log of stops that also says where each stop is;
3. or nothing in it moves, as in a list of places.
"""

import re

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.roles.calls import find_calls
from drspp_gui.inputs.tables.roles.columns import Column, Content, Doubt, Side, with_role
from drspp_gui.inputs.tables.roles.traces import named_movers, what_keeps_traces_apart
from drspp_gui.inputs.text.degrees import read_degrees, read_pairs
from drspp_gui.model.arrays import Floats
from drspp_gui.model.names import compact

_BESIDE_AN_AXIS = re.compile("gps|position|pos|point|coordinate|coord")


def _axis(columns: list[Column], role: str, side: Side | None = None) -> Column | None:
    words, letter = (vocabulary.LATITUDE, "y") if role == "lat" else (vocabulary.LONGITUDE, "x")
    for column in columns:
        is_named = column.says(words) and not column.header.unit
        is_named |= re.sub(r"e\d$", "", column.header.compact) in words  # latitudeE7
        if _BESIDE_AN_AXIS.sub("", compact(column.title)) == letter:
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
        is_named &= not column.is_chosen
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
    roles |= named_movers(others)
    if not roles["lat"].is_chosen and not _are_pings(columns, roles, points):
        return None
    doubts = []
    if not {"vehicle", "trip"} & roles.keys():
        for column in what_keeps_traces_apart(others, points):
            roles["vehicle"] = column
            guess = f"{column} is taken to say whose ping each is."
            doubts.append(Doubt(column.index, guess, "If not, give --column vehicle=HEADER."))
    for column in columns:
        if not column.is_chosen and column.role != "zone":
            column.role = None
    for role, column in roles.items():
        column.role = role
    return doubts


def _are_pings(columns: list[Column], roles: dict[str, Column], points: Floats) -> bool:
    others = [c for c in columns if not c.holds_times and c not in roles.values()]
    headed = {c.header.column for c in others if len(c.header.compact) > 1}  # AIS has A and B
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
    whose = mover.code
    order = np.argsort(whose, kind="stable")
    goes_on = np.diff(whose[order]) == 0
    stays = (np.diff(label.code[order]) == 0) & (np.diff(points[0, order]) != 0)
    return float((stays & goes_on).sum() / max(goes_on.sum(), 1))


def _time_count(columns: list[Column]) -> int:
    times = [column for column in columns if column.holds_times and not column.is_planned]
    return sum(bool((column.written.clock > 0).any()) for column in times)
