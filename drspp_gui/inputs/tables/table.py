"""The table on a sheet: its header, its columns, and the rows that hold data."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, Objects
from drspp_gui.inputs.schema.headers import (
    Header,
)
from drspp_gui.inputs.schema.sheets import (
    Sheet,
)
from drspp_gui.inputs.text.numbers import parse_number
from drspp_gui.model.arrays import Bools, Ints
from drspp_gui.model.finding import Place
from drspp_gui.model.origin import Origins

_CELLS_TO_TELL_NUMBERS = 200


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    grid: Grid
    titles: Objects  # the header row as typed
    headers: list[Header]
    columns: dict[str, int]  # where each known column is among the grid's
    others: list[int]  # unknown columns that may hold samples
    cells: Objects
    filled: Bools
    row_numbers: Ints
    parent: "Table | None" = None  # the table that this one was derived from
    passed_over: list[int] = field(default_factory=list)  # the columns of a log that have no use
    guesses: list[str] = field(default_factory=list)  # about its columns, for the user to confirm

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def statuses(self) -> list[int]:
        """The one role that several columns may share: Cancelled and Diverted, say."""
        return [index for index, header in enumerate(self.headers) if header.column == "status"]

    def only(self, rows: Bools) -> "Table":
        if rows.all():
            return self
        kept = {name: getattr(self, name)[rows] for name in ("cells", "filled", "row_numbers")}
        return replace(self, **kept)

    def derived(
        self, sheet: Sheet, columns: Mapping[str, tuple[int, Objects]], row_numbers: Ints
    ) -> "Table":
        """A table of other cells. Each column says which of this table's it stands for."""
        places = [index for index, _ in columns.values()]
        grid = replace(self.grid, column_numbers=self.grid.column_numbers[places])
        grid.header_row = self.grid.header_row
        cells = np.column_stack([cells for _, cells in columns.values()])
        headers = [self.headers[index] for index in places]
        positions = {name: i for i, name in enumerate(columns)}
        return Table(
            sheet,
            grid,
            self.titles[places],
            headers,
            positions,
            [],
            cells,
            cells != "",
            row_numbers,
            self,
        )

    def holds_numbers(self, column: int) -> bool:
        """Going by its first cells. Dashes and the like may well outnumber them."""
        first = self.cells[self.filled[:, column], column][:_CELLS_TO_TELL_NUMBERS].tolist()
        texts = {cell for cell in first if isinstance(cell, str) and not parse_number(cell)}
        others = [cell for cell in first if cell not in texts]
        has_numbers = any(not isinstance(cell, bool | datetime.date) for cell in others)
        return has_numbers and len(texts) <= max(len(others) / 4, 2)

    def any_filled(self, columns: list[int]) -> Bools:
        return np.asarray(self.filled[:, columns].any(axis=1))

    def place(self, row: int, column: int) -> Place:
        """Row -1 is the header."""
        number = self.row_numbers[row] if row >= 0 else self.grid.header_row
        return self.grid.place(number or 1, self.grid.column_numbers[column])

    @property
    def origins(self) -> Origins:
        numbers = {name: int(self.grid.column_numbers[i]) for name, i in self.columns.items()}
        source = self.grid.source(numbers)
        return Origins((source,), np.zeros(len(self), np.int64), self.row_numbers)
