"""What each arc usually costs in each hour of the week."""

import numpy as np
from scipy import sparse

from drspp_gui.model.arrays import Floats
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import Window

_HOURS_A_WEEK = 168


class Timetable:
    def __init__(self, problem: Problem) -> None:
        samples = problem.arc_samples.take(problem.arc_samples.is_dated)
        cell = samples.subject, (samples.time // 3600 % _HOURS_A_WEEK).astype(np.int32)
        shape = problem.network.arc_count, _HOURS_A_WEEK
        self._count = sparse.csr_array((np.ones(len(samples.value)), cell), shape)
        self._total = sparse.csr_array((samples.value, cell), shape)

    def means(self, window: Window, shift: float) -> Floats:
        """For trips that reach each arc this many seconds after leaving. NaN without rows."""
        weekly = Window(window.days, window.hours)
        quarters = np.arange(4 * _HOURS_A_WEEK) * 900.0
        share_of_hour = weekly.holds(quarters - shift).reshape(-1, 4).mean(axis=1)
        count = self._count @ share_of_hour
        means: Floats = self._total @ share_of_hour / np.where(count > 0, count, np.nan)
        return means
