"""The times that a query or a row is for. Times are seconds since 1970, by the local clock."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints, blocks, places_among
from drspp_gui.model.spans import EVERY_DATE, Spans

DAY = 86_400
BEYOND_ANY_LOG = 2**34  # more seconds than any log spans
MINUTES_A_DAY = 1_440
MINUTES_A_WEEK = 7 * MINUTES_A_DAY
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
WEEK_BY_MINUTE = np.arange(0, 7 * DAY, 60, dtype=np.float64)  # the first week of 1970
_FIRST_WEEKDAY = 3  # 1970 began on a Thursday

# A row's `when` is one of these, or else its place among the problem's `periods`, from 0.
UNSAID = -1
ALWAYS = -2
DATE_ONLY = -3
CLOCK_ONLY = -4


# The seconds by which the window moves for each arc that a trip reaches long after leaving.
Shifts = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Window:
    """Days, hours and dates, of which any may be left out; or else the name of a period."""

    days: frozenset[int] = frozenset(range(7))  # 0 is Monday
    hours: tuple[tuple[int, int], ...] = ()  # minutes from midnight; an end may lie in the next day
    dates: Spans = EVERY_DATE
    exceptions: tuple["Window", ...] = ()  # those that are more than days, or than dates
    name: str = ""  # as a key
    text: str = field(default="", compare=False)
    dates_text: str = field(default="", compare=False)  # the words for its dates and exceptions

    def last_date_by(self, day: float) -> float:
        """That day itself, if the window has no date so early."""
        return max((min(last, day) for first, last in self.dates if first <= day), default=day)

    @property
    def comes_every_week(self) -> bool:
        """Whether its days and hours say all."""
        return self.dates == EVERY_DATE and not self.exceptions

    @property
    def needs_dates(self) -> bool:
        is_limited = len(self.days) < 7 or self.dates != EVERY_DATE
        return is_limited or any(each.needs_dates for each in self.exceptions)

    @property
    def can_shift(self) -> bool:
        """Whether a trip that leaves in this window can drive out of it."""
        return not self.name and (bool(self.hours) or len(self.days) < 7)

    @cached_property
    def minutes_of_the_week(self) -> Bools:
        week = np.zeros(MINUTES_A_WEEK, bool)
        for day, (start, end) in itertools.product(self.days, self.hours or [(0, MINUTES_A_DAY)]):
            minutes = np.arange(start, end) + (day - _FIRST_WEEKDAY) * MINUTES_A_DAY
            week[minutes % len(week)] = not self.name
        return week

    def holds(self, time: Floats) -> Bools:
        is_in_the_week: Bools = np.append(self.minutes_of_the_week, False)[minute_of_the_week(time)]
        return is_in_the_week & self.admits(time)

    def admits(self, time: Floats) -> Bools:
        """By its dates and its exceptions alone."""
        edges = (np.reshape(self.dates, (-1, 2)) + np.array([0, 1])).ravel() * DAY
        is_inside: Bools = edges.searchsorted(time, side="right") % 2 == 1
        for exception in self.exceptions:
            is_inside &= ~exception.holds(time)
        return is_inside

    def without_hours(self) -> "Window | None":
        """None if that leaves any time at all."""
        if not self.hours:
            return self
        days = replace(self, hours=())
        return replace(days, text=days.spelt()) if days.needs_dates else None

    def by_hour(self) -> list["Window"]:
        windows = []
        for first, last in self.hours or [(0, MINUTES_A_DAY)]:
            for start, end in itertools.pairwise(
                [first, *range(first // 60 * 60 + 60, last, 60), last]
            ):
                late = start // MINUTES_A_DAY
                hours = ((start - late * MINUTES_A_DAY, end - late * MINUTES_A_DAY),)
                hour = replace(
                    self, days=frozenset((day + late) % 7 for day in self.days), hours=hours
                )
                windows.append(replace(hour, text=hour.spelt()))
        return windows

    def spelt(self) -> str:
        hours = ",".join(f"{clock_text(start)}-{clock_text(end)}" for start, end in self.hours)
        days = days_text(self.days) if len(self.days) < 7 else ""
        return " ".join(filter(None, (days, hours, self.dates_text or dates_text(self.dates))))


@dataclass(frozen=True)
class Almanac:
    """What the words of a window may refer to. Days are counted from 1970."""

    periods: tuple[Window, ...] = ()
    first_day: int = 0  # of the log
    last_day: int = 0
    holidays: tuple[int, ...] = ()


def day_of(time: Floats) -> Floats:
    """Days since 1970. On floats, `//` is slow."""
    days = time / DAY
    return np.floor(days, out=days)


def days_among(time: Floats) -> tuple[Floats, Ints]:
    """The dates in order, and each time's place among them."""
    return places_among(day_of(time))


def hour_of(time: Floats) -> Ints:
    return ((time - day_of(time) * DAY) / 3600).astype(np.int64)


def minute_of_the_week(time: Floats) -> Ints:
    """From the start of a Thursday. One past the last minute stands for NaN."""
    minutes = np.empty(len(time), np.int16)
    for block in blocks(len(time)):
        part = np.floor(time[block] / 60)
        part -= np.floor(part / MINUTES_A_WEEK) * MINUTES_A_WEEK
        minutes[block] = np.fmin(part, MINUTES_A_WEEK)
    return minutes


def weekday_of(time: Floats) -> Ints:
    days = day_of(time) + _FIRST_WEEKDAY
    weekday: Ints = (days - np.floor(days / 7) * 7).astype(np.int64)
    return weekday


# For each minute of the week: its hour from 0 to 23 on a weekday, and from 24 to 47 on a weekend.
HOUR_OF_MINUTE = hour_of(WEEK_BY_MINUTE) + 24 * (weekday_of(WEEK_BY_MINUTE) > 4)


def hour_of_the_week(time: Floats, undated: int) -> Ints:
    """0 to 23 on weekdays, and 24 to 47 at weekends."""
    hours = np.append(HOUR_OF_MINUTE, undated).astype(np.int32)
    hour: Ints = hours.take(minute_of_the_week(time))
    return hour


def clock_text(minute: int) -> str:
    return "{:02}:{:02}".format(
        *divmod(minute if minute <= MINUTES_A_DAY else minute % MINUTES_A_DAY, 60)
    )


def date_text(day: float) -> str:
    return str(np.datetime64(int(day), "D"))


def dates_text(dates: Spans) -> str:
    """Blank for every date."""
    ends = ([date_text(day) if math.isfinite(day) else "" for day in span] for span in dates)
    return ", ".join("..".join(span) for span in ends if any(span))


def runs_of(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each stretch of successive numbers."""
    groups = itertools.groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in group] for _, group in groups)
    return [(run[0], run[-1]) for run in runs]


def days_text(days: Iterable[int]) -> str:
    return ",".join(
        f"{DAY_NAMES[first]}-{DAY_NAMES[last]}"
        if last > first + 1
        else ",".join(DAY_NAMES[first : last + 1])
        for first, last in runs_of(days)
    )
