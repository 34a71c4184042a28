"""Longitudes around the date line. There they run on past 180°, so that neighbours stay near."""

from typing import TypeVar

import numpy as np

from drspp_gui.model.arrays import Floats

NEAREST_TO_A_POLE = 85  # degrees of latitude
_Degrees = TypeVar("_Degrees", float, Floats)


def around(middle: float, lon: _Degrees) -> _Degrees:
    """The same meridians, within 180° of this one. Around 0, they are as people write them."""
    shifted: _Degrees = lon - 360 * (lon - middle > 180) + 360 * (middle - lon > 180)
    return shifted


def middle_of(lon: Floats) -> float:
    """180 if these lie on both sides of the date line, and else 0."""
    known = lon[~np.isnan(lon)]
    if not len(known) or np.ptp(known) <= 180:
        return 0
    return 180 if np.ptp(around(180, known)) < 180 else 0


def unbroken(degrees: Floats) -> Floats:
    """Of pairs of longitude and latitude."""
    middle = middle_of(degrees[:, 0])
    return np.column_stack([around(middle, degrees[:, 0]), degrees[:, 1]]) if middle else degrees
