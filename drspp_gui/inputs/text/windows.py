"""Read a window as people type it: Mon-Fri 07:00-09:00 2026-03-09..2026-03-29."""

import datetime
import math
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace

from drspp_gui.inputs.text.numbers import seconds_of
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.window import DAY, DAY_NAMES, MINUTES_A_DAY, Window

_DASH = r"\s*(?:-|–|—|to)\s*"
_DAY = r"(?:(?:mon|fri|sun)(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:rs?|rsday)?|sat(?:urday)?)"
_CLOCK = r"(\d\d?)(?:[:.h](\d\d)?)?(?::00)?\s*([ap]m)?"
_DATE = r"\d{4}-\d\d?-\d\d?"
_DATES = re.compile(rf"({_DATE})?\s*\.\.\s*({_DATE})?|({_DATE})")
_DAYS = re.compile(rf"\b(?:(weekday|workday|weekend)|({_DAY})s?(?:{_DASH}({_DAY}))?)s?\b")
_HOURS = re.compile(rf"(?<![\w:.]){_CLOCK}{_DASH}{_CLOCK}(?![\w:.])")
_ANY_TIME = ("", "always", "any time", "all")
_DAYPARTS = {  # the longer names first
    **dict.fromkeys(("morning rush", "morning peak", "am peak"), "07:00-09:00"),
    **dict.fromkeys(("evening rush", "afternoon rush", "evening peak", "pm peak"), "16:00-18:00"),
    **dict.fromkeys(("rush", "peak"), "07:00-09:00,16:00-18:00"),
    "early morning": "05:00-07:00",
    "morning": "06:00-12:00",
    **dict.fromkeys(("midday", "lunchtime"), "11:00-14:00"),
    "afternoon": "12:00-18:00",
    "evening": "18:00-22:00",
    **dict.fromkeys(("overnight", "night"), "22:00-06:00"),
    "daytime": "06:00-18:00",
}
_DAYPART = re.compile(rf"\b({'|'.join(_DAYPARTS)})(?: hour)?s?\b")
_LITTLE_WORDS = re.compile(r"\b(on|in|at|the|during|every)\b")


def read_window(text: str, periods: Collection[Window] = ()) -> Window | None:
    """As `read_period`, but a word such as mornings stands for hours, unless it names a period."""
    window = read_period(text)
    if window is None or not window.name or window in periods:
        return window
    in_hours = _DAYPART.sub(lambda match: _DAYPARTS[match[1]], window.name)
    meant = read_period(_LITTLE_WORDS.sub(" ", in_hours))
    return replace(meant, text=meant.spelt()) if meant and not meant.name else window


def read_period(text: str) -> Window | None:
    """None for any time at all. Text that is no window is the name of a period."""
    key = rest = name_key(" ".join(text.split()))
    if key in _ANY_TIME:
        return None
    window = Window(text=" ".join(text.split()))
    try:
        dates = _DATES.search(rest)
        if dates:
            first = dates[1] or dates[3]
            last = dates[2] or dates[3]
            window = replace(
                window,
                first=day_number(first) if first else -math.inf,
                last=day_number(last) if last else math.inf,
            )
            rest = _DATES.sub(" ", rest, count=1)
        days = {day for match in _DAYS.finditer(rest) for day in _days(*match.groups())}
        if days:
            window = replace(window, days=frozenset(days))
        window = replace(
            window, hours=tuple(sorted({_hours(*m.groups()) for m in _HOURS.finditer(rest)}))
        )
        if not _HOURS.sub("", _DAYS.sub("", rest)).replace("and", "").strip(" ,;&+"):
            return window
    except ValueError:
        pass
    return Window(name=key, text=window.text)


def day_number(text: str) -> float:
    """Days since 1970. Raises ValueError unless the text is a date such as 2026-03-09."""
    return float(
        (datetime.datetime.strptime(text.strip(), "%Y-%m-%d") - datetime.datetime(1970, 1, 1)).days
    )


def _days(kind: str | None, first: str, last: str | None) -> Iterable[int]:
    if kind:
        return (5, 6) if kind == "weekend" else range(5)
    start = DAY_NAMES.index(first[:3].capitalize())
    end = DAY_NAMES.index((last or first)[:3].capitalize())
    return ((start + step) % 7 for step in range((end - start) % 7 + 1))


def _minutes(hour: str | None, minute: str | None, half: str | None) -> int:
    hours = int(hour or 0)
    if half:
        hours = hours % 12 + (12 if half == "pm" else 0)
    total = hours * 60 + int(minute or 0)
    if total > MINUTES_A_DAY or int(minute or 0) > 59:
        raise ValueError
    return total


def _hours(*parts: str | None) -> tuple[int, int]:
    end = _minutes(*parts[3:])
    start = _minutes(*parts[:3]) % MINUTES_A_DAY
    if not parts[2] and parts[5] == "pm" and start + MINUTES_A_DAY // 2 < end:  # as in 3-5pm
        start += MINUTES_A_DAY // 2
    return start, end + MINUTES_A_DAY * (end <= start)


def read_clock(cell: object) -> int:
    """Minutes after midnight, from a time cell or a text such as 9:30. Raises TroubleError."""
    seconds = seconds_of(cell)
    if isinstance(cell, float) and 0 < cell < 1:  # a time cell that has lost its format
        seconds = cell * DAY
    if seconds is not None and 0 <= seconds <= DAY:
        return round(seconds / 60) % MINUTES_A_DAY
    match = re.fullmatch(_CLOCK, name_key(cell))
    is_decimal = isinstance(cell, float) and not cell.is_integer()  # 9.30 and 9.5 are both typed
    if match and not is_decimal:
        with suppress(ValueError):
            return _minutes(*match.groups()) % MINUTES_A_DAY
    raise TroubleError(Code.NOT_A_TIME, f"{quoted(cell)} is no time of day. Write it as 09:00.")
