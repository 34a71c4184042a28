"""The arcs and paths whose bounds come from a dated log: those with dated rows and a blank max."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from drspp_gui.evidence.logged import Logged
from drspp_gui.evidence.tuning import PREDICTED_SHARE
from drspp_gui.forecast.pooled.averages import Averages, Factors
from drspp_gui.forecast.pooled.days import Days
from drspp_gui.forecast.tuning import DOUBT, MOST_OVER_THE_SLOWEST, TRIPS_FOR_A_ROUGH_FIT
from drspp_gui.histories.ledger import Lane
from drspp_gui.histories.street_times import StreetTimes
from drspp_gui.histories.typical_routes import typical_routes
from drspp_gui.model.arrays import Bools, Floats, Ints, total_by
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.planning import tuning
from drspp_gui.planning.models import LogModel


@dataclass(frozen=True, eq=False)
class ArcForecasts:
    """Series are numbered as every arc, and then every path."""

    bounds: Logged
    daily: Days  # of all dated series, also those with a stated max
    averages: Averages
    factors: Factors

    @classmethod
    def of(
        cls, problem: Problem, model: LogModel, factors: Factors | None, streets: StreetTimes | None
    ) -> Self | None:
        """None without dated rows. The `factors` are calibrated, unless they are given.

        On a street map, that is done on stretches that vehicles really drove.
        """
        arcs = problem.network.arc_count
        count = arcs + len(problem.paths)
        samples = problem.arc_samples.followed_by(problem.path_samples, arcs)
        is_dated = samples.take(samples.is_dated).counts(count) > 0
        if not is_dated.any():
            return None
        from scipy.special import ndtri  # slow to import, and workbooks can do without

        dated = samples.about(is_dated)
        time = dated.time if dated.is_dated.all() else np.where(dated.is_dated, dated.time, np.nan)
        daily = Days.of(dated.subject, time, dated.value, count)
        calendar = model.ledger.calendar
        has_blank_max = problem.network.max_inferred
        has_blank_max = np.append(
            has_blank_max, problem.paths.touching(has_blank_max) & problem.paths.only_adds
        )
        is_logged = is_dated & has_blank_max & (problem.settings.bounds == "tight")
        least, greatest = samples.extremes(count)
        is_logged &= (greatest > least).any()  # or nothing shows how much costs vary
        uncancelled = streets.uncancelled if streets else 1
        if factors is None:
            walks = (streets.walks if streets else []) or typical_routes(problem)
            trips = np.flatnonzero(is_dated[arcs:]) + arcs
            routes = [*(walk.arcs for walk in walks), *trips[:, None]]
            factors = Factors.of(daily, calendar, routes, uncancelled)

        found = _leaning_on(model, Averages.of(daily, calendar), problem, dated)
        z = max(float(ndtri(problem.settings.confidence)), 0)
        margin = 1 + factors.of_series(found.variance) * z * found.error(uncancelled)
        few_trips = np.maximum(DOUBT / (found.trips + 1), 1)
        ceiling = np.fmax(greatest, found.mean) * MOST_OVER_THE_SLOWEST * few_trips
        margin = np.minimum(margin, ceiling / np.maximum(found.mean, 1e-300)).clip(min=1)
        low, high = _with_trips_and_legs_agreed(
            problem, is_logged, found.recent_trips, found.mean / margin, found.mean * margin
        )
        if streets:
            doubt = tuning.DRIVES_OF_DOUBT / (tuning.DRIVES_OF_DOUBT + samples.counts(count)[:arcs])
            high[:arcs] += doubt * np.maximum(streets.most - high[:arcs], 0)
        tail = np.exp(ndtri(PREDICTED_SHARE) * np.sqrt(np.log1p(found.variance)))
        most = np.maximum(
            found.mean * np.maximum(tail, margin), np.where(np.isfinite(high), high, 0)
        )
        bounds = Logged(is_logged, found.mean, low, high, most, found.trips)
        return cls(bounds, daily, found, factors)

    def days_of(self, series: Ints) -> int:
        return len(np.unique(self.daily.day[np.isin(self.daily.series, series)]))


def _leaning_on(model: LogModel, averages: Averages, selected: Problem, rows: Samples) -> Averages:
    """The series with few trips borrow from their other hours, and from the rest of the log."""
    thin = averages.thin
    if not len(thin):
        return averages
    is_backwards = total_by(rows.subject, rows.direction < 0)[thin] > 0
    past = model.ledger.lanes(list(map(Lane, thin.tolist(), is_backwards.tolist())), selected)
    past = past.only(past.trips.is_chosen | past.is_in_a_sample(TRIPS_FOR_A_ROUGH_FIT))
    return averages.leaning_on(model.patterns.about(past), thin)


def _with_trips_and_legs_agreed(
    problem: Problem, is_logged: Bools, recent_trips: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """Where a path and all its legs are logged, the more recent and plentiful evidence decides."""
    arcs = problem.network.arc_count
    terms = problem.paths.terms
    of_legs = np.full(len(problem.paths), np.inf)
    np.minimum.at(of_legs, terms.path, np.where(is_logged[terms.arc], recent_trips[terms.arc], 0))
    has_both = is_logged[arcs:] & (of_legs > 0)
    is_outweighed = has_both & (recent_trips[arcs:] < of_legs)

    sum_of_legs = total_by(terms.path, terms.weight * high[terms.arc], len(of_legs))
    shortfall = np.where(
        has_both & ~is_outweighed, high[arcs:] / np.maximum(sum_of_legs, 1e-300), 1
    )
    raised = np.ones(len(high))
    np.maximum.at(raised, terms.arc, shortfall[terms.path])
    is_void = np.append(np.zeros(arcs, bool), is_outweighed)
    return np.where(is_void, 0, low), np.where(is_void, np.inf, high * raised)
