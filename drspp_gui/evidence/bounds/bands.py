"""What samples say of the tail. For up to 16 order statistics x_(k) of a series of n,

    P(cost ≤ x_(k)) ≥ the lower confidence bound of k out of n.

These are rows of the kind that Lemma 2 takes, so they bound the CVaR as intervals do.
"""

import numpy as np

from drspp_gui.evidence import inequalities, tuning
from drspp_gui.evidence.bounds.estimates import Estimates
from drspp_gui.evidence.masses import Masses
from drspp_gui.model.arrays import Floats, equal_sized_groups
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem


def bands(samples: Samples, effective_size: Floats, least: Floats, estimates: Estimates) -> Masses:
    """The order statistics lie densest among the highest."""
    parts = []
    for subjects, rows in equal_sized_groups(samples.subject):
        size = rows.shape[1]
        ranks = size + 1 - np.unique(np.geomspace(1, size, tuning.BAND_POINTS).round().astype(int))
        high = np.sort(samples.value[rows], axis=1)[:, ranks - 1].ravel()
        subject = np.repeat(subjects, len(ranks))
        share = np.tile(ranks / size, len(subjects))
        n = effective_size[subject]
        ones = np.ones(len(subject))
        if estimates.problem.settings.bounds == "tight":
            p_min = inequalities.least_probability(share * n, n, estimates.risk / len(ranks))
        else:  # Dvoretzky, Kiefer and Wolfowitz: Hoeffding's radius holds at all costs at once
            p_min, _ = inequalities.hoeffding(share, n, estimates.risk)
        parts.append(Masses(subject, least[subject], high, ones == 0, p_min, ones))
    return Masses.joined(parts)


def sampled_trips(problem: Problem) -> Samples:
    """The whole trips whose samples bound a tail."""
    samples = problem.path_samples
    return samples.take(
        problem.paths.only_adds[samples.subject] & (problem.settings.bounds == "tight")
    )
