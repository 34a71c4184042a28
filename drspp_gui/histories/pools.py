"""The rows from which a leg's missing cost is drawn: its latest ones at such an hour.

Each hour of a weekday and of a weekend is a band. One with too few rows gives way to the three
hours that it lies in, and those to all hours together.
"""

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.model.arrays import Floats, Ints, is_new
from drspp_gui.model.window import BEYOND_ANY_LOG, HOUR_OF_MINUTE, minute_of_the_week

_HOURS = np.arange(48)  # of a weekday, and then of a weekend
_THREE_HOURS = len(_HOURS) + _HOURS // 3
_ALL_HOURS = _THREE_HOURS[-1] + 1


def _hour_at(time: Floats) -> Ints:
    hour: Ints = HOUR_OF_MINUTE.take(minute_of_the_week(time))
    return hour


class Pools:
    def __init__(self, time: Floats, cost: Floats) -> None:
        """The rows are in order of time."""
        self._size = min(tuning.ROWS_TO_DRAW_FROM, len(time))
        hour = _hour_at(time)
        bands = np.concatenate([hour, _THREE_HOURS[hour], np.full(len(time), _ALL_HOURS)])
        order = bands.astype(np.uint8).argsort(kind="stable")
        self._keys = (bands * BEYOND_ANY_LOG + np.concatenate([time] * 3))[order]
        self._costs = np.concatenate([cost] * 3)[order]

        sizes = np.bincount(bands)
        wider = np.where(sizes[_THREE_HOURS] >= self._size, _THREE_HOURS, _ALL_HOURS)
        self._band_of_hour = np.where(sizes[_HOURS] >= self._size, _HOURS, wider)
        self._starts = sizes.cumsum() - sizes

    def draws(self, moments: Floats, rank: Floats) -> Floats:
        """The cost at each rank, from 0 to 1. Later rows are used only at the start of a log."""
        band = self._band_of_hour[_hour_at(moments)]
        keys = band * BEYOND_ANY_LOG + moments
        order = keys.argsort()  # so that the search is quick, and equal pools are neighbours
        now = self._keys.searchsorted(keys[order])
        first = np.maximum(now - self._size, self._starts[band[order]])
        is_another = is_new(first)
        pools = self._costs[first[is_another, None] + np.arange(self._size)]
        pools.sort()
        choice = np.minimum((rank[order] * self._size).astype(np.int64), self._size - 1)
        costs = np.empty(len(moments))
        costs[order] = pools[is_another.cumsum() - 1, choice]
        return costs
