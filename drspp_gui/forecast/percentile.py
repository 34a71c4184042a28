"""The rivals to beat: a lane's own percentile, as Excel gives it, and a pivot table of those."""

from dataclasses import dataclass

import numpy as np

from drspp_gui.forecast.forecasts import Forecasts
from drspp_gui.forecast.shapes import LEVELS, MEDIAN, Shapes
from drspp_gui.forecast.trips import Departures, Log
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.runs import Runs
from drspp_gui.model.window import hour_of_the_week

_HOURS = 49  # of weekdays, of weekends, and unknown
_FEWEST_IN_AN_HOUR = 20


@dataclass(frozen=True)
class PlainPercentile:
    """It learns nothing from the rest of the log. An unknown lane gets 0."""

    by_hour: bool = False  # where a lane's hour has trips enough

    def fit(self, log: Log) -> "PlainPercentile":
        return self

    def about(self, past: Log) -> "_Percentiles":
        return _Percentiles(past.only(~past.trips.is_open), self.by_hour)


@dataclass(frozen=True, eq=False)
class _Percentiles:
    past: Log
    by_hour: bool

    def predict(self, asked: Departures, moments: int = 1) -> Forecasts:
        trips = self.past.trips
        if not self.by_hour or moments > 1:
            return _percentiles(trips.series, trips.cost, asked.series[::moments])
        hours = _hours(trips)
        known, sizes = np.unique(hours, return_counts=True)
        wanted = _hours(asked)
        wanted = np.where(
            np.isin(wanted, known[sizes >= _FEWEST_IN_AN_HOUR]), wanted, ~asked.series
        )
        return _percentiles(np.append(hours, ~trips.series), np.tile(trips.cost, 2), wanted)

    def predict_chosen(self) -> Forecasts:
        trips = self.past.trips.take(self.past.trips.is_chosen)
        return _percentiles(trips.series, trips.cost, np.arange(self.past.series_count))


def _hours(trips: Departures) -> Ints:
    hour = hour_of_the_week(trips.time, _HOURS - 1)
    cell: Ints = trips.series * np.int64(_HOURS) + hour
    return cell


def _percentiles(key: Ints, cost: Floats, wanted: Ints) -> Forecasts:
    keys, shape = np.unique(wanted, return_inverse=True)
    order = np.lexsort((cost, key))
    order = order[np.isin(key[order], keys)]
    runs = Runs.of(keys.searchsorted(key[order]), len(keys))
    rank = runs.starts[:, None] + (runs.sizes - 1).clip(min=0)[:, None] * LEVELS
    costs = np.interp(rank, np.arange(len(order) + 1), np.append(cost[order], 0))
    costs *= runs.sizes[:, None] > 0
    offset = costs[:, -1] + 1e-150
    logs = np.log(costs + offset[:, None])
    zeros = np.zeros(len(wanted))
    return Forecasts(
        causes=(),
        shifts=np.empty((len(wanted), 0)),
        centre=logs[shape, MEDIAN],
        offset=offset[shape],
        scale=zeros + 1,
        shapes=Shapes(logs - logs[:, [MEDIAN]]),
        shape=shape,
        few=zeros + 1,
        days_ahead=zeros,
        is_a_route=zeros > 0,
        margin=zeros,
        most=zeros + np.inf,
        trips=zeros + runs.sizes[shape],
        independent_trips=zeros + runs.sizes[shape],
        grain=zeros,
    )
