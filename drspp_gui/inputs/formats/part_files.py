"""One table that is spread over files, such as the parts that Spark, Hive and DuckDB write."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import unquote

import numpy as np

from drspp_gui.inputs.formats.containers import Member
from drspp_gui.inputs.formats.encodings import Decoder
from drspp_gui.inputs.formats.grid import Coded, Grid, head_rows
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_log_size, check_size
from drspp_gui.inputs.formats.long_csv import as_text_if_few
from drspp_gui.inputs.formats.pieces import Piece, PieceReader
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.origin import Part

_PART_NAME = re.compile(
    r"part[-.]\d"  # Spark and Dask
    r"|data_\d+\.parquet"  # DuckDB
    r"|\d{6}_\d+(_copy_\d+)?(\.|$)"  # Hive
    r"|\d{8}_\d{6}_\d{5}_[a-z0-9]{5}[-_]"  # Trino and Athena
    r"|\d{4}_part_\d\d"  # Redshift
    r"|[0-9a-f]{32}-\d+\.parquet"  # pyarrow
)
_NO_KEY = "__HIVE_DEFAULT_PARTITION__"
_HEAD_ROWS = 1_000


def with_its_table(member: Member) -> Member:
    """A folder named month=3 stands for a column that its files leave out."""
    folder = member.name.parent
    while "=" in folder.name and folder.parent.name:
        folder = folder.parent
    if member.table or not (folder != member.name.parent or _PART_NAME.match(member.name.name)):
        return member
    pairs = (name.partition("=") for name in member.name.parts[1:-1] if "=" in name)
    keys = {key: "" if value == _NO_KEY else unquote(value) for key, _, value in pairs}
    return replace(member, table=folder, keys=keys)


@dataclass(eq=False)
class PartFiles:
    pieces: Sequence[Piece]
    decoder: Decoder
    _head: Grid = field(init=False)
    _titles: list[object] = field(default_factory=list)
    _failures: dict[str, UnreadableFileError] = field(default_factory=dict)

    def grid(self, is_log: Callable[[Grid], bool], control: Control) -> Grid:
        with ExitStack() as lifetime:
            reader = PieceReader(self.decoder, lifetime, control)
            self._stack(reader, only_head=True)
            if is_log(self._head):
                self._head.bulk = self._read
            else:
                self._stack(reader, only_head=False)
        return self._head

    @contextmanager
    def _leaving_out_if_unreadable(self, piece: Piece) -> Iterator[None]:
        try:
            yield
        except UnreadableFileError as error:
            if error.code in (Code.TOO_LARGE, Code.FILE_CHANGED):
                raise error.in_file(piece.name) from None
            self._failures[piece.name] = error.in_file(piece.name)

    def _note_what_was_found(self, has_rows: bool) -> None:
        if self._failures and not has_rows:
            raise next(iter(self._failures.values()))
        self._head.unread = {name: str(error) for name, error in self._failures.items()}
        self._head.encoding = self.decoder.guessed
        self._head.rival_reading = self.decoder.rival_reading

    def _stack(self, reader: PieceReader, only_head: bool) -> None:
        records: list[dict[str, object]] = []
        numbers: list[int] = []
        parts: list[Part] = []
        likely_decimal_comma = False
        for piece in self.pieces:
            grid = None
            with self._leaving_out_if_unreadable(piece):
                grid = reader.grid(piece, only_head)
            if grid is None or len(grid.cells) < 2:
                continue
            likely_decimal_comma = grid.likely_decimal_comma
            most_rows = head_rows(grid.cells.shape[1], _HEAD_ROWS)
            kept = slice(1, most_rows + 1 if only_head else None)
            parts.append(Part(piece.name, numbers[-1] if numbers else 0))
            records += _records(piece, grid, kept)
            numbers += (grid.row_numbers[kept] + parts[-1].rows_before).tolist()
            check_size(len(records), len(records) * grid.cells.shape[1])
            if only_head and (grid.bulk or len(records) >= most_rows):
                break
        self._head = Grid.from_records(records, numbers)
        self._head.row_numbers[:1] = 1
        self._head.likely_decimal_comma = likely_decimal_comma
        self._head.parts = parts
        self._titles = list(dict.fromkeys(title for record in records for title in record))
        self._note_what_was_found(bool(records))

    def _read(
        self, header_row: int, numbers: Sequence[int], control: Control
    ) -> tuple[Ints, list[Coded]]:
        titles = [self._titles[number - 1] for number in numbers]
        parts = []
        rows_before = 0
        row_numbers = []
        columns = []
        with ExitStack() as lifetime:
            reader = PieceReader(self.decoder, lifetime, control)
            for piece in self.pieces:
                fetched = None
                with self._leaving_out_if_unreadable(piece):
                    fetched = reader.columns(piece, titles)
                if fetched is None or not len(fetched.rows):
                    continue
                parts.append(Part(piece.name, rows_before))
                row_numbers.append((fetched.rows + rows_before).astype(np.int32))
                columns.append([fetched.columns[title] for title in titles])
                rows_before += int(fetched.rows[-1])
                check_log_size(rows_before - len(parts))
        self._head.parts[:] = parts
        self._note_what_was_found(bool(parts))
        joined = [as_text_if_few(Coded.joined(own)) for own in zip(*columns, strict=True)]
        return np.concatenate(row_numbers), joined


def _records(piece: Piece, grid: Grid, rows: slice) -> Iterator[dict[str, object]]:
    """The keys come last, so that the files' own columns keep their letters."""
    titles = piece.titled(grid.cells[0].tolist())
    keys = {key: value for key, value in piece.member.keys.items() if key not in titles}
    for row in grid.cells[rows].tolist():
        record: dict[Any, object] = dict(zip(titles, row, strict=True))
        record.pop(None, None)
        yield record | keys
