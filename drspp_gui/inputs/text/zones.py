"""Time zones, as cells name them."""

import datetime
import re
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from drspp_gui.model.arrays import Floats

_QUARTER = 900  # clocks change on a quarter of an hour
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?)(?::?(\d\d))?")
_BY_HOURS_AHEAD = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "cst mdt",
    -5: "est cdt",
    -4: "edt ast",
    -3: "adt brt",
    0: "z utc gmt wet",
    1: "cet mez bst west wat",
    2: "cest mesz eet sast cat",
    3: "eest msk eat",
    5.5: "ist",
    7: "ict wib",
    8: "sgt hkt awst",
    9: "jst kst",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
_HOURS_AHEAD = {name: hours for hours, names in _BY_HOURS_AHEAD.items() for name in names.split()}
_WITH_TWO_MEANINGS = ("cst", "cdt", "ist", "bst", "ast")
_REGIONS = {"et": "us/eastern", "ct": "us/central", "mt": "us/mountain", "pt": "us/pacific"}


@cache
def zones_by_key() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones()}


def offsets(seconds: Floats, zone: str, from_utc: bool, fold: int = 0) -> Floats:
    """How far the zone is ahead of UTC at these times, given in UTC or else by its own clock."""
    quarters, place = np.unique(np.nan_to_num(seconds) // _QUARTER, return_inverse=True)
    clock = ZoneInfo(zone)
    ahead = []
    for quarter in quarters.tolist():
        moment = _EPOCH + datetime.timedelta(seconds=quarter * _QUARTER)
        moment = moment.astimezone(clock) if from_utc else moment.replace(tzinfo=clock, fold=fold)
        ahead.append((moment.utcoffset() or datetime.timedelta()).total_seconds())
    return np.array(ahead)[place]


def _region(key: str) -> str | None:
    key = _REGIONS.get(key, key)
    return zones_by_key().get(key) if "/" in key else None


def is_zone(name: str) -> bool:
    key = name.strip().lower()
    return key in _HOURS_AHEAD or bool(_OFFSET.fullmatch(key) or _region(key))


def is_at_home(name: str, home: str) -> bool:
    """Whether the zone `home` abbreviates itself so. China and Chicago both write CST."""
    if not home:
        return False
    seasons = (datetime.datetime(2025, month, 15, tzinfo=ZoneInfo(home)) for month in (1, 7))
    return name.strip().lower() in {str(moment.tzname()).lower() for moment in seasons}


def is_in_doubt(name: str, home: str) -> bool:
    is_certain = is_zone(name) and name.strip().lower() not in _WITH_TWO_MEANINGS
    return not is_certain and not is_at_home(name, home)


def named_offsets(name: str, local: Floats, home: str) -> Floats:
    """How far the named zone is ahead of UTC at these times of its own; NaN if it is unknown."""
    key = name.strip().lower()
    written = _OFFSET.fullmatch(key)
    region = _region(key)
    if region:
        return offsets(local, region, from_utc=False)
    if written:
        seconds = int(written[2]) * 3600 + int(written[3] or 0) * 60
        return np.full(len(local), -seconds if written[1] == "-" else seconds, float)
    stated = _HOURS_AHEAD.get(key, np.nan) * 3600
    if is_at_home(key, home):  # many programs write EST all year
        first, second = (offsets(local, home, from_utc=False, fold=fold) for fold in (0, 1))
        return np.where(second == stated, second, first)
    return np.full(len(local), stated)
