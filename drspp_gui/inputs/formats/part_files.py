"""One table that is spread over part files, as Spark, Hive and DuckDB write them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from urllib.parse import unquote

import numpy as np

from drspp_gui.inputs.formats.containers import Member
from drspp_gui.inputs.formats.grid import HEAD_ROWS, Coded, Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_log_size, check_size
from drspp_gui.model.arrays import Ints, constant
from drspp_gui.model.control import Control
from drspp_gui.model.origin import Part

_PART_NAME = re.compile(r"part[-.]\d|data_\d+\.parquet|\d{6}_\d")
_NO_KEY = "__HIVE_DEFAULT_PARTITION__"

# From a part, and whether a long one may be left to its bulk reader, to its cells.
Opener = Callable[[Member, bool], Grid]


def table_of(member: Member) -> PurePosixPath:
    """The name that all parts of one table share. Any other file is a table of its own."""
    folder = member.name.parent
    while "=" in folder.name and folder.parent.name:
        folder = folder.parent
    is_part = folder != member.name.parent or _PART_NAME.match(member.name.name)
    return folder if is_part else member.name


def _keys(member: Member) -> dict[str, str]:
    """A folder named month=3 stands for a column that its files leave out."""
    pairs = (name.partition("=") for name in member.name.parts[1:-1] if "=" in name)
    return {key: "" if value == _NO_KEY else unquote(value) for key, _, value in pairs}


@dataclass(eq=False)
class PartFiles:
    members: Sequence[Member]
    open_part: Opener
    _titles: list[object] = field(default_factory=list)
    _parts: list[Part] = field(default_factory=list)

    def grid(self, is_log: Callable[[Grid], bool]) -> Grid:
        head = self._stacked(only_head=True)
        if not is_log(head):
            return self._stacked(only_head=False)
        head.bulk = self._read
        return head

    def _open(self, member: Member, may_stream: bool) -> Grid:
        try:
            grid = self.open_part(member, may_stream)
        except UnreadableFileError as error:
            raise error.in_file(str(member.name)) from None
        grid.file = str(member.name)
        return grid

    def _stacked(self, only_head: bool) -> Grid:
        records: list[dict[str, object]] = []
        numbers: list[int] = []
        parts: list[Part] = []
        likely_decimal_comma = False
        for member in self.members:
            grid = self._open(member, may_stream=only_head)
            if len(grid.cells) < 2:
                continue
            likely_decimal_comma = grid.likely_decimal_comma
            titles, *rows = grid.cells.tolist()
            parts.append(Part(str(member.name), numbers[-1] if numbers else 0))
            records += [_keys(member) | dict(zip(titles, row, strict=True)) for row in rows]
            numbers += (grid.row_numbers[1:] + parts[-1].rows_before).tolist()
            check_size(len(records), len(records) * len(titles))
            if only_head and (grid.bulk or len(records) >= HEAD_ROWS):
                break
        # The keys come last, so that the files' own columns keep their letters.
        keys = _keys(self.members[0])
        records = [{k: v for k, v in own.items() if k not in keys} | own for own in records]
        stacked = Grid.from_records(records, numbers)
        stacked.row_numbers[:1] = 1
        stacked.likely_decimal_comma = likely_decimal_comma
        self._titles = list(dict.fromkeys(title for record in records for title in record))
        self._parts = stacked.parts = parts
        return stacked

    def _read(
        self, header_row: int, numbers: Sequence[int], control: Control
    ) -> tuple[Ints, list[Coded]]:
        titles = [self._titles[number - 1] for number in numbers]
        self._parts.clear()
        rows_before = 0
        row_numbers = []
        columns = []
        for member in self.members:
            control.step(f"Reading {member.name}")
            grid = self._open(member, may_stream=True)
            if len(grid.cells) < 2:
                continue
            rows, own = _columns(grid, titles, _keys(member), control)
            self._parts.append(Part(str(member.name), rows_before))
            row_numbers.append((rows + rows_before).astype(np.int32))
            columns.append(own)
            rows_before += int(rows[-1])
            check_log_size(rows_before - len(self._parts))
        return np.concatenate(row_numbers), [
            Coded.joined(own) for own in zip(*columns, strict=True)
        ]


def _columns(
    grid: Grid, titles: list[object], keys: dict[str, str], control: Control
) -> tuple[Ints, list[Coded]]:
    """By their titles, since parts may differ in their columns."""
    own_titles = grid.cells[0].tolist()
    present = [title for title in titles if title in own_titles]
    places = [own_titles.index(title) for title in present]
    if grid.bulk:
        header_row = int(grid.row_numbers[0])
        numbers = grid.column_numbers[places or [0]]  # it takes a column to count the rows
        rows, coded = grid.bulk(header_row, numbers.tolist(), control)
    else:
        rows = grid.row_numbers[1:]
        coded = [Coded.of(grid.cells[1:, place]) for place in places]
    found = dict(zip(present, coded, strict=False))
    for title in set(titles) - set(present):
        found[title] = Coded(np.array([keys.get(str(title), "")], object), constant(0, len(rows)))
    return rows, [found[title] for title in titles]
