"""From what a column says to the local clock that windows refer to, and to true elapsed time."""

import datetime
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from drspp_gui.inputs.text.moments import Written
from drspp_gui.model.arrays import Floats
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import DAY

_QUARTER = 900  # clocks change on a quarter of an hour


@dataclass(frozen=True, eq=False)
class Moments(Columnar):
    local: Floats  # NaN for a blank or faulty cell
    offset: Floats  # as written: NaN where the cell has none
    has_dates: bool  # of its own
    has_clock: bool


def offsets(seconds: Floats, zone: str, from_utc: bool, fold: int = 0) -> Floats:
    """How far the zone is ahead of UTC at these times, which are in UTC or else by its own
    clock."""
    quarters, place = np.unique(np.nan_to_num(seconds) // _QUARTER, return_inverse=True)
    clock = ZoneInfo(zone)
    ahead = []
    for quarter in quarters.tolist():
        moment = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC) + datetime.timedelta(
            seconds=quarter * _QUARTER
        )
        moment = moment.astimezone(clock) if from_utc else moment.replace(tzinfo=clock, fold=fold)
        ahead.append((moment.utcoffset() or datetime.timedelta()).total_seconds())
    return np.array(ahead)[place]


def settled_days(written: Written, order: str) -> tuple[Floats, bool]:
    """The days in the one order that fits the column, and whether that order is in doubt."""
    day = written.day
    american = written.american_day
    if order != "auto":
        return day if order == "dmy" else american, False
    misfits = np.isnan(day).sum(), np.isnan(american).sum()
    if misfits[0] != misfits[1] or np.array_equal(day, american, equal_nan=True):
        return day if misfits[0] <= misfits[1] else american, False
    spans = [np.nanmax(days) - np.nanmin(days) for days in (day, american)]
    return day if spans[0] <= spans[1] else american, True


def on_the_local_clock(seconds: Floats, offset: Floats, zone: str) -> tuple[Floats, Floats]:
    """Times with an offset move to the zone. Their new offset is returned too."""
    if not zone or np.isnan(offset).all():
        return seconds, offset
    ahead = np.where(np.isnan(offset), np.nan, offsets(seconds - offset, zone, from_utc=True))
    return seconds + np.nan_to_num(ahead - offset), ahead


def elapsed(start: Moments, end: Moments, zone: str) -> Floats:
    """In seconds. With clock times only, an end before its start is on the next day."""
    finish = end.local
    if not (start.has_dates and end.has_dates):
        gap = finish - start.local
        finish = start.local + np.where(np.isnan(gap), gap, np.nan_to_num(gap) % DAY)

    def in_utc(local: Floats, offset: Floats, fold: int = 0) -> Floats:
        implied = offsets(local, zone, False, fold) if zone and np.isnan(offset).any() else 0
        return local - np.where(np.isnan(offset), implied, offset)

    began = in_utc(start.local, start.offset)
    seconds = in_utc(finish, end.offset) - (began)
    if zone and (seconds < 0).any():  # in autumn one hour comes twice
        seconds = np.where(seconds < 0, in_utc(finish, end.offset, fold=1) - began, seconds)
    return np.round(seconds, 3)
