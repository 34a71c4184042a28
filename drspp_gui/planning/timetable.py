"""Forecasts for many trips at once: for the time that each leaves, or the latest that will do."""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.forecast.calibration import CalibratedPredictor
from drspp_gui.forecast.trips import Departures
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.clock import Clock
from drspp_gui.model.job_list import JobTimes
from drspp_gui.model.result import Step
from drspp_gui.model.window import DAY
from drspp_gui.planning.hours import SLOT_SECONDS
from drspp_gui.planning.steps import steps_of

_MOMENTS = 12  # that stand for a trip whose hour is not known
_MINUTE = 60
_SHARE_OF_A_WORKING_DAY = 0.01


def rounded_up(allowance: Floats, clock: Clock, has_clock: bool) -> Floats:
    """To the minute or the day in which jobs are timed, so that it adds up with their times."""
    if not clock.seconds:
        return allowance
    grain = (_MINUTE if has_clock else DAY) / clock.seconds
    if clock.has_days_off:
        grain = _SHARE_OF_A_WORKING_DAY if has_clock else 1
    said: Floats = np.round(np.ceil(allowance / grain - 1e-6) * grain, 9)
    return said


@dataclass(frozen=True, eq=False)
class Figures:
    """One entry for each trip, and NaN where it has none."""

    usual: Floats
    allowance: Floats
    leave_by: Floats
    available: Floats  # the time from leaving to being due, as a cost
    probability: Floats
    steps: list[list[Step]]
    allowance_as_said: Floats


@dataclass(frozen=True, eq=False)
class Timetable:
    predictor: CalibratedPredictor
    level: float
    clock: Clock
    has_clock: bool  # whether the log has times of day

    def figures(self, asked: Departures, leave_at: JobTimes, due: JobTimes) -> Figures:
        count = len(asked)
        due_time = due.last_minute if self.has_clock else due.time
        leave_by = np.full(count, np.nan)
        is_due = ~np.isnan(due_time) & (self.clock.seconds > 0)
        leave_by[is_due] = self._latest(asked.take(is_due), due_time[is_due])

        is_given = ~np.isnan(leave_at.time)
        time = np.where(is_given, leave_at.time, leave_by)
        is_exact = np.where(is_given, leave_at.has_clock | (not self.has_clock), is_due)
        usual, allowance, available, chance = np.full((4, count), np.nan)
        no_steps: list[list[Step]] = [[] for _ in range(count)]
        found = Figures(usual, allowance, leave_by, available, chance, no_steps, allowance)
        for rows, moments in ((np.flatnonzero(is_exact), 1), (np.flatnonzero(~is_exact), _MOMENTS)):
            if not len(rows):
                continue
            own = replace(asked, time=time).take(rows.repeat(moments))
            own = own if moments == 1 else self._at_its_usual_hours(own)
            forecasts = self.predictor.predict(own, moments)
            leaving = np.median(own.time.reshape(-1, moments), axis=1)
            available = self.clock.between(
                np.where(is_given[rows], leaving, np.nan), due_time[rows]
            )
            found.usual[rows] = forecasts.quantile(0.5)
            found.allowance[rows] = forecasts.quantile(self.level)
            found.available[rows] = available
            found.probability[rows] = forecasts.chance(np.nan_to_num(available)) + 0 * available
            for row, steps in zip(rows.tolist(), steps_of(forecasts, self.level), strict=True):
                found.steps[row] = steps
        said = rounded_up(found.allowance, self.clock, self.has_clock)
        # A job's own hour may need more than the latest hour does. Both have to fit.
        leave_by = np.minimum(leave_by, self._whole(self.clock.before(due_time, said)))
        is_in_time = is_given & is_exact & (found.available >= said)
        leave_by = np.where(is_in_time, np.maximum(leave_by, self._whole(time)), leave_by)
        return replace(found, leave_by=leave_by, allowance_as_said=said)

    def _whole(self, time: Floats) -> Floats:
        """The start of its minute, or of its day."""
        grain = _MINUTE if self.has_clock else DAY
        return (time + 1e-3) // grain * grain

    def _at_its_usual_hours(self, asked: Departures) -> Departures:
        """Each has several rows. They keep its date, or else fall in the middle of the horizon."""
        past = self.predictor.past
        calendar = past.calendar
        share = (np.arange(len(asked)) % _MOMENTS + 0.5) / _MOMENTS
        clocks = np.nan_to_num(past.trips.time) % DAY
        in_order = np.append(
            np.nan_to_num(past.trips.time)[np.lexsort((clocks, past.trips.series))], 0
        )
        sizes = past.runs.sizes[asked.series]
        like = in_order[past.runs.starts[asked.series] + (share * sizes).astype(np.int64)]
        like = np.where(sizes > 0, like, share * 7 * DAY)
        weeks_later = (calendar.now + calendar.horizon / 2 * DAY - like) // (7 * DAY)
        any_day = like + weeks_later * 7 * DAY
        return replace(asked, time=np.where(np.isnan(asked.time), any_day, asked.time + like % DAY))

    def _latest(self, asked: Departures, due: Floats) -> Floats:
        """Going backwards slot by slot, the first moment that leaves room for its allowance."""
        slot = SLOT_SECONDS if self.has_clock else DAY
        grain = _MINUTE if self.has_clock else DAY
        furthest = DAY // 2 if self.has_clock else 7 * DAY  # that allowances may differ

        def needed(rows: Ints, time: Floats) -> Floats:
            forecasts = self.predictor.predict(replace(asked.take(rows), time=time))
            seconds: Floats = due[rows] - self.clock.before(
                due[rows], forecasts.quantile(self.level)
            )
            return seconds

        rows = np.arange(len(asked))
        latest = np.empty(len(asked))
        if not len(rows):
            return latest
        at_first = needed(rows, due)
        if (at_first > furthest).any():  # so long a trip leaves under other conditions
            at_first = np.minimum(at_first, needed(rows, due - at_first))
        start = (due - np.maximum(at_first / 4, at_first - furthest)) // slot * slot
        while len(rows):
            at_the_latest = self._whole(due[rows] - needed(rows, start))
            fits: Bools = at_the_latest >= start
            latest[rows] = np.minimum(at_the_latest, start + slot - grain)
            start = np.minimum(start - slot, (at_the_latest + furthest) // slot * slot)[~fits]
            rows = rows[~fits]
        return latest
