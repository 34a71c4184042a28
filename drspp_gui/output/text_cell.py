"""Write values to xlsx cells so that text stays text."""

import math
import re
from copy import copy
from typing import Any

from openpyxl.cell import WriteOnlyCell

_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LOOKS_ESCAPED = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST = 32_767


def storable(text: str) -> str:
    return _LOOKS_ESCAPED.sub("_x005F_", _FORBIDDEN_IN_XML.sub("\ufffd", text))[:_LONGEST]


def safe_cell(sheet: Any, value: Any, styled_like: Any = None) -> Any:
    """A cell for `sheet.append`. openpyxl would make a formula of =1+1, and an error of #N/A."""
    if isinstance(value, str):
        value = storable(value)
    is_blank = value == "" or (isinstance(value, float) and not math.isfinite(value))
    cell: Any = WriteOnlyCell(sheet, None if is_blank else value)
    if styled_like is not None:
        cell._style = copy(styled_like._style)  # noqa: SLF001
    if isinstance(value, str) and value:
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that editing the cell does not wake it either
    return cell
