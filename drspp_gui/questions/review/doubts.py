"""Signs that the promised times and the real ones are not told in the same way."""

from collections.abc import Iterator

import numpy as np

from drspp_gui.histories.promised import PromisedTrips
from drspp_gui.model.arrays import median_of
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.problem import Problem
from drspp_gui.model.spoken import spoken
from drspp_gui.model.units import is_working_days

_FAR = 8  # times
_FEWEST_ALIKE = 20
_SHORT_FOR_WORKING_DAYS = 0.5
_NEAR_AN_HOUR = 0.25  # hours
_ZONES_APART = range(1, 15)  # hours


def doubts_about(trips: PromisedTrips, problem: Problem) -> Iterator[Finding]:
    arrived = trips.take(trips.has_arrived)
    if not len(arrived):
        return
    usual = median_of(arrived.cost)
    planned = median_of(arrived.planned)
    unit = problem.settings.unit
    are_alike = np.isclose(arrived.cost, arrived.planned).all()
    if are_alike and len(arrived) >= _FEWEST_ALIKE:
        message = (
            "Every trip took exactly its promised time, so plans seem to be read as real times. "
            "Check which columns are read."
        )
        yield Finding.of("warning", Code.PROMISES_READ, message)
    if is_working_days(unit) and 0 < usual < _SHORT_FOR_WORKING_DAYS:
        message = (
            "These trips take only hours, and in working days those at weekends take no time at "
            "all. Set the unit to h or min."
        )
        yield Finding.of("warning", Code.PROMISES_READ, message)
    if usual > 0 and not 1 / _FAR < planned / usual < _FAR:
        message = (
            f"Trips usually take {spoken(usual, unit)}, and are promised {spoken(planned, unit)}. "
            "Check that the right columns are read, and in the same unit."
        )
        yield Finding.of("warning", Code.PROMISES_READ, message)
    late = np.where(np.isnan(arrived.late_start), arrived.late_arrival, arrived.late_start)
    hours = late[~np.isnan(late)] * problem.clock.seconds / 3600
    apart = round(median_of(hours)) if len(hours) else 0
    if abs(apart) in _ZONES_APART and (np.abs(hours - apart) < _NEAR_AN_HOUR).mean() > 1 / 2:
        message = (
            f"Most trips are {abs(apart)} h {'late' if apart > 0 else 'early'}, as if the planned "
            "and the real times were in different zones. If so, set timezone."
        )
        yield Finding.of("warning", Code.PROMISES_READ, message)
