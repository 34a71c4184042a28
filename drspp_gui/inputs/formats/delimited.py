"""CSV and its relatives, with any usual separator."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Sequence

from drspp_gui.inputs.formats.grid import SPLIT_ROW, Grid, marked
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_size
from drspp_gui.inputs.schema.headers import known_header_count
from drspp_gui.model.codes import Code

_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)


def separator_of(text: str) -> str:
    declared = _DECLARED.match(text)
    return declared[1] if declared else max(",;\t|", key=lambda each: _fit(text[:50_000], each))


def read(text: str) -> Grid:
    separator = separator_of(text)
    check_size(max(text.count("\n"), text.count("\r")), text.count(separator))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows: list[list[object]] = list(reader)  # type: ignore[arg-type]
    except csv.Error:
        rows = []
    if not rows or (text.count('"') % 2 and reader.line_num > len(rows)):
        raise UnreadableFileError(
            Code.UNCLOSED_QUOTE, 'A quotation mark (") is opened and never closed. Remove it.'
        )
    if _DECLARED.match(text):
        rows[0] = []
    _refuse_split_numbers(rows, separator)
    if "#" in text or "Err:" in text:
        rows = [[marked(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    grid = Grid.from_rows(rows)
    grid.likely_decimal_comma = separator == ";"
    return grid


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many headers the separator reveals, and how many cells lie in equally long rows."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    rows = [row for row in itertools.islice(reader, 50) if len(row) > 1]
    widths = Counter(map(len, rows))
    headers = max((known_header_count(row[:50]) for row in rows), default=0)
    return headers, max((width * count for width, count in widths.items()), default=0)


def is_split(beyond_the_header: Sequence[object]) -> bool:
    return any(str(cell).strip()[:1].isdigit() for cell in beyond_the_header)


def _refuse_split_numbers(rows: list[list[object]], separator: str) -> None:
    """An unquoted 1,5 in a comma-separated file shifts every later cell of its row."""
    counts = [known_header_count(row[:50]) for row in rows[:50]]
    header = counts.index(max(counts))
    width = len(rows[header])
    # Where every header names an arc or a path, the cells beyond are a row of samples.
    only_names = known_header_count(rows[header], names=True) == width
    if separator != "," or not counts[header] or only_names:
        return
    split = [
        i
        for i in range(header + 1, len(rows))
        if len(rows[i]) > width and is_split(rows[i][width:])
    ]
    for index in split:
        number = index + 1
        row = rows[index]
        rows[index] = [SPLIT_ROW] * width  # among many sound rows, it is one faulty row
        if len(split) * 20 > len(rows):
            raise UnreadableFileError(
                Code.TOO_MANY_CELLS,
                f"Row {number} has {len(row)} cells, and the header has {width}. If a number or a "
                'name holds a comma, put it in quotation marks: "1,5".',
            )
