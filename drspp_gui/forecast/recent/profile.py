"""Histories in summary: the present level, the spread and the shape of each, on the log scale."""

import itertools
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from drspp_gui.forecast import tuning
from drspp_gui.forecast.changes import latest_changes
from drspp_gui.forecast.forecasts import LEVELS, at_level, one_for_each
from drspp_gui.forecast.recent.table import Table, offsets
from drspp_gui.forecast.rolling import fading, half_lives
from drspp_gui.forecast.shrinking import likeness_within_days
from drspp_gui.model.arrays import Bools, Floats, is_new, no_floats
from drspp_gui.model.origin import Columnar
from drspp_gui.model.runs import Runs


@dataclass(frozen=True, eq=False)
class Profiles(Columnar):
    """One entry for each route."""

    offset: Floats  # added to every cost before its log is taken
    median: Floats
    above_median: Floats  # a row of the quantiles at LEVELS, less the median
    spread: Floats  # the mean excess over the median, of the half that lies above it
    spread_of_days: Floats  # the standard deviation of what a whole day's trips share
    size: Floats  # the effective number of trips, after fading
    independent_size: Floats  # the same, after allowing for the likeness of a day's trips
    coarse_costs: NDArray[Any]

    @classmethod
    def of(cls, trips: Table) -> Self:
        routes = trips.routes
        days = Runs.of(trips.days.route, len(routes.sizes))
        offset = offsets(routes, trips.cost)
        level = np.log(trips.cost + routes.for_each_row(offset))
        daily_weight = trips.daily_total(trips.weight)
        rise, faded = _to_the_present(trips, days, level, daily_weight)
        if rise.any():
            level += rise[trips.day]
        faded /= days.for_each_row(days.total(daily_weight * faded))
        weight = trips.weight * faded[trips.day]  # which adds up to 1 for each route
        of_single_trips = routes.total(weight**2)
        of_whole_days = days.total((daily_weight * faded) ** 2)
        size = np.maximum(routes.total(trips.seen * weight) / of_single_trips, 1)

        quantiles = _quantiles(routes, level, weight, has_moved=days.total(rise != 0) > 0)
        median = quantiles[:, len(LEVELS) // 2]
        spread = 2 * routes.total(np.maximum(level - routes.for_each_row(median), 0) * weight)

        # A few incidents must not pass for whole days that differ.
        low, high = (routes.for_each_row(at_level(quantiles, end)) for end in (0.05, 0.95))
        tamed = np.minimum(np.maximum(level, low), high)
        deviation = tamed - routes.for_each_row(routes.total(tamed * weight))
        weighted = weight * deviation
        variance = routes.total(weighted * deviation)

        pair_weight = of_whole_days - of_single_trips
        pair_products = days.total(trips.daily_total(weighted) ** 2) - routes.total(weighted**2)
        has_pairs = (pair_weight > 1e-9 * of_single_trips) & (variance > 0)
        correlation = pair_products / np.where(has_pairs, pair_weight * variance, np.inf)
        likeness = likeness_within_days(correlation, size, np.maximum(1 / of_whole_days, 1))
        return cls(
            offset=offset,
            median=median,
            above_median=quantiles - median[:, None],
            spread=spread,
            spread_of_days=np.sqrt(variance * likeness),
            size=size,
            independent_size=size / (1 + np.maximum(size * of_whole_days - 1, 0) * likeness),
            coarse_costs=one_for_each(list(map(_coarse_costs, routes.split(trips.cost)))),
        )


def _to_the_present(
    trips: Table, of_routes: Runs, level: Floats, daily_weight: Floats
) -> tuple[Floats, Floats]:
    """For each day, the change of level since, and the share of its weight that has not faded."""
    days = trips.days
    daily_level = trips.daily_total(level * trips.weight) / daily_weight
    changes = latest_changes(days.route, days.date, daily_level, len(of_routes.sizes))
    rise = changes.rise_since(days.route, days.date) * days.is_dated
    age = (changes.last_day[days.route] - days.date) * days.is_dated
    return rise, fading(age, half_lives(of_routes, age, daily_weight))


def _quantiles(routes: Runs, level: Floats, weight: Floats, has_moved: Bools) -> Floats:
    """A route's levels are in order already, unless some of them have moved."""
    level = level.copy()
    weight = weight.copy()
    for own in itertools.compress(routes.slices, has_moved):
        order = level[own].argsort()
        level[own] = level[own][order]
        weight[own] = weight[own][order]
    # Equal trips share their weight, or else it would matter which of them comes first.
    is_first = is_new(level)
    is_first[routes.starts] = True
    if not is_first.all():
        equals = Runs(np.diff(np.flatnonzero(is_first), append=len(level)))
        weight = equals.for_each_row(equals.total(weight) / equals.sizes)
    quantiles = np.empty((len(routes.sizes), len(LEVELS)))
    for route, own in enumerate(routes.slices):
        quantiles[route] = np.interp(LEVELS, weight[own].cumsum() - weight[own] / 2, level[own])
    return quantiles


def _coarse_costs(in_order: Floats) -> Floats:
    """The few values that these costs take, such as whole days; or else none."""
    values = in_order[is_new(in_order)]
    if not 1 < len(values) <= len(in_order) / tuning.TRIPS_FOR_EACH_COARSE_COST:
        return no_floats()
    is_coarse = (values[1:] - values[:-1]).min() >= tuning.COARSE_STEP * in_order.mean()
    return values if is_coarse else no_floats()
