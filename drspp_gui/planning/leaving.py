"""When to leave, in order to arrive by a time of day.

Each quarter of an hour has its own allowance. Going backwards from the arrival, the first minute
that leaves room for its own allowance is the answer.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.histories.history import History
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.network import Walk
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import DAY, MINUTES_A_DAY, Window
from drspp_gui.planning import tuning
from drspp_gui.planning.hours import SLOT_SECONDS, through_the_day
from drspp_gui.planning.job import Job
from drspp_gui.planning.likely_routes import likely_routes
from drspp_gui.planning.promises import Promise
from drspp_gui.planning.viewpoint import Viewpoint

_QUARTER = 15
_SLOT_MINUTES = SLOT_SECONDS // 60
NEAR_MINUTES = 60
_EARLIEST_MINUTE = 2**53  # before the arrival; a float tells no earlier ones apart
_TOO_LONG = "This route takes too long to name a minute for leaving. Check the unit of its costs."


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


def at_minute(promise: Promise, minute: int, day: Forecasts | None = None) -> Promise:
    """The same route's, for leaving at this time of day. `day` has one forecast a slot."""
    day = through_the_day(promise.predictor, promise.series, promise.window) if day is None else day
    slot = minute % MINUTES_A_DAY // _SLOT_MINUTES
    history, _ = around(promise.history, minute)
    return replace(promise, history=history, forecast=day.take(np.array([slot])))


def _latest_departure(view: Viewpoint, walk: Walk, job: Job) -> Departure | None:
    """None if the route has no history."""
    assert job.level is not None and job.arrive_by is not None
    [promise] = view.outlooks.promises([walk], job.places.via, view.control)
    if promise is None:
        return None
    day = through_the_day(promise.predictor, promise.series, promise.window)
    allowances = day.quantile(job.level)
    minutes_needed = allowances * seconds_in(view.problem.settings.unit) / 60
    latest = math.floor(job.arrive_by - minutes_needed.min() + 1e-9)
    if latest < -_EARLIEST_MINUTE:
        raise refusal(Code.UNFIT_QUESTION, _TOO_LONG)
    minutes = np.arange(latest, latest - 2 * MINUTES_A_DAY, -1)
    slots = minutes % MINUTES_A_DAY // _SLOT_MINUTES
    first = int((minutes + minutes_needed[slots] <= job.arrive_by + 1e-9).argmax())
    minute = int(minutes[first])
    _, minutes_around = around(promise.history, minute)
    allowance = float(allowances[slots[first]])
    return Departure(walk, minute, allowance, at_minute(promise, minute, day), minutes_around)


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
