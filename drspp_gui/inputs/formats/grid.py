"""The cells of one sheet, whatever kind of file they came from."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.formats.limits import check_size
from drspp_gui.inputs.schema.choices import Role
from drspp_gui.model.arrays import Bools, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Place
from drspp_gui.model.origin import Part, Source

Objects = NDArray[np.object_]
HEAD_ROWS = 2_000  # that a grid holds of a long log
_HEAD_CELLS = 200_000
_FEWEST_HEAD_ROWS = 600  # which settle the roles of the columns
_FEWEST_TITLES = 3
Position = tuple[int, int]  # row and column, counted from 1


@dataclass(frozen=True)
class BadCell:
    """An error value, or a formula with no result. It must never pass for a blank."""

    shown: str

    def __str__(self) -> str:
        return self.shown


UNCALCULATED = BadCell("(formula)")
SPLIT_ROW = BadCell("(too many cells)")


SPLIT_MARK = "\x01"  # stands for SPLIT_ROW among bytes
GUARDED = re.compile(r"'['\s]*[=+\-@]")
_ERROR_VALUE = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#+)|Err:\d+")


def head_rows(width: int, most: int) -> int:
    """Of a very wide log, fewer rows are held."""
    return min(most, max(_HEAD_CELLS // max(width, 1), _FEWEST_HEAD_ROWS))


def typed_cell(value: object) -> object:
    """A value of a file that has types, where a blank is a null or a NaN."""
    if isinstance(value, str):
        return marked(value)
    return "" if value is None or value != value else value


def marked(text: str) -> object:
    """A cell of a text file, which may spell out an error value."""
    if text == SPLIT_MARK:
        return SPLIT_ROW
    return (
        BadCell(text.strip())
        if _ERROR_VALUE.fullmatch(text.strip())
        else ""
        if text.isspace()
        else text
    )


def text_cell(text: str) -> object:
    """A cell of a CSV file, where an apostrophe keeps a spreadsheet from running a name."""
    return text[1:] if GUARDED.match(text) else marked(text)


def is_worded(cell: object) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit()


class Percent(float):
    """A number that its cell shows as a percentage."""


class Measured(float):
    """A number that its cell shows with a unit."""

    unit: str

    @classmethod
    def of(cls, value: float, unit: str) -> Self:
        measured = cls(value)
        measured.unit = unit
        return measured


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Coded:
    """A column as its distinct cells, and each row's place among them.

    The cells are objects. In a long file they may also be ASCII bytes, numbers or datetime64.
    """

    values: NDArray[Any]
    code: Ints

    @classmethod
    def of(cls, cells: Objects) -> Self:
        places: dict[tuple[type, object], int] = {}  # with the type, or TRUE and 1 would be one
        code = [places.setdefault((type(cell), cell), len(places)) for cell in cells.tolist()]
        return cls(
            np.fromiter((cell for _, cell in places), object, len(places)), np.array(code, np.int32)
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One column's rows after another's."""
        is_uniform = len({part.values.dtype.kind for part in parts}) == 1
        values = [part.values if is_uniform else part.objects() for part in parts]
        starts = np.cumsum([0, *map(len, values)], dtype=np.int32)
        codes = [start + part.code for start, part in zip(starts, parts, strict=False)]
        return cls(np.concatenate(values), np.concatenate(codes))

    def distinct(self) -> Self:
        """Readers of long files may list a cell more than once, which does not do for names."""
        if self.values.dtype.kind == "O":
            own = self.of(self.values)
        else:
            own = type(self)(*np.unique(self.values, return_inverse=True))
        if len(own.values) == len(self.values):
            return self
        return type(self)(own.values, own.code.astype(np.int32)[self.code])

    def take(self, rows: Ints | Bools | slice) -> Self:
        return type(self)(self.values, self.code[rows])

    def cell(self, row: int) -> object:
        return self.objects(self.code[[row]])[0]

    def objects(self, which: Ints | slice = slice(None)) -> Objects:
        values = self.values[which]
        cells: Objects = (values.astype(str) if values.dtype.kind == "S" else values).astype(object)
        if values.dtype.kind == "S":
            odd = np.flatnonzero(
                np.isin(values.astype("S1"), [b"#", b"E", b"\t", SPLIT_MARK.encode()])
            )
            cells[odd] = np.fromiter(map(marked, cells[odd]), object, len(odd))
        if values.dtype.kind in "fM":
            cells[np.isnan(values)] = ""
        return cells


# From the header's row and the wanted columns' numbers, to the rows' numbers and those columns.
BulkReader = Callable[[int, Sequence[int], Control], tuple[Ints, list[Coded]]]


class Notice(NamedTuple):
    """A warning from the reader of a format, about one row."""

    code: Code
    row: int
    message: str


class MapFile(NamedTuple):
    path: Path
    format: str
    digest: str


class Address(NamedTuple):
    """Where a file or a table of part files is found."""

    path: Path  # that the user opened, which may be a folder or a zip
    label: str  # of that
    name: str  # its own label


class Stored(NamedTuple):
    """How to open a grid's files a second time, and to tell whether they are still the same."""

    addresses: tuple[Address, ...]
    digest: str
    names: frozenset[str]  # this and the next are for its decoder
    encoding: str


@dataclass(frozen=True)
class _JoinedSource(Source):
    """Each of its files has a sheet of its own name."""

    sheets: Mapping[str, str] = field(default_factory=dict)

    def cell(self, row: int, column: int) -> Place:
        place = super().cell(row, column)
        return place._replace(sheet=self.sheets.get(place.file or "", self.sheet))


@dataclass(eq=False)
class Grid:
    """Blank cells hold "". Wholly blank rows and columns are left out."""

    cells: Objects
    filled: Bools
    row_numbers: Ints
    column_numbers: Ints
    file: str | None = None
    name: str = ""
    merges: Sequence[Merge] = ()
    hidden_rows: Sequence[int] = ()
    struck_rows: Sequence[int] = ()
    is_hidden: bool = False
    padded: frozenset[str] = frozenset()  # numbers as their formats show them: 00123
    is_export: bool = False  # of a network format, which has holes and many further columns
    encoding: str = ""  # if it was told from the names
    rival_reading: str = ""  # a name as it stands, and as another code page would have it
    likely_decimal_comma: bool = False
    shows_percent: bool = True  # whether percent-formatted cells can be told from others
    roles: Mapping[str, Role] = field(default_factory=dict)  # that the user has given to headers
    bulk: "BulkReader | None" = None  # for a long log, of which `cells` holds only the first rows
    expected_rows: float = 0  # in the whole of such a file
    expected_bytes: float = 0
    parts: list[Part] = field(default_factory=list)  # of a table that is spread over files
    joined: Mapping[str, str] = field(default_factory=dict)  # such files' sheets, if they are whole
    unread: dict[str, str] = field(default_factory=dict)  # why some such files are left out
    may_be_left_out: bool = False  # if it proves damaged, as it is only one of a folder's tables
    is_incidental: bool = False  # as the waypoints beside a track are
    notices: Sequence[Notice] = ()
    map_file: MapFile | None = None  # of a street map, which is no table
    stored: Stored | None = None
    header_row: int | None = field(default=None, init=False)

    @classmethod
    def from_rows(cls, rows: Sequence[Sequence[object]], top: int = 1, left: int = 1) -> Self:
        width = max(map(len, rows), default=0)
        check_size(len(rows), len(rows) * width)
        if any(len(row) < width for row in rows):
            rows = [[*row, *[""] * (width - len(row))] for row in rows]
        cells = np.array(rows, object).reshape(len(rows), width)
        return cls._trimmed(cells, np.arange(len(rows)) + top, np.arange(width) + left)

    @classmethod
    def from_cells(cls, values: Mapping[Position, object]) -> Self:
        positions = np.array(list(values), np.int64).reshape(-1, 2)
        row_numbers, rows = np.unique(positions[:, 0], return_inverse=True)
        column_numbers, columns = np.unique(positions[:, 1], return_inverse=True)
        check_size(len(row_numbers), len(row_numbers) * len(column_numbers))
        cells = np.full((len(row_numbers), len(column_numbers)), "", object)
        cells[rows, columns] = np.fromiter(values.values(), object, len(values))
        return cls._trimmed(cells, row_numbers, column_numbers)

    @classmethod
    def _trimmed(cls, cells: Objects, row_numbers: Ints, column_numbers: Ints) -> Self:
        flat = cells.ravel().tolist()
        for spaces in filter(str.isspace, {cell for cell in flat if cell.__class__ is str}):
            cells[cells == spaces] = ""
        filled = cells != ""
        rows = filled.any(axis=1)
        columns = filled.any(axis=0)
        if not (rows.all() and columns.all()):
            cells = cells[rows][:, columns]
            filled = filled[rows][:, columns]
        return cls(cells, filled, row_numbers[rows], column_numbers[columns])

    def overlaid(self, values: Mapping[Position, object]) -> Self:
        if not values:
            return self
        wanted = np.array(list(values), np.int64)
        if (
            np.isin(wanted[:, 0], self.row_numbers).all()
            and np.isin(wanted[:, 1], self.column_numbers).all()
        ):
            at = (
                np.searchsorted(self.row_numbers, wanted[:, 0]),
                np.searchsorted(self.column_numbers, wanted[:, 1]),
            )
            self.cells[at] = np.fromiter(values.values(), object, len(values))
            self.filled[at] = True
            return self
        rows, columns = np.nonzero(self.filled)
        numbers = self.row_numbers[rows].tolist(), self.column_numbers[columns].tolist()
        own = zip(zip(*numbers, strict=True), self.cells[self.filled].tolist(), strict=True)
        return self.from_cells(dict(own) | dict(values))

    @classmethod
    def from_records(
        cls, records: Sequence[Mapping[str, object]], numbers: Sequence[int] = ()
    ) -> Self:
        """A row for each record, numbered from 1 unless `numbers` say otherwise."""
        columns = list(dict.fromkeys(key for record in records for key in record))
        check_size(len(records), len(records) * len(columns))
        cells = np.empty((len(records) + 1, len(columns)), object)
        cells[:] = [columns, *([record.get(key, "") for key in columns] for record in records)]
        return cls._trimmed(
            cells,
            np.array([0, *(numbers or range(1, len(records) + 1))]),
            np.arange(len(columns)) + 1,
        )

    def source(self, columns: Mapping[str, int]) -> Source:
        if self.joined:
            return _JoinedSource(self.file, self.name, columns, self.parts, self.joined)
        return Source(self.file, self.name, columns, self.parts)

    def place(self, row: int, column: int) -> Place:
        """By the numbers that the file has for them."""
        return self.source({}).cell(int(row), int(column))

    @property
    def title_row(self) -> int:
        """The place of the row that is most like a header: the first of the fullest.

        A row of words may lack its first cell, as pandas writes it above an index.
        """
        widths = self.filled[:50].sum(axis=1)
        fullest = int(widths.argmax())
        for row in np.flatnonzero(widths[:fullest] >= max(widths[fullest] - 1, _FEWEST_TITLES)):
            if not self.filled[row, 0] and all(map(is_worded, self.cells[row])):
                return int(row)
        return fullest

    @property
    def titles(self) -> Objects:
        titles: Objects = self.cells[self.title_row] if self.cells.size else self.cells.ravel()
        return titles

    @property
    def is_empty(self) -> bool:
        return not self.cells.size
