"""What the bands around samples add to Lemma 2, for arcs and for trips observed whole."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet, build
from drspp_gui.ambiguity.arc_ranges import greatest_cost, mean_range
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.inner import is_empty
from drspp_gui.evidence.bounds.bands import bands, sampled_trips
from drspp_gui.evidence.bounds.estimates import Estimates, trip_ranges
from drspp_gui.evidence.masses import Masses
from drspp_gui.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Banded:
    """All that bounds single trips. It holds together at the confidence, for every level."""

    estimates: Estimates
    masses: Masses  # the intervals, and the arcs' bands
    means: Polytope
    with_paths: bool

    @classmethod
    def of(cls, ambiguity: AmbiguitySet, with_paths: bool) -> Self:
        problem = ambiguity.problem
        series = [problem.arc_samples]
        if with_paths:
            series.append(sampled_trips(problem))
        band_count = sum(len(np.unique(each.subject)) for each in series)
        if band_count:  # each takes its own share of the risk
            ambiguity = build(ambiguity.evidence, band_count)
        masses = ambiguity.estimates.masses
        means = ambiguity.bounds(with_paths)
        if len(problem.arc_samples.value):
            masses, means = _with_arc_bands(ambiguity.estimates, means)
        return cls(ambiguity.estimates, masses, means, with_paths)


def _with_arc_bands(estimates: Estimates, means: Polytope) -> tuple[Masses, Polytope]:
    """Add the bands, unless they clash with other evidence: leaving them out is always safe."""
    masses = estimates.masses
    network = estimates.problem.network
    own = bands(
        estimates.problem.arc_samples,
        estimates.evidence.arc_effective_size,
        network.support_min,
        estimates,
    )
    fitting = ~np.isnan(greatest_cost(Masses.joined([masses, own]), network))
    banded = Masses.joined([masses, own.take(fitting[own.arc])])
    least, greatest = mean_range(banded, network)
    narrower = replace(means, least=least, greatest=greatest)
    return (masses, means) if is_empty(narrower) else (banded, narrower)


def trip_tails(estimates: Estimates, level: float) -> Floats:
    """Each path's greatest CVaR by its own samples; infinite where it has none."""
    problem = estimates.problem
    least, greatest = trip_ranges(estimates.evidence)
    own = bands(sampled_trips(problem), estimates.evidence.path_effective_size, least, estimates)
    as_arcs = replace(problem.network, support_min=least, support_max=greatest)
    tails = np.where(
        np.isin(np.arange(len(least)), own.arc), greatest_cost(own, as_arcs, level), np.inf
    )
    return np.nan_to_num(tails, nan=np.inf, posinf=np.inf)
