"""Where each row of the model came from."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Bools, Ints, no_ints
from drspp_gui.model.finding import Place

_NEARLY_ALL = 0.99  # of the rows, which are then quicker to copy in runs than one by one


def column_letters(number: int) -> str:
    letters = ""
    while number:
        number, digit = divmod(number - 1, 26)
        letters = chr(ord("A") + digit) + letters
    return letters


def column_number(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def cell_position(name: str) -> tuple[int, int]:
    """The row and column of a cell such as F2, both counted from 1."""
    match = re.fullmatch(r"([A-Z]+)(\d+)", name)
    if match is None:
        raise ValueError(f"{name} is not a cell")
    return int(match[2]), column_number(match[1])


class Part(NamedTuple):
    """One of the files that a table is spread over. The table's rows are numbered straight on."""

    file: str
    rows_before: int


@dataclass(frozen=True)
class Source:
    """One sheet of one file, and the position of each of its known columns."""

    file: str | None
    sheet: str
    columns: Mapping[str, int]
    parts: Sequence[Part] = ()

    def place(self, row: int, *columns: str) -> Place:
        """The cell in the first of `columns` that the sheet has, or else the row's first cell."""
        if not self.columns:  # a street map has no cells
            return Place(self.file)
        present = (self.columns[name] for name in columns if name in self.columns)
        return self.cell(row, next(present, min(self.columns.values())))

    def cell(self, row: int, column: int) -> Place:
        for part in reversed(self.parts):
            if row > part.rows_before:
                return Place(part.file, self.sheet, cell_name(row - part.rows_before, column))
        return Place(self.file, self.sheet, cell_name(row, column))


def _taken(column: NDArray[Any], rows: Ints | Bools) -> NDArray[Any]:
    is_constant = column.strides == (0,) and len(column) > 1
    if not is_constant:
        return column[rows]
    count = int(np.count_nonzero(rows)) if rows.dtype == bool else len(rows)
    return np.broadcast_to(column[0], count)


@dataclass(frozen=True, eq=False)
class Columnar:
    """A table held as equally long arrays."""

    def take(self, rows: Ints | Bools) -> Self:
        if rows.dtype == bool:
            share = np.count_nonzero(rows) / len(rows) if len(rows) else 1
            if share == 1:
                return self
            rows = rows if share > _NEARLY_ALL else np.flatnonzero(rows)
        columns = {column.name: getattr(self, column.name) for column in fields(self)}
        return replace(
            self,
            **{
                name: value.take(rows) if isinstance(value, Columnar) else _taken(value, rows)
                for name, value in columns.items()
                if isinstance(value, np.ndarray | Columnar)
            },
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One table's rows after another's."""
        if len(parts) <= 1:
            return parts[0] if parts else cls()
        columns = {}
        for column in fields(cls):
            values = [getattr(part, column.name) for part in parts]
            nested = isinstance(values[0], Columnar)
            columns[column.name] = values[0].joined(values) if nested else np.concatenate(values)
        return cls(**columns)


@dataclass(frozen=True, eq=False)
class Origins(Columnar):
    sources: tuple[Source, ...] = ()
    source: Ints = field(default_factory=no_ints)
    row: Ints = field(default_factory=no_ints)

    @classmethod
    def generated(cls, sheet: str, count: int) -> Self:
        """Origins for rows that no file holds."""
        source = Source(None, sheet, {"": 1})
        return cls((source,), np.zeros(count, np.int64), np.arange(count) + 2)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        sources: list[Source] = []
        source = [no_ints()]
        row = [no_ints()]
        for part in parts:
            source.append(part.source.astype(np.int32) + len(sources))
            row.append(part.row)
            sources += part.sources
        return cls(tuple(sources), np.concatenate(source), np.concatenate(row))

    def place(self, index: int, *columns: str) -> Place:
        return self.sources[int(self.source[index])].place(int(self.row[index]), *columns)

    def addresses(self) -> list[str]:
        """Each row's place as text, many times quicker than one by one."""
        if any(source.parts for source in self.sources):
            return [str(self.place(index)) for index in range(len(self.row))]
        starts = [str(source.place(0)).removesuffix("0") for source in self.sources]
        return [
            f"{starts[s]}{row}"
            for s, row in zip(self.source.tolist(), self.row.tolist(), strict=True)
        ]
