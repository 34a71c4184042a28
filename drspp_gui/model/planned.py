"""What a log says was planned or promised for its trips."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.origin import Columnar, Origins

SheetKey = tuple[str | None, str]  # a file's name and a sheet's


@dataclass(frozen=True, eq=False)
class Schedule(Columnar):
    """Each row's plan, made fit to compare with what happened. NaN where the log does not say.

    Moments are on the clock of the departure, and as precise as the real ones.
    """

    duration: Floats  # as a cost, from a column of its own
    start: Floats
    end: Floats
    due: Floats  # the last moment that keeps the promise
    arrived: Floats
    ahead: Floats  # seconds, by which the clock of the arrival is ahead

    @classmethod
    def unknown(cls, count: int) -> Self:
        return cls(*np.full((len(fields(cls)), count), np.nan))


@dataclass(frozen=True, eq=False)
class Plans:
    """Of one log. Each role that it has gives a figure for each row, or NaN."""

    row: Ints  # the numbers that origins have for them, in rising order
    by_role: Mapping[str, Floats]  # planned is a cost; the others are seconds on the local clock
    schedule: Schedule


def planned_at(plans: Mapping[SheetKey, Plans], origins: Origins) -> dict[str, Floats]:
    """For each role that some log has: the figure of each of these rows."""
    found: dict[str, Floats] = {}
    for own, is_own, rows in _by_log(plans, origins):
        for role, figures in own.by_role.items():
            found.setdefault(role, np.full(len(is_own), np.nan))[is_own] = figures[rows]
    return found


def schedule_at(plans: Mapping[SheetKey, Plans], origins: Origins) -> Schedule:
    found = Schedule.unknown(len(origins.row))
    for own, is_own, rows in _by_log(plans, origins):
        for name, figures in vars(own.schedule).items():
            getattr(found, name)[is_own] = figures[rows]
    return found


def _by_log(
    plans: Mapping[SheetKey, Plans], origins: Origins
) -> Iterator[tuple[Plans, Bools, Ints]]:
    """Its plans, which of the origins lie in it, and their places among those plans."""
    for number, source in enumerate(origins.sources):
        own = plans.get((source.file, source.sheet))
        if own is not None and len(own.row):
            place = np.searchsorted(own.row, origins.row).clip(max=len(own.row) - 1)
            is_own = (origins.source == number) & (own.row[place] == origins.row)
            yield own, is_own, place[is_own]
