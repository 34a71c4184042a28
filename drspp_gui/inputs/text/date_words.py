"""The dates that a window's words stand for: ranges, months, the last weeks, and holidays."""

import datetime
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from drspp_gui.model.spans import Spans, united
from drspp_gui.model.window import Almanac

DATE = r"\d{4}-\d\d?-\d\d?"
_MONTHS = "january february march april may june july august september october november december"
_MONTHS_IN_BRIEF = [name[:3] for name in _MONTHS.split()]
_NAME = "|".join(f"{name[:3]}(?:{name[3:]})?" for name in _MONTHS.split()) + "|sept"
_MONTH = rf"\b(?:(?:{_NAME})\b(?:,? \d{{4}}\b(?!-))?|\d{{4}}-\d\d\b(?!-))"
_QUARTER = r"\bq[1-4](?: \d{4}\b(?!-))?"
_YEAR = r"(?<![\d:-])(?<!\d\.)\b(?:19|20)\d\d\b(?![:-]\d|\.\d)"
_LOCAL_DATE = re.compile(r"\b(\d\d?)([/.])(\d\d?)\2(\d{4})\b")
_NEARLY_OVER = 6  # days before its end, from which a month or a year counts as the last one
_TO = r"\s*(?:\.\.|–|—|-|\bto\b)\s*"
_END = rf"(?:{DATE}|{_MONTH}|{_QUARTER}|{_YEAR})"
_PART = re.compile(
    r"\b(?P<which>last|this) (?P<whole>month|quarter|year)\b"
    r"|\b(?:last|past) (?P<count>[1-9]\d{0,3} )?(?P<unit>day|week|month|year)s?\b"
    r"|(?P<holidays>\b(?:public )?holidays\b)"
    rf"|(?:\bfrom )?(?P<first>{_END}){_TO}(?P<last>{_END})"
    rf"|(?:\bsince |\bfrom )(?P<since>{_END})|(?P<onwards>{_END})\s*\.\."
    rf"|(?:\buntil |\.\.\s*)(?P<until>{_END})"
    rf"|(?P<only>{_END})"
)


class DateWords(NamedTuple):
    dates: Spans | None  # None if the text names none
    words: str
    rest: str


def dates_in(key: str, almanac: Almanac) -> DateWords:
    """Raises ValueError for a date that cannot be."""
    key = _with_plain_dates(key)
    parts = list(_PART.finditer(key))
    dates = united(span for part in parts for span in _spans(part, almanac)) if parts else None
    return DateWords(dates, ", ".join(part[0] for part in parts), _PART.sub(" ", key))


def _with_plain_dates(key: str) -> str:
    """From 31/01/2026 or 31.01.2026. Raises ValueError if day and month could be either way."""
    dates = list(_LOCAL_DATE.finditer(key))
    is_day_first = any(date[2] == "." or int(date[1]) > 12 for date in dates)
    is_month_first = any(int(date[3]) > 12 for date in dates)
    if dates and is_day_first == is_month_first:
        raise ValueError
    return _LOCAL_DATE.sub(r"\4-\3-\1" if is_day_first else r"\4-\1-\3", key)


def day_number(text: str) -> float:
    """Days since 1970. Raises ValueError unless the text is a date such as 2026-03-09."""
    date = datetime.datetime.strptime(text.strip(), "%Y-%m-%d")
    return float((date - datetime.datetime(1970, 1, 1)).days)


def holidays_near_the_log(almanac: Almanac) -> Spans:
    near = range(almanac.first_day - 366, almanac.last_day + 366)
    return united((day, day) for day in almanac.holidays if day in near)


def _spans(part: re.Match[str], almanac: Almanac) -> Iterator[tuple[float, float]]:
    if part["whole"]:
        yield _calendar_period(part["which"], part["whole"], almanac.last_day)
    elif part["unit"]:
        yield _lately(int(part["count"] or 1), part["unit"], almanac.last_day)
    elif part["holidays"]:
        yield from holidays_near_the_log(almanac)
    elif part["since"] or part["onwards"]:
        yield _latest(part["since"] or part["onwards"], almanac)[0], math.inf
    elif part["until"]:
        yield -math.inf, _latest(part["until"], almanac)[1]
    elif part["only"]:
        yield from _each_time(part["only"], almanac)
    else:
        yield from _ranges(part["first"], part["last"], almanac)


def _calendar_period(which: str, unit: str, last_day: int) -> tuple[float, float]:
    """This one is that in which the log ends. The last is the latest that it has seen through."""
    months = {"month": 1, "quarter": 3, "year": 12}[unit]
    first = _month_of(last_day) // months * months
    if which == "last" and last_day + _NEARLY_OVER < _days_of(first, months)[1]:
        first -= months
    return _days_of(first, months)


def _lately(count: int, unit: str, last_day: int) -> tuple[float, float]:
    if unit in ("day", "week"):
        return last_day + 1 - count * (7 if unit == "week" else 1), last_day
    month = _month_of(last_day + 1)
    earlier = month - count * (12 if unit == "year" else 1)
    first, last = _days_of(earlier)
    return min(first + last_day + 1 - _days_of(month)[0], last), last_day


def _month_of(day: int) -> int:
    """Counted from January 1970."""
    return int(np.datetime64(day, "D").astype("datetime64[M]").astype(int))


def _days_of(month: int, months: int = 1) -> tuple[float, float]:
    first, following = np.array([month, month + months], "datetime64[M]").astype("datetime64[D]")
    return float(first.astype(int)), float(following.astype(int) - 1)


def _each_time(end: str, almanac: Almanac) -> list[tuple[float, float]]:
    """A month without a year comes in every year of the log, and in those beside them."""
    if re.fullmatch(DATE, end):
        return [(day_number(end), day_number(end))]
    if end.isdigit():
        return [_days_of(12 * (int(end) - 1970), 12)]
    if end[0].isdigit():
        return [_days_of(_month_of(int(day_number(f"{end}-01"))))]
    is_a_quarter = end[0] == "q"
    month = 3 * int(end[1]) - 3 if is_a_quarter else _MONTHS_IN_BRIEF.index(end[:3])
    years = range(_month_of(almanac.first_day) // 12 - 1, _month_of(almanac.last_day) // 12 + 2)
    if end[-4:].isdigit():
        years = range(int(end[-4:]) - 1970, int(end[-4:]) - 1969)
    return [_days_of(12 * year + month, 3 if is_a_quarter else 1) for year in years]


def _latest(end: str, almanac: Almanac) -> tuple[float, float]:
    times = _each_time(end, almanac)
    return max((span for span in times if span[0] <= almanac.last_day), default=times[0])


def _ranges(first: str, last: str, almanac: Almanac) -> Iterator[tuple[float, float]]:
    """Each end goes with the latest start before it, so November to February crosses the year."""
    starts = [start for start, _ in _each_time(first, almanac)]
    ends = [end for _, end in _each_time(last, almanac)]
    for start in starts:
        end = min((end for end in ends if end >= start), default=None)
        if end is not None and not any(start < other <= end for other in starts):
            yield start, end
