"""Dates and clock times as they are written, millions at a time.

Texts that differ only in their digits share a shape. A pattern is matched once for each shape, and
then says where the year, the month and the rest stand in all of its texts.
"""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.text.numbers import plain_numbers, seconds_of
from drspp_gui.inputs.text.zones import is_zone
from drspp_gui.model.arrays import Bools, Floats, row_codes
from drspp_gui.model.control import Control
from drspp_gui.model.units import SECONDS_IN
from drspp_gui.model.window import DAY

_MONTH_NAMES = (
    "jan janv ene gen jän, feb fév fev, mar mär mrz maa mrt, apr avr abr, may mai mei mag maj, "
    "jun juin giu, jul juil lug, aug aoû aou ago, sep set, oct okt ott out, nov, dec déc dez dic "
    "des"
)
_MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
}
_WORD = r"[a-z\x80-\xff]{2,12}"
_NAME = rf"(?P<month>{_WORD})\.?"
_GAP = r"(?:[-/., ]{1,2}| de )"
_DATES = (
    (
        r"(?P<Y>0000)(?:[-/.]|[\x80-\xff]{3}) ?(?P<m>00?)(?:[-/.]|[\x80-\xff]{3}) "
        r"?(?P<d>00?)(?:\.|[\x80-\xff]{3})?"
    ),
    r"(?P<d>00?)\. ?(?P<m>00?)\. ?(?P<Y>0000|00)\.?",
    r"(?P<a>00?)[-/](?P<b>00?)[-/](?P<Y>0000|00)",
    rf"(?P<d>00?)(?:st|nd|rd|th)?{_GAP}?{_NAME}{_GAP}?(?P<Y>0000|00)",
    rf"{_NAME} (?P<d>00?)(?:st|nd|rd|th)?,? (?P<Y>0000)",
    r"(?P<Y>0000)(?P<m>00)(?P<d>00)",
)
_CLOCK = r"(?P<H>0{1,3})(?:[:.h](?P<M>00)(?:[:.](?P<S>00)(?:[.,](?P<f>0{1,9}))?)?|(?= ?[ap]))"
_AFTER = (
    r"(?: ?(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>[a-z]+/[a-z_/-]+[a-z]|[a-z]{1,4})? ?"
    r"(?:(?P<sign>[-+])(?P<oH>00?):?(?P<oM>00)?(?: [a-z]{3,4})?)?(?: ?[\[(][a-z].*)?"
)
# Of a span such as [07:00, 07:05) or 07:00 - 07:05, the start is read.
_SPAN_END = r'(?:"?(?:, ?"?|/| - | to )0{1,4}[-/.:]0.*)?'
_PATTERNS = [
    pattern.encode()  # compiled when first needed, which spares the start 10 ms
    for pattern in (
        *(
            rf"(?:{_WORD}\.?,? )??{date}(?:(?:[t_:]|,? +(?:at |- |kl\.? )?){_CLOCK}{_AFTER})?"
            for date in _DATES
        ),
        rf"{_DATES[-1]}[t _]?(?P<H>00)(?P<M>00)(?P<S>00)?{_AFTER}",
        _CLOCK + _AFTER,
        rf"{_WORD} {_NAME} +(?P<d>00?) {_CLOCK}{_AFTER} (?P<Y>0000)",  # as Unix and Java print it
        *(rf'[\[(]?"?{date}[t ]{_CLOCK}{_AFTER}{_SPAN_END}' for date in _DATES[:3]),
        rf"{_CLOCK} ?- ?00?:00(?::00)?",
    )
]
_UNIX_OR_EXCEL = re.compile(rb"0{5}(\.0+)?|(0{9,10}|0{13}|0{16}|0{19})(\.0+)?")
_DOT_NET = re.compile(rb"/date\((0{12,13})([-+]0000)?\)/")
_LONGEST = 64
_AT_ONCE = 400_000
_LATEST_HOUR = 239  # timetables count on past midnight, and some trains run for days
_EPOCH = datetime.datetime(1970, 1, 1)
_EXCEL_EPOCH = -25_569
# Programs put these before a bare clock time. The last is for times past midnight.
_NO_DATES = (1899_12_30, 1900_01_01, 1970_01_01, 1900_01_02)


_DAY, _AMERICAN_DAY, _TIME_OF_DAY, _OFFSET, _ZONE = range(5)


@dataclass(frozen=True, eq=False)
class Written:
    """What each cell says. Any part that it lacks, or that cannot be, is NaN."""

    day: Floats  # since 1970, reading 03/04 as 3 April
    american_day: Floats  # reading it as 4 March
    clock: Floats  # seconds
    offset: Floats  # seconds ahead of UTC
    zone: Floats  # of a cell that names its zone and gives no offset: the name's place in `zones`
    zones: Sequence[str] = ()

    @property
    def are_bare_dates(self) -> bool:
        """There are dates, and no cell has a time of day."""
        return bool(self.has_date.any()) and not (self.clock > 0).any()

    @property
    def has_date(self) -> Bools:
        return ~np.isnan(np.fmin(self.day, self.american_day))

    def days(self, order: str) -> tuple[Floats, bool]:
        """The days in the one order that fits the column, and whether that order is in doubt."""
        day = self.day
        american = self.american_day
        if order != "auto":
            return day if order == "dmy" else american, False
        misfits = np.isnan(day).sum(), np.isnan(american).sum()
        if misfits[0] != misfits[1] or np.array_equal(day, american, equal_nan=True):
            return day if misfits[0] <= misfits[1] else american, False
        spans = [np.nanmax(days) - np.nanmin(days) for days in (day, american)]
        return day if spans[0] <= spans[1] else american, True


def read_moments(values: NDArray[Any], form: str = "", control: Control | None = None) -> Written:
    """`form` is for clock times that are bare numbers: hhmm, or a unit that counts from 0:00."""
    parts = _unknown(len(values))
    zones: list[str] = []
    if form:
        parts[_TIME_OF_DAY] = clock_of_numbers(plain_numbers(values), form)
    else:
        for start in range(0, len(values), _AT_ONCE):
            (control or Control()).check()
            parts[:, start : start + _AT_ONCE] = _read(values[start : start + _AT_ONCE], zones)
    day, american_day, clock, offset, zone = parts
    return Written(day, american_day, clock, offset, zone, zones)


def clock_of_numbers(numbers: Floats, form: str) -> Floats:
    if form == "hhmm":
        hours, minutes = np.divmod(numbers, 100)
        seconds = np.where((minutes < 60) & (minutes % 1 == 0), hours * 3600 + minutes * 60, np.nan)
    else:
        seconds = numbers * SECONDS_IN[form]
    return np.where((seconds >= 0) & (seconds < (_LATEST_HOUR + 1) * 3600), seconds, np.nan)


def month_of(name: str) -> int:
    """0 if it names none."""
    return _MONTHS.get(name.lower()[:4]) or _MONTHS.get(name.lower()[:3], 0)


def _unknown(count: int) -> Floats:
    return np.full((5, count), np.nan)


def _read(values: NDArray[Any], zones: list[str]) -> Floats:
    if values.dtype.kind == "S":
        return _of_texts(np.strings.strip(values), zones)
    if values.dtype.kind == "M":
        return _of_seconds((values - np.datetime64(0, "s")) / np.timedelta64(1, "s"))
    if values.dtype.kind != "O":
        return _of_numbers(values.astype(float))
    parts = _unknown(len(values))
    cells = values.tolist()
    is_text = np.array([isinstance(cell, str) for cell in cells], bool)
    texts = [
        " ".join(cell.split()).encode(errors="replace")[:_LONGEST]
        for cell in values[is_text].tolist()
    ]
    parts[:, is_text] = _of_texts(np.array(texts, "S"), zones)
    is_number = np.array([type(cell) in (int, float) for cell in cells], bool)
    parts[:, is_number] = _of_numbers(plain_numbers(values[is_number]))
    for index in np.flatnonzero(~is_text & ~is_number).tolist():
        cell = cells[index]
        clock = seconds_of(cell)
        if clock is not None:
            parts[_TIME_OF_DAY, index] = clock if 0 <= clock < (_LATEST_HOUR + 1) * 3600 else np.nan
        elif isinstance(cell, datetime.datetime):
            day, clock = divmod(round((cell.replace(tzinfo=None) - _EPOCH).total_seconds(), 3), DAY)
            offset = cell.utcoffset()
            ahead = np.nan if offset is None else offset.total_seconds()
            parts[:_ZONE, index] = day, day, clock, ahead
        elif isinstance(cell, datetime.date):
            parts[[_DAY, _AMERICAN_DAY], index] = (cell - _EPOCH.date()).days
    return parts


def _of_seconds(seconds: Floats) -> Floats:
    day, clock = np.divmod(np.round(seconds, 3), DAY)
    return np.array([day, day, clock, seconds * np.nan, seconds * np.nan])


def _of_numbers(numbers: Floats) -> Floats:
    """Excel's serial dates; Unix times in s, ms, µs or ns; and dates run together, as 20260302."""
    numbers = np.nan_to_num(numbers, nan=0, posinf=0, neginf=0)
    seconds = np.where(
        (numbers > 20_000) & (numbers < 80_000), np.round((numbers + _EXCEL_EPOCH) * DAY), np.nan
    )
    is_unix = np.zeros(len(numbers), bool)
    for scale in (1, 1e3, 1e6, 1e9):
        fits = (numbers > 5e8 * scale) & (numbers < 4e9 * scale)
        seconds = np.where(fits, numbers / scale, seconds)
        is_unix = is_unix | fits
    parts = _of_seconds(seconds)
    parts[_OFFSET, is_unix] = 0
    for digits in (8, 12, 14):
        fits = (numbers >= 1950 * 10.0 ** (digits - 4)) & (numbers < 2100 * 10.0 ** (digits - 4))
        if fits.any():
            parts[:, fits] = _of_texts(numbers[fits].astype(np.int64).astype("S"), [])
    return parts


def _of_texts(texts: NDArray[np.bytes_], zones: list[str]) -> Floats:
    parts = _unknown(len(texts))
    width = min(-(-texts.dtype.itemsize // 8) * 8, _LONGEST)
    letters = texts.astype(f"S{width}").view(np.uint8).reshape(len(texts), width)
    shapes = np.where(letters - np.uint8(48) < 10, np.uint8(48), letters)
    group = np.unique(row_codes(list((shapes.view(np.uint32)).T)), return_inverse=True)[1]
    order = np.argsort(group, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(texts) else ():
        shape = shapes[rows[0]].tobytes().rstrip(b"\0").lower()
        match = next(filter(None, (re.fullmatch(pattern, shape) for pattern in _PATTERNS)), None)
        dot_net = _DOT_NET.fullmatch(shape)
        if _UNIX_OR_EXCEL.fullmatch(shape):
            parts[:, rows] = _of_numbers(texts[rows].astype(float))
        elif dot_net:
            parts[:, rows] = _of_numbers(_digits(letters[rows], *dot_net.span(1)))
        elif match:
            parts[:, rows] = _of_one_shape(letters[rows], match, zones)
    return parts


def _digits(letters: NDArray[np.uint8], start: int, end: int) -> Floats:
    value: Floats = (letters[:, start:end] - 48.0) @ 10.0 ** np.arange(end - start)[::-1]
    return value


def _of_one_shape(letters: NDArray[np.uint8], match: re.Match[bytes], zones: list[str]) -> Floats:
    found = {name: text for name, text in match.groupdict().items() if text}
    unknown = np.full(len(letters), np.nan)

    def number(name: str) -> Floats:
        return _digits(letters, *(match.span(name) if name in found else (0, 0)))

    day = american_day = clock = offset = zone = unknown
    if "Y" in found:
        year = number("Y") if len(found["Y"]) == 4 else with_century(number("Y"))
        if "a" in found:
            day = days_of(year, number("b"), number("a"))
            american_day = days_of(year, number("a"), number("b"))
        else:
            month = number("m") + month_of(found.get("month", b"").decode(errors="replace"))
            day = american_day = days_of(year, month, number("d"))
    if "H" in found:
        hour = number("H") % 12 + 12 * (found["half"] == b"p") if "half" in found else number("H")
        clock = (
            hour * 3600
            + number("M") * 60
            + number("S")
            + number("f") / 10 ** len(found.get("f", b""))
        )
        is_possible = (
            (hour <= (24 if "Y" in found else _LATEST_HOUR))
            & (number("M") < 60)
            & (number("S") < 61)
        )
        day = np.where(is_possible, day, np.nan)
        american_day = np.where(is_possible, american_day, np.nan)
        clock = np.where(is_possible, clock, np.nan)
    name = found.get("zone", b"").decode()
    if "sign" in found or name in ("z", "utc", "gmt"):
        sign = -1 if found.get("sign") == b"-" else 1
        offset = sign * (number("oH") * 3600 + number("oM") * 60)
    elif name not in ("", "uhr", "h", "hrs") and ("Y" in found or is_zone(name)):
        zones += [] if name in zones else [name]
        zone = np.full(len(letters), zones.index(name), float)
    elif name not in ("", "uhr") and "Y" not in found:
        clock = unknown  # such as 12.50 EUR
    if "Y" in found:  # a clock alone must not pass for the whole
        date = year * 10_000 + (number("m") + number("a")) * 100 + number("d") + number("b")
        is_bare = np.isin(date, _NO_DATES) & ("H" in found)
        later = clock + DAY * (date == _NO_DATES[-1])
        clock = np.where(np.isnan(np.fmin(day, american_day)), np.nan, clock)
        if is_bare.any():
            only_clock = np.array([unknown, unknown, later, unknown, unknown])
            return np.where(is_bare, only_clock, [day, american_day, clock, offset, zone])
    return np.array([day, american_day, clock, offset, zone])


def with_century(year: Floats) -> Floats:
    """Two digits stand for a year from 1970 to 2069."""
    return (year + 30) % 100 + 1970


def days_of_parts(year: Floats, month: Floats, day: Floats) -> Floats:
    """From three columns, whose years may have two digits."""
    return days_of(np.where(year < 100, with_century(year), year), month, day)


def days_of(year: Floats, month: Floats, day: Floats) -> Floats:
    """Since 1970; NaN where there is no such date."""
    count = np.nan_to_num((year - 1970) * 12 + month - 1).clip(-1e4, 1e4)
    months = count.astype(np.int64).astype("datetime64[M]")
    first = months.astype("datetime64[D]").astype(np.int64)
    after = (months + 1).astype("datetime64[D]").astype(np.int64)
    is_real = (
        (month >= 1)
        & (month <= 12)
        & (day >= 1)
        & (day <= after - first)
        & (year > 1900)
        & (year < 2200)
    )
    return np.where(is_real, first + day - 1, np.nan)
