"""Without a map: the legs from the last ping at one known place to the first at another."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.origin import Columnar
from drspp_gui.streets import tuning
from drspp_gui.streets.pings import Pings, parked


@dataclass(frozen=True, eq=False)
class Runs(Columnar):
    start: Ints  # places
    end: Ints
    ping: Ints  # the number of the last ping at the start
    delay: Floats  # the seconds from that ping to leaving
    seconds: Floats
    vehicle: Ints


def runs_between(places: Floats, radius: float, pings: Pings, stretch: Floats) -> tuple[Runs, int]:
    """And how many more there were, whose start or end the pings do not show.

    `stretch` corrects the metres to the east at each place, for its own latitude.
    """
    _, nearest = KDTree(places).query(pings.point)
    offset = pings.point - places[nearest]
    inside = np.flatnonzero(np.hypot(offset[:, 0] * stretch[nearest], offset[:, 1]) <= radius)
    is_leg = (np.diff(nearest[inside]) != 0) & (np.diff(pings.vehicle[inside]) == 0)
    left = inside[:-1][is_leg]
    reached = inside[1:][is_leg]
    if not len(left):
        return Runs(left, left, left, pings.time[left], pings.time[left], left), 0

    metres, seconds = pings.steps()
    interval = float(np.nanmedian(seconds))
    is_silent = seconds > max(tuning.UNSEEN_SECONDS, tuning.UNSEEN_INTERVALS * interval)
    # A logger may sleep while the engine is off, and wake just down the road.
    was_asleep = is_silent & (metres < tuning.HARDLY_MOVED + tuning.TOWN_SPEED * interval)
    delay = np.where(was_asleep[left], seconds[left] - interval, 0)
    took = pings.time[reached] - pings.time[left] - delay
    is_seen = (~is_silent[left] | was_asleep[left]) & ~is_silent[reached - 1]

    is_parked = parked(pings)
    halted = np.append(0, np.nancumsum(seconds * ((is_parked[:-1] & is_parked[1:]) | was_asleep)))
    halts = halted[reached] - halted[left + 1]
    is_one_trip = (halts < tuning.END_OF_A_SHIFT) | (took - halts > tuning.END_OF_A_SHIFT)
    runs = Runs(
        nearest[left], nearest[reached], pings.number[left], delay, took, pings.vehicle[left]
    )
    return runs.take(is_seen & is_one_trip), int(np.count_nonzero(~is_seen))
