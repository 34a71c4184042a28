"""Split a block of CSV rows into coded columns, with numpy.

A block that the quick way cannot be sure of goes through the csv module, as short files do.
"""

import codecs
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.formats import delimited
from drspp_gui.inputs.formats.grid import SPLIT_MARK, Coded
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code

_NEWLINE, _RETURN, _QUOTE = b'\n\r"'
_LONGEST_CELL = 4096  # in a column that is used
_SLOTS_LOG2 = 16
_BYTE_MASKS = np.array([(1 << 8 * n) - 1 for n in range(9)], np.uint64)


def split_block(block: bytes, separator: str, wanted: list[int], width: int) -> list[Coded]:
    """The block ends with a line break. `wanted` counts from 0, and `width` is the header's."""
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
            return _split_slowly(block, separator, wanted, width)
        is_quoted = np.searchsorted(quotes, marks) % 2 == 1
        if (text[marks[is_quoted]] == _NEWLINE).any():  # this may be a quotation left open
            return _split_slowly(block, separator, wanted, width)
        marks = marks[~is_quoted]
    last = np.flatnonzero(text[marks] == _NEWLINE)
    returns_at_ends = np.count_nonzero(text[marks[last] - 1] == _RETURN)
    if b"\r" in block and np.count_nonzero(text == _RETURN) != returns_at_ends:
        return _split_slowly(block, separator, wanted, width)
    sizes = np.diff(last, prepend=-1)
    first = last - sizes + 1
    shortest = sizes.min(initial=width)
    split = []
    for row in np.flatnonzero(sizes > width).tolist() if separator == "," else ():
        beyond = block[marks[first[row] + width - 1] + 1 : marks[last[row]] + 1].decode("latin-1")
        if delimited.is_split(delimited.split_rows(beyond, separator)[0]):
            split.append(row)
    words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    is_regular = len(marks) == shortest * len(last)

    def end_of(column: int) -> Ints:
        """The mark after each row's cell, or else the row's last. Column -1 ends the row before."""
        if column < 0:
            return np.append(-1, marks[last[:-1]])
        if is_regular:
            return marks[min(column, shortest - 1) :: shortest].copy()
        return marks.take(np.minimum(first + column, last))

    columns = []
    for column in wanted:
        start = end_of(column - 1) + 1
        end = end_of(column)
        if column >= shortest - 1:
            end -= text.take(end - 1) == _RETURN
        if has_quotes:
            is_quoted = text[start] == _QUOTE
            start = start + is_quoted
            end = end - is_quoted
        length = end - start if column < shortest else (end - start) * (sizes > column)
        _check_length(int(length.max(initial=0)))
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


def _split_slowly(block: bytes, separator: str, wanted: list[int], width: int) -> list[Coded]:
    rows = delimited.split_rows(block.decode("latin-1"), separator)
    rows = [
        [SPLIT_MARK] * width if separator == "," and delimited.is_split(row[width:]) else row
        for row in rows
    ]
    columns = []
    for column in wanted:
        cells = [row[column].encode("latin-1") if column < len(row) else b"" for row in rows]
        _check_length(max(map(len, cells), default=0))
        columns.append(Coded(*np.unique(np.array(cells, "S"), return_inverse=True)))
    return columns


def _check_length(longest: int) -> None:
    if longest > _LONGEST_CELL:
        raise UnreadableFileError(
            Code.TOO_LARGE,
            f"A column that is used has a cell of {longest:,} bytes. In a long file the limit is "
            f"{_LONGEST_CELL:,}. Check the file for a stray quotation mark.",
        )
