"""Write values to xlsx cells so that text stays text."""

import math
import re
from typing import Any

from openpyxl.cell import WriteOnlyCell

_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST = 32_767


def safe_cell(sheet: Any, value: object) -> Any:
    """A cell for `sheet.append`. openpyxl would make a formula of =1+1, and an error of #N/A."""
    if not isinstance(value, str):
        is_missing = isinstance(value, float) and not math.isfinite(value)
        return WriteOnlyCell(sheet, None if is_missing else value)  # type: ignore[arg-type]
    text = _LOOKS_ESCAPED.sub("_x005F_", _FORBIDDEN_IN_XML.sub("\ufffd", value))[:_LONGEST]
    cell = WriteOnlyCell(sheet, text or None)
    if text:
        cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that editing the cell does not wake it either
    return cell
