"""Latitudes and longitudes, as loggers write them."""

import itertools
import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Floats

_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([NSEWO]?)\s*([-+−]?)({_NUMBER})\s*(?:[°º:]\s*)?"
    rf"(?:({_NUMBER})\s*['′:]?\s*)?(?:({_NUMBER})\s*(?:[\"″]|'')?\s*)?([NSEWO]?)"
)
_PAIR = re.compile(
    r"(.*point.*?)?(?:geo:|[(\[])?\s*([-+]?\d+\.\d+)°?[,;\s]+([-+]?\d+\.\d+)\b.*", re.IGNORECASE
)
_WITH_MINUTES = 100  # 4152.3 is 41° 52.3′
_SCALES = (1, _WITH_MINUTES, 1e5, 1e6, 3.6e6, 1e7, 2**31 / 180)  # that loggers use for a degree


class DegreeForm(NamedTuple):
    """A way to take two columns of numbers for degrees."""

    scale: float
    signs: tuple[int, int]  # a column of its own may say south or west
    is_swapped: bool

    def of(self, numbers: Floats) -> Floats:
        degrees = numbers / self.scale
        if self.scale == _WITH_MINUTES:
            minutes, whole = np.modf(degrees)
            degrees = whole + minutes * 100 / 60
        signed: Floats = (degrees[::-1] if self.is_swapped else degrees) * np.array(self.signs)[
            :, None
        ]
        return signed

    def __str__(self) -> str:
        changes = {
            "swapped": self.is_swapped,
            "read as degrees and minutes": self.scale == _WITH_MINUTES,
            f"divided by {self.scale:,.0f}": self.scale > _WITH_MINUTES,
            "given the map's signs": self.signs != (1, 1),
        }
        return " and ".join(change for change, is_made in changes.items() if is_made)


DEGREE_FORMS = [  # the plain one first
    DegreeForm(scale, (north, east), is_swapped)
    for scale, north, east, is_swapped in itertools.product(
        _SCALES, (1, -1), (1, -1), (False, True)
    )
]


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
