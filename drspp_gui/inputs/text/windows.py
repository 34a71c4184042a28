"""Read a window as people type it: Mon-Fri 07:00-09:00 2026-03-09..2026-03-29."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from drspp_gui.inputs.text.date_words import DATE, dates_in, day_number
from drspp_gui.inputs.text.numbers import seconds_of
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.spans import united, without
from drspp_gui.model.window import DAY, DAY_NAMES, MINUTES_A_DAY, Almanac, Window, dates_text

_DASH = r"\s*(?:-|–|—|to)\s*"
_DAY = r"(?:(?:mon|fri|sun)(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:rs?|rsday)?|sat(?:urday)?)"
_CLOCK = r"(\d\d?)(?:[:.h](\d\d)?)?(?::00)?\s*([ap]m)?"
_DATES = re.compile(rf"({DATE})?\s*\.\.\s*({DATE})?|({DATE})")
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
_WORKDAYS = re.compile(r"\b(?:work ?days?|working days?|business days?)\b")
_EXCEPT = re.compile(r"\b(?:except for|except|excluding|without|but not|not)\b")
_NEXT_ITEM = re.compile(r"[,;]|\band\b")
_WITHIN_AN_ITEM = re.compile(rf"({_DAY}s?), ?(?={_DAY})|(:\d\d), ?(?=\d\d?:)")


def read_window(text: str, almanac: Almanac) -> Window | None:
    """A period of the files wins over what its name may mean."""
    period = read_period(text)
    if period is None or period in almanac.periods:
        return period
    key = name_key(period.text)
    in_hours = _with_dayparts_as_hours(key)
    wanted, *unwanted = _EXCEPT.split(in_hours)
    try:
        window = _worded(wanted, almanac)
        for words in unwanted:
            window = _less(window, words, almanac)
    except ValueError:
        return period
    return replace(window, text=period.text if in_hours == key else window.spelt())


def read_windows(text: str, almanac: Almanac) -> list[Window]:
    """A list of times to leave out, such as Fri, holidays. Raises ValueError."""
    in_hours = _with_dayparts_as_hours(name_key(" ".join(text.split())))
    items = _NEXT_ITEM.split(_WITHIN_AN_ITEM.sub(r"\1\2 ", in_hours))
    windows = [_worded(item, almanac) for item in items if item.strip()]
    if not windows or Window() in windows:
        raise ValueError
    return windows


def _with_dayparts_as_hours(key: str) -> str:
    return _DAYPART.sub(lambda match: _DAYPARTS[match[1]], key)


def _worded(key: str, almanac: Almanac) -> Window:
    """Raises ValueError."""
    dates, words, rest = dates_in(key, almanac)
    rest, workdays = _WORKDAYS.subn("weekdays", _LITTLE_WORDS.sub(" ", rest))
    window = read_period(rest.strip(" ,;")) or Window()
    if window.name:
        raise ValueError
    if dates is not None:
        is_plain = not re.search("[a-z]", words)
        window = replace(window, dates=dates, dates_text=dates_text(dates) if is_plain else words)
    return _less(window, "holidays", almanac) if workdays and almanac.holidays else window


def _less(window: Window, words: str, almanac: Almanac) -> Window:
    for other in read_windows(words, almanac):
        if other == Window(dates=other.dates):
            window = replace(window, dates=without(window.dates, other.dates))
        elif other == Window(other.days):
            window = replace(window, days=window.days - other.days)
        else:
            window = replace(window, exceptions=(*window.exceptions, other))
    return replace(window, dates_text=f"{window.dates_text} except {words.strip()}".strip())


def read_period(text: str) -> Window | None:
    """None for any time at all. Text that is no plain window is the name of a period."""
    key = rest = name_key(" ".join(text.split()))
    if key in _ANY_TIME:
        return None
    window = Window(text=" ".join(text.split()))
    try:
        dates = _DATES.search(rest)
        if dates:
            first = dates[1] or dates[3]
            last = dates[2] or dates[3]
            span = day_number(first) if first else -math.inf, day_number(last) if last else math.inf
            window = replace(window, dates=united([span]))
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
