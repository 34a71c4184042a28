"""From the evidence to its ambiguity set Q, the paper's set of all joint distributions with

    q_min(a, i) ≤ Q{c_a ∈ [l(a, i), u(a, i)]} ≤ q_max(a, i)     for each arc a and interval i,
    B·E[c] ≤ b.

By Lemma 3 and Theorem 2 only its expected costs matter, and those form the polytope S.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.ambiguity import conflicts
from drspp_gui.ambiguity.arc_ranges import mean_range
from drspp_gui.ambiguity.distributions import Distributions
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.inner import allowing_for_rounding
from drspp_gui.ambiguity.reconciling import conceding, concessions, resting_on_inference
from drspp_gui.evidence import wording
from drspp_gui.evidence.bounds.estimates import Estimates, Kind, estimate
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.model.arrays import Bools, Ints, is_among
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog, InputError
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Basis

_MOST_WIDENINGS = 12
_FEW_INTERVALS = 15_000


@dataclass(frozen=True, eq=False)
class AmbiguitySet:
    evidence: Evidence  # before any inferred range was widened
    estimates: Estimates
    polytope: Polytope  # ranges from the intervals, and one row for each of `estimates.means`
    assumptions: list[str]
    notices: tuple[Finding, ...]

    @property
    def given(self) -> Problem:
        return self.evidence.given

    @property
    def problem(self) -> Problem:
        """With its blank ranges filled in, and its rows pooled."""
        return self.estimates.problem

    def bounds(self, with_paths: bool) -> Polytope:
        if with_paths:
            return self.polytope
        return self.polytope.only(self.estimates.means.kind < Kind.PATH_SAMPLES)

    def distributions(self, arcs: Ints) -> Distributions:
        """For these arcs at least. In a large workbook, those of all would hold up one query."""
        masses = self.estimates.masses
        if len(masses.arc) <= _FEW_INTERVALS:
            return self._all_distributions
        return Distributions.of(masses.take(is_among(masses.arc, arcs)), self.problem.network)

    @cached_property
    def _all_distributions(self) -> Distributions:
        return Distributions.of(self.estimates.masses, self.problem.network)

    @cached_property
    def _linked_to_estimates(self) -> Bools:
        """The arcs that Paths connects to an arc or a row that is only an estimate."""
        of_row, of_arc = self.polytope.groups
        groups = np.append(
            of_arc[self.estimates.estimated_arcs], of_row[self.estimates.estimated_rows]
        )
        return np.isin(of_arc, groups)

    def basis(self, arcs: Ints, with_paths: bool) -> Basis:
        is_estimated = self._linked_to_estimates if with_paths else self.estimates.estimated_arcs
        if is_estimated[arcs].any():
            return "estimated"
        return "statistical" if self.estimates.shares else "stated"


def build(
    evidence: Evidence,
    further_shares: int = 0,
    log: FindingLog | None = None,
    control: Control | None = None,
) -> AmbiguitySet:
    """Raises InputError if no distribution fits what the input states."""
    log = log or FindingLog()
    control = control or Control()
    control.check()
    estimates = estimate(evidence, further_shares)
    control.check()
    estimates, exact = _within_the_intervals(estimates, further_shares, log)
    polytope = allowing_for_rounding(exact, control) if len(exact.low) else exact
    if polytope is None and evidence.given.network.is_inferred.any() and not log.error_count:
        estimates, exact = _reconciled(estimates, exact, further_shares, log)
        polytope = allowing_for_rounding(exact, control)
    if polytope is None:
        conflicts.report_mean_conflicts(estimates, exact, log)
    if polytope is None or log.error_count:
        raise InputError(log.findings)
    notices = (*log.findings, *wording.notices(estimates))
    return AmbiguitySet(evidence, estimates, polytope, wording.assumptions(estimates), notices)


def _polytope(estimates: Estimates) -> Polytope:
    """An arc whose intervals contradict each other has NaN for its range."""
    least, greatest = mean_range(estimates.masses, estimates.problem.network)
    return Polytope(least, greatest, estimates.weights, estimates.means.low, estimates.means.high)


def _within_the_intervals(
    estimates: Estimates, further_shares: int, log: FindingLog
) -> tuple[Estimates, Polytope]:
    polytope = _polytope(estimates)
    network = estimates.problem.network
    too_narrow = np.isnan(polytope.least) & network.is_inferred
    if too_narrow.any():
        masses = estimates.masses
        most = network.support_max.copy()
        np.maximum.at(most, masses.arc, np.maximum(masses.high, 2 * masses.low))
        for room in (1, 2):  # to the intervals' ends, and then beyond all of them
            evidence = estimates.evidence.widened(
                too_narrow, room * most + (room - 1) * (most == 0)
            )
            estimates = estimate(evidence, further_shares)
            polytope = _polytope(estimates)
            too_narrow = np.isnan(polytope.least)
    broken = np.flatnonzero(np.isnan(polytope.least))
    network = estimates.problem.network
    conflicts.report_interval_conflicts(estimates, broken, log)
    polytope.least[broken] = network.support_min[broken]
    polytope.greatest[broken] = network.support_max[broken]
    return estimates, polytope


def _reconciled(
    estimates: Estimates, present: Polytope, further_shares: int, log: FindingLog
) -> tuple[Estimates, Polytope]:
    """If the user's own rows contradict each other, only those are left in the polytope."""
    network = estimates.problem.network
    soft = resting_on_inference(estimates)
    figures = np.abs(
        np.concatenate([present.low, present.high, network.support_max[network.is_inferred]])
    )
    far = np.full(network.arc_count, 1e4 * figures[np.isfinite(figures)].max())
    widest = _polytope(estimate(estimates.evidence.widened(network.is_inferred, far)))
    for _ in range(_MOST_WIDENINGS):
        needed = concessions(present, widest, soft)
        if needed is None:
            break
        if not needed.arcs.any():
            estimates = conceding(estimates, needed, log)
            return estimates, replace(present, low=estimates.means.low, high=estimates.means.high)
        most = 2 * np.maximum(needed.means, estimates.problem.network.support_max)
        estimates = estimate(estimates.evidence.widened(needed.arcs, most), further_shares)
        present = _polytope(estimates)
    low = np.where(soft, -np.inf, present.low)
    high = np.where(soft, np.inf, present.high)
    stated = estimate(estimates.evidence.widened(network.is_inferred, far), further_shares)
    return stated, replace(widest, low=low, high=high)
