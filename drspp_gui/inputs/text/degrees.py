"""Latitudes and longitudes, as loggers write them."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Floats

_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([NSEWO]?)\s*([-+−]?)({_NUMBER})\s*(?:[°º:]\s*)?"
    rf"(?:({_NUMBER})\s*['′:]?\s*)?(?:({_NUMBER})\s*(?:[\"″]|'')?\s*)?([NSEWO]?)"
)
_PAIR = re.compile(
    r"(.*point.*?)?[(\[]?\s*([-+]?\d+\.\d+)[,;\s]+([-+]?\d+\.\d+)\b.*", re.IGNORECASE
)


def read_degrees(cells: NDArray[Any]) -> Floats:
    """From 41.87, 41,87, 41.87 N or 41°52'12"N. NaN for anything else."""
    with suppress(ValueError, TypeError):
        numbers: Floats = (
            np.where(cells == b"", b"nan", cells) if cells.dtype.kind == "S" else cells
        )
        return numbers.astype(float)
    return np.fromiter(map(_angle, cells.tolist()), float, len(cells))


def _angle(cell: Any) -> float:
    with suppress(ValueError, TypeError):
        return float(cell)
    match = _ANGLE.fullmatch(_text(cell).upper())
    if match is None:
        return np.nan
    parts = [float((part or "0").replace(",", ".")) for part in match.group(3, 4, 5)]
    is_negative = match[2] in ("-", "−") or (match[1] or match[6]) in ("S", "W")
    return (parts[0] + parts[1] / 60 + parts[2] / 3600) * (-1 if is_negative else 1)


def read_pairs(cells: NDArray[Any]) -> Floats:
    """The latitudes, and then the longitudes. POINT(x y) has the longitude first."""
    pairs = np.full((2, len(cells)), np.nan)
    for row, cell in enumerate(cells.tolist()):
        match = _PAIR.fullmatch(_text(cell))
        if match:
            pairs[:, row] = list(map(float, match.group(3, 2) if match[1] else match.group(2, 3)))
    return pairs


def _text(cell: object) -> str:
    return (cell.decode("latin-1") if isinstance(cell, bytes) else str(cell)).strip()[:80]
