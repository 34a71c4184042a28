"""How the time between two moments becomes a cost. Moments are seconds since 1970."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Floats
from drspp_gui.model.units import is_working_days, seconds_in
from drspp_gui.model.window import DAY

_MONDAY = np.datetime64("1970-01-05")
_A_MOMENT = 1e-5  # of a day


@dataclass(frozen=True)
class Clock:
    """In working days it stands still on weekends and holidays."""

    unit: str = ""
    holidays: tuple[int, ...] = ()  # as days since 1970

    @property
    def has_days_off(self) -> bool:
        return is_working_days(self.unit)

    @property
    def seconds(self) -> float:
        """That pass in one unit, on average. 0 if costs are no times."""
        return DAY * 7 / 5 if self.has_days_off else seconds_in(self.unit)

    def between(self, start: Floats, end: Floats | float) -> Floats:
        """NaN if costs are no times."""
        if self.has_days_off:
            return self._worked_by(np.asarray(end, float)) - self._worked_by(start)
        return (end - start) / (self.seconds or np.nan)

    def after(self, start: Floats, cost: Floats) -> Floats:
        if self.has_days_off:
            return self._moment_of(self._worked_by(start) + cost)
        return start + cost * self.seconds

    def before(self, end: Floats, cost: Floats | float) -> Floats:
        """What is due on a day off has to be there on the working day before."""
        if not self.has_days_off:
            return end - cost * (self.seconds or np.nan)
        is_off = ~np.is_busday(_dates(end), busdaycal=self._calendar)
        return self._moment_of(self._worked_by(end) - _A_MOMENT * is_off - cost)

    @cached_property
    def _calendar(self) -> np.busdaycalendar:
        return np.busdaycalendar(holidays=np.array(self.holidays, "datetime64[D]"))

    def __reduce__(self) -> tuple[type["Clock"], tuple[object, ...]]:
        """numpy's calendar cannot be copied."""
        return Clock, (self.unit, self.holidays)

    @cached_property
    def _first_day(self) -> np.datetime64:
        return np.busday_offset(_MONDAY, 0, "forward", busdaycal=self._calendar)

    def _worked_by(self, time: Floats) -> Floats:
        dates = _dates(time)
        whole = np.busday_count(self._first_day, dates, busdaycal=self._calendar)
        worked: Floats = whole + time % DAY / DAY * np.is_busday(dates, busdaycal=self._calendar)
        return worked

    def _moment_of(self, worked: Floats) -> Floats:
        whole = np.floor(np.nan_to_num(worked) + 1e-9).astype(np.int64)
        dates = np.busday_offset(self._first_day, whole, busdaycal=self._calendar)
        moment: Floats = np.round((dates.astype(np.int64) + worked - whole) * DAY, 3)
        return moment


def _dates(time: Floats) -> NDArray[np.datetime64]:
    return np.floor(np.nan_to_num(time) / DAY).astype("datetime64[D]")
