"""Trips that are still under way. Without them, the latest arrivals would be only the quick ones.

Each is given a cost from the part of its forecast that lies beyond what it has lasted. But an
arrival may also never have been noted. So a trip that is long overdue counts only if its lane seems
to be held up, and the commoner lost arrivals are, the less any late one counts.
"""

from dataclasses import replace

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import CHANCE_STEPS
from drspp_gui.forecast.interface import Predictor
from drspp_gui.forecast.trips import Log
from drspp_gui.model.arrays import GOLDEN


def completed(log: Log, arrived: Predictor) -> Log:
    trips = log.trips
    rows = np.flatnonzero(trips.is_open)
    rows = rows[np.lexsort((trips.series[rows], trips.time[rows]))]
    so_far = trips.cost[rows]
    forecasts = replace(arrived.predict(trips.take(rows)), most=np.full(len(rows), np.inf))
    still_out = 1 - forecasts.chance(so_far)
    is_overdue = (still_out < 1.5 / CHANCE_STEPS) | log.is_left_behind[rows]
    is_held_up = is_overdue & log.may_be_held_up[rows]
    is_lost = is_overdue & ~is_held_up
    lost_share = is_lost.sum() / len(trips)

    draw = (np.arange(len(rows)) * GOLDEN + 0.5) % 1
    cost = trips.cost.copy()
    longest = tuning.LONGEST_HOLD_UP * trips.cost.max()  # a forecast from a few arrivals is wild
    cost[rows] = np.clip(forecasts.quantile(1 - still_out * draw), so_far, longest)
    weight = trips.weight.copy()
    weight[rows] *= np.where(is_held_up, 1, still_out / (still_out + lost_share) * ~is_lost)
    return replace(log, trips=replace(trips, cost=cost, weight=weight)).only(weight > 0)
