"""When each row began and ended. A moment may take several columns: a date, a clock and a zone."""

import itertools
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.roles.columns import Column, Content, Doubt, Side, option, with_role
from drspp_gui.inputs.text.moments import clock_of_numbers
from drspp_gui.model.arrays import Floats
from drspp_gui.model.units import SECONDS_IN
from drspp_gui.model.window import DAY

TIME_ROLES = ("timestamp", "date", "clock", "departure", "arrival")
IN_UTC = {"utc", "gmt", "zulu"}
_SIDE_OF_ROLE = {"departure": Side.START, "arrival": Side.END}
_OF_A_CLOCK = {"event", "clock", "log", "logged", "gps", "scan", "slot", "period", "recorded"}
_OF_AN_ORDER = {
    "order",
    "ordered",
    "request",
    "requested",
    "booked",
    "booking",
    "placed",
    "purchase",
    "purchased",
    "sale",
    "sold",
}
_AM_OR_PM = re.compile(r"\d ?[ap]\.?m\b", re.IGNORECASE)
_LONGEST_LOG = 20 * 365  # days; numbers that span more are no dates
_EARLIEST_DAY = 20 * 365  # since 1970; smaller numbers count seconds, and not Excel's days
_MOST_MOMENTS = 16
_FEWEST_ROUNDED = 10  # rows
_SHARE_THAT_DIFFERS = 0.1  # of the rows, for two columns of dates to be worth a question


@dataclass(frozen=True, eq=False)
class Moment:
    column: Column
    date: Column | None = None  # for a column of clock times
    form: str = ""  # of clock times that are bare numbers
    rival_date: Column | None = None  # which is as likely, and gives other days

    def __str__(self) -> str:
        return str(self.column)

    @property
    def columns(self) -> list[Column]:
        return [self.date, self.column] if self.date else [self.column]

    @property
    def side(self) -> Side | None:
        column = self.column
        if column.is_chosen:
            return Side.END if column.role == "arrival" else Side.START
        return column.side or _SIDE_OF_ROLE.get(column.header.column or "")

    @property
    def is_weak(self) -> bool:
        """Such as the arrival at the pickup, or the time at which the row was stored."""
        column = self.column
        is_mixed = column.event_side not in (None, column.side)
        return not column.is_chosen and (is_mixed or column.says(vocabulary.BOOKKEEPING))

    @property
    def is_planned(self) -> bool:
        return self.column.is_planned and not self.column.is_chosen

    @property
    def has_clock(self) -> bool:
        return bool(self.form) or not _is_only_dates(self.column)

    @property
    def has_own_date(self) -> bool:
        return not self.form and bool(self.column.written.has_date.any())

    @cached_property
    def clock(self) -> Floats:
        written = self.column.written
        if self.form:
            return clock_of_numbers(self.column.numbers, self.form)
        clock = np.where(written.has_date, np.nan_to_num(written.clock), written.clock)
        return clock - np.nan_to_num(written.offset)

    @cached_property
    def day(self) -> Floats | None:
        dated = self.column if self.has_own_date else self.date
        return dated.written.days("auto")[0] if dated else None

    @property
    def seconds(self) -> Floats:
        return self.clock + (0 if self.day is None else self.day * DAY)


@dataclass(frozen=True, eq=False)
class Span:
    start: Moment
    end: Moment

    def __str__(self) -> str:
        return f"the time from {self.start} to {self.end}"

    @property
    def moments(self) -> tuple[Moment, Moment]:
        return self.start, self.end

    @property
    def is_planned(self) -> bool:
        return self.start.is_planned or self.end.is_planned

    @property
    def has_two_dates(self) -> bool:
        are_dated = self.start.day is not None and self.end.day is not None
        is_shared = self.end.date in (self.start.date, self.start.column)
        return are_dated and (self.end.has_own_date or not is_shared)

    @cached_property
    def seconds(self) -> Floats:
        gap = self.end.clock - self.start.clock
        if self.has_two_dates:
            assert self.start.day is not None and self.end.day is not None
            return gap + (self.end.day - self.start.day) * DAY
        return np.where(gap < 0, gap + DAY, gap)

    @property
    def rounding(self) -> float:
        """In seconds. Some cities publish their times only to the quarter of an hour."""
        clocks = np.nan_to_num([self.start.clock, self.end.clock])
        is_rounded = clocks.shape[1] >= _FEWEST_ROUNDED and not (clocks % 300).any()
        return float(np.gcd.reduce(clocks.astype(np.int64), axis=None)) if is_rounded else 0.0

    @property
    def is_borne_out(self) -> bool:
        """Headers that say start and end are believed. Other columns have to behave so."""
        if self.start.side is Side.END or self.end.side is Side.START:
            return False
        if self.start.column.says(IN_UTC) != self.end.column.says(IN_UTC) or self._is_a_delay:
            return False
        is_counted = self.start.form in SECONDS_IN or self.end.form in SECONDS_IN
        if self.start.side and self.end.side and not is_counted:
            return True
        if self.end.side and self.start.column.header.column in ("timestamp", "clock"):
            return not is_counted
        if self.start.is_weak or self.end.is_weak or self.start.has_clock != self.end.has_clock:
            return False
        return self._runs_forward()

    @property
    def _is_a_delay(self) -> bool:
        """The planned and the actual time of one event."""
        is_one_event = not self.start.side and not self.end.side
        return is_one_event and self.start.is_planned != self.end.is_planned

    @property
    def runs_from_the_order(self) -> bool:
        """A lead time, for want of a time of leaving."""
        is_to_an_end = self.end.side is Side.END
        is_an_order = self.start.column.says(_OF_AN_ORDER) and self.start.side is None
        is_alike = self.start.has_clock == self.end.has_clock
        return is_an_order and is_to_an_end and is_alike and self._runs_forward()

    def _runs_forward(self) -> bool:
        known = ~np.isnan(self.seconds)
        if not known.any():
            return False
        if self.has_two_dates:
            return bool((self.seconds[known] > 0).mean() > 0.7)
        starts = self.start.clock[known]
        ends = self.end.clock[known]
        is_later = ends > starts
        if self.start.form != self.end.form or is_later.mean() < 0.7:
            return False
        # An end moves with its start, which a duration beside a clock time does not.
        return bool(self.start.side) or (ends - starts)[is_later].std() < starts.std()


def _is_only_dates(column: Column) -> bool:
    return column.content is not Content.NUMBERS and column.written.are_bare_dates


def _speaks_of_time(column: Column) -> bool:
    is_a_planned_event = bool(column.event_side) and column.is_planned and len(column.words) == 2
    return (
        column.header.column in TIME_ROLES or column.says(vocabulary.OF_TIME) or is_a_planned_event
    )


def form_of(column: Column) -> str:
    """How bare numbers count the time of day: 701 for 07:01, or 25260 seconds. Else blank."""
    numbers = column.whole_numbers
    if numbers is None or numbers.min() < 0:
        return ""
    if column.header.unit not in SECONDS_IN and 100 <= numbers.max() < 4800:
        return "hhmm" if (numbers % 100 < 60).all() else ""
    days = column.written.day[column.filled]
    could_be_dates = bool((days > _EARLIEST_DAY).all()) and np.ptp(days) < _LONGEST_LOG
    if could_be_dates and column.header.unit is None:
        return ""
    unit = column.header.unit or ("s" if numbers.max() >= 4800 else "")
    fits = unit in SECONDS_IN and not np.isnan(clock_of_numbers(numbers, unit)).any()
    return unit if fits else ""


def _is_duration(column: Column) -> bool:
    """0:35:00 under Travel time, or under Time (min)."""
    if any(_AM_OR_PM.search(str(cell)) for cell in column.distinct):
        return False
    if column.side and column.says(vocabulary.OF_TIME):
        return column.says(vocabulary.NOT_THE_TRIP | {"duration", "elapsed"})
    is_plain = column.words <= vocabulary.PLAIN_TIME | {"local", "of", "day"}
    is_named = column.says(vocabulary.DURATION | vocabulary.NOT_THE_TRIP) and not is_plain
    is_named &= column.header.column not in TIME_ROLES and not column.says(_OF_A_CLOCK)
    return is_named or column.header.column == "value" or column.header.unit in SECONDS_IN


def _as_moment(column: Column) -> Moment | None:
    if column.role in TIME_ROLES:  # by the user's choice
        return Moment(column, form=form_of(column))
    if not column.is_free or not isinstance(column.title, str):
        return None
    content = column.content
    if content is Content.DATES or (content is Content.CLOCKS and not _is_duration(column)):
        return Moment(column)
    if content is Content.TEXT:  # so that its cells are reported
        is_named = column.header.column in TIME_ROLES and column.header.rank == 0
        return Moment(column) if is_named and column.header.column != "date" else None
    if not _speaks_of_time(column) or column.says(vocabulary.NOT_THE_TRIP | {"id"}):
        return None
    form = form_of(column)
    if form:
        is_clock = column.side or column.header.column in TIME_ROLES or "hhmm" in column.words
        return Moment(column, form=form) if is_clock and not _is_duration(column) else None
    is_serial = content is Content.SERIALS and column.header.column != "value"
    is_serial &= column.header.unit is None or bool(column.side) or column.numbers.max() > 1e8
    return Moment(column) if is_serial else None


def find_moments(columns: list[Column]) -> list[Moment]:
    """Each column of clock times comes with the column of dates that belongs to it."""
    found = [moment for column in columns if (moment := _as_moment(column))][:_MOST_MOMENTS]
    dated = [moment for moment in found if moment.has_own_date]
    end_date = with_role(columns, "arrival_date")

    def with_a_date(moment: Moment) -> Moment:
        if end_date and moment.side is Side.END:
            return replace(moment, date=end_date)
        likeliest = _likeliest_dates(moment, dated)
        if not likeliest:
            return moment
        date, *others = sorted(likeliest, key=lambda d: abs(d.column.index - moment.column.index))
        rivals = (other.column for other in others if _are_other_days(date, other))
        return replace(moment, date=date.column, rival_date=next(rivals, None))

    return [moment if moment.has_own_date else with_a_date(moment) for moment in found]


def _likeliest_dates(clock: Moment, dated: list[Moment]) -> list[Moment]:
    """All that the headers speak for equally."""
    side = clock.side or Side.START
    fitting = [
        date
        for date in dated
        if date.side in (None, Side.START) or (date.side is side and not date.has_clock)
    ]

    def merit(date: Moment) -> tuple[float, ...]:
        return (
            date.column.is_chosen and side is Side.START,
            _event_of(date.column) == _event_of(clock.column) != set(),
            not date.is_weak,
            not date.has_clock,
            date.side is side,
            not date.column.says(_OF_AN_ORDER),
            date.is_planned == clock.is_planned,
            date.column.header.column == "date",
        )

    best = max(map(merit, fitting), default=None)
    return [date for date in fitting if merit(date) == best]


def _are_other_days(first: Moment, second: Moment) -> bool:
    assert first.day is not None and second.day is not None
    return bool((np.abs(first.day - second.day) >= 1).mean() > _SHARE_THAT_DIFFERS)


def dates_in_doubt(moments: list[Moment]) -> list[Doubt]:
    """Once the roles are given."""
    return [
        Doubt(
            moment.date.index,
            f"{moment.date} is taken as the date of {moment}, though {moment.rival_date} could be.",
            f"To use that, give {option('date', moment.rival_date)}.",
        )
        for moment in moments
        if moment.column.role and moment.date and moment.date.role == "date" and moment.rival_date
    ][:1]


def _event_of(column: Column) -> frozenset[str]:
    """PU_DEPART_DT and PU_DEPART_TM are the date and the clock of one event."""
    return column.words - vocabulary.OF_TIME


def spans_of(moments: list[Moment]) -> list[Span]:
    chosen = {moment.side: moment for moment in moments if moment.column.is_chosen}
    chosen = {side: moment for side, moment in chosen.items() if moment.column.role != "date"}
    spans = [Span(*pair) for pair in itertools.permutations(moments, 2)]
    return [
        span
        for span in spans
        if span.end.column is not span.start.date
        if span.start.column is not span.end.date or (span.start.has_clock and span.end.side)
        if chosen.get(Side.START, span.start) is span.start or not chosen[Side.START].has_clock
        if chosen.get(Side.END, span.end) is span.end
        if span.end.column.role != "date" and span.is_borne_out
    ]


def standing(moment: Moment) -> tuple[float, ...]:
    """What happened outranks what was planned, and a clock time outranks a bare date."""
    column = moment.column
    return (
        column.is_chosen and moment.has_clock,
        not moment.is_weak,
        moment.has_clock,
        column.filled.mean() >= 0.5,
        not moment.is_planned,
    )


def plainness(moment: Moment) -> tuple[float, ...]:
    column = moment.column
    is_named = column.header.column in TIME_ROLES
    return column.says(vocabulary.OBSERVED), bool(moment.side), is_named, -column.header.rank


def merit_alone(moment: Moment) -> tuple[float, ...]:
    """A lone moment is better on the local clock, since windows are."""
    is_local = not moment.column.says(IN_UTC)
    return *standing(moment), is_local, *plainness(moment)


def best_of(moments: list[Moment]) -> Moment | None:
    return max(moments, key=merit_alone, default=None)


def give_roles(start: Moment | None, end: Moment | None) -> None:
    for moment, role in ((start, _role_of_start(start, end)), (end, "arrival")):
        if moment is None:
            continue
        moment.column.role = moment.column.role or role
        moment.column.form = moment.form
        if moment.date and moment.date.role is None:
            is_its_own = moment is end and start and moment.date not in (start.date, start.column)
            moment.date.role = "arrival_date" if is_its_own else "date"


def _role_of_start(start: Moment | None, end: Moment | None) -> str:
    if start is None or end or start.column.header.column == "departure":
        return "departure"
    if start.column.content is Content.CLOCKS or start.form:
        return "clock"
    return "date" if start.column.header.column == "date" and not start.has_clock else "timestamp"
