"""The rival to beat: each series' own percentile, as Excel gives it."""

from dataclasses import dataclass

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import LEVELS, Forecasts, one_for_each
from drspp_gui.forecast.trips import Departures, Trips
from drspp_gui.model.arrays import no_floats


class PlainPercentile:
    """It learns nothing from the rest of the log."""

    def fit(self, log: Trips) -> "PlainPercentile":
        return self

    def about(self, past: Trips) -> "_Percentiles":
        return _Percentiles(past)


@dataclass(frozen=True, eq=False)
class _Percentiles:
    past: Trips

    def predict(self, asked: Departures) -> Forecasts:
        costs = self.past.runs.split(self.past.cost - self.past.reserve)
        quantiles = [np.quantile(costs[series], LEVELS) for series in asked.series.tolist()]
        curves = np.reshape(quantiles, (-1, len(LEVELS)))
        offset = tuning.ROOM_FOR_ZEROS * curves[:, -1] + 1e-300
        count = len(offset)
        return Forecasts(
            base=np.log(curves + offset[:, None]),
            ceiling=np.full(curves.shape, 700.0),
            offset=offset,
            standard_margin=np.full(count, tuning.DRIFT_OF_SEASONS),
            untried_margin=np.full(count, -tuning.DRIFT_OF_SEASONS),
            kind=np.zeros(count, np.int64),
            coarse_costs=one_for_each([no_floats()] * count),
            independent_size=self.past.runs.sizes[asked.series].astype(float),
        )
