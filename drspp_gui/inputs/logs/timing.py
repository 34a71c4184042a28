"""When each row began and ended, from however many columns that takes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.logs.clocks import Moments, elapsed
from drspp_gui.inputs.logs.moment_cells import read_column
from drspp_gui.inputs.logs.rows import Rows
from drspp_gui.inputs.schema.sheets import DATE_PARTS
from drspp_gui.inputs.text.moments import days_of_parts, month_of
from drspp_gui.inputs.text.numbers import plain_numbers
from drspp_gui.model.arrays import Bools, Floats, Ints, constant
from drspp_gui.model.codes import Code
from drspp_gui.model.window import CLOCK_ONLY, DATE_ONLY, DAY, UNSAID


class Times(NamedTuple):
    start: Moments | None
    end: Moments | None
    precision: int
    day: Floats | None  # from a column of the row's date, as seconds


def read_times(rows: Rows) -> Times:
    date = _date(rows)
    day = None if date is None else _midnight(date)
    start = _start(rows, day)
    if start and start.has_dates and "clock" in rows.columns and not start.has_clock:
        day = start.local
        start = read_column(rows, "clock", day)
    if "hour" in rows and not (start and start.has_clock):
        start = _from_clock_parts(rows, start.local if start else day)
        day = _midnight(start) if date or start.has_dates else None
    end = _end(rows, day, start)
    if start and end and end.has_dates and not start.has_dates and day is None:
        day = _midnight(end) - DAY * (start.local > end.local % DAY)
        start = replace(start, local=start.local + day)
    if start is None and not (end and end.has_clock):
        start = date
    known = start or end
    if known and not known.has_dates and day is None:
        return Times(start, end, CLOCK_ONLY, day)
    return Times(start, end, DATE_ONLY if known and not known.has_clock else UNSAID, day)


def _midnight(moments: Moments) -> Floats:
    return moments.local // DAY * DAY


def _start(rows: Rows, day: Floats | None) -> Moments | None:
    role = rows.first_of("departure", "timestamp", "clock")
    return read_column(rows, role, day) if role else None


def _end(rows: Rows, day: Floats | None, start: Moments | None) -> Moments | None:
    if "arrival" not in rows:
        return None
    if "arrival_date" in rows:
        own_day = _midnight(read_column(rows, "arrival_date"))
        return replace(read_column(rows, "arrival", own_day), has_dates=True)
    if day is None and start and start.has_dates and "node" not in rows:
        day = _midnight(start)
    return read_column(rows, "arrival", day)


def _date(rows: Rows) -> Moments | None:
    if "date" in rows:
        return read_column(rows, "date")
    if not all(part in rows for part in DATE_PARTS):
        return None
    year, month, day = (_part(rows, part) for part in DATE_PARTS)
    days = days_of_parts(year, month, day)
    rows.lack_an_end(np.isnan(year + month + day), "day", "A part of the date is missing.")
    rows.fault(Code.NOT_A_TIME, np.isnan(days), "day", "There is no such date.")
    return Moments(days * DAY, constant(np.nan, len(rows), float), has_dates=True, has_clock=False)


def _from_clock_parts(rows: Rows, day: Floats | None) -> Moments:
    hour = _part(rows, "hour")
    minute = _part(rows, "minute") if "minute" in rows else np.zeros(len(rows))
    rows.lack_an_end(np.isnan(hour + minute), "hour", "A part of the time is missing.")
    is_no_time = (hour < 0) | (hour > 24) | (minute < 0) | (minute >= 60)
    rows.fault(Code.NOT_A_TIME, is_no_time, "hour", "There is no such time of day.")
    local = hour * 3600 + minute * 60 + (0 if day is None else day)
    offset = constant(np.nan, len(rows), float)
    return Moments(local, offset, has_dates=day is not None, has_clock=True)


def _part(rows: Rows, role: str) -> Floats:
    column = rows.columns.pop(role)
    numbers = plain_numbers(column.values)
    if role == "month":
        named = [month_of(str(cell)) or np.nan for cell in column.objects().tolist()]
        numbers = np.where(np.isnan(numbers), named, numbers)
    return numbers[column.code]


def leg_seconds(
    rows: Rows, role: str, start: Moments, end: Moments, lane: Ints, row: Ints
) -> Floats:
    """`row` is where each leg ends."""
    seconds, is_unsure = elapsed(start, end, lane, rows.context.settings.timezone)
    if is_unsure.any():
        message = (
            "This time, or the one before it, lies in the hour that comes twice in autumn. Such "
            "legs are given the length that is nearest to their usual one."
        )
        rows.say("warning", Code.HOUR_REPEATED, role, message, row[is_unsure.argmax()])
    return seconds


def midnight_stand_ins(
    start: Moments, end: Moments, seconds: Floats, lane: Ints
) -> tuple[Bools, Bools]:
    """The starts and the ends at exactly 00:00 that make their leg unlike any other."""
    at_start = (start.local % DAY == 0) & start.has_clock
    at_end = (end.local % DAY == 0) & end.has_clock
    is_doubtful = at_start | at_end
    if not is_doubtful.any():
        return at_start, at_end
    longest = np.full(lane.max() + 1, np.nan)
    np.fmax.at(longest, lane[~is_doubtful], seconds[~is_doubtful])
    longest[np.isnan(longest)] = np.fmax.reduce(longest)
    is_unlike = (seconds < 0) | (seconds > 2 * longest[lane] + 3600) | (at_start & (seconds == 0))
    return at_start & is_unlike, at_end & is_unlike
