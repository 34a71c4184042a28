"""A fleet's pings, and those among them that show no driving."""

from dataclasses import dataclass

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.origin import Columnar
from drspp_gui.streets import tuning


@dataclass(frozen=True, eq=False)
class Pings(Columnar):
    """In order of vehicle and then time."""

    number: Ints  # by which the caller knows each
    vehicle: Ints
    time: Floats
    point: Floats  # metres east and north

    def __len__(self) -> int:
        return len(self.time)

    def steps(self, lag: int = 1) -> tuple[Floats, Floats]:
        """The metres and seconds to the ping that comes `lag` later. NaN for another vehicle's."""
        is_same = np.where(self.vehicle[lag:] == self.vehicle[:-lag], 1, np.nan)
        metres = np.hypot(*(self.point[lag:] - self.point[:-lag]).T)
        return metres * is_same, (self.time[lag:] - self.time[:-lag]) * is_same


def farthest_in(seconds: Floats) -> Floats:
    """The most metres that can lie between two pings of one vehicle."""
    return tuning.TOP_SPEED * seconds + 2 * tuning.WORST_NOISE


def jumps(pings: Pings) -> Bools:
    """Lone pings that lie where the vehicle cannot have been."""
    is_jump = np.zeros(len(pings), bool)
    if len(pings) < 3:
        return is_jump
    metres, seconds = pings.steps()
    speed = (metres - tuning.WORST_NOISE) / seconds
    there_and_back = np.minimum(speed[:-1], speed[1:])
    darts = pings.steps(2)[0] < np.minimum(metres[:-1], metres[1:]) / 2
    is_jump[1:-1] = there_and_back > np.where(darts, tuning.DART_SPEED, tuning.TOP_SPEED)
    return is_jump


def parked(pings: Pings) -> Bools:
    """Pings within a long stay. Its middle is looked at too, or a loop would pass for one."""
    if not len(pings):
        return np.zeros(0, bool)
    seconds = np.nan_to_num(pings.steps()[1], nan=tuning.PARKED_SECONDS)
    clock = np.append(0, np.cumsum(seconds))
    first = np.arange(len(pings))
    last = np.searchsorted(clock, clock + tuning.PARKED_SECONDS).clip(max=len(pings) - 1)
    stays = (pings.vehicle[last] == pings.vehicle) & (clock[last] - clock >= tuning.PARKED_SECONDS)
    for later in (last, (first + last) // 2, (first + 3 * last) // 4):
        stays &= np.hypot(*(pings.point[later] - pings.point).T) < tuning.PARKED_METRES
    stays_until: Ints = np.maximum.accumulate(np.where(stays, last, -1))
    return stays_until >= first
