"""What samples say of the tail. For up to 16 order statistics x_(k) of a series of n,

    P(cost ≤ x_(k)) ≥ the lower confidence bound of k out of n.

These are rows of the kind that Lemma 2 takes, so they bound the CVaR as intervals do.
"""

from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity import inequalities
from drspp_gui.ambiguity.cumulative import Masses, greatest_cost, mean_range
from drspp_gui.ambiguity.estimates import Estimates, trip_ranges
from drspp_gui.ambiguity.inner_program import is_empty
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.model.arrays import Floats, equal_sized_groups
from drspp_gui.model.evidence import Samples
from drspp_gui.model.problem import Problem

_BAND_POINTS = 16


def bands(samples: Samples, worth: Floats, least: Floats, estimates: Estimates) -> Masses:
    """The order statistics lie densest among the highest."""
    parts = []
    for subjects, rows in equal_sized_groups(samples.subject):
        size = rows.shape[1]
        ranks = size + 1 - np.unique(np.geomspace(1, size, _BAND_POINTS).round().astype(int))
        high = np.sort(samples.value[rows], axis=1)[:, ranks - 1].ravel()
        subject, share = np.repeat(subjects, len(ranks)), np.tile(ranks / size, len(subjects))
        n, ones = worth[subject], np.ones(len(subject))
        if estimates.problem.settings.bounds == "tight":
            p_min = inequalities.least_probability(share * n, n, estimates.risk / len(ranks))
        else:  # Dvoretzky, Kiefer and Wolfowitz: Hoeffding's radius holds at all costs at once
            p_min, _ = inequalities.hoeffding(share, n, estimates.risk)
        parts.append(Masses(subject, least[subject], high, ones == 0, p_min, ones))
    return Masses.joined(parts)


def with_arc_bands(estimates: Estimates, means: Polytope) -> tuple[Masses, Polytope]:
    """Add the bands, unless they clash with other evidence: leaving them out is always safe."""
    masses, network = estimates.masses, estimates.problem.network
    own = bands(
        estimates.problem.arc_samples, estimates.evidence.arc_worth, network.support_min, estimates
    )
    fitting = ~np.isnan(greatest_cost(Masses.joined([masses, own]), network))
    banded = Masses.joined([masses, own.take(fitting[own.arc])])
    least, greatest = mean_range(banded, network)
    narrower = replace(means, least=least, greatest=greatest)
    return (masses, means) if is_empty(narrower) else (banded, narrower)


def sampled_trips(problem: Problem) -> Samples:
    """The whole trips whose samples bound a tail."""
    samples = problem.path_samples
    return samples.take(
        problem.paths.only_adds[samples.subject] & (problem.settings.bounds == "tight")
    )


def trip_tails(estimates: Estimates, level: float) -> Floats:
    """Each path's greatest CVaR by its own samples; infinite where it has none."""
    problem, (least, greatest) = estimates.problem, trip_ranges(estimates.evidence)
    own = bands(sampled_trips(problem), estimates.evidence.path_worth, least, estimates)
    as_arcs = replace(problem.network, support_min=least, support_max=greatest)
    tails = np.where(
        np.isin(np.arange(len(least)), own.arc), greatest_cost(own, as_arcs, level), np.inf
    )
    return np.nan_to_num(tails, nan=np.inf, posinf=np.inf)
