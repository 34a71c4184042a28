"""One column of dates or times, with its stand-ins for no time and its zones."""

import re
from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.logs.clocks import Moments, on_the_local_clock
from drspp_gui.inputs.logs.fetching import HEADER_CHANGES
from drspp_gui.inputs.logs.rows import Rows
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import words_of
from drspp_gui.inputs.tables.roles.columns import is_a_remark, is_missing
from drspp_gui.inputs.tables.roles.times import IN_UTC
from drspp_gui.inputs.text.moments import Written, read_moments
from drspp_gui.inputs.text.zones import is_in_doubt, named_offsets
from drspp_gui.model.arrays import Bools, Floats, Ints, constant, is_among, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import UNCLEAR_DATES
from drspp_gui.model.names import quoted
from drspp_gui.model.window import DAY, day_of

_NO_YEAR = "(0000|0001|1753|1899|1900|1970|9999)"
_STAND_IN = re.compile(rf"^{_NO_YEAR}[-/]|[-/]{_NO_YEAR}\b|\.\d\d\.{_NO_YEAR}\b|^0(\.0)?$")
_LONGEST_GAP = 5 * 365  # days between the dates of one log
_SHORTEST_GAP = 180  # days that may show a mistyped year
_FEWEST_DAYS = 20
_MOST_MISTYPED = 3  # rows
_FEW_STRAYS = 0.01  # of the rows


def read_column(rows: Rows, role: str, day: Floats | None = None) -> Moments:
    """`day` dates each row whose cell holds only a clock time."""
    column = rows.columns.pop(role)
    written = read_moments(column.values, rows.header(role).form, rows.context.control)
    has_dates = bool(written.has_date.any())
    has_dates &= bool(written.has_date.sum() * 2 >= (~np.isnan(written.clock)).sum())
    if has_dates:
        seconds = _days(rows, role, written) * DAY + np.nan_to_num(written.clock)
    else:
        seconds = np.where(written.has_date, np.nan, written.clock)
    _leave_out_unread(rows, role, column, np.flatnonzero(np.isnan(seconds)))
    if has_dates:
        seconds[_strays(rows, role, column, day_of(seconds))] = np.nan
    offset = written.offset
    if words_of(str(rows.title(role))) & IN_UTC:
        offset = np.nan_to_num(offset)
    has_clock = bool((written.clock > 0).any()) or not has_dates
    moments = Moments(seconds, offset, has_dates, has_clock)
    zone = written.zone
    zone_role = rows.first_of("arrival_zone" if "arrival" in role else "zone", "zone")
    is_by_row = zone_role is not None or (day is not None and not has_dates)
    if is_by_row:  # else each distinct cell is worked out once
        moments = moments.take(column.code)
        zone = zone[column.code]
    if day is not None and not has_dates:
        moments = replace(moments, local=moments.local + day)
    if has_clock:
        moments = _in_named_zones(rows, role, moments, list(written.zones), zone)
    if has_clock and zone_role:
        names = rows.columns[zone_role]
        moments = _in_named_zones(rows, zone_role, moments, names.objects().tolist(), names.code)
    if has_clock:
        moments = _on_the_chosen_clock(rows, role, moments)
    return moments if is_by_row else _by_row(moments, column.code)


def _by_row(moments: Moments, code: Ints) -> Moments:
    if np.isnan(moments.offset).all():
        return replace(
            moments, local=moments.local[code], offset=constant(np.nan, len(code), float)
        )
    return moments.take(code)


def _days(rows: Rows, role: str, written: Written) -> Floats:
    days, is_unclear = written.days(rows.context.settings.date_order)
    if is_unclear:
        rows.context.unclear_dates.append(rows.place(-1, role))
        rows.say("warning", Code.DATES_IN_DOUBT, role, UNCLEAR_DATES)
    return days


def _leave_out_unread(rows: Rows, role: str, column: Coded, unread: Ints) -> None:
    cells = column.objects(unread).tolist()
    is_filled = np.array([cell != "" for cell in cells], bool)
    has_times = len(unread) < len(column.values)
    stands_in = np.array([_stands_in(cell, has_times) for cell in cells], bool)
    _note_stand_ins(rows, role, column, unread[is_filled & stands_in])
    if not (is_filled & ~stands_in).any():
        return
    faulty = is_among(column.code, unread[is_filled & ~stands_in]) & ~rows.is_out
    if not faulty.any():
        return
    example = _first_cell(column, faulty)
    if _is_a_header(str(example)):
        rows.say("error", Code.HEADER_CHANGES, role, HEADER_CHANGES, int(faulty.argmax()))
    advice = "Write it as 2026-03-09 07:30."
    message = f"{quoted(example)} is no date or time that can be read. {advice}"
    rows.fault(Code.NOT_A_TIME, faulty, role, message)


def _stands_in(cell: object, is_among_times: bool) -> bool:
    if is_missing(cell) or _STAND_IN.search(str(cell)):
        return True
    return is_among_times and is_a_remark(cell) and not _is_a_header(str(cell))


def _is_a_header(text: str) -> bool:
    words = words_of(text[:80])
    of_a_header = vocabulary.OF_TIME | vocabulary.LEAVING | vocabulary.AT_THE_START
    return bool(words & vocabulary.OF_TIME) and words <= of_a_header


def _first_cell(column: Coded, rows: Bools) -> object:
    return column.cell(int(rows.argmax()))


def _note_stand_ins(rows: Rows, role: str, column: Coded, stand_ins: Ints) -> None:
    """A stop may do with its other time, so there they count as blanks."""
    if len(stand_ins) and "node" not in rows:
        lacking = is_among(column.code, stand_ins)
        reason = f"{quoted(_first_cell(column, lacking))} is taken for a missing time."
        rows.lack_an_end(lacking, role, reason)


def _strays(rows: Rows, role: str, column: Coded, day: Floats) -> Ints:
    """The cells far from all others: the start of 1970, an unset clock, or a mistyped year."""
    if not np.nanmax(day, initial=-np.inf) - np.nanmin(day, initial=np.inf) > _SHORTEST_GAP:
        return no_ints()
    days = np.unique(day[~np.isnan(day)])
    starts = days[np.diff(days, prepend=-np.inf) > _gap_to_a_stray(days)]
    if len(starts) == 1:
        return no_ints()
    era = np.where(np.isnan(day), len(starts), np.searchsorted(starts, day, "right") - 1)
    row_counts = np.bincount(era[column.code], minlength=len(starts) + 1)[:-1]
    day_counts = np.bincount(np.searchsorted(starts, days, "right") - 1)
    is_stray = (day_counts <= 2) | (row_counts < _FEW_STRAYS * len(column.code))
    is_stray &= (row_counts <= _MOST_MISTYPED) | _is_an_age_away(starts, days)
    is_stray[np.lexsort((row_counts, starts > 0, day_counts))[-1]] = False
    strays = np.flatnonzero(np.append(is_stray, False)[era])
    _note_stand_ins(rows, role, column, strays[day[strays] <= 0])
    far = is_among(column.code, strays[day[strays] > 0])
    if far.any():
        reason = (
            f"{quoted(_first_cell(column, far))} lies far from all other dates. Check its year."
        )
        rows.fault(Code.IMPOSSIBLE_TIME, far, role, reason)
    return strays


def _gap_to_a_stray(days: Floats) -> float:
    """A mistyped year leaves a gap that is longer than all the rest of a short log."""
    if len(days) < _FEWEST_DAYS:
        return _LONGEST_GAP
    first, last = np.quantile(days, [0.1, 0.9])
    return float(np.clip(1.25 * (last - first), _SHORTEST_GAP, _LONGEST_GAP))


def _is_an_age_away(starts: Floats, days: Floats) -> Bools:
    far: Bools = np.abs(starts - np.median(days)) > _LONGEST_GAP
    return far


def _in_named_zones(
    rows: Rows, role: str, moments: Moments, names: list[object], code: Floats | Ints
) -> Moments:
    """A time with no offset is by its zone's clock. One in UTC moves to that clock."""
    if not names:
        return moments
    home = rows.context.settings.timezone
    local = moments.local.copy()
    offset = moments.offset.copy()
    for position, cell in enumerate(names):
        name = str(cell)
        own = np.flatnonzero(code == position)
        if is_missing(cell) or not len(own):
            continue
        ahead = named_offsets(name, local[own], home)
        if is_in_doubt(name, home):
            rows.say("warning", Code.ZONE_ASSUMED, role, _assumption(name, ahead[0]))
        is_utc = (offset[own] == 0) & ~np.isnan(ahead)
        ahead = np.where(is_utc, named_offsets(name, local[own] + ahead, home), ahead)
        local[own] += np.where(is_utc, ahead, 0)
        offset[own] = np.where(is_utc | np.isnan(offset[own]), ahead, offset[own])
    return replace(moments, local=local, offset=offset)


def _assumption(name: str, ahead: float) -> str:
    if np.isnan(ahead):
        return f"The time zone {quoted(name.upper())} is not known, and is passed over."
    return (
        f"{quoted(name.upper())} has several meanings, and is taken as UTC{ahead / 3600:+g}. If "
        "that is wrong, set timezone, such as Asia/Shanghai."
    )


def _on_the_chosen_clock(rows: Rows, role: str, moments: Moments) -> Moments:
    zone = rows.context.settings.timezone
    is_in_utc = (moments.offset == 0).any() and not (np.abs(moments.offset) > 0).any()
    is_news = "lat" not in rows or not rows.context.log.has(Code.TIMES_IN_UTC)  # GPX files are many
    if is_in_utc and is_news and not zone and role == rows.first_of("departure", "timestamp", role):
        message = (
            "These times are in UTC, and windows are taken in UTC too. For local hours, set "
            "timezone, such as Europe/Copenhagen."
        )
        rows.say("warning", Code.TIMES_IN_UTC, role, message)
    local, offset = on_the_local_clock(moments.local, moments.offset, zone)
    return replace(moments, local=local, offset=offset)
