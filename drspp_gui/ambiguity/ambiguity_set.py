"""From a problem to its ambiguity set Q, the paper's set of all joint distributions with

    q_min(a, i) ≤ Q{c_a ∈ [l(a, i), u(a, i)]} ≤ q_max(a, i)     for each arc a and interval i,
    B·E[c] ≤ b.

By Lemma 3 and Theorem 2 only its expected costs matter, and those form the polytope S.
"""

from dataclasses import dataclass

import numpy as np

from drspp_gui.ambiguity import conflicts, wording
from drspp_gui.ambiguity.cumulative import mean_range
from drspp_gui.ambiguity.estimates import Estimates, Kind, estimate
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.model.finding import Finding, FindingLog, InputError
from drspp_gui.model.problem import Problem


@dataclass(frozen=True, eq=False)
class AmbiguitySet:
    problem: Problem
    estimates: Estimates
    polytope: Polytope  # ranges from the intervals, and one row for each of `estimates.means`
    assumptions: list[str]
    notices: list[Finding]

    def bounds(self, with_paths: bool) -> Polytope:
        if with_paths:
            return self.polytope
        return self.polytope.only(self.estimates.means.kind < Kind.PATH_SAMPLES)


def build(problem: Problem, further_shares: int = 0) -> AmbiguitySet:
    """Raises InputError if no distribution fits the evidence."""
    network, log = problem.network, FindingLog()
    estimates = estimate(problem, further_shares)
    least, greatest = mean_range(estimates.masses, network)
    broken = np.flatnonzero(np.isnan(least))
    conflicts.report_interval_conflicts(estimates, broken, log)
    least[broken], greatest[broken] = network.support_min[broken], network.support_max[broken]

    exact = Polytope(least, greatest, estimates.weights, estimates.means.low, estimates.means.high)
    polytope = exact.allowing_for_rounding() if len(exact.low) else exact
    if polytope is None:
        conflicts.report_mean_conflicts(estimates, exact, log)
    if polytope is None or log.error_count:
        raise InputError(log.findings)
    assumptions = wording.assumptions(estimates)
    return AmbiguitySet(problem, estimates, polytope, assumptions, wording.notices(estimates))
