"""From the local clock that windows refer to, to true elapsed time."""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.inputs.text.zones import offsets
from drspp_gui.model.arrays import Bools, Floats, Ints, medians_by
from drspp_gui.model.origin import Columnar
from drspp_gui.model.window import DAY


@dataclass(frozen=True, eq=False)
class Moments(Columnar):
    local: Floats  # NaN for a blank or faulty cell
    offset: Floats  # seconds ahead of UTC; NaN where the row does not say
    has_dates: bool  # of its own, and not those of the row
    has_clock: bool

    def in_utc(self, zone: str, fold: int = 0) -> Floats:
        """`fold` chooses the first or the second of the hour that comes twice in autumn."""
        is_unsaid = np.isnan(self.offset)
        implied = offsets(self.local, zone, False, fold) if zone and is_unsaid.any() else 0
        return self.local - np.where(is_unsaid, implied, self.offset)

    def in_repeated_hour(self, zone: str) -> Bools:
        if not zone:
            return np.zeros(len(self.local), bool)
        return self.in_utc(zone, fold=1) > self.in_utc(zone)


def on_the_local_clock(seconds: Floats, offset: Floats, zone: str) -> tuple[Floats, Floats]:
    """Times with an offset move to the zone. Their new offset is returned too."""
    if not zone or np.isnan(offset).all():
        return seconds, offset
    ahead = np.where(np.isnan(offset), np.nan, offsets(seconds - offset, zone, from_utc=True))
    return seconds + np.nan_to_num(ahead - offset), ahead


def elapsed(start: Moments, end: Moments, lane: Ints, zone: str) -> tuple[Floats, Bools]:
    """In seconds; and the legs for which the autumn's repeated hour left a choice."""
    if not zone:  # an end that names no zone is in that of the other
        start = replace(start, offset=np.where(np.isnan(start.offset), end.offset, start.offset))
        end = replace(end, offset=np.where(np.isnan(end.offset), start.offset, end.offset))
    began = start.in_utc(zone)
    ended = end.in_utc(zone)
    if not end.has_dates and (ended < began).any():
        midnights = np.ceil(np.fmax(began - end.in_utc(zone, fold=1), 0) / DAY)
        end = replace(end, local=end.local + midnights * DAY)
        ended = end.in_utc(zone)
    seconds = ended - began
    is_unsure = np.zeros(len(seconds), bool)
    if zone:
        late_start = np.fmax(start.in_utc(zone, fold=1) - began, 0)
        late_end = np.fmax(end.in_utc(zone, fold=1) - ended, 0)
        is_unsure = (late_start + late_end > 0) & ~np.isnan(seconds)
    if is_unsure.any():
        usual = np.nan_to_num(medians_by(lane, np.where(is_unsure, np.nan, seconds)))[lane]
        readings = np.array([seconds, seconds - late_start, seconds + late_end])
        misfit = np.where(readings >= 0, np.abs(readings - usual), np.inf)
        seconds = readings[misfit.argmin(axis=0), np.arange(len(seconds))]
    return np.round(seconds, 3), is_unsure
