"""Turn every observation into a bound, as in the paper's section on the data-driven ambiguity set.

    η = (1 − confidence) / K

Each of the K estimated bounds may fail with chance η, so by Bonferroni's rule all hold together
with the confidence. In the code, K is `shares` and η is `risk`.
"""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy import sparse

from drspp_gui.evidence import inequalities
from drspp_gui.evidence.bounds.histograms import find_histograms, histogram_bounds
from drspp_gui.evidence.inequalities import share_of
from drspp_gui.evidence.masses import Masses, interval_ends
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.evidence.ranges import overrun
from drspp_gui.model.arrays import (
    Bools,
    Floats,
    Ints,
    equal_sized_groups,
    first_rows,
    no_floats,
    no_ints,
)
from drspp_gui.model.finding import Place
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.origin import Columnar, Origins
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Settings


class Kind(IntEnum):
    ARC_SAMPLES = 0
    HISTOGRAM = 1
    FIGURE = 2
    ARC_RANGE = 3
    PATH_SAMPLES = 4
    PATH_MEAN = 5
    PATH_RANGE = 6


@dataclass(frozen=True, eq=False)
class MeanBounds(Columnar):
    """low ≤ expected total ≤ high, each for one arc or one observed path."""

    kind: Ints = field(default_factory=no_ints)
    subject: Ints = field(default_factory=no_ints)
    low: Floats = field(default_factory=no_floats)
    high: Floats = field(default_factory=no_floats)
    mean: Floats = field(default_factory=no_floats)  # as observed; NaN for a stated range
    n: Floats = field(default_factory=no_floats)
    effective_n: Floats = field(default_factory=no_floats)  # after runs of alike samples
    origins: Origins = field(default_factory=Origins)

    @cached_property
    def is_stated(self) -> Bools:
        return np.isin(self.kind, (Kind.ARC_RANGE, Kind.PATH_RANGE))

    def place(self, row: int) -> Place:
        if not self.is_stated[row]:
            return self.origins.place(row, "mean", "count", "value", "cost", "speed")
        return self.origins.place(row, "mean_max" if np.isfinite(self.high[row]) else "mean_min")


@dataclass(frozen=True, eq=False)
class Estimates:
    evidence: Evidence
    masses: Masses  # one for each row of Intervals
    means: MeanBounds
    weights: sparse.csr_array  # the paper's B: one row for each of `means`, one column an arc
    shares: int  # K: how many bounds share the risk
    risk: float  # η: the chance that one of them fails

    @property
    def problem(self) -> Problem:
        return self.evidence.problem

    @cached_property
    def estimated_arcs(self) -> Bools:
        """The arcs whose bounds rest on an inferred range, or on an allowance for drift."""
        evidence = self.evidence
        network = self.problem.network
        is_discounted = evidence.arc_effective_size < self.problem.arc_samples.counts(
            network.arc_count
        )
        is_estimated = network.is_inferred | evidence.has_unlike_directions | is_discounted
        is_estimated |= network.streets is not None
        is_estimated[self.problem.intervals.arc[evidence.count_periods.row]] = True
        return is_estimated

    @property
    def estimated_rows(self) -> Bools:
        """The rows of `means` that rest on an allowance for drift."""
        means = self.means
        has_periods = np.isin(means.subject, self.evidence.mean_periods.row)
        drifts: Bools = (means.kind == Kind.PATH_MEAN) & has_periods
        return drifts | (means.effective_n < means.n)


def estimate(evidence: Evidence, further_shares: int = 0) -> Estimates:
    problem = evidence.problem
    periods = evidence.count_periods
    intervals = problem.intervals
    paths = problem.paths
    settings = problem.settings
    network = problem.network
    tight = settings.bounds == "tight"
    low, high, is_open = interval_ends(intervals, network, settings.shared_endpoint)
    masses = Masses(intervals.arc, low, high, is_open, intervals.p_min, intervals.p_max)
    histogram = find_histograms(evidence, masses) if tight else np.full(len(low), -1)
    histogram[np.isin(intervals.arc, intervals.arc[periods.row])] = -1  # it would mix the periods
    histogram[histogram >= 0] = np.unique(histogram[histogram >= 0], return_inverse=True)[1]
    counted = ~np.isnan(intervals.n)
    shares = further_shares + int(
        counted.sum()
        + (~np.isnan(paths.n)).sum()
        + tight * (~np.isnan(paths.stdev)).sum()
        + np.count_nonzero(problem.arc_samples.counts(0))
        + np.count_nonzero(problem.path_samples.counts(0))
        + (histogram.max(initial=-1) + 1)
    )
    risk = (1 - settings.confidence) / max(shares, 1)

    p_min = np.nan_to_num(intervals.p_min, nan=0)
    p_max = np.nan_to_num(intervals.p_max, nan=1)
    if counted.any():
        count = intervals.count[counted]
        n = intervals.n[counted]
        p_min[counted], p_max[counted] = count_bounds(count, n, risk, settings)

        _cover(p_min, p_max, periods.row, count_bounds(periods.total, periods.n, risk, settings))
    of_arcs = _of_series(Kind.ARC_SAMPLES, evidence, risk)
    if tight:  # the worse direction's samples say nothing of how quick the other is
        of_arcs.low[evidence.has_unlike_directions[of_arcs.subject]] = 0
    of_trips = _of_series(Kind.PATH_SAMPLES, evidence, risk)
    binned = _binned(problem, masses, histogram, risk)
    means = MeanBounds.joined(
        [
            of_arcs,
            binned,
            _by_figures(evidence, of_arcs, of_trips),
            _stated_of_arcs(network),
            of_trips,
            _path_rows(evidence, risk),
        ]
    )
    masses = replace(masses, p_min=p_min, p_max=p_max)
    return Estimates(evidence, masses, means, _weights(problem, means), shares, risk)


def trip_ranges(evidence: Evidence) -> tuple[Floats, Floats]:
    """What each path's samples range over."""
    least, greatest = evidence.problem.paths.support(evidence.problem.network)
    return least, np.clip(evidence.ranges.trip_max, least, greatest)


def _cover(low: Floats, high: Floats, rows: Ints, bounds: tuple[Floats, Floats]) -> None:
    """Widen the pooled rows' bounds to take in those of their periods."""
    np.minimum.at(low, rows, bounds[0])
    np.maximum.at(high, rows, bounds[1])


def count_bounds(
    count: Floats, n: Floats, risk: float, settings: Settings
) -> tuple[Floats, Floats]:
    if settings.bounds == "tight":
        return inequalities.clopper_pearson(count, n, risk)
    return inequalities.hoeffding(count / n, n, risk)


def _weights(problem: Problem, means: MeanBounds) -> sparse.csr_array:
    terms = problem.paths.terms
    arc_count = problem.network.arc_count
    of_paths = sparse.csr_array(
        (terms.weight, (terms.path, terms.arc)), shape=(len(problem.paths), arc_count)
    )
    arcs = means.subject[means.kind < Kind.PATH_SAMPLES]
    of_arcs = sparse.csr_array(
        (np.ones(len(arcs)), arcs, np.arange(len(arcs) + 1)), shape=(len(arcs), arc_count)
    )
    return sparse.vstack([of_arcs, of_paths[means.subject[len(arcs) :]]], format="csr")


def _of_series(kind: Kind, evidence: Evidence, risk: float) -> MeanBounds:
    """Bounds on the mean of each arc, or each path, that has samples."""
    problem = evidence.problem
    network = problem.network
    if kind == Kind.ARC_SAMPLES:
        own = slice(network.arc_count)
        samples = problem.arc_samples
        sizes = evidence.arc_effective_size
        support = network.support_min, network.support_max
    else:
        own = slice(network.arc_count, None)
        samples = problem.path_samples
        sizes = evidence.path_effective_size
        support = trip_ranges(evidence)
    logged = evidence.logged
    if logged is None:
        return _sampled(kind, samples, sizes, support, risk, problem.settings)
    is_logged = logged.is_logged[own]
    others = _sampled(kind, samples.about(~is_logged), sizes, support, risk, problem.settings)
    counts = samples.counts(len(sizes))
    subjects = np.flatnonzero(is_logged & (counts > 0) & np.isfinite(logged.high[own]))
    some_row = first_rows(samples.subject, len(sizes))
    forecast = MeanBounds(
        kind=np.full(len(subjects), kind),
        subject=subjects,
        low=logged.low[own].clip(*support)[subjects],
        high=logged.high[own].clip(*support)[subjects],
        mean=samples.means(len(sizes))[subjects],
        n=counts[subjects].astype(float),
        effective_n=sizes[subjects],
        origins=samples.origins.take(some_row[subjects]),
    )
    both = MeanBounds.joined([others, forecast])
    return both.take(np.argsort(both.subject))


def _sampled(
    kind: Kind,
    samples: Samples,
    effective_size: Floats,
    support: tuple[Floats, Floats],
    risk: float,
    settings: Settings,
) -> MeanBounds:
    parts = []
    for subjects, rows in equal_sized_groups(samples.subject, most_cells=20_000):
        least = support[0][subjects]
        width = support[1][subjects] - least
        values = share_of(samples.value[rows], least[:, None], width[:, None])
        effective_n = effective_size[subjects]
        n = np.full(len(subjects), float(rows.shape[1]))
        if settings.bounds == "tight":
            weights = np.broadcast_to((effective_n / n)[:, None], values.shape)
            low, high = inequalities.betting(values, weights, risk)
        else:
            low, high = inequalities.hoeffding(values.mean(axis=1), n, risk)
        bounds = least + low * width, least + high * width
        mean = samples.value[rows].mean(axis=1)
        kinds = np.full(len(subjects), kind)
        origins = samples.origins.take(rows[:, 0])
        parts.append(MeanBounds(kinds, subjects, *bounds, mean, n, effective_n, origins))
    bounded = MeanBounds.joined(parts)
    return bounded.take(np.argsort(bounded.subject))


def _by_figures(evidence: Evidence, of_arcs: MeanBounds, of_trips: MeanBounds) -> MeanBounds:
    """An arc with only a figure averages as far above it as the sampled ones may above theirs."""
    problem = evidence.problem
    arcs = np.flatnonzero(evidence.ranges.by_figure)
    if problem.network.figure is None or not len(arcs) or problem.network.streets:
        return MeanBounds()
    highs = np.full(problem.network.arc_count, np.nan), np.full(len(problem.paths), np.nan)
    highs[0][of_arcs.subject] = of_arcs.high
    highs[1][of_trips.subject] = of_trips.high
    figure = problem.network.figure[arcs]
    unknown = np.full(len(arcs), np.nan)
    bounds = (figure, figure * overrun(problem, *highs))
    origins = problem.network.origins.take(arcs)
    return MeanBounds(
        np.full(len(arcs), Kind.FIGURE), arcs, *bounds, figure, unknown, unknown, origins
    )


def _stated_of_arcs(network: Network) -> MeanBounds:
    if network.stated_means is None:
        return MeanBounds()
    arcs = np.flatnonzero(~np.isnan(network.stated_means).all(axis=1))
    low, high = network.stated_means[arcs].T
    bounds = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    unknown = np.full(len(arcs), np.nan)
    kinds = np.full(len(arcs), Kind.ARC_RANGE)
    return MeanBounds(kinds, arcs, *bounds, unknown, unknown, unknown, network.origins.take(arcs))


def _binned(problem: Problem, masses: Masses, histogram: Ints, risk: float) -> MeanBounds:
    intervals = problem.intervals
    first, low, high = histogram_bounds(intervals, masses, histogram, problem.network, risk)
    kinds = np.full(len(first), Kind.HISTOGRAM)
    unknown = np.full(len(first), np.nan)
    n = intervals.n[first]
    origins = intervals.origins.take(first)
    return MeanBounds(kinds, intervals.arc[first], low, high, unknown, n, n, origins)


def _path_rows(evidence: Evidence, risk: float) -> MeanBounds:
    problem = evidence.problem
    paths = evidence.problem.paths
    periods = evidence.mean_periods
    support = paths.support(problem.network)

    def bounds(rows: Ints, n: Floats, mean: Floats, stdev: Floats) -> tuple[Floats, Floats]:
        least = support[0][rows]
        width = (support[1] - support[0])[rows]
        mean = share_of(mean, least, width)
        if problem.settings.bounds == "tight":
            lower, upper = inequalities.relative_entropy(mean, n, risk)
            stdev = np.nan_to_num(share_of(stdev, 0 * least, width), nan=1e3)
            from_spread = inequalities.known_spread(mean, stdev, n, risk)
            lower = np.maximum(lower, from_spread[0])
            upper = np.minimum(upper, from_spread[1])
        else:
            lower, upper = inequalities.hoeffding(mean, n, risk)
        return least + lower * width, least + upper * width

    low = np.where(np.isnan(paths.mean_min), -np.inf, paths.mean_min)
    high = np.where(np.isnan(paths.mean_max), np.inf, paths.mean_max)
    seen = np.flatnonzero(~np.isnan(paths.n))
    low[seen], high[seen] = bounds(seen, paths.n[seen], paths.mean[seen], paths.stdev[seen])
    _cover(low, high, periods.row, bounds(periods.row, periods.n, periods.mean, periods.stdev))
    kinds = np.where(np.isnan(paths.n), Kind.PATH_RANGE, Kind.PATH_MEAN)
    rows = MeanBounds(
        kinds, np.arange(len(paths)), low, high, paths.mean, paths.n, paths.n, paths.origins
    )
    return rows.take(np.isfinite(low) | np.isfinite(high))
