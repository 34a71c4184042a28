"""Read a few columns from each of many files, without paying each time for opening a table."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from drspp_gui.inputs.formats import long_csv, opening, parquet
from drspp_gui.inputs.formats.containers import Member
from drspp_gui.inputs.formats.encodings import Decoder, ascii_of
from drspp_gui.inputs.formats.grid import BulkReader, Coded, Grid
from drspp_gui.inputs.formats.sharing import open_shared, unpacked
from drspp_gui.model.arrays import Ints, constant, no_ints
from drspp_gui.model.control import Control

_LONGEST_HEADER = 1 << 17
_NO_TEXT = (parquet.MARK, b"PK", b"\xd0\xcf", b"%PDF")


class Fetched(NamedTuple):
    rows: Ints  # their numbers in the file
    columns: dict[object, Coded]  # by title


@dataclass(eq=False)
class Piece:
    """One of the files that a table is spread over."""

    member: Member
    grid: Grid | None = None  # of a format that is parsed as a whole
    parquet_file: parquet.ParquetFile | None = None
    is_one_sheet: bool = True
    at_hand: Fetched | None = None  # what was read ahead
    sheet: str = field(init=False)

    def __post_init__(self) -> None:
        self.sheet = opening.stem_of(self.member.name)

    @property
    def name(self) -> str:
        return str(self.member.name)

    @cached_property
    def first_line(self) -> bytes:
        with open_shared(self.member.path) as raw:
            return unpacked(raw).readline(_LONGEST_HEADER)

    def titled(self, stored: Sequence[object]) -> list[object]:
        """None stands for a column that its table has dropped."""
        titles = self.member.titles
        return list(stored) if titles is None else [titles.get(str(title)) for title in stored]


class PieceReader:
    """For one pass over the pieces. Its methods raise UnreadableFileError for a piece at fault."""

    def __init__(self, decoder: Decoder, lifetime: ExitStack, control: Control) -> None:
        self._decoder = decoder
        self._lifetime = lifetime
        self._control = control
        self._csv_heads: dict[bytes, Grid | None] = {}  # by their first line

    @cached_property
    def _connection(self) -> Any:
        return self._lifetime.enter_context(parquet.connected())

    def grid(self, piece: Piece, only_head: bool) -> Grid:
        with opening.reporting_damage():
            if piece.grid is not None:
                return piece.grid
            if not piece.first_line:  # Spark writes such a file for an empty partition
                return Grid.from_rows([])
            if piece.first_line.startswith(parquet.MARK):
                return self._parquet(piece).grid(self._connection, only_head)
            decoder = self._own_decoder()
            path = piece.member.path
            book, _ = opening.open_file(path, decoder, lambda head: only_head, self._control)
            self._learn_from(decoder)
            name, read = next(iter(book.items()))
            grid = read()
        piece.is_one_sheet = len(book) == 1
        piece.sheet = piece.sheet if name == opening.stem_of(path) else name
        if not grid.bulk and not self._csv_head(piece):
            piece.grid = grid
        return grid

    def layout(self, piece: Piece) -> tuple[object, ...] | None:
        """The same for files with the same header. None unless the file is just such a table."""
        with opening.reporting_damage():
            if piece.first_line.startswith(parquet.MARK):
                table = self._parquet(piece)
                return (*table.titles, *(each.kind for each in table.selected))
            if ascii_of(piece.first_line).lstrip().startswith("<"):  # a track or a network
                return None
            head = self._csv_head(piece) or self.grid(piece, only_head=True)
        if not (piece.is_one_sheet and _is_plain(head)):
            return None
        return (*head.cells[0].tolist(), head.likely_decimal_comma, piece.grid is None)

    def columns(self, piece: Piece, titles: Sequence[object]) -> Fetched:
        """By their titles, since parts may differ in their columns."""
        fetched = piece.at_hand
        piece.at_hand = None
        if fetched is None or not fetched.columns.keys() >= set(titles):
            self._control.step(f"Reading {piece.name}")
            with opening.reporting_damage():
                fetched = self._stored_columns(piece, titles)
        for title in set(titles) - fetched.columns.keys():
            cell = np.array([piece.member.keys.get(str(title), "")], object)
            fetched.columns[title] = Coded(cell, constant(0, len(fetched.rows)))
        return fetched

    def _stored_columns(self, piece: Piece, titles: Sequence[object]) -> Fetched:
        if piece.first_line.startswith(parquet.MARK):
            table = self._parquet(piece)
            places = _places(titles, piece.titled(table.titles))
            numbers = [place + 1 for place in places.values()] or [1]
            rows, columns = table.columns(self._connection, numbers, self._control)
            return Fetched(rows, dict(zip(places, columns, strict=False)))
        head = self._csv_head(piece)
        if head:
            decoder = self._own_decoder()
            read = long_csv.reader_like(head, piece.member.path, piece.name, decoder)
            fetched = self._in_bulk(head, read, titles)
            self._learn_from(decoder)
            return fetched
        grid = self.grid(piece, only_head=True)
        if grid.is_empty:
            return Fetched(no_ints(), {})
        if grid.bulk:
            grid.file = piece.name
            return self._in_bulk(grid, grid.bulk, titles)
        places = _places(titles, grid.cells[0].tolist())
        cells = {title: Coded.of(grid.cells[1:, place]) for title, place in places.items()}
        return Fetched(grid.row_numbers[1:], cells)

    def _in_bulk(self, head: Grid, read: BulkReader, titles: Sequence[object]) -> Fetched:
        places = _places(titles, head.cells[0].tolist())
        numbers = head.column_numbers[list(places.values()) or [0]]  # one, to count the rows
        rows, columns = read(int(head.row_numbers[0]), numbers.tolist(), self._control)
        return Fetched(rows, dict(zip(places, columns, strict=False)))

    def _parquet(self, piece: Piece) -> parquet.ParquetFile:
        if piece.parquet_file is None:
            piece.parquet_file = parquet.ParquetFile.at(piece.member.path, self._connection)
        return piece.parquet_file

    def _csv_head(self, piece: Piece) -> Grid | None:
        """That of the first CSV file with the same header, if that is the first line."""
        line = piece.first_line
        if line.startswith((*_NO_TEXT, b"{", b"<")) or b"\0" in line or not line.endswith(b"\n"):
            return None
        if line not in self._csv_heads:
            head = long_csv.head_of(piece.member.path, self._own_decoder(), only_header=True)
            is_fit = head and head.cells.shape[1] > 1 and _is_plain(head) and b"\r" not in line[:-2]
            self._csv_heads[line] = head if is_fit else None
        return self._csv_heads[line]

    def _own_decoder(self) -> Decoder:
        """One table has one code page, and so its names are spelt alike in every file."""
        known = self._decoder
        return replace(known, given=known.given or known.guessed, guessed="", rival_reading="")

    def _learn_from(self, decoder: Decoder) -> None:
        if decoder.guessed:
            self._decoder.guessed = decoder.guessed
            self._decoder.rival_reading = decoder.rival_reading


def _places(wanted: Sequence[object], titles: list[object]) -> dict[object, int]:
    return {title: titles.index(title) for title in wanted if title in titles}


def _is_plain(grid: Grid) -> bool:
    """Distinct titles from A1 on, and nothing that would be lost among other files' rows."""
    if grid.is_empty or grid.map_file or grid.is_export or grid.is_hidden:
        return False
    width = grid.cells.shape[1]
    starts_at_a1 = grid.row_numbers[0] == 1 and grid.column_numbers[-1] == width
    remarks = grid.merges, grid.hidden_rows, grid.struck_rows, grid.notices, grid.padded
    return starts_at_a1 and len(set(grid.cells[0].tolist())) == width and not any(map(len, remarks))
