"""An allowance as a short sum that a planner can say aloud."""

from collections.abc import Sequence

import numpy as np

from drspp_gui.forecast.forecasts import Cause, Forecasts
from drspp_gui.model.result import Step
from drspp_gui.planning import tuning


def steps_of(
    forecasts: Forecasts, level: float, usual: Sequence[float] | None = None
) -> list[list[Step]]:
    """For each forecast. They start from `usual`, if a route's history has said what that is."""
    amounts = forecasts.steps(level)
    if usual is not None:
        amounts[Cause.OTHERS] = amounts[Cause.OTHERS] + amounts[Cause.USUAL] - usual
        amounts[Cause.USUAL] = np.array(usual)
    table = np.column_stack(list(amounts.values()))
    is_slight = np.abs(table) <= tuning.SLIGHTEST_STEP * table.sum(axis=1, keepdims=True)
    names = [str(cause) for cause in amounts]
    spread = names.index(Cause.SPREAD)
    is_slight[:, [0, spread]] = False
    table[:, spread] += (table * is_slight).sum(axis=1)
    return [
        [Step(name, amount) for name, amount, slight in zip(names, *own, strict=True) if not slight]
        for own in zip(table.tolist(), is_slight.tolist(), strict=True)
    ]
