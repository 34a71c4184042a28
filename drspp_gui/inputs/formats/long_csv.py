"""A long CSV log, read a block at a time. Only the wanted columns are kept."""

import codecs
import csv
import io
import zlib
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from types import MethodType

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.formats import delimited
from drspp_gui.inputs.formats.csv_blocks import split_block
from drspp_gui.inputs.formats.encodings import BYTE_ORDER_MARKS, Decoder
from drspp_gui.inputs.formats.grid import HEAD_ROWS, BulkReader, Coded, Grid, head_rows, text_cell
from drspp_gui.inputs.formats.json_records import is_json
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_log_size
from drspp_gui.inputs.formats.sharing import open_shared, unpacked
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control

HEAD_BYTES = 1 << 21
_BYTES_FOR_A_HEADER = 1 << 18
_BLOCK_BYTES = 1 << 21
_WORKERS = 2
_MOST_LINES_A_CELL = 50
_LONGEST_QUOTATION = 1 << 16
_FEW = 200_000


def head_of(path: Path, decoder: Decoder, only_header: bool = False) -> Grid | None:
    """The first rows, with a reader for the rest. None if this is no text.

    `only_header` is for a file whose first line is known to end in a line feed.
    """
    with open_shared(path) as raw:
        head = unpacked(raw).read(_BYTES_FOR_A_HEADER if only_header else HEAD_BYTES)
        packing = len(head) / raw.tell()
    wide = next((encoding for mark, encoding in BYTE_ORDER_MARKS if head.startswith(mark)), None)
    text = (
        head.decode(wide, "ignore")
        if wide
        else replace(decoder).decode(head[: max(head.rfind(b"\n"), head.rfind(b"\r"))])
    )
    if text is None or (head[:100].count(0) > 10 and not wide):
        return None
    if text.lstrip().startswith("<") or is_json(text):
        return None
    lines = io.StringIO(text, newline="").readlines()[:-1]
    separator = delimited.separator_of(text)
    width = max((line.count(separator) for line in lines[:_MOST_LINES_A_CELL]), default=0)
    first_lines = lines[: head_rows(width, HEAD_ROWS)]
    if only_header:
        first_lines = io.StringIO(text, newline="").readlines()[:1]
    grid = delimited.read(_whole_rows(first_lines, separator), separator)
    size = path.stat().st_size * packing
    grid.expected_rows = len(lines) * size / len(head)
    grid.expected_bytes = size
    has_only_returns = "\n" not in text and not only_header
    grid.bulk = _Reader(path, separator, wide, has_only_returns, grid, decoder).read
    return grid


def reader_like(head: Grid, path: Path, name: str, decoder: Decoder) -> BulkReader:
    """For a file that starts with the same line as that of `head`, which `head_of` gave."""
    assert isinstance(head.bulk, MethodType)
    known = head.bulk.__self__
    assert isinstance(known, _Reader)
    own = replace(head, file=name)
    return replace(known, path=path, head=own, decoder=decoder, is_one_of_many=True).read


def _whole_rows(lines: list[str], separator: str) -> str:
    """Without a last row that is cut off inside a quoted cell."""
    for count in range(len(lines), max(len(lines) - _MOST_LINES_A_CELL, 0), -1):
        with suppress(delimited.OpenQuoteError):
            delimited.split_rows("".join(lines[:count]), separator)
            return "".join(lines[:count])
    return "".join(lines)


@dataclass(frozen=True, eq=False)
class _Reader:
    path: Path
    separator: str
    wide_encoding: str | None
    has_only_returns: bool
    head: Grid
    decoder: Decoder
    is_one_of_many: bool = False

    def read(
        self, header_row: int, numbers: Sequence[int], control: Control
    ) -> tuple[Ints, list[Coded]]:
        above = self.head.filled[self.head.row_numbers <= header_row]
        width = int(self.head.column_numbers[above.any(axis=0)].max())
        wanted = [number - 1 for number in numbers]
        split = partial(split_block, separator=self.separator, wanted=wanted, width=width)
        # Once glibc has freed a large block it reuses smaller ones, rather than map each afresh.
        np.empty(15 * _BLOCK_BYTES, np.uint8)
        parts: list[list[Coded]] = [[] for _ in numbers]
        row_count = 0
        try:
            for columns in _in_threads(split, self._blocks(control)):
                for column, part in zip(parts, columns, strict=True):
                    column.append(part)
                row_count += len(columns[0].code)
                check_log_size(row_count)
        except delimited.OpenQuoteError as error:
            raise error.refusal(row_count).in_file(self.head.file) from None
        except UnreadableFileError as error:
            raise error.in_file(self.head.file) from None
        except (OSError, EOFError, UnicodeError, csv.Error, zlib.error) as error:
            message = f"This file cannot be read to its end: {error}."
            raise UnreadableFileError(Code.FILE_DAMAGED, message).in_file(self.head.file) from None
        joined = []
        while parts:
            control.check()
            joined.append(_joined(parts.pop(0)))
        columns = _decoded(joined, self.decoder, 0 if self.is_one_of_many else _FEW)
        self.head.encoding = self.decoder.guessed
        below = [Coded(column.values, column.code[header_row:]) for column in columns]
        return np.arange(header_row + 1, row_count + 1, dtype=np.int32), below

    def _blocks(self, control: Control) -> Iterator[bytes]:
        """Each ends at the end of a row."""
        size = self.path.stat().st_size
        rest = b""
        decoder = codecs.getincrementaldecoder(self.wide_encoding)() if self.wide_encoding else None
        with open_shared(self.path) as raw:
            file = unpacked(raw)
            while data := file.read(_BLOCK_BYTES):
                control.step(f"Reading {self.head.file}: {raw.tell() / size:.0%}")
                data = decoder.decode(data).encode() if decoder else data
                data = data.replace(b"\0", b"") if b"\0" in data else data
                data = rest + (data.replace(b"\r", b"\n") if self.has_only_returns else data)
                end = first_choice = data.rfind(b"\n") + 1
                if b'"' in data:  # a quoted cell may hold line breaks
                    quotes = data.count(b'"', 0, end)
                    while quotes % 2 and end and first_choice - end < _LONGEST_QUOTATION:
                        before = data.rfind(b"\n", 0, end - 1) + 1
                        quotes = quotes - data.count(b'"', before, end)
                        end = before
                    end = first_choice if quotes % 2 else end
                rest = data[end:]
                if len(rest) > 16 * _BLOCK_BYTES:
                    raise UnreadableFileError(
                        Code.FILE_DAMAGED, "This file has a line that never ends."
                    )
                if end:
                    yield data[:end]
        if rest.rstrip(b"\x1a"):
            yield rest.rstrip(b"\x1a") + b"\n"


def _in_threads(
    split: Callable[[bytes], list[Coded]], blocks: Iterable[bytes]
) -> Iterator[list[Coded]]:
    """In order, and with only a few blocks in memory."""
    with ThreadPoolExecutor(_WORKERS) as pool:
        pending: deque[Future[list[Coded]]] = deque()
        for block in blocks:
            pending.append(pool.submit(split, block))
            if len(pending) > _WORKERS:
                yield pending.popleft().result()
        for future in pending:
            yield future.result()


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


def _decoded(columns: list[Coded], decoder: Decoder, most_as_text: int) -> list[Coded]:
    """As text. Very many plain cells stay bytes. All columns together tell the code page."""
    foreign = [
        cell
        for column in columns
        if not column.values.tobytes().isascii()
        for cell in column.values.tolist()
        if not cell.isascii()
    ]
    texts = decoder.decode(b"\r\r".join(foreign)) or ""
    spelling = dict(zip(foreign, texts.split("\r\r"), strict=False))

    def cell(raw: bytes) -> object:
        return text_cell(spelling.get(raw) or raw.decode("latin-1"))

    def stays_bytes(values: NDArray[np.bytes_]) -> bool:
        is_plain = values.tobytes().isascii() and not np.strings.startswith(values, b"'").any()
        return len(values) > most_as_text and is_plain

    return [
        column
        if stays_bytes(column.values)
        else Coded(
            np.fromiter(map(cell, column.values.tolist()), object, len(column.values)), column.code
        )
        for column in columns
    ]


def as_text_if_few(column: Coded) -> Coded:
    """For a column that was joined from those of many files."""
    if column.values.dtype.kind != "S":
        return column
    column = column.distinct()
    return column if len(column.values) > _FEW else Coded(column.objects(), column.code)
