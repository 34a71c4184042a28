"""When to leave, in order to arrive by a time of day.

Each quarter of an hour has its own allowance, from the trips that left around it. Going backwards
from the arrival, the first minute that leaves room for its own allowance is the answer.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.histories.history import History
from drspp_gui.model.network import Walk
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import DAY, MINUTES_A_DAY, Window
from drspp_gui.planning import tuning
from drspp_gui.planning.job import Job
from drspp_gui.planning.likely_routes import likely_routes
from drspp_gui.planning.promises import Promise
from drspp_gui.planning.viewpoint import Viewpoint

_QUARTER = 15
NEAR_MINUTES = 60


def around(history: History, minute: float) -> tuple[History, int]:
    """The departures nearest to this time of day, and within how many minutes of it they lie."""
    if not np.nan_to_num(history.time % DAY).any():  # the log has no times of day
        return history, 0
    half_a_day = MINUTES_A_DAY / 2
    distance = np.abs((history.time / 60 - minute + half_a_day) % MINUTES_A_DAY - half_a_day)
    for minutes in tuning.MINUTES_AROUND:
        near = history.take(distance <= minutes)
        enough = tuning.FEWEST_CLOSE_BY if minutes < NEAR_MINUTES else tuning.FEWEST_FURTHER_OFF
        if near.seen.sum() >= enough:
            return near, minutes
    return history, MINUTES_A_DAY


@dataclass(frozen=True, eq=False)
class Departure:
    walk: Walk
    minute: int  # after the midnight before arriving, and so negative on an earlier day
    allowance: float
    promise: Promise
    minutes_around: int  # how far from that minute the trips behind the promise left


def _latest_departure(view: Viewpoint, walk: Walk, job: Job) -> Departure | None:
    """None if the route has no history."""
    level = job.level
    arrive_by = job.arrive_by
    assert level is not None and arrive_by is not None
    history = view.archive.history(walk, job.places.via)
    if not len(history):
        return None
    minutes_a_unit = seconds_in(view.problem.settings.unit) / 60
    known: dict[int, tuple[Promise, int]] = {}

    def promise_at(minute: int) -> tuple[Promise, int]:
        time_of_day = minute % MINUTES_A_DAY
        if time_of_day not in known:
            view.control.check()
            near, minutes = around(history, time_of_day)
            known[time_of_day] = view.outlooks.promise_from(near), minutes
        return known[time_of_day]

    quickest = np.quantile(history.cost, level / 10) * minutes_a_unit
    start = int((arrive_by - quickest) // _QUARTER) * _QUARTER
    while True:
        ends = [promise_at(minute) for minute in (start, start + _QUARTER)]
        first, last = (promise.allowance(level) for promise, _ in ends)
        for past in reversed(range(_QUARTER)):
            allowance = first + (last - first) * past / _QUARTER
            if start + past + allowance * minutes_a_unit <= arrive_by + 1e-9:
                return Departure(walk, start + past, allowance, *ends[round(past / _QUARTER)])
        start -= _QUARTER
        if len(known) == MINUTES_A_DAY // _QUARTER:  # a haul of many days need not try each again
            least = min(promise.allowance(level) for promise, _ in known.values())
            start = min(
                start, math.floor((arrive_by - least * minutes_a_unit) / _QUARTER) * _QUARTER
            )


def latest_departures(view: Viewpoint, walks: Iterable[Walk], job: Job) -> list[Departure]:
    """The latest first. `view` is of the job's days."""
    found = (_latest_departure(view, walk, job) for walk in walks)
    return sorted(filter(None, found), key=lambda each: (-each.minute, each.allowance))


def window_of_leaving(view: Viewpoint, job: Job) -> Window | None:
    """The hours around the time to leave. Only the job's days, if few trips left then."""
    days = view.when or Window()
    departures = latest_departures(view, likely_routes(view, job.places), job)
    if not departures or not 0 < departures[0].minutes_around <= NEAR_MINUTES:
        return view.when
    middle = round(departures[0].minute / _QUARTER) * _QUARTER
    half_width = max(departures[0].minutes_around, 2 * _QUARTER)
    start = (middle - half_width) % MINUTES_A_DAY
    window = replace(days, hours=((start, start + 2 * half_width),))
    return replace(window, text=window.spelt())
