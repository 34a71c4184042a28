"""A best guess at each arc's mean, with no allowance for chance."""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cumulative import mean_range
from drspp_gui.ambiguity.estimates import Kind
from drspp_gui.ambiguity.histograms import find_histograms
from drspp_gui.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Averages:
    value: Floats  # where nothing was measured, the middle of what the arc's rows allow
    measured: Bools  # by samples or a full histogram, or fixed by min = max
    of_paths: dict[bytes, float]  # observed means, by the sorted arcs of the path

    def of_route(self, arcs: Ints) -> float | None:
        """None unless the data give an average for the route, or for each of its arcs."""
        if self.measured[arcs].all():
            return float(self.value[arcs].sum())
        return self.of_paths.get(np.sort(arcs).tobytes())


def plain_averages(ambiguity: AmbiguitySet) -> Averages:
    network, intervals = ambiguity.problem.network, ambiguity.problem.intervals
    masses, means = ambiguity.estimates.masses, ambiguity.estimates.means
    frequency = intervals.count / intervals.n
    as_seen = replace(
        masses,
        p_min=np.where(np.isnan(frequency), masses.p_min, frequency),
        p_max=np.where(np.isnan(frequency), masses.p_max, frequency),
    )
    value = np.mean(mean_range(as_seen, network), axis=0)
    allowed = (ambiguity.polytope.least + ambiguity.polytope.greatest) / 2
    value = np.where(np.isnan(value), allowed, value)  # counts of different periods may differ

    measured = network.support_min == network.support_max
    measured[intervals.arc[find_histograms(intervals, masses) >= 0]] = True
    of_paths, weights = {}, ambiguity.estimates.weights
    for row in np.flatnonzero(np.isin(means.kind, (Kind.PATH_MEAN, Kind.PATH_SAMPLES))):
        entries = slice(*weights.indptr[row : row + 2])
        arcs = np.sort(weights.indices[entries]).astype(np.int64)
        if (weights.data[entries] == 1).all():
            of_paths[arcs.tobytes()] = float(means.mean[row])
            if len(arcs) == 1:
                value[arcs], measured[arcs] = means.mean[row], True
    sampled = means.take(means.kind == Kind.ARC_SAMPLES)
    value[sampled.subject], measured[sampled.subject] = sampled.mean, True
    return Averages(value, measured, of_paths)
