"""What a route has cost in the past: trips observed whole, or its legs replayed together."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.units import seconds_in

_NEAR_SECONDS = 1800
_GAP_QUANTILE = 0.9
_MOST_FILLED = 0.5


@dataclass(frozen=True, eq=False)
class History:
    source: Literal["trips", "replay"]
    totals: Samples  # one for each departure
    filled: Floats  # the share of each total that stands in for a gap

    @cached_property
    def observed(self) -> Floats:
        """The totals that have no gap."""
        observed: Floats = self.totals.value[self.filled == 0]
        return observed

    @property
    def telling(self) -> Floats:
        """Those, if they are most of the history."""
        return self.observed if 2 * len(self.observed) > len(self.filled) else self.totals.value


class Archive:
    """A problem's samples, arranged to give the history of any route."""

    def __init__(self, problem: Problem, network: Network) -> None:
        """`network` has its blank ranges filled in."""
        self.problem = problem
        self.network = network
        self._legs: dict[tuple[int, int], tuple[Floats, Floats]] = {}

    @cached_property
    def trips(self) -> dict[bytes, Samples]:
        """By the sorted arcs of their route."""
        paths = self.problem.paths
        samples = self.problem.path_samples
        samples = replace(samples, subject=paths.first_alike[samples.subject])
        terms = paths.terms
        found = {}
        order = np.argsort(samples.subject, kind="stable")
        subjects, starts = np.unique(samples.subject[order], return_index=True)
        for path, rows in zip(subjects, np.split(order, starts[1:]), strict=False):
            own = slice(*np.searchsorted(terms.path, [path, path + 1]))
            if (terms.weight[own] > 0).all() and not (terms.weight[own] % 1).any():
                arcs = np.repeat(terms.arc[own], terms.weight[own].clip(max=99).astype(int))
                found[np.sort(arcs).tobytes()] = samples.take(rows)
        return found

    def histories(self, walk: Walk) -> Iterator[History]:
        """The better evidence comes first."""
        trips = self.trips.get(np.sort(walk.arcs).tobytes())
        if trips:
            yield History("trips", trips, np.zeros(len(trips.value)))
        replayed = self._replay(walk)
        if replayed:
            yield replayed

    def _leg(self, tail: int, arc: int) -> tuple[Floats, Floats]:
        """Times in order, and costs. Of several at one time, the dearest comes first."""
        if (tail, arc) not in self._legs:
            samples = self.problem.arc_samples
            own = samples.take(np.flatnonzero(samples.subject == arc))
            own = own.take(own.is_dated)
            is_this_way = own.direction != (-1 if self.network.tail[arc] == tail else 1)
            own = own.take(is_this_way) if is_this_way.any() else own
            order = np.lexsort((-own.value, own.time))
            self._legs[tail, arc] = own.time[order], own.value[order]
        return self._legs[tail, arc]

    def _replay(self, walk: Walk) -> History | None:
        if not self.problem.has_timestamps:
            return None
        legs = list(map(self._leg, walk.nodes.tolist(), walk.arcs.tolist()))
        is_logged = np.array([len(time) > 0 for time, _ in legs], bool)
        if not is_logged.any():
            return None
        legs = list(itertools.compress(legs, is_logged))
        unlogged = walk.arcs[~is_logged]
        usual = np.array([np.median(cost) for _, cost in legs])
        departures, costs = _side_by_side(legs, usual * seconds_in(self.problem.settings.unit))

        # A log may well fail just when things go wrong, so a gap is taken for a bad leg.
        is_gap = np.isnan(costs)
        slowdown = np.nansum(costs, axis=0) / np.maximum(usual @ ~is_gap, 1e-300)
        high = np.array([np.quantile(cost, _GAP_QUANTILE) for _, cost in legs])
        stand_in = np.maximum(high[:, None], usual[:, None] * slowdown)
        most = self.network.support_max
        network = self.network
        stated = network.as_stated().support_max[walk.arcs[is_logged], None]
        gaps = (np.minimum(stand_in, stated) * is_gap).sum(axis=0)
        totals = np.nansum(costs, axis=0) + gaps + most[unlogged].sum()
        gaps += most[unlogged][(most > network.support_min)[unlogged]].sum()
        filled = gaps / np.maximum(totals, 1e-300)
        if filled.mean() > _MOST_FILLED:
            return None
        series = Samples.generated(np.zeros(len(totals), np.int64), totals)
        return History("replay", replace(series, time=departures), filled)


def _nearest(times: Floats, wanted: Floats) -> Ints:
    after = np.searchsorted(times, wanted).clip(max=len(times) - 1)
    before = np.searchsorted(times, times[(after - 1).clip(0)])
    return np.where(np.abs(times[before] - wanted) < np.abs(times[after] - wanted), before, after)


def _side_by_side(legs: list[tuple[Floats, Floats]], seconds: Floats) -> tuple[Floats, Floats]:
    """The departures, and what each leg cost on each of them: NaN where it was not observed.

    Sensors stamp all legs alike. A vehicle stamps each leg as it gets there.
    """
    first = legs[0][0]
    reached = np.cumsum(seconds) - seconds
    in_step = [np.isin(time, first).sum() > min(len(time), len(first)) / 2 for time, _ in legs]
    lags = np.where(in_step, 0, reached)
    slack = np.where(in_step, 0, _NEAR_SECONDS + reached / 2)
    departures = first
    for (time, _), lag, near in zip(legs[1:], lags[1:], slack[1:], strict=True):
        is_new = np.abs(departures[_nearest(departures, time - lag)] - (time - lag)) > near
        departures = np.sort(np.append(departures, time[is_new] - lag))
    costs = np.full((len(legs), len(departures)), np.nan)
    repeat = np.arange(len(departures)) - np.searchsorted(departures, departures)
    for row, (time, cost) in enumerate(legs):
        at = _nearest(time, departures + lags[row])
        again = (at + repeat).clip(max=len(time) - 1)  # rows with one stamp pair off by rank
        at = np.where(time[again] == time[at], again, at)
        is_near = np.abs(time[at] - departures - lags[row]) <= slack[row]
        costs[row, is_near] = cost[at[is_near]]
    return departures, costs
