"""Samples that the stated ranges rule out."""

from dataclasses import replace

import numpy as np

from drspp_gui.model.arrays import Floats, lies_outside
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import figure
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem


def checked_samples(problem: Problem, log: FindingLog) -> Problem:
    """Report and drop the samples that lie outside a range that the input states."""

    def within(samples: Samples, least: Floats, greatest: Floats) -> Samples:
        if not (least > 0).any() and np.isinf(greatest).all() and not (samples.value < 0).any():
            return samples
        low, high = samples.extremes(len(least))
        if not (lies_outside(low, least, greatest) | lies_outside(high, least, greatest)).any():
            return samples
        low = least[samples.subject]
        high = greatest[samples.subject]
        outside = lies_outside(samples.value, low, high)

        def message(index: int) -> str:
            below = samples.value[index] < low[index]
            limit = f"below {figure(low[index])}" if below else f"above {figure(high[index])}"
            return (
                f"The sample {figure(samples.value[index])} is {limit}, the "
                f"{'least' if below else 'most'} that Arcs allows. Correct it, or widen the arc."
            )

        log.add_alike("error", Code.OUTSIDE_RANGE, np.flatnonzero(outside), samples.place, message)
        return samples.take(~outside)

    stated = problem.network.as_stated()
    return replace(
        problem,
        arc_samples=within(problem.arc_samples, stated.support_min, stated.support_max),
        path_samples=within(problem.path_samples, *problem.paths.support(stated)),
    )
