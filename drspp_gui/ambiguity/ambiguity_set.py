"""Everything that the evidence implies, worked out once for each problem."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from drspp_gui.ambiguity import conflicts, wording
from drspp_gui.ambiguity.cumulative import mean_range
from drspp_gui.ambiguity.estimates import Estimates, Kind, estimate
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.model.finding import Finding, FindingLog, InputError
from drspp_gui.model.problem import Problem

if TYPE_CHECKING:
    from drspp_gui.ambiguity.cost_model import CostModel

_known: "WeakKeyDictionary[Problem, AmbiguitySet]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class AmbiguitySet:
    estimates: Estimates
    polytope: Polytope  # ranges from the intervals, and one row for each of `estimates.means`
    assumptions: list[str]
    notices: list[Finding]
    cost_models: "dict[tuple[float, bool], CostModel]" = field(default_factory=dict)

    def bounds(self, with_paths: bool) -> Polytope:
        if with_paths:
            return self.polytope
        return self.polytope.only(self.estimates.means.kind < Kind.PATH_SAMPLES)


def ambiguity_set(problem: Problem) -> AmbiguitySet:
    """Raises InputError if no distribution fits the evidence."""
    if problem not in _known:
        _known[problem] = build(problem)
    return _known[problem]


def with_findings(problem: Problem, findings: tuple[Finding, ...]) -> Problem:
    """The problem with other findings, and its bounds still known."""
    updated = replace(problem, findings=findings)
    _known[updated] = ambiguity_set(problem)
    return updated


def build(problem: Problem, further_shares: int = 0) -> AmbiguitySet:
    network, log = problem.network, FindingLog()
    estimates = estimate(problem, further_shares)
    least, greatest = mean_range(estimates.masses, network)
    broken = np.flatnonzero(np.isnan(least))
    conflicts.report_interval_conflicts(problem, estimates, broken, log)
    least[broken], greatest[broken] = network.support_min[broken], network.support_max[broken]

    exact = Polytope(least, greatest, estimates.weights, estimates.means.low, estimates.means.high)
    polytope = exact.allowing_for_rounding() if len(exact.low) else exact
    if polytope is None:
        conflicts.report_mean_conflicts(problem, estimates, exact, log)
    if polytope is None or log.error_count:
        raise InputError(log.findings)
    assumptions = wording.assumptions(problem, estimates)
    return AmbiguitySet(estimates, polytope, assumptions, wording.notices(estimates))
