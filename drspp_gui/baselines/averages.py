"""A best guess at each arc's mean, with no allowance for chance."""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.arc_ranges import mean_range
from drspp_gui.evidence.bounds.histograms import find_histograms
from drspp_gui.model.arrays import Bools, Floats, Ints, total_by
from drspp_gui.model.problem import Problem

_MOST_DOUBT = 0.25
_MOST_DOUBT_FROM_WIDE_BINS = 0.05
_WIDE = 2.5


@dataclass(frozen=True, eq=False)
class Averages:
    value: Floats  # where nothing was measured, the middle of what the arc's rows allow
    measured: Bools  # by samples or a fine enough histogram, or fixed by min = max
    of_paths: dict[bytes, float]  # observed means, by the sorted arcs of the path

    def of_route(self, arcs: Ints) -> float | None:
        """None unless the data give an average for the route, or for each of its arcs."""
        whole = self.of_paths.get(np.sort(arcs).tobytes())
        if whole is not None:
            return whole
        return float(self.value[arcs].sum()) if self.measured[arcs].all() else None


def plain_averages(ambiguity: AmbiguitySet) -> Averages:
    problem = ambiguity.problem
    masses = ambiguity.estimates.masses
    network = problem.network
    frequency = problem.intervals.count / problem.intervals.n
    as_seen = replace(
        masses,
        p_min=np.where(np.isnan(frequency), masses.p_min, frequency),
        p_max=np.where(np.isnan(frequency), masses.p_max, frequency),
    )
    value = np.mean(mean_range(as_seen, network), axis=0)
    allowed = (ambiguity.polytope.least + ambiguity.polytope.greatest) / 2
    value = np.where(np.isnan(value), allowed, value)  # counts of different periods may differ
    if network.figure is not None:
        value = np.where(ambiguity.estimates.evidence.ranges.by_figure, network.figure, value)
    measured = (network.support_min == network.support_max) | _finely_binned(ambiguity, value)

    # Every observation counts once, whichever row or sheet holds it.
    arc_samples = problem.arc_samples
    own = problem.arc_samples.counts(network.arc_count)
    value = np.where(own > 0, arc_samples.means(network.arc_count), value)
    measured = measured | (own > 0)
    n, total = _trips(problem)
    terms = problem.paths.terms
    of_paths = {}
    for path in np.flatnonzero(n).tolist():
        entries = terms.take(np.arange(*np.searchsorted(terms.path, [path, path + 1])))
        if (entries.weight == 1).all():
            arcs = np.sort(entries.arc)
            if len(arcs) == 1:
                value[arcs] = (total[path] + value[arcs] * own[arcs]) / (n[path] + own[arcs])
                measured[arcs] = True
            elif not measured[arcs].all() or n[path] > own[arcs].min():
                of_paths[arcs.tobytes()] = float(total[path] / n[path])
    return Averages(value, measured & ~ambiguity.estimates.evidence.has_unlike_directions, of_paths)


def _trips(problem: Problem) -> tuple[Floats, Floats]:
    """The number and the total cost of each path's trips, at the first of its rows."""
    paths = problem.paths
    samples = problem.path_samples
    first = problem.paths.first_alike
    n = total_by(first, np.nan_to_num(paths.n))
    total = total_by(first, np.nan_to_num(paths.n * paths.mean))
    # Under tight, pooling has put them into the summary, unless they come in runs.
    is_apart = (n == 0) | (problem.settings.bounds != "tight")
    samples = samples.take(is_apart[first[samples.subject]])
    n = n + np.bincount(first[samples.subject], minlength=len(n))
    return n, total + total_by(first[samples.subject], samples.value, len(n))


def _finely_binned(ambiguity: AmbiguitySet, value: Floats) -> Bools:
    """The arcs whose bins' midpoints can stand for their costs. A wide last bin's cannot."""
    estimates = ambiguity.estimates
    network = ambiguity.problem.network
    rows = find_histograms(estimates.evidence, estimates.masses) >= 0
    bins = estimates.masses.take(rows)
    counts = estimates.problem.intervals.take(rows)
    ends = np.clip(
        [bins.low, bins.high], network.support_min[bins.arc], network.support_max[bins.arc]
    )
    width = ends[1] - ends[0]
    count = network.arc_count
    doubt = counts.count / counts.n * width / 2
    sizes = np.bincount(bins.arc, minlength=count)
    others = (total_by(bins.arc, width, count)[bins.arc] - width) / (sizes[bins.arc] - 1)
    in_wide = total_by(bins.arc, doubt * (width > _WIDE * others), count)
    is_fine = total_by(bins.arc, doubt, count) <= _MOST_DOUBT * value
    return (sizes > 0) & is_fine & (in_wide <= _MOST_DOUBT_FROM_WIDE_BINS * value)
