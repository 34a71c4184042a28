"""What a log says was planned or promised for its trips."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.origin import Origins

SheetKey = tuple[str | None, str]  # a file's name and a sheet's


@dataclass(frozen=True, eq=False)
class Plans:
    """Of one log. Each role that it has gives a figure for each row, or NaN."""

    row: Ints  # the numbers that origins have for them, in rising order
    by_role: Mapping[str, Floats]  # planned is a cost; the others are seconds on the local clock


def planned_at(plans: Mapping[SheetKey, Plans], origins: Origins) -> dict[str, Floats]:
    """For each role that some log has: the figure of each of these rows."""
    found: dict[str, Floats] = {}
    for number, source in enumerate(origins.sources):
        own = plans.get((source.file, source.sheet))
        if own is None or not len(own.row):
            continue
        place = np.searchsorted(own.row, origins.row).clip(max=len(own.row) - 1)
        is_own = (origins.source == number) & (own.row[place] == origins.row)
        for role, figures in own.by_role.items():
            found.setdefault(role, np.full(len(place), np.nan))[is_own] = figures[place[is_own]]
    return found
