"""Numbers and times that are stored as text."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.text.durations import duration_seconds, unit_after_a_figure
from drspp_gui.model.arrays import Floats
from drspp_gui.model.units import known_unit

_EXCEL_DAY_ZERO = datetime.datetime(1899, 12, 31)
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) *(?P<before>[^\d.,+-]*?) *(?P<late_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?)(?P<exponent>[eE][-+]?\d{1,3})? *(?P<after>\D*)",
    re.ASCII,
)
_WHOLE = re.compile(r"\d{1,15}", re.ASCII)
_FEWEST_WHOLE = 3
_FRACTION = re.compile(r"(\d{1,15}) ?/ ?([1-9]\d{0,14})", re.ASCII)
_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'", "⁄": "/", "\u200b": None, "\ufeff": None})


@dataclass(frozen=True)
class NumberText:
    """What a text is worth if its decimal mark is a point, and if it is a comma."""

    with_point: float | None
    with_comma: float | None
    unit: str | None = None  # "%", "clock" for seconds, or a known unit

    @property
    def decimal_mark(self) -> str | None:
        """The mark that this text proves to be in use."""
        if self.with_point is None:
            return ","
        return "." if self.with_comma is None else None


def _value(digits: str, exponent: str, mark: str) -> float | None:
    whole, _, decimals = digits.partition(mark)
    if decimals and not decimals.isdigit():
        return None
    if whole and not whole.isdigit():
        # Groups of three, or of two and then three as in India.
        if not re.fullmatch(r"[1-9]\d{0,2}(\D)(\d{2,3}\1)*\d{3}", whole):
            return None
        whole = re.sub(r"\D", "", whole)
    return float(f"{whole or 0}.{decimals or 0}{exponent}")


def parse_number(text: str, fractions: bool = False) -> NumberText | None:
    if _WHOLE.fullmatch(text):  # by far the commonest
        return NumberText(float(text), float(text))
    text = unicodedata.normalize("NFKC", text).translate(_PLAIN).strip().removeprefix("'")
    if len(text) > 60:
        return None
    total = duration_seconds(text)
    if total is not None:
        return NumberText(total, total, "clock")
    fraction = _FRACTION.fullmatch(text)
    if fractions and fraction:
        share = int(fraction[1]) / int(fraction[2])
        return NumberText(share, share, "/")
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = f"-{text[1:-1]}"
    match = _NUMBER.fullmatch(text)
    if not match or all(match.group("before", "after")) or all(match.group("sign", "late_sign")):
        return None
    label = match["before"] or match["after"]
    unit = "%" if label == "%" else known_unit(label) or unit_after_a_figure(match["after"])
    values = [_value(match["digits"], match["exponent"] or "", mark) for mark in ".,"]
    if (label and unit is None) or values == [None, None]:
        return None
    sign = -1 if "-" in (match["sign"], match["late_sign"]) else 1
    factor = 7 * sign if unit == "weeks" else sign  # so that they may stand among days
    with_point, with_comma = (None if value is None else factor * value for value in values)
    return NumberText(with_point, with_comma, "days" if unit == "weeks" else unit)


def mark_by_size(texts: Iterable[NumberText]) -> str | None:
    """The decimal mark under which 1,080 is of a size with the whole numbers beside it."""
    readings = np.array([(text.with_point, text.with_comma) for text in texts], float)
    sizes = np.log10(readings[(readings > 0).all(axis=1)])
    is_whole = sizes[:, 0] == sizes[:, 1]
    if is_whole.sum() < _FEWEST_WHOLE or is_whole.all():
        return None
    usual = np.median(sizes[is_whole, 0])
    with_point, with_comma = np.abs(np.median(sizes[~is_whole], axis=0) - usual)
    if abs(with_point - with_comma) < 1:
        return None
    return "." if with_point < with_comma else ","


def seconds_of(cell: object) -> float | None:
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if isinstance(cell, datetime.time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    # A time format turns 24 hours and more into the first days of 1900.
    if isinstance(cell, datetime.date) and (cell.year, cell.month) <= (1900, 2):
        if not isinstance(cell, datetime.datetime):
            cell = datetime.datetime.combine(cell, datetime.time())
        return (cell.replace(tzinfo=None) - _EXCEL_DAY_ZERO).total_seconds()
    return None


def plain_numbers(cells: NDArray[Any]) -> Floats:
    """NaN for each cell that is not simply a number."""
    if cells.dtype.kind in "fiu":
        return cells.astype(float)

    def number(cell: Any) -> float:
        try:
            return np.nan if isinstance(cell, bool) else float(cell)
        except (TypeError, ValueError, OverflowError):
            return np.nan

    numbers = np.fromiter(map(number, cells.tolist()), float, len(cells))
    return np.where(np.isfinite(numbers), numbers, np.nan)


def numbers_among(cells: Sequence[object], likely_decimal_comma: bool) -> Floats:
    """Of a column that may hold anything. NaN for words, dates and times; a unit is passed over."""
    texts = {cell: parse_number(cell) for cell in cells if isinstance(cell, str)}
    marks = {text.decimal_mark for text in texts.values() if text} - {None}
    has_comma = marks == {","} or (likely_decimal_comma and not marks)

    def number(cell: object) -> float | None:
        if not isinstance(cell, str):
            return cell if isinstance(cell, float | int) and not isinstance(cell, bool) else None
        text = texts[cell]
        if text is None or text.unit == "clock":
            return None
        mark = text.decimal_mark or ("," if has_comma else ".")
        return text.with_comma if mark == "," else text.with_point

    numbers = np.array(list(map(number, cells)), float)
    return np.where(np.isfinite(numbers), numbers, np.nan)
