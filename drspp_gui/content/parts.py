"""What a report is made of. The window, the terminal, the workbook and the PDF all show these."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

from drspp_gui.model.bidi import isolated
from drspp_gui.model.names import amount, percent, rounded
from drspp_gui.model.result import Basis, Route
from drspp_gui.model.spoken import spoken

Style = Literal["text", "amount", "whole", "percent", "change", "ratio"]
Value = str | float | None
NO_ROUTE = "no route"  # in a table of pairs
PROMISES = "Promises"  # the title of the table that can be read back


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

    @property
    def heading(self) -> str:
        """Spoken figures carry their own units. Workbooks hold numbers, and keep the title."""
        return self.title.removesuffix(f" ({self.spoken_unit})")

    def show(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return isolated(value or "")
        if not math.isfinite(value):
            return ""
        if self.is_signed and value > 0:
            return f"+{replace(self, is_signed=False).show(value)}"
        if self.spoken_unit is not None:
            return spoken(value, self.spoken_unit, self.rounds)
        if self.style == "percent":
            return percent(value, self.rounds)
        if self.style == "change":
            return f"{value:+.0%}" if abs(value) >= 0.01 else f"{value:+.1%}"
        if self.style == "whole":
            return f"{value:,.0f}"
        if self.style == "amount" and 0 < abs(value) < 0.1:
            return amount(value, "", self.rounds)
        return f"{rounded(value, 2, self.rounds) + 0.0:,.2f}"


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
    layers: one upright bar a row for each column, the later and lower ones in front.
    day: the same for two columns, with a count from a third one under each bar.
    front: one value against the label's figure, as steps.
    spread: a histogram. The label is each bar's start, and the values are its height and its end.
    """

    kind: Literal["range", "bars", "line", "layers", "day", "front", "spread"]
    title: str
    label: int
    values: tuple[int, ...]
    marks: tuple[tuple[str, float], ...] = ()  # named costs, drawn across a spread


@dataclass(frozen=True)
class Table:
    title: str  # short enough to name a sheet
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    chart: Chart | None = None
    is_grid: bool = False  # its figures are all of one kind, and are shaded by their size
    most_printed: int | None = None  # rows, in the terminal
    note: str = ""  # to read beside it
    is_for_files: bool = False  # to be read back, so only workbooks and CSV files hold it

    @classmethod
    def of(
        cls, title: str, columns: Mapping[Column, Iterable[Value]], chart: Chart | None = None
    ) -> Self:
        return cls(title, list(columns), list(zip(*columns.values(), strict=True)), chart)

    @property
    def is_listed(self) -> bool:
        """A histogram's rows say nothing to a reader that its picture does not."""
        return not (self.is_for_files or (self.chart and self.chart.kind == "spread"))

    def spoken(self, unit: str, basis: Basis = "estimated") -> Self:
        """Figures from stated ranges keep their digits."""
        if basis != "estimated":
            return self
        columns = [
            replace(column, spoken_unit=unit) if column.style == "amount" else column
            for column in self.columns
        ]
        return replace(self, columns=columns)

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
        kept = [index for index, column in enumerate(self.columns) if not column.is_detail]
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
