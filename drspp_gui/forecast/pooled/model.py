"""The model, behind the interface of all forecasters.

    ln(cost + offset) = centre + scale · shape

The whole log gives what is shared. Any lane or route then adds what its own trips show.
"""

from dataclasses import dataclass, replace
from typing import Self

from drspp_gui.forecast import tuning
from drspp_gui.forecast.pooled.centres import Centres, SharedCentre
from drspp_gui.forecast.pooled.open_trips import completed
from drspp_gui.forecast.pooled.series import SeriesModel
from drspp_gui.forecast.pooled.spreads import SharedSpread, Spreads, shared_shape
from drspp_gui.forecast.pooled.weighing import Scales, Weighed
from drspp_gui.forecast.trips import Log
from drspp_gui.model.arrays import Floats


class Pooled:
    def fit(self, log: Log) -> "Patterns":
        """A series that always costs 0 says nothing of the others."""
        log = log.only(log.runs.for_each_row(log.runs.total(log.trips.cost) > 0))
        patterns, arrived = Patterns.of(Weighed.of(log.only(~log.trips.is_open)))
        if log.trips.is_open.any():
            patterns, _ = Patterns.of(Weighed.of(completed(log, arrived), is_complete=True))
        return patterns


@dataclass(frozen=True, eq=False)
class Patterns:
    """What all the series of a log share."""

    scales: Scales
    centre: SharedCentre
    spread: SharedSpread
    shape: Floats

    @classmethod
    def of(cls, weighed: Weighed) -> tuple[Self, SeriesModel]:
        """With the model of these very series."""
        centres = Centres(weighed, SharedCentre.of(weighed))
        spreads = Spreads(centres, SharedSpread.of(centres))
        shape = shared_shape(centres, spreads)
        patterns = cls(weighed.scales, centres.shared, spreads.shared, shape)
        return patterns, SeriesModel(centres, spreads, shape, weighed.log)

    def about(self, past: Log) -> SeriesModel:
        is_open = past.trips.is_open
        if not is_open.any():
            return self._model(past, False)
        has_open_trips = past.runs.for_each_row(past.runs.total(is_open) > 0)
        is_drawn = past.is_in_a_sample(tuning.TRIPS_FOR_A_ROUGH_FIT)
        arrived = self._model(past.only(has_open_trips & ~is_open & is_drawn), False)
        return replace(self._model(completed(past, arrived), True), seen=past.only(~is_open))

    def _model(self, log: Log, is_complete: bool) -> SeriesModel:
        centres = Centres(Weighed.of(log, self.scales, is_complete), self.centre)
        return SeriesModel(centres, Spreads(centres, self.spread), self.shape, log)
