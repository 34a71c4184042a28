"""How far trips stray from their centres.

    scale = the log's · its group's · that of like costs · its hour's · the series' own factors
    shape = the quantiles of error / scale: the log's, and the series' own as far as it has trips

The scale is a mean of the errors' sizes in which late trips count most. For normal errors it is
their standard deviation.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.pooled.centres import Centres
from drspp_gui.forecast.pooled.effects import Effect, factors, parts
from drspp_gui.forecast.pooled.rungs import Rungs
from drspp_gui.forecast.pooled.weighing import Weighed
from drspp_gui.forecast.shapes import LEVELS, LOG_ODDS, Sample, quantile
from drspp_gui.model.arrays import Floats, Ints

_CLASSES_OF_COST = np.array([0.2, 0.4, 0.6, 0.8])
_ALL_BUT_FREAKS = 0.995
_MORE_THAN_A_FREAK = 1.5  # trips
_LOGISTIC = LOG_ODDS * np.sqrt(3) / np.pi  # the shape that is used where none is known


def _errors(centres: Centres) -> Floats:
    """As they would be if the levels were known."""
    return centres.left.error / centres.few(centres.rungs, centres.weighed.fold)


def _sizes(errors: Floats) -> Floats:
    sizes: Floats = np.maximum(errors, -tuning.EARLY * errors) / (1 + tuning.EARLY)
    return sizes * float(np.sqrt(2 * np.pi))


@dataclass(frozen=True, eq=False)
class SharedSpread:
    scale: float
    largest: float  # size that counts towards a scale
    borders: Floats  # between the classes of cost
    effects: list[Effect]

    @classmethod
    def of(cls, centres: Centres) -> Self:
        weight = centres.weighed.weight
        sizes = _sizes(_errors(centres))
        largest = max(quantile(sizes, weight, _ALL_BUT_FREAKS), tuning.USUAL_VARIATION)
        sizes = np.minimum(sizes, largest)
        scale = float(weight @ sizes + tuning.USUAL_VARIATION) / max(weight.sum(), 1)
        centre = centres.present - centres.left.error
        borders = np.quantile(centre, _CLASSES_OF_COST) if len(centre) else _CLASSES_OF_COST
        rungs = centres.rungs.shared_spread(_class_of(centre, borders))
        effects, _ = factors(rungs, centres.weighed.fold, sizes / scale, weight)
        return cls(scale, largest, borders, effects)

    def at(self, rungs: Rungs, centre: Floats, fold: Ints | int) -> Floats:
        own = rungs.shared_spread(_class_of(centre, self.borders))
        return self.scale * _product(parts(self.effects, own, fold))


def _class_of(centre: Floats, borders: Floats) -> Ints:
    """Rounding must not decide for a centre that is itself a border."""
    return np.digitize(centre + 1e-9, borders)


def _product(effects: list[Floats]) -> Floats:
    product: Floats = np.prod(1 + np.array(effects), axis=0)
    return product


class Spreads:
    """Those of some series, by their own trips and what the log shares."""

    def __init__(self, centres: Centres, shared: SharedSpread) -> None:
        self.shared = shared
        weighed = centres.weighed
        rungs = centres.rungs
        errors = _errors(centres)
        scale = shared.at(rungs, centres.present - centres.left.error, weighed.fold)
        ratios = np.minimum(_sizes(errors), shared.largest) / scale
        of_routes = _of_routes(weighed, ratios)
        start = of_routes[weighed.trips.series]
        # The error of a lane's only day is that of its prior, and shows nothing of its spread.
        weight = weighed.weight * (weighed.days.runs.sizes > 1)[weighed.trips.series]
        self._effects, ratios = factors(rungs.own_spread, weighed.fold, ratios / start, weight)
        self._factor = of_routes * _corrections(weighed, ratios)
        scale *= self._own(rungs, weighed.fold)
        self.scaled_errors = errors / scale

    def _own(self, rungs: Rungs, fold: Ints | int) -> Floats:
        own = _product(parts(self._effects, rungs.own_spread, fold))
        return own * self._factor[rungs.trips.series]

    def scale(self, rungs: Rungs, centre: Floats, fold: int) -> Floats:
        return self.shared.at(rungs, centre, fold) * self._own(rungs, fold)


def _of_routes(weighed: Weighed, ratios: Floats) -> Floats:
    """A route strays less than the legs that the log's scale comes from, so its own soon counts."""
    freedom = (weighed.independent_trips() - 1).clip(min=0) * weighed.is_a_route
    factor: Floats = _mean_ratios(weighed, ratios) ** (freedom / (freedom + tuning.OWN_DOUBT))
    return factor


def _corrections(weighed: Weighed, ratios: Floats) -> Floats:
    """Erratic lanes elsewhere cannot outweigh a steady record, nor steady ones an erratic one."""
    freedom = np.maximum(weighed.independent_trips() - 1, 0.01)
    room = np.exp(tuning.STANDARD_ERRORS_OF_ROOM / np.sqrt(freedom))
    own = _mean_ratios(weighed, ratios)
    factor: Floats = np.clip(1.0, own / room, own * room)
    return factor


def _mean_ratios(weighed: Weighed, ratios: Floats) -> Floats:
    """Never quite 0, and 1 for a series with no trips."""
    return np.where(weighed.log.runs.sizes > 0, weighed.means(ratios, weighed.weight) + 1e-3, 1)


def shared_shape(centres: Centres, spreads: Spreads) -> Floats:
    weighed = centres.weighed
    as_one = np.zeros(len(weighed.y), np.int64)
    sample = Sample.of(as_one, spreads.scaled_errors, weighed.weight, 1)
    trips = weighed.independent_trips().sum(keepdims=True)
    shape: Floats = blended(_LOGISTIC[None], sample, trips, 1)[0]
    return shape


def blended(borrowed: Floats, own: Sample, trips: Floats, doubt: float) -> Floats:
    """For each series: its own quantiles, as far as so many independent trips show them."""
    size = np.maximum(trips, 1e-9)[:, None]
    beyond = size * np.minimum(LEVELS, 1 - LEVELS)
    trust = beyond / (beyond + doubt)
    curves = borrowed + trust * (own.quantiles(LEVELS) - borrowed)
    room = tuning.STANDARD_ERRORS_OF_ROOM * np.sqrt(LEVELS * (1 - LEVELS) / size)
    edge = 1 / (2 * size)  # the level of the quickest trip, below which the trips show nothing
    least = np.where(LEVELS - room > edge, own.quantiles(LEVELS - room), -np.inf)
    most = np.where(room < 1 - LEVELS, own.quantiles(LEVELS + room), np.inf)
    rising: Floats = np.maximum.accumulate(curves.clip(least, most), axis=1)
    return rising


def clearly_shown(own: Sample, trips: Floats) -> Floats:
    """Above the median, each series' quantiles one standard error lower down. So a wait for a ferry
    that many trips have had is not averaged away."""
    levels = LEVELS - np.sqrt(LEVELS * (1 - LEVELS) / np.maximum(trips, 1e-9)[:, None])
    is_shown = (levels > 1 / 2) & ((1 - levels) * trips[:, None] > _MORE_THAN_A_FREAK)
    shown: Floats = np.where(is_shown, own.quantiles(levels), -np.inf)
    return np.maximum.accumulate(shown, axis=1)
