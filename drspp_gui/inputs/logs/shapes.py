"""The shapes of a log, each brought to the same form: a subject, a cost and a time for each row."""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.inputs.formats.grid import SPLIT_ROW, BadCell, Coded
from drspp_gui.inputs.logs.clocks import Moments, elapsed
from drspp_gui.inputs.logs.rows import Context, Rows, combined
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.tables.cells import Cells, distinct
from drspp_gui.inputs.tables.number_reader import explain_bad_cell
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import in_cost_unit
from drspp_gui.model.arrays import Bools, Floats, Ints, constant, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.names import name_key
from drspp_gui.model.units import (
    METRES_A_SECOND_IN,
    METRES_IN,
    SECONDS_IN,
    known_unit,
    paired_units,
)
from drspp_gui.model.window import CLOCK_ONLY, DATE_ONLY, DAY, UNSAID

SUBJECT_ROLES = ("arc", "from", "to", "name", "path", "when")
_LONG_PAUSE = 4 * 3600


@dataclass(frozen=True, eq=False)
class Observations:
    subjects: Cells  # each distinct way in which rows name their arc or path, and their period
    subject: Ints
    value: Floats  # NaN for a gap
    time: Floats
    precision: int  # UNSAID, DATE_ONLY or CLOCK_ONLY
    row: Ints
    column: Ints
    trip: Ints  # the same for the rows of one journey; -1 where that is not known
    is_per_metre: bool = False  # the value still needs the arc's length


def read_log(table: Table, context: Context) -> Observations:
    rows = Rows(table, context)
    for role in (
        role
        for role in rows.table.columns
        if rows.table.sheet.column(role).kind in ("name", "text")
    ):
        if rows.is_timed and (role != "trip" or "node" in rows):
            rows.fault(
                Code.TOO_MANY_CELLS,
                rows.where(role, lambda cell: cell == SPLIT_ROW),
                role,
                explain_bad_cell(SPLIT_ROW),
            )
            rows.fault(
                Code.CELL_ERROR,
                rows.where(role, lambda cell: isinstance(cell, BadCell)),
                role,
                "A name is an error value.",
            )
    found = _stops(rows) if "node" in rows else _legs(rows)
    rows.report_faults()
    return found


def starts_and_ends(rows: Rows) -> tuple[Moments | None, Moments | None, int]:
    date = rows.moments("date") if "date" in rows else None
    day = None if date is None else date.local // DAY * DAY
    start_role = next((role for role in ("departure", "timestamp", "clock") if role in rows), None)
    start = rows.moments(start_role, day) if start_role else date
    if (
        start and "clock" in rows.columns and not start.has_clock
    ):  # the other column held only dates
        day = start.local
        start = rows.moments("clock", start.local)
    if start and day is None and start.has_dates and "arrival" in rows and "node" not in rows:
        day = start.local // DAY * DAY
    end = rows.moments("arrival", day) if "arrival" in rows else None
    known = start or end
    if known and not (known.has_dates or day is not None):
        return start, end, CLOCK_ONLY
    return start, end, DATE_ONLY if known and not known.has_clock else UNSAID


def _in_cost_unit(rows: Rows, seconds: Floats, role: str) -> Floats:
    return in_cost_unit(seconds, rows.context.units, rows.place(-1, role))


def _legs(rows: Rows) -> Observations:
    """Legs and whole trips: with a cost, a speed, or a start and an end."""
    start, end, precision = starts_and_ends(rows)
    role = next(role for role in ("value", "arrival", "speed") if role in rows)
    if role == "value":
        value = rows.figures("value")
        if "unit" in rows:
            units = rows.context.units
            given = rows.columns["unit"]
            own = units.factors(given.objects(), rows.place(-1, "unit"))
            value *= np.nan_to_num(
                own / units.factor(rows.table.headers[rows.table.columns["value"]].unit), nan=1
            )[given.code]
    elif role == "speed":
        value = _in_cost_unit(rows, _from_speeds(rows), role)
    else:
        assert start and end
        value = _in_cost_unit(rows, elapsed(start, end, rows.context.settings.timezone), role)
        rows.fault(
            Code.CELL_BLANK, np.isnan(value), role, "The departure or the arrival is missing."
        )
        rows.fault(Code.IMPOSSIBLE_TIME, value < 0, role, "The arrival comes before the departure.")
    named = [name for name in SUBJECT_ROLES if name in rows]
    columns = {name: (name, rows.columns[name]) for name in named}
    if rows.is_timed:
        is_leg = ~_names(rows, "name") & ~_names(rows, "path")
        for each_end in ("from", "to") if "from" in rows and "to" in rows else named[:1]:
            rows.fault(
                Code.CELL_BLANK,
                is_leg & ~_names(rows, "arc") & ~_names(rows, each_end),
                each_end,
                f"{each_end} is blank.",
            )
        rows.fault(
            Code.NEGATIVE_VALUE,
            (value < 0) & ~_names(rows, "name"),
            role,
            "A cost cannot be negative.",
        )
        if role != "value" or _is_duration(rows):
            _fault_zeros(rows, value, [column.code for _, column in columns.values()], role)
    time = (start or end).local if start or end else constant(np.nan, len(value), float)  # type: ignore[union-attr]
    numbers = rows.numbers
    trip = _trips(rows)
    if rows.is_faulty.any():
        kept = ~rows.is_faulty
        columns = {
            name: (name, Coded(column.values, column.code[kept]))
            for name, (_, column) in columns.items()
        }
        value = value[kept]
        time = time[kept]
        numbers = numbers[kept]
        trip = trip[kept]
    subjects, subject = rows.distinct(SAMPLES, columns, numbers)
    column = constant(
        rows.table.grid.column_numbers[rows.table.columns[role]], len(value), np.int16
    )
    return Observations(
        subjects,
        subject,
        value,
        time,
        precision,
        numbers,
        column,
        trip,
        role == "speed" and "length" not in rows,
    )


def _trips(rows: Rows) -> Ints:
    if "trip" not in rows:
        unknown: Ints = constant(-1, len(rows.numbers), np.int32)
        return unknown
    column = rows.columns["trip"]
    return np.where((column.objects() == "")[column.code], -1, column.code)


def _names(rows: Rows, role: str) -> Bools:
    if role not in rows:
        return np.zeros(len(rows.numbers), bool)
    return ~rows.where(role, lambda cell: cell == "")


def _is_duration(rows: Rows) -> bool:
    """A toll of 0 is no fault. Format 1 knew no such rule."""
    header = rows.table.headers[rows.table.columns["value"]]
    settings = rows.context.settings
    unit = header.unit or rows.context.units.label
    is_time = known_unit(unit) in SECONDS_IN if unit else header.compact != "cost"
    return is_time and settings.format_version > 1


def _fault_zeros(rows: Rows, value: Floats, codes: list[Ints], role: str) -> None:
    is_zero = value == 0
    if is_zero.any():
        subject = combined(codes)[0]
        usually_takes_time = total_by(subject, value > 0) > total_by(subject, is_zero)
        rows.fault(
            Code.IMPOSSIBLE_TIME,
            is_zero & usually_takes_time[subject],
            role,
            "It took no time, on a leg that usually does.",
        )


def _from_speeds(rows: Rows) -> Floats:
    """Seconds, or without a length seconds a metre."""
    units = {
        role: rows.table.headers[rows.table.columns[role]].unit
        for role in ("speed", "length")
        if role in rows
    }
    speed_unit, length_unit = paired_units(units["speed"], units.get("length"))
    for role, unit in (("speed", speed_unit), ("length", length_unit)):
        if role in units and units[role] != unit:
            rows.say(
                "warning",
                Code.UNIT_ASSUMED,
                role,
                (
                    f"The {role} is taken to be in {unit}. Put its unit in the header: {role} "
                    f"({unit})."
                ),
            )
    speed = rows.figures("speed") * METRES_A_SECOND_IN[speed_unit]
    rows.fault(Code.IMPOSSIBLE_TIME, speed <= 0, "speed", "A speed of 0 or less gives no time.")
    metres: Floats | float = 1.0
    if "length" in rows:
        metres = rows.figures("length") * METRES_IN[length_unit]
        rows.fault(
            Code.CELL_BLANK, np.isnan(metres) & (speed > 0), "length", "The length is missing."
        )
    return metres / np.where(speed > 0, speed, np.nan)


def _stops(rows: Rows) -> Observations:
    """A leg runs from leaving one stop to reaching the trip's next, so waiting is no part of it."""
    date = rows.columns.get("date")
    departures, arrivals, precision = starts_and_ends(rows)
    role = next(
        role for role in ("arrival", "departure", "timestamp", "clock", "date") if role in rows
    )
    left = _filled(departures, arrivals)
    reached = _filled(arrivals, departures)
    trips = _by_key(rows.columns["trip"])
    nodes = _by_key(rows.columns["node"])
    rows.fault(Code.CELL_BLANK, ~_names(rows, "trip"), "trip", "trip is blank.")
    rows.fault(Code.CELL_BLANK, ~_names(rows, "node"), "node", "The stop is blank.")
    rows.fault(Code.CELL_BLANK, np.isnan(left.local), role, "The stop has no time.")
    trip = combined([trips, date.code] if date is not None and not left.has_dates else [trips])[0]

    # Clock times start again at midnight, so those stay in the file's order.
    order = np.argsort(trip, kind="stable")
    if left.has_dates:  # a stop without a time stays behind the one listed before it
        last_timed = np.maximum.accumulate(
            np.where(np.isnan(left.local[order]), 0, np.arange(len(order)))
        )
        in_utc = (reached.local - np.nan_to_num(reached.offset))[order][last_timed]
        order = order[np.lexsort((in_utc, trip[order]))]
    first = order[:-1]
    second = order[1:]
    is_leg = (trip[first] == trip[second]) & ~rows.is_faulty[first] & ~rows.is_faulty[second]
    seconds = elapsed(left.take(first), reached.take(second), rows.context.settings.timezone)
    # A timetable's trip number comes back each day, starting from the same stop.
    origin = nodes[order][np.searchsorted(trip[order], trip[second])]
    is_new_day = left.local[first] // DAY < reached.local[second] // DAY
    is_new_day |= seconds > DAY / 2  # after a run that ended past midnight
    is_leg &= ~((nodes[second] == origin) & is_new_day & (seconds > _LONG_PAUSE)) & (
        nodes[first] != nodes[second]
    )

    value = np.full(len(trip), np.nan)
    value[second[is_leg]] = _in_cost_unit(rows, seconds[is_leg], role)
    before = np.zeros(len(trip), np.int32)
    before[second] = first
    rows.fault(
        Code.IMPOSSIBLE_TIME, value < 0, role, "It is reached before the last stop was left."
    )
    _fault_zeros(rows, value, [nodes[before], nodes], role)
    ends = np.flatnonzero(~np.isnan(value) & ~rows.is_faulty)
    node = rows.columns["node"]
    starts = before[ends]
    columns = {
        end: ("node", Coded(node.values, node.code[at]))
        for end, at in (("from", starts), ("to", ends))
    }
    if "when" in rows:
        columns["when"] = (
            "when",
            Coded(rows.columns["when"].values, rows.columns["when"].code[starts]),
        )
    subjects, subject = rows.distinct(SAMPLES, columns, rows.numbers[ends])
    column = constant(rows.table.grid.column_numbers[rows.table.columns[role]], len(ends), np.int16)
    return Observations(
        subjects,
        subject,
        value[ends],
        left.local[starts],
        precision,
        rows.numbers[ends],
        column,
        trip[ends],
    )


def _filled(own: Moments | None, other: Moments | None) -> Moments:
    """A trip's first stop may have no arrival, and its last no departure."""
    known = own or other
    assert known is not None
    if own is None or other is None:
        return known
    is_blank = np.isnan(own.local)
    return replace(
        own,
        local=np.where(is_blank, other.local, own.local),
        offset=np.where(is_blank, other.offset, own.offset),
    )


def _by_key(column: Coded) -> Ints:
    return distinct([name_key(cell) for cell in column.objects().tolist()])[1][column.code]
