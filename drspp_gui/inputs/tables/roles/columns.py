"""One column of a log, as far as its header and its first cells show it."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.formats.grid import BadCell, Coded, Measured, Objects
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.choices import column_flag
from drspp_gui.inputs.schema.headers import CHOSEN, Header, words_of
from drspp_gui.inputs.text.moments import Written, read_moments
from drspp_gui.inputs.text.numbers import parse_number, seconds_of
from drspp_gui.model.arrays import Bools, Floats, Ints, number_alike
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.units import SECONDS_IN

LOOKED_AT = 500  # rows
MOST = 0.8  # of a column's cells, which stand for all
_SOME = 0.1  # of a column's cells
_CODE = re.compile(r"[A-Za-z] ?-?\d+")  # driver D1 is not one day, nor road M4 four minutes
_SHORT = {"od", "van", "von", "zu", "til", "u", "v", "i", "j", "b", "z"}
_NO_PLACE = _SHORT | vocabulary.LEAVING | vocabulary.ARRIVING
_FIRST_PLACE = vocabulary.AT_THE_START - _NO_PLACE
_LAST_PLACE = vocabulary.AT_THE_END - _NO_PLACE


class Content(Enum):
    NOTHING = auto()
    TEXT = auto()
    NUMBERS = auto()
    SERIALS = auto()  # numbers that could be dates, as Excel or Unix count them
    CLOCKS = auto()
    DATES = auto()  # with a clock time or without


class Side(Enum):
    START = auto()
    END = auto()


class Doubt(NamedTuple):
    """A guess that the user has to see."""

    column: int
    guess: str
    advice: str = ""  # for the command line

    @property
    def message(self) -> str:
        return f"{self.guess} {self.advice}".rstrip()


def is_missing(cell: object) -> bool:
    return isinstance(cell, str) and (cell == "" or cell.strip() in vocabulary.MISSING)


def is_a_remark(cell: object) -> bool:
    """Such as In transit, where a date should be."""
    return isinstance(cell, str) and not any(map(str.isdigit, cell))


def _figure(cell: object) -> tuple[float, bool]:
    """Its number or NaN; and whether the cell itself says that it is a time, then in seconds."""
    if isinstance(cell, str) and _CODE.fullmatch(cell.strip()):
        return np.nan, False
    seconds = seconds_of(cell)
    if seconds is not None:
        return seconds, True
    if isinstance(cell, Measured) and cell.unit in SECONDS_IN:
        return cell * SECONDS_IN[cell.unit], True
    text = parse_number(cell if isinstance(cell, str) else repr(cell) if type(cell) is int else "")
    if text is None:
        return cell if isinstance(cell, float) else np.nan, False
    number = text.with_point if text.with_point is not None else text.with_comma
    size = 1.0 if text.unit == "clock" else SECONDS_IN.get(text.unit or "")
    return (number or 0.0) * (size or 1), size is not None


@dataclass(eq=False)
class Column:
    index: int
    title: object
    header: Header
    cells: Objects
    role: str | None = None  # as settled so far
    unit: str | None = None
    form: str = ""
    is_spent: bool = False  # it is known to be something for which there is no role

    def __str__(self) -> str:
        return quoted(self.title)

    @property
    def is_chosen(self) -> bool:
        return self.header.rank == CHOSEN

    @property
    def is_free(self) -> bool:
        return self.role is None and not self.is_chosen and not self.is_spent

    @property
    def words(self) -> frozenset[str]:
        return words_of(self.title[:80]) if isinstance(self.title, str) else frozenset()

    def says(self, words: frozenset[str] | set[str]) -> bool:
        return not self.words.isdisjoint(words)

    @property
    def is_planned(self) -> bool:
        words = self.words & vocabulary.PLANNED
        if words == {"standard"} and self.content is Content.DATES:  # as in Eastern Standard Time
            return "standard time" not in str(self.title).lower()
        return bool(words) and not self.says(vocabulary.OBSERVED)

    @property
    def side(self) -> Side | None:
        """The place outranks the event: an arrival at the pickup lies at the trip's start."""
        return self.place_side or self.event_side

    @property
    def place_side(self) -> Side | None:
        if self.event_side:  # then a short word is no "from", as in od_end_time or Van arrival
            return self._side(_FIRST_PLACE, _LAST_PLACE)
        return self._side(vocabulary.AT_THE_START, vocabulary.AT_THE_END)

    @property
    def event_side(self) -> Side | None:
        return self._side(vocabulary.LEAVING, vocabulary.ARRIVING)

    def _side(self, starts: frozenset[str], ends: frozenset[str]) -> Side | None:
        # Short words have other uses: "de" in "hora de llegada", "stop" in "start stop".
        words = self.words - {"de", "da", "a"}
        if words & starts:
            return None if (words - {"stop"}) & ends else Side.START
        return Side.END if words & ends else None

    @cached_property
    def _coded(self) -> Coded:
        return Coded.of(self.cells)

    @cached_property
    def filled(self) -> Bools:
        is_blank = [is_missing(cell) or isinstance(cell, BadCell) for cell in self._coded.values]
        return ~np.array(is_blank, bool)[self._coded.code]

    @cached_property
    def distinct(self) -> set[object]:
        return set(self.cells[self.filled].tolist())

    def mostly(self, holds: Bools) -> bool:
        """Of the cells that are filled."""
        return bool(self.filled.any() and holds[self.filled].mean() >= MOST)

    @cached_property
    def _figures(self) -> Floats:
        figures = np.array(list(map(_figure, self._coded.values.tolist())), float).reshape(-1, 2)
        return figures[self._coded.code]

    @property
    def numbers(self) -> Floats:
        """NaN where there is none. Seconds where the cell is a length of time."""
        return self._figures[:, 0]

    @property
    def has_own_unit(self) -> bool:
        return self.mostly(self._figures[:, 1] > 0)

    @cached_property
    def whole_numbers(self) -> Floats | None:
        """The column's numbers, if it is one of whole numbers."""
        if self.content not in (Content.NUMBERS, Content.SERIALS) or self.has_own_unit:
            return None
        numbers = self.numbers[~np.isnan(self.numbers)]
        return numbers if (np.isfinite(numbers) & (numbers == np.round(numbers))).all() else None

    def lies_within(self, least: float, greatest: float) -> bool:
        numbers = self.whole_numbers
        return numbers is not None and least <= numbers.min() and numbers.max() <= greatest

    @cached_property
    def written(self) -> Written:
        return read_moments(self.cells)

    @property
    def holds_names(self) -> bool:
        """Words, or whole numbers that could be ids."""
        return self.content is Content.TEXT or self.whole_numbers is not None

    @property
    def is_yes_or_no(self) -> bool:
        is_text = self.content is Content.TEXT
        return is_text and set(map(name_key, self.distinct)) <= vocabulary.YES | vocabulary.NO

    @property
    def holds_times(self) -> bool:
        return self.content in (Content.DATES, Content.CLOCKS)

    @cached_property
    def content(self) -> Content:
        if not self.filled.any():
            return Content.NOTHING
        is_clock = ~np.isnan(self.written.clock)
        is_span = self._figures[:, 1] > 0
        if self.mostly(~np.isnan(self.numbers) & ~(is_span & is_clock)):
            return Content.SERIALS if self.mostly(self.written.has_date) else Content.NUMBERS
        if self.mostly(self.written.has_date):
            return Content.DATES
        if self.mostly(is_clock):
            return Content.CLOCKS
        if self.mostly(~np.isnan(self.numbers)):
            return Content.NUMBERS
        return Content.DATES if self._holds_dates_among_remarks() else Content.TEXT

    def _holds_dates_among_remarks(self) -> bool:
        is_date = self.written.has_date & np.isnan(self.numbers)
        is_remark = np.array(list(map(is_a_remark, self._coded.values)), bool)[self._coded.code]
        return is_date[self.filled].mean() >= _SOME and self.mostly(is_date | is_remark)

    @property
    def code(self) -> Ints:
        """The same number for equal cells."""
        return self._coded.code

    @property
    def counts_the_rows(self) -> bool:
        numbers = self.whole_numbers
        return numbers is not None and len(numbers) > 2 and bool((np.diff(numbers) == 1).all())


def columns_of(headers: list[Header], titles: Objects, body: Objects) -> list[Column]:
    return [
        Column(index, titles[index], header, body[:LOOKED_AT, index], unit=header.unit)
        for index, header in enumerate(headers)
    ]


def lanes_of(columns: list[Column]) -> Ints:
    """The same number for the rows of one arc or path."""
    naming = [c for c in columns if c.role in ("arc", "from", "to", "name", "path")]
    return number_alike(np.zeros(len(columns[0].cells), np.int64), *(c.code for c in naming))[0]


def option(role: str, *columns: Column) -> str:
    """What to type to give a column this role, or a date and a clock."""
    return column_flag(role, [column.title for column in columns])


def with_role(columns: list[Column], *roles: str) -> Column | None:
    return next((column for role in roles for column in columns if column.role == role), None)
