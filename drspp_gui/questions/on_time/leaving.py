"""When to leave, in order to arrive by a time of day.

Each quarter of an hour has its own allowance, from the trips that left around it. Going backwards
from the arrival, the first minute that leaves room for its own allowance is the answer.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.evidence.forecast.promises import Promise
from drspp_gui.evidence.trips.history import History
from drspp_gui.model.network import Walk
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import MINUTES_A_DAY
from drspp_gui.solvers.router import Router

_QUARTER = 15
_MINUTES_AROUND = (15, 30, 60, 120, 240, MINUTES_A_DAY)
NEAR_MINUTES = 60


def around(history: History, minute: float) -> tuple[History, int]:
    """The departures nearest to this time of day, and within how many minutes of it they lie."""
    half_a_day = MINUTES_A_DAY / 2
    distance = np.abs((history.time / 60 - minute + half_a_day) % MINUTES_A_DAY - half_a_day)
    for minutes in _MINUTES_AROUND[:-1]:
        near = history.take(distance <= minutes)
        enough = (
            tuning.TRIPS_THAT_NEVER_FADE if minutes < NEAR_MINUTES else tuning.FEWEST_LATER_TRIPS
        )
        if near.seen.sum() >= enough:
            return near, minutes
    return history, _MINUTES_AROUND[-1]


@dataclass(frozen=True, eq=False)
class Departure:
    walk: Walk
    minute: int  # after the midnight before arriving, and so negative on an earlier day
    allowance: float
    promise: Promise
    minutes_around: int  # how far from that minute the trips behind the promise left


def latest_departure(
    router: Router, walk: Walk, via: Sequence[int], arrive_by: int, level: float
) -> Departure | None:
    """None if the route has no history."""
    history = router.outlooks.archive.history(walk, via)
    if not len(history):
        return None
    minutes_a_unit = seconds_in(router.problem.settings.unit) / 60
    known: dict[int, tuple[Promise, int]] = {}

    def promise_at(minute: int) -> tuple[Promise, int]:
        time_of_day = minute % MINUTES_A_DAY
        if time_of_day not in known:
            router.control.check()
            near, minutes = around(history, time_of_day)
            known[time_of_day] = router.outlooks.promise_from(near), minutes
        return known[time_of_day]

    quickest = np.quantile(history.cost, level / 10) * minutes_a_unit
    start = int((arrive_by - quickest) // _QUARTER) * _QUARTER
    while True:
        ends = [promise_at(minute) for minute in (start, start + _QUARTER)]
        first, last = (promise.curve.allowance(level) for promise, _ in ends)
        for past in reversed(range(_QUARTER)):
            allowance = first + (last - first) * past / _QUARTER
            if start + past + allowance * minutes_a_unit <= arrive_by + 1e-9:
                return Departure(walk, start + past, allowance, *ends[round(past / _QUARTER)])
        start -= _QUARTER
        if len(known) == MINUTES_A_DAY // _QUARTER:  # a haul of many days need not try each again
            least = min(promise.curve.allowance(level) for promise, _ in known.values())
            start = min(
                start, math.floor((arrive_by - least * minutes_a_unit) / _QUARTER) * _QUARTER
            )
