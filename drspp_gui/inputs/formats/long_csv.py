"""A long CSV log, read a block at a time with numpy. Only the wanted columns are kept.

A row that the quick way cannot be sure of sends its block through the csv module, as short files
go.
"""

import codecs
import csv
import gzip
import io
import itertools
import zlib
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.formats import delimited
from drspp_gui.inputs.formats.encodings import BYTE_ORDER_MARKS, Decoder
from drspp_gui.inputs.formats.grid import SPLIT_MARK, Coded, Grid, Objects, marked
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_log_size
from drspp_gui.inputs.formats.sharing import open_shared
from drspp_gui.model.arrays import Ints, is_among
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control

HEAD_BYTES = 1 << 17
_BLOCK_BYTES = 1 << 21
_WORKERS = 2
_NEWLINE, _RETURN, _QUOTE = b'\n\r"'
_LONGEST_CELL = 4096
_SLOTS_LOG2 = 16
_FEW = 200_000
_BYTE_MASKS = np.array([(1 << 8 * n) - 1 for n in range(9)], np.uint64)


def _opened(raw: IO[bytes]) -> IO[bytes]:
    is_packed = raw.read(2) == b"\x1f\x8b"
    raw.seek(0)
    return gzip.GzipFile(fileobj=raw) if is_packed else raw  # type: ignore[return-value]


def head_of(path: Path, decoder: Decoder) -> Grid | None:
    """The first rows, with a reader for the rest. None if this is no text."""
    with open_shared(path) as raw:
        head = _opened(raw).read(HEAD_BYTES)
        packing = len(head) / raw.tell()
    wide = next((encoding for mark, encoding in BYTE_ORDER_MARKS if head.startswith(mark)), None)
    text = (
        head.decode(wide, "ignore")
        if wide
        else replace(decoder).decode(head[: max(head.rfind(b"\n"), head.rfind(b"\r"))])
    )
    if text is None or (b"\0" in head[:100] and not wide) or text.lstrip().startswith(("<", "{")):
        return None
    lines = text.splitlines(keepends=True)[:-1]
    while "".join(lines).count('"') % 2 and len(lines) > 1:
        lines.pop()
    grid = delimited.read("".join(lines))
    size = path.stat().st_size * packing
    grid.expected_rows = len(lines) * size / len(head)
    grid.expected_bytes = size
    grid.bulk = _Reader(
        path, delimited.separator_of(text), wide, "\n" not in text, grid, decoder
    ).read
    return grid


@dataclass(frozen=True, eq=False)
class _Reader:
    path: Path
    separator: str
    wide_encoding: str | None
    has_only_returns: bool
    head: Grid
    decoder: Decoder

    def read(
        self, header_row: int, numbers: Sequence[int], control: Control
    ) -> tuple[Ints, list[Coded]]:
        titles = self.head.cells[int(np.searchsorted(self.head.row_numbers, header_row))]
        width = int(
            self.head.column_numbers[
                self.head.filled[self.head.row_numbers <= header_row].any(axis=0)
            ].max()
        )
        split = partial(
            _columns, separator=self.separator, wanted=[n - 1 for n in numbers], width=width
        )
        # Once glibc has freed a large block it reuses smaller ones, rather than map each afresh.
        np.empty(15 * _BLOCK_BYTES, np.uint8)
        parts: list[list[Coded]] = [[] for _ in numbers]
        try:
            with ThreadPoolExecutor(_WORKERS) as pool:
                pending: deque[Any] = deque()
                for block in itertools.chain(self._blocks(control), [None] * _WORKERS):
                    pending.append(block and pool.submit(split, block))
                    done = pending.popleft() if len(pending) > _WORKERS else None
                    if done:
                        for column, part in zip(parts, done.result(), strict=True):
                            column.append(part)
                        check_log_size(sum(len(part.code) for part in parts[0]))
        except (
            OSError,
            EOFError,
            UnicodeError,
            csv.Error,
            zlib.error,
            UnreadableFileError,
        ) as error:
            refused = (
                error
                if isinstance(error, UnreadableFileError)
                else UnreadableFileError(
                    Code.FILE_DAMAGED, f"This file cannot be read to its end: {error}."
                )
            )
            refused.file = self.head.file
            raise refused from None
        columns = _decoded([_joined(parts.pop(0)) for _ in numbers], self.decoder)
        self.head.encoding = self.decoder.guessed
        own_titles = titles[np.searchsorted(self.head.column_numbers, numbers)]
        return _data_rows(columns, own_titles, header_row)

    def _blocks(self, control: Control) -> Iterator[bytes]:
        """Each ends at the end of a row."""
        size = self.path.stat().st_size
        rest = b""
        decoder = codecs.getincrementaldecoder(self.wide_encoding)() if self.wide_encoding else None
        with open_shared(self.path) as raw:
            file = _opened(raw)
            while data := file.read(_BLOCK_BYTES):
                control.step(f"Reading {self.head.file}: {raw.tell() / size:.0%}")
                data = decoder.decode(data).encode() if decoder else data
                data = rest + (data.replace(b"\r", b"\n") if self.has_only_returns else data)
                end = first_choice = data.rfind(b"\n") + 1
                if b'"' in data:  # a quoted cell may hold line breaks
                    quotes = data.count(b'"', 0, end)
                    while quotes % 2 and end and first_choice - end < 16 * _LONGEST_CELL:
                        before = data.rfind(b"\n", 0, end - 1) + 1
                        quotes = quotes - data.count(b'"', before, end)
                        end = before
                    end = first_choice if quotes % 2 else end
                rest = data[end:]
                if len(rest) > 16 * _BLOCK_BYTES:
                    raise UnreadableFileError(
                        Code.FILE_DAMAGED, "This file has a line that never ends."
                    )
                yield data[:end]
        yield rest.rstrip(b"\x1a") + b"\n"


def _columns(block: bytes, separator: str, wanted: list[int], width: int) -> list[Coded]:
    block = block.removeprefix(codecs.BOM_UTF8)
    padded = block + bytes(_LONGEST_CELL + 8)
    text = np.frombuffer(padded, np.uint8)
    marks = np.flatnonzero((text == ord(separator)) | (text == _NEWLINE))
    has_quotes = b'"' in block
    if has_quotes:
        quotes = np.flatnonzero(text == _QUOTE)
        before = text[quotes[::2] - 1]
        after = text[quotes[1::2] + 1]
        edges = [ord(separator), _NEWLINE, _RETURN, _QUOTE, 0]
        if len(quotes) % 2 or not np.isin(np.append(before, after), edges).all():
            return _columns_slowly(block, separator, wanted, width)
        marks = marks[np.searchsorted(quotes, marks) % 2 == 0]
    last = np.flatnonzero(text[marks] == _NEWLINE)
    sizes = np.diff(last, prepend=-1)
    first = last - sizes + 1
    shortest = sizes.min(initial=width)
    split = []
    for row in np.flatnonzero(sizes > width).tolist() if separator == "," else ():
        beyond = block[marks[first[row] + width - 1] + 1 : marks[last[row]]].decode("latin-1")
        split += [row] * delimited.is_split(beyond.replace('"', "").split(","))
    words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    columns = []
    for column in wanted:
        field = np.minimum(first + column, last)
        start = np.where(field > 0, marks.take(field - 1) + 1, 0)
        end = marks.take(field)
        if column >= shortest - 1:
            end -= text.take(end - 1) == _RETURN
        if has_quotes:
            is_quoted = text[start] == _QUOTE
            start = start + is_quoted
            end = end - is_quoted
        length = np.minimum(end - start, _LONGEST_CELL) * (sizes > column)
        values, code = _distinct(words, start, length)
        if has_quotes and len(values):
            values = np.strings.replace(values, b'""', b'"')
        if split:
            code[split] = len(values)
            values = np.append(values, SPLIT_MARK.encode())
        columns.append(Coded(values, code.astype(np.min_scalar_type(len(values)))))
    return columns


def _distinct(words: NDArray[np.uint64], start: Ints, length: Ints) -> tuple[NDArray[Any], Ints]:
    """The distinct cells and each row's code, by a hash table over the cells' bytes."""
    steps = range(0, max(int(length.max(initial=0)), 1), 8)

    def word(rows: Ints | slice, step: int) -> NDArray[np.uint64]:
        masked: NDArray[np.uint64] = words[step:][start[rows]]
        masked &= _BYTE_MASKS.take(length[rows] - step, mode="clip")
        return masked

    key = np.zeros(len(start), np.uint64)
    for step in steps:
        rows = slice(None) if step < 24 else np.flatnonzero(length > step)
        mixed = word(rows, step) ^ key[rows]
        key[rows] = (mixed ^ (mixed >> 31)) * np.uint64(0x9E3779B97F4A7C15)
    everyone = np.arange(len(key))
    slot = (key >> 64 - _SLOTS_LOG2).view(np.int64)
    table = np.empty(1 << _SLOTS_LOG2, np.int64)
    table[slot] = everyone
    model = table.take(slot)
    clashes = np.flatnonzero(key.take(model) != key)
    _, firsts, among = np.unique(key[clashes], return_index=True, return_inverse=True)
    model[clashes] = clashes[firsts][among]
    models = np.flatnonzero(model == everyone)
    everyone[models] = np.arange(len(models))
    cells = np.column_stack([word(models, step) for step in steps])
    return cells.view(f"S{8 * len(steps)}").ravel(), everyone.take(model)


def _columns_slowly(block: bytes, separator: str, wanted: list[int], width: int) -> list[Coded]:
    lines = io.StringIO(block.decode("latin-1"), newline="")
    rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    rows = [
        [SPLIT_MARK] * width if separator == "," and delimited.is_split(row[width:]) else row
        for row in rows
    ]
    texts = (
        [
            row[column][:_LONGEST_CELL].encode("latin-1") if column < len(row) else b""
            for row in rows
        ]
        for column in wanted
    )
    return [Coded(*np.unique(np.array(cells, "S"), return_inverse=True)) for cells in texts]


def _joined(parts: list[Coded]) -> Coded:
    values = np.strings.lstrip(np.concatenate([part.values for part in parts]), b" ")
    places = np.arange(len(values))
    if len(values) < 10 * _FEW:  # blocks repeat each other's cells
        values, places = np.unique(values, return_inverse=True)
    places = places.astype(np.uint16 if len(values) < 1 << 16 else np.int32)
    starts = np.cumsum([0, *(len(part.values) for part in parts)])
    return Coded(
        values,
        np.concatenate(
            [places[start:].take(part.code) for start, part in zip(starts, parts, strict=False)]
        ),
    )


def _decoded(columns: list[Coded], decoder: Decoder) -> list[Coded]:
    """As text. Very many plain cells stay bytes. All columns together tell the code page."""
    foreign = [
        cell
        for column in columns
        if not column.values.tobytes().isascii()
        for cell in column.values.tolist()
        if not cell.isascii()
    ]
    texts = decoder.decode(b"\r\r".join(foreign)) or ""
    spelling: dict[bytes, object] = dict(zip(foreign, texts.split("\r\r"), strict=False))

    def cell(raw: bytes) -> object:
        return spelling.get(raw) or ("" if raw.isspace() else marked(raw.decode("latin-1")))

    return [
        column
        if len(column.values) > _FEW and column.values.tobytes().isascii()
        else Coded(
            np.fromiter(map(cell, column.values.tolist()), object, len(column.values)), column.code
        )
        for column in columns
    ]


def _data_rows(columns: list[Coded], titles: Objects, header_row: int) -> tuple[Ints, list[Coded]]:
    """Without the header, its repeats, and blank rows."""

    def cell(column: Coded, text: object) -> object:
        return str(text).encode() if column.values.dtype.kind == "S" else text

    def rows_of(texts: Iterable[object]) -> Ints:
        fits = [
            column.values == cell(column, text)
            for column, text in zip(columns, texts, strict=False)
        ]
        rows = np.flatnonzero(is_among(columns[0].code, np.flatnonzero(fits[0])))
        for column, fitting in zip(columns, fits, strict=True):
            rows = rows[fitting[column.code[rows]]]
        return rows

    dropped = np.concatenate(
        [np.arange(header_row), rows_of(titles), rows_of(itertools.repeat(""))]
    )
    kept = np.ones(len(columns[0].code), bool)
    kept[dropped] = False
    for index, column in enumerate(columns):
        code = column.code[kept]
        theirs = np.unique(column.code[dropped])
        column.values[theirs[~np.isin(theirs, code[is_among(code, theirs)])]] = cell(column, "")
        columns[index] = Coded(column.values, code)
    return np.arange(1, len(kept) + 1, dtype=np.int32)[kept], columns
