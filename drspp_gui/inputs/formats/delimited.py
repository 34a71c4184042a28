"""CSV and its relatives, with any usual separator."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from drspp_gui.inputs.formats.grid import GUARDED, SPLIT_ROW, Grid, text_cell
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_size
from drspp_gui.inputs.schema.headers import known_header_count
from drspp_gui.model.codes import Code

_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_LONGEST_FIELD = 1 << 30  # an unused column may hold a whole GPS track
_LAST_LINE = "end of the text"  # which comes back as a row unless a quotation is still open


def separator_of(text: str) -> str:
    declared = _DECLARED.match(text)
    return declared[1] if declared else max(",;\t|", key=lambda each: _fit(text[:50_000], each))


class OpenQuoteError(Exception):
    def __init__(self, row: int) -> None:
        self.row = row  # counted from 1, in the text that was split

    def refusal(self, rows_before: int = 0) -> UnreadableFileError:
        return UnreadableFileError(
            Code.UNCLOSED_QUOTE,
            f'In row {rows_before + self.row:,}, a quotation mark (") is opened and not closed, so '
            "that the rows below it would be lost. Remove it.",
        )


def _records(text: str, separator: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def split_rows(text: str, separator: str) -> list[list[str]]:
    """Raises OpenQuoteError if a quoted cell runs on over what are rows of their own."""
    if '"' not in text:
        return list(_records(text, separator))
    is_ended = text.endswith(("\n", "\r"))
    *rows, last = _records(text + ("" if is_ended else "\n") + _LAST_LINE, separator)
    line_ends = text.count("\n") + text.count("\r") - text.count("\r\n")
    if line_ends + (not is_ended) > len(rows):
        usual_width = Counter(map(len, filter(None, rows))).most_common(1)
        for number, row in enumerate(rows, 1):
            if any(_holds_rows(cell, separator, usual_width[0][0]) for cell in row):
                raise OpenQuoteError(number)
    if last != [_LAST_LINE]:
        raise OpenQuoteError(len(rows) + 1)
    return rows


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    """An address may have line breaks and commas, but not the very shape of the table's rows."""
    if "\n" not in cell and "\r" not in cell:
        return False
    later_lines = cell.splitlines()[1:]
    like_rows = [line for line in later_lines if line.count(separator) == width - 1]
    return width > 2 and any(re.search(rf"{re.escape(separator)}\d", line) for line in like_rows)


def read(text: str, separator: str = "") -> Grid:
    separator = separator or separator_of(text)
    check_size(max(text.count("\n"), text.count("\r")), text.count(separator))
    try:
        rows: list[list[object]] = split_rows(text, separator)  # type: ignore[assignment]
    except OpenQuoteError as error:
        raise error.refusal() from None
    if not rows:
        return Grid.from_rows([])
    if _DECLARED.match(text):
        rows[0] = []
    _refuse_split_numbers(rows, separator)
    if "#" in text or "Err:" in text or GUARDED.search(text):
        rows = [[text_cell(own) if isinstance(own, str) else own for own in row] for row in rows]
    grid = Grid.from_rows(rows)
    grid.likely_decimal_comma = separator == ";"
    return grid


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many headers the separator reveals, and how many cells lie in equally long rows."""
    rows = [row for row in itertools.islice(_records(sample, separator), 50) if len(row) > 1]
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
