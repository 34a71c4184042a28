"""What a report is made of. The window, the terminal, the workbook and the PDF all show these."""

import datetime
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, Self

from drspp_gui.model.bidi import isolated
from drspp_gui.model.names import amount, name_text, percent, rounded
from drspp_gui.model.result import Basis, Route
from drspp_gui.model.spoken import spoken

# An amount is a cost. A number is any other figure, and a cell is the user's own, of any kind.
Style = Literal["text", "amount", "number", "whole", "percent", "change", "ratio", "moment", "cell"]
Moment = datetime.date | datetime.time
Value = str | float | Moment | None
NO_ROUTE = "no route"  # in a table of pairs
PROMISES = "Promises"  # the title of the table that can be read back


class Worded(float):
    """A figure with the words that it is printed in. Workbooks hold the figure itself."""

    words: str

    @classmethod
    def of(cls, value: float, words: str) -> Self:
        worded = cls(value)
        worded.words = words
        return worded


@dataclass(frozen=True)
class Column:
    title: str
    style: Style = "amount"
    help: str = ""
    rounds: int = 0  # 1 for an upper bound, which rounds up; -1 for a lower bound
    is_detail: bool = False  # only workbooks and CSV files have room for it
    has_bars: bool = False  # in a workbook
    is_signed: bool = False  # a difference, which shows its plus
    spoken_unit: str | None = None  # of estimates that are shown as people say them
    urgent: tuple[str, ...] = ()  # the words in it that call for action

    @property
    def is_worded(self) -> bool:
        return self.style in ("text", "cell")

    @property
    def heading(self) -> str:
        """Spoken figures carry their own units. Workbooks hold numbers, and keep the title."""
        return self.title.removesuffix(f" ({self.spoken_unit})")

    def show(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return isolated(value or "")
        if isinstance(value, Moment):
            return moment_text(value)
        if not math.isfinite(value):
            return ""
        if self.is_signed and value > 0:
            return f"+{replace(self, is_signed=False).show(value)}"
        if isinstance(value, Worded):
            return value.words
        if self.style == "cell":
            return name_text(value)
        if self.spoken_unit is not None:
            return spoken(value, self.spoken_unit, self.rounds)
        if self.style == "percent":
            return percent(value, self.rounds)
        if self.style == "change":
            return f"{value:+.0%}" if abs(value) >= 0.0095 else f"{value:+z.1%}"
        if self.style == "whole":
            return f"{value:,.0f}"
        if self.style in ("amount", "number") and 0 < abs(value) < 0.1:
            return amount(value, "", self.rounds)
        return f"{rounded(value, 2, self.rounds) + 0.0:,.2f}"


def moment_text(moment: Moment) -> str:
    if isinstance(moment, datetime.datetime):
        return moment.isoformat(" ", "minutes")
    return moment.isoformat("minutes") if isinstance(moment, datetime.time) else moment.isoformat()


def in_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


ENDS = Column("From", "text", is_detail=True), Column("To", "text", is_detail=True)


def upper(title: str, help: str = "") -> Column:
    return Column(title, help=help, rounds=1)


def lower(title: str, help: str = "") -> Column:
    return Column(title, help=help, rounds=-1)


def text(title: str, help: str = "") -> Column:
    return Column(title, "text", help)


@dataclass(frozen=True)
class Chart:
    """A drawing of some of a table's columns, given by their positions.

    range: min, max, best-case mean, greatest mean, worst-case mean. bars: one series a column.
    line: one value against a confidence level, and a column that is filled where to mark it.
    day: an upright bar a row for each of two columns, and a count from a third one under it.
    course: a line for each column, from one row to the next.
    front: one value against the label's figure, as steps.
    spread: a histogram. The label is each bar's start, and the values are its height and its end.
    """

    kind: Literal["range", "bars", "line", "course", "day", "front", "spread"]
    title: str
    label: int
    values: tuple[int, ...]
    marks: tuple[tuple[str, float], ...] = ()  # named costs, drawn across a spread
    guide: int | None = None  # the one of a course's columns that holds the promise or the aim
    turn: int | None = None  # the row of a course at which it changed


@dataclass(frozen=True)
class Table:
    title: str  # short enough to name a sheet
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    chart: Chart | None = None
    is_grid: bool = False  # its figures are all of one kind, and are shaded by their size
    most_printed: int | None = None  # rows, in the terminal
    note: str = ""  # to read beside it
    is_for_files: bool = False  # to be worked on, so only workbooks and CSV files hold it
    csv_order: Sequence[Column] = ()  # where programs count on another than that of `columns`
    is_for_print: bool = False  # those hold another table in its place

    @classmethod
    def of(
        cls, title: str, columns: Mapping[Column, Iterable[Value]], chart: Chart | None = None
    ) -> Self:
        return cls(title, list(columns), list(zip(*columns.values(), strict=True)), chart)

    @property
    def is_listed(self) -> bool:
        """The rows of a histogram or a course say nothing to a reader that its picture does not."""
        return not (self.is_for_files or (self.chart and self.chart.kind in ("spread", "course")))

    @property
    def is_the_users(self) -> bool:
        """Their own table, with our columns added."""
        return any(column.style == "cell" for column in self.columns)

    def spoken(self, unit: str, basis: Basis = "estimated") -> Self:
        """Figures from stated ranges keep their digits."""
        if basis != "estimated":
            return self
        columns = [
            replace(column, spoken_unit=unit) if column.style == "amount" else column
            for column in self.columns
        ]
        return replace(self, columns=columns)

    def with_unit(self, unit: str) -> Self:
        """In the title of each column of costs."""

        def titled(column: Column) -> Column:
            lacks_it = column.style == "amount" and not column.title.endswith(f"({unit})")
            return replace(column, title=in_unit(column.title, unit)) if lacks_it else column

        return replace(self, columns=list(map(titled, self.columns)))

    def beside(self, columns: Mapping[Column, Iterable[Value]]) -> Self:
        """With further columns on the right."""
        further = zip(*columns.values(), strict=True) if columns else [()] * len(self.rows)
        rows = [[*row, *own] for row, own in zip(self.rows, further, strict=True)]
        return replace(self, columns=[*self.columns, *columns], rows=rows)

    def with_ends(self, ends: Iterable[tuple[str | None, str | None]]) -> Self:
        """For a table that names arcs, so that a workbook's formulas can look them up."""
        rows = [[*row, *own] for row, own in zip(self.rows, ends, strict=True)]
        return replace(self, columns=[*self.columns, *ENDS], rows=rows)

    def in_brief(self) -> Self:
        return self._with_columns(lambda column: not column.is_detail)

    def led_by(self, first: Sequence[Column]) -> Self:
        """With these columns in front. A CSV file keeps the order that they had."""
        order = [*first, *(column for column in self.columns if column not in first)]
        return replace(self.in_order(order), csv_order=self.columns)

    def in_order(self, columns: Sequence[Column]) -> Self:
        places = list(map(self.columns.index, columns))
        return replace(
            self, columns=columns, rows=[[row[at] for at in places] for row in self.rows]
        )

    def only(self, titles: Collection[str]) -> Self:
        return self._with_columns(lambda column: column.title in titles)

    def _with_columns(self, is_kept: Callable[[Column], bool]) -> Self:
        kept = [index for index, column in enumerate(self.columns) if is_kept(column)]
        if len(kept) == len(self.columns):
            return self
        rows = [[row[index] for index in kept] for row in self.rows]
        return replace(self, columns=[self.columns[index] for index in kept], rows=rows)

    def shown(self, row: Sequence[Value]) -> list[str]:
        return [column.show(value) for column, value in zip(self.columns, row, strict=True)]


@dataclass(frozen=True)
class Section:
    title: str
    lead: Sequence[str]  # sentences, the conclusion first
    tables: Sequence[Table] = ()
    routes: Sequence[tuple[str, Route]] = ()  # to draw on the map
    subject: str = ""  # the query that it is about
    scope: str = ""  # the rows and the dates that it covers, in a sentence
    source: Path | None = None  # a further input, which no report may replace
    highlights: Sequence[Table] = ()  # for a report's first page: a chart, and rows to act on
