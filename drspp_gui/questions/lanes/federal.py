"""The reliability ratios of 23 CFR 490.511 and 490.611.

A segment's times are averaged by quarter of an hour, to the nearest second. Then, in each period,

    LOTTR = 80th percentile / 50th,    TTTR = 95th percentile / 50th,

to the nearest hundredth. The worst period counts. LOTTR leaves out the night.
"""

import math

import numpy as np

from drspp_gui.histories.differences import nearest_rank
from drspp_gui.histories.groups import NIGHT, PERIODS, period_of
from drspp_gui.model.arrays import Floats, Ints, places_among, total_by
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.units import SECONDS_IN, known_unit
from drspp_gui.model.window import DATE_ONLY
from drspp_gui.questions.lanes.answer import Federal, FederalPeriod

_QUARTER = 900  # seconds


def federal_ratios(samples: Samples, rows: Ints, problem: Problem) -> Federal | None:
    """None unless the costs may be times, and the rows tell their weekday and their hour."""
    unit = problem.settings.unit
    seconds = SECONDS_IN.get(known_unit(unit) or "")
    rows = rows[samples.is_dated[rows] & (samples.when[rows] != DATE_ONLY)]
    if not len(rows) or problem.unclear_dates or (unit and not seconds):
        return None
    quarters, quarter = places_among(np.floor(samples.time[rows] / _QUARTER))
    times = total_by(quarter, samples.value[rows]) / np.bincount(quarter)
    if seconds:
        times = np.floor(times * seconds + 0.5)
    period = period_of(quarters * _QUARTER)
    numbers = np.flatnonzero(np.bincount(period)).tolist()
    periods = [_of_period(number, times[period == number]) for number in numbers]
    return Federal(
        lottr=max((each.lottr for each in periods if each.lottr is not None), default=None),
        tttr=max((each.tttr for each in periods if each.tttr is not None), default=None),
        periods=periods,
    )


def _of_period(number: int, times: Floats) -> FederalPeriod:
    in_order = np.sort(times)
    normal = nearest_rank(in_order, 50)

    def ratio(percent: int) -> float | None:
        if normal <= 0:
            return None
        return math.floor(100 * nearest_rank(in_order, percent) / normal + 0.5) / 100

    lottr = None if number == NIGHT else ratio(80)
    return FederalPeriod(PERIODS[number], len(times), lottr, ratio(95))
