"""Forecasts for some series: for single departures, and for trips like the chosen ones."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import Cause, Forecasts
from drspp_gui.forecast.pooled.centres import Centres
from drspp_gui.forecast.pooled.coarseness import Coarseness
from drspp_gui.forecast.pooled.effects import NO_FOLD
from drspp_gui.forecast.pooled.spreads import Spreads, blended, clearly_shown
from drspp_gui.forecast.pooled.weighing import Weighed
from drspp_gui.forecast.shapes import MEDIAN, Sample, Shapes, mixed
from drspp_gui.forecast.trips import UNKNOWN, Departures, Log
from drspp_gui.model.arrays import Bools, Floats, Ints, no_floats
from drspp_gui.model.runs import Runs
from drspp_gui.model.window import DAY

_MOMENTS = 16  # that stand for all of a series' chosen trips


class Average(NamedTuple):
    """One entry for each series."""

    mean: Floats
    variance: Floats  # of one trip, as a share of the mean squared
    other_trips: Floats  # the independent ones that it rests on, beside the chosen ones


@dataclass(frozen=True, eq=False)
class SeriesModel:
    centres: Centres
    spreads: Spreads
    shared_shape: Floats
    seen: Log  # the trips that have arrived

    @property
    def _weighed(self) -> Weighed:
        return self.centres.weighed

    def predict(self, asked: Departures, moments: int = 1) -> Forecasts:
        parts = self.centres.parts(self.centres.rungs_of(asked))
        forecasts = self._at(asked, np.sum(list(parts.values()), axis=0), asked.time)
        has_trips = self.seen.runs.sizes[asked.series] > 0
        beside_its_trips = {
            cause: (parts[cause] - usual[asked.series]) * (has_trips | (cause == Cause.CLOCK))
            for cause, usual in self._usual_parts.items()
        }
        shifts = np.column_stack([*beside_its_trips.values(), forecasts.shifts])
        forecasts = replace(forecasts, causes=(*beside_its_trips, *forecasts.causes), shifts=shifts)
        if moments > 1:
            forecasts = _mixture(forecasts, moments)
        return self._from_the_usual(forecasts, asked.series[::moments], is_of_the_chosen=False)

    def predict_chosen(self) -> Forecasts:
        weighed = self._weighed
        log = weighed.log
        rows = self._typical_chosen()
        halfway = np.full(len(rows), log.calendar.now + log.calendar.horizon / 2 * DAY)
        moments = self._at(log.trips.take(rows), self._own_centres[rows], halfway)
        forecasts = _mixture(moments, _MOMENTS)

        is_chosen = log.trips.is_chosen
        series = log.trips.series[is_chosen]
        present = forecasts.centre - forecasts.shifts.sum(axis=1)
        above = self.centres.present[is_chosen] - present[series]
        own = Sample.of(series, above, weighed.weight[is_chosen], log.series_count)
        trips = weighed.independent_trips(is_chosen)
        few = forecasts.few[:, None]  # which is a doubt about the model, and not about the trips
        curves = blended(few * forecasts.shapes.table, own, trips, tuning.OWN_DOUBT)
        curves = np.maximum(curves, clearly_shown(own, trips))
        median = curves[:, [MEDIAN]]
        curves = median + (curves - median) / few
        forecasts = replace(_with_curves(forecasts, curves), independent_trips=trips)
        return self._from_the_usual(forecasts, np.arange(log.series_count), is_of_the_chosen=True)

    def average_of_the_chosen(self) -> Average:
        """By all the series' trips, each moved to the hours and groups of the chosen ones."""
        weighed = self._weighed
        weight = weighed.weight
        of_the_chosen = weight * weighed.trips.is_chosen
        centres = np.exp(self._own_centres)
        ratio = weighed.means(np.exp(self.centres.present), weight) / weighed.means(centres, weight)
        mean = ratio * weighed.means(centres, of_the_chosen) - weighed.offset
        scales = self.spreads.scale(self.centres.rungs, self._own_centres, NO_FOLD)
        variance = np.expm1(weighed.means(scales**2, of_the_chosen).clip(max=2))
        others = weighed.independent_trips(~weighed.trips.is_chosen)
        return Average(mean.clip(min=0), variance, others)

    def _at(self, asked: Departures, centre: Floats, time: Floats) -> Forecasts:
        """`time` is when the trips will be made, and `asked` says at what hours."""
        series = asked.series
        rungs = self.centres.rungs_of(asked)
        scale = self.spreads.scale(rungs, centre, NO_FOLD)
        shapes, medians = self._shapes
        day = np.nan_to_num(np.floor(time / DAY))
        rise = self.centres.changes.rise_until(series, day)
        beyond_all_trips = (centre + rise - self._dearest_centre[series]).clip(min=0)
        return Forecasts(
            causes=(Cause.RISE,),
            shifts=rise[:, None],
            centre=centre + rise + scale * medians[series],
            offset=self._weighed.offset[series],
            scale=scale,
            shapes=shapes,
            shape=series,
            few=self.centres.few(rungs, NO_FOLD),
            days_ahead=day - self.seen.calendar.now // DAY,
            is_a_route=asked.ends[:, 0] == UNKNOWN,
            margin=np.zeros(len(asked)),
            most=self._most[series] * np.exp(beyond_all_trips.clip(max=100)),
            trips=self.seen.runs.sizes[series].astype(float),
            independent_trips=self._independent_trips[series],
            grain=self._coarseness.grain[series],
        )

    @cached_property
    def _shapes(self) -> tuple[Shapes, Floats]:
        """Each series' shape about its median, and that median."""
        weighed = self._weighed
        errors = self.spreads.scaled_errors
        own = Sample.of(weighed.trips.series, errors, weighed.weight, weighed.log.series_count)
        freedom = self._independent_trips - 1
        curves = blended(self.shared_shape, own, freedom, tuning.SPREAD_DOUBT)
        return Shapes(curves - curves[:, [MEDIAN]]), curves[:, MEDIAN]

    @cached_property
    def _independent_trips(self) -> Floats:
        return self._weighed.independent_trips()

    @cached_property
    def _own_centres(self) -> Floats:
        return self.centres.present - self.centres.left.rest

    @cached_property
    def _dearest_centre(self) -> Floats:
        return self._weighed.log.runs.reduced(np.maximum, self._own_centres)

    @cached_property
    def _usual_parts(self) -> dict[str, Floats]:
        """For each series, the mean over its trips of each part but its level."""
        parts = self.centres.parts(self.centres.rungs)
        del parts[Cause.USUAL]
        ones = np.ones(len(self._weighed.y))
        return {cause: self._weighed.means(part, ones) for cause, part in parts.items()}

    @cached_property
    def _most(self) -> Floats:
        """A little above the slowest trip. Costs that take few values get none never seen."""
        runs = self.seen.runs
        log = self._weighed.log
        slowest = runs.reduced(np.maximum, self.seen.trips.cost)
        if log.trips.is_open.any():
            so_far = (log.calendar.now - log.trips.time) / log.calendar.seconds
            is_sure = log.trips.is_open & (log.trips.weight > 1 / 2)
            slowest = np.maximum(slowest, log.runs.reduced(np.fmax, so_far * is_sure))
        room = np.where(self._coarseness.has_few_values, 1, tuning.MOST_OVER_THE_SLOWEST)
        return np.where(runs.sizes > 0, room * slowest, np.inf)

    @cached_property
    def _sorted_costs(self) -> Floats:
        return _sorted_costs_of(self.seen)

    @cached_property
    def _coarseness(self) -> Coarseness:
        return Coarseness.of(self._sorted_costs, self.seen.runs)

    def _typical_chosen(self) -> Ints:
        """For each series, the rows at evenly spaced quantiles of its chosen trips' centres."""
        weighed = self._weighed
        trips = weighed.trips
        rows = np.flatnonzero(trips.is_chosen)
        runs = Runs.of(trips.series[rows], weighed.log.series_count)
        rows = rows[runs.order(trips.time[rows], kind="stable")]
        # Equal centres stay in order of time, without the slowness of a stable sort.
        tie_break = runs.places / runs.for_each_row(runs.sizes) * 1e-8
        rows = rows[runs.order(self._own_centres[rows].round(7) + tie_break)]
        weight = weighed.weight[rows]
        so_far = (weight / runs.for_each_row(runs.total(weight))).cumsum()
        wanted = (np.arange(len(runs.sizes) * _MOMENTS) + 0.5 - 1e-6) / _MOMENTS
        typical: Ints = rows[so_far.searchsorted(wanted)]
        return typical

    def _from_the_usual(
        self, forecasts: Forecasts, series: Ints, is_of_the_chosen: bool
    ) -> Forecasts:
        """The shifts that are missing, between the median of the past trips and the centre."""
        weighed = self._weighed
        trips = weighed.trips
        counts: Bools = trips.is_chosen | (not is_of_the_chosen)
        seen = self.seen.only(self.seen.trips.is_chosen) if is_of_the_chosen else self.seen
        is_whole = len(seen.trips) == len(self.seen.trips)
        costs = self._sorted_costs if is_whole else _sorted_costs_of(seen)
        usual = np.log(seen.runs.medians(costs) + weighed.offset)
        of_arrived = weighed.means(weighed.y, counts & ~trips.is_open)
        of_all = weighed.means(weighed.y, counts)
        lately = weighed.means(self.centres.present, weighed.weight * counts) - of_all
        under_way = (of_all - of_arrived)[series]
        rest = forecasts.centre - usual[series] - under_way - forecasts.shifts.sum(axis=1)
        # On a thin lane, a freak trip would make two vast steps that cancel.
        lately = lately[series].clip(np.minimum(rest, 0), np.maximum(rest, 0))
        missing = np.column_stack([under_way, lately, rest - lately])
        missing *= (seen.runs.sizes > 0)[series, None]
        return replace(
            forecasts,
            causes=(*forecasts.causes, Cause.UNDER_WAY, Cause.LATELY, Cause.OTHERS),
            shifts=np.hstack([forecasts.shifts, missing]),
        )


def _sorted_costs_of(log: Log) -> Floats:
    """Series after series."""
    return np.concatenate([no_floats(), *map(np.sort, log.runs.split(log.trips.cost))])


def _mixture(forecasts: Forecasts, moments: int) -> Forecasts:
    """Every so many in a row become one."""

    def mean(values: Floats) -> Floats:
        means: Floats = values.reshape(-1, moments, *values.shape[1:]).mean(axis=1)
        return means

    centre = mean(forecasts.centre)
    curves = forecasts.scale[:, None] * forecasts.shapes.table[forecasts.shape]
    curves += (forecasts.centre - centre.repeat(moments))[:, None]
    first = replace(
        forecasts.take(np.arange(0, len(forecasts), moments)),
        centre=centre,
        shifts=mean(forecasts.shifts),
        most=mean(forecasts.most),
    )
    return _with_curves(first, mixed(curves, moments))


def _with_curves(forecasts: Forecasts, curves: Floats) -> Forecasts:
    """Each curve is measured from its forecast's centre."""
    return replace(
        forecasts,
        centre=forecasts.centre + curves[:, MEDIAN],
        scale=np.ones(len(curves)),
        shapes=Shapes(curves - curves[:, [MEDIAN]]),
        shape=np.arange(len(curves)),
    )
