"""What is kept of a log once it is read: just enough to fetch another of its columns later."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from drspp_gui.inputs.formats.grid import Stored
from drspp_gui.inputs.schema.choices import Role
from drspp_gui.inputs.schema.headers import CHOSEN
from drspp_gui.inputs.tables.table import Table
from drspp_gui.model.arrays import Bools, Ints, no_ints, spans
from drspp_gui.model.names import compact, name_text
from drspp_gui.model.planned import Plans, SheetKey


@dataclass(eq=False)
class LogLayout:
    key: SheetKey
    titles: list[str]
    offered: list[str]
    group: str
    column_numbers: list[int]
    header_row: int
    roles: Mapping[str, Role]
    encoding: str  # if it had to be guessed
    likely_decimal_comma: bool
    is_long: bool
    stored: Stored | None
    table: Table | None  # only if no file holds it, or once it has been opened a second time
    row_range: range
    skipped_rows: Ints  # within that range: blank rows, totals and repeated headers
    hidden_rows: Ints
    leg_ends: Ints = field(default_factory=no_ints)
    leg_starts: Ints | None = None  # only a log of stops has them
    plans: Plans | None = None

    @classmethod
    def of(cls, table: Table, row_numbers: Ints) -> Self:
        grid = table.grid
        titles = list(map(name_text, table.titles))
        first, last = row_numbers[[0, -1]].tolist() if len(row_numbers) else (1, 0)
        row_range = range(first, last + 1)
        return cls(
            key=(grid.file, grid.name),
            titles=titles,
            offered=[titles[index] for index in _worth_a_split(table)],
            group=titles[table.columns["group"]] if "group" in table.columns else "",
            column_numbers=grid.column_numbers.tolist(),
            header_row=grid.header_row or 1,
            roles=grid.roles,
            encoding=grid.encoding,
            likely_decimal_comma=grid.likely_decimal_comma,
            is_long=grid.bulk is not None,
            stored=grid.stored,
            table=None if grid.stored else table,
            row_range=row_range,
            skipped_rows=_gaps(row_numbers) if len(row_numbers) < len(row_range) else no_ints(),
            hidden_rows=np.array(grid.hidden_rows, np.int64),
        )

    def index_of(self, title: str) -> int | None:
        keys = list(map(compact, self.titles))
        return keys.index(compact(title)) if compact(title) in keys else None

    def holds_data(self, row_numbers: Ints) -> Bools:
        is_within = (row_numbers >= self.row_range.start) & (row_numbers < self.row_range.stop)
        return is_within & ~np.isin(row_numbers, self.skipped_rows)

    def note_legs(self, starts: Ints, ends: Ints) -> None:
        """By their rows' numbers. Most begin on the row above their end, which goes unsaid."""
        is_unusual = starts != ends - 1
        self.leg_starts = starts[is_unusual]
        self.leg_ends = ends[is_unusual]

    def by_origin(self, by_row: Ints) -> Ints:
        """A leg's origin is the stop that it reaches. Its cells are those of the one it left."""
        if self.leg_starts is None:
            return by_row
        moved = np.roll(by_row, 1)
        moved[self.leg_ends] = by_row[self.leg_starts]
        return moved


def _worth_a_split(table: Table) -> list[int]:
    """The window sets aside every column that the user gave no role."""
    chosen = [
        index
        for index, header in enumerate(table.headers)
        if header.rank == CHOSEN and header.column in (None, "group")
    ]
    return sorted([*table.passed_over, *chosen])


def _gaps(row_numbers: Ints) -> Ints:
    steps = np.diff(row_numbers)
    before = np.flatnonzero(steps > 1)
    return spans(row_numbers[before] + 1, steps[before] - 1)[1]
