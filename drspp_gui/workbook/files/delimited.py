"""CSV and its relatives, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Sequence

from drspp_gui.workbook.grid import SPLIT_ROW, Grid, marked
from drspp_gui.workbook.headers import known_header_count
from drspp_gui.workbook.limits import UnreadableFileError, check_size

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp850"]
_CODE_PAGES += ["cp866", "cp932", "cp949", "cp950", "gb18030", "mac_roman"]
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_IMPLAUSIBLE_IN_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][‚ƒ„†‡ˆ‰‹˜›¡¢¤¥¦§¨¯³¹¼¾][A-Za-z]")


def decode(content: bytes) -> str | None:
    """None if this is not text."""
    text = _decoded(content)
    return None if re.search(r"[\x00-\x08]", text[:4096]) else text.strip("\ufeff\x1a")


def _decoded(content: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > min(len(content), 4096) / 8:
        return content.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError as error:
        _refuse_damaged_utf8(content, error.start)
    western = content.decode("cp1252", "replace")
    # A few accents are too little for statistics, so the commonest code page has the first say.
    if "\ufffd" not in western and not _IMPLAUSIBLE_IN_WESTERN.search(western):
        return western
    from charset_normalizer import from_bytes

    telling = b"\n".join(line for line in content.splitlines() if not line.isascii())
    guess = from_bytes(telling, cp_isolation=["cp1252", *_CODE_PAGES]).best()
    return content.decode(guess.encoding if guess else "latin-1")


def _refuse_damaged_utf8(content: bytes, position: int) -> None:
    """Read in a code page, its sound accents would turn into other letters."""
    lenient = content.decode("utf-8", "replace")
    broken = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) >= 3 * broken:
        line = content.count(b"\n", 0, position) + 1
        raise UnreadableFileError(
            f"Line {line} is not in UTF-8, as the rest of the file is. Retype its accented "
            "letters, and save it as CSV UTF-8."
        )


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
        raise UnreadableFileError('A quotation mark (") is opened and never closed. Remove it.')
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
        number, row = index + 1, rows[index]
        rows[index] = [SPLIT_ROW] * width  # among many sound rows, it is one faulty row
        if len(split) * 20 > len(rows):
            raise UnreadableFileError(
                f"Row {number} has {len(row)} cells, and the header has {width}. If a number or a "
                'name holds a comma, put it in quotation marks: "1,5".'
            )
