"""The problem as it would stand after more observations that look like the present ones."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.arc_ranges import single_arc_cuts
from drspp_gui.ambiguity.cost_model import CostModel, Segments
from drspp_gui.baselines.averages import plain_averages
from drspp_gui.evidence.bounds.estimates import Estimates, Kind
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.observations import ObservedPaths, Samples, Terms
from drspp_gui.model.origin import Origins
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import FEW_OBSERVATIONS
from drspp_gui.model.window import ALWAYS, DAY

ASSUMPTION = (
    "New observations are assumed to look like the present samples or counts. Without those, they "
    "are assumed to spread evenly around the present estimate of the mean; with no data at all, "
    "that estimate is the middle of the range."
)
_DOUBT_OF_A_GUESS = 10  # the middle of a range has to give way to anything that was measured


def likely_means(ambiguity: AmbiguitySet, costs: CostModel) -> Floats:
    """The means nearest to the arcs' and the trips' averages that fit all the evidence."""
    least = costs.means.least
    greatest = costs.means.greatest
    linked = costs.segments.arc
    averages = plain_averages(ambiguity)
    guess = np.clip(averages.value, least, greatest)
    doubt = (greatest - least) * np.where(averages.measured, 1, _DOUBT_OF_A_GUESS)
    guess += _pull_of_trips(guess, doubt, ambiguity.estimates)
    guess = np.clip(guess, least, greatest)
    # Each linked arc gains up to its guess and loses beyond it, which minimises the distance.
    lengths = np.append((guess - least)[linked], (greatest - guess)[linked])
    tents = Segments(np.tile(linked, 2), lengths, np.repeat([1.0, -1.0], len(linked)))
    guess[linked] = replace(costs, segments=tents).worst_for(np.ones(len(guess))).mean[linked]
    return guess


def _pull_of_trips(guess: Floats, doubt: Floats, estimates: Estimates) -> Floats:
    """Least squares shares each trip's surprise among its arcs: the least known take the most."""
    means = estimates.means
    observed = np.isin(means.kind, (Kind.PATH_MEAN, Kind.PATH_SAMPLES)) & (means.high > means.low)
    if not observed.any():
        return np.zeros(len(guess))
    weights = estimates.weights[observed]
    width = (means.high - means.low)[observed]
    surprise = (means.mean[observed] - weights @ guess) / width
    scaled = sparse.diags_array(1 / width) @ weights @ sparse.diags_array(doubt)
    pull: Floats = doubt * lsmr(scaled, surprise, damp=1)[0]
    return pull


def with_samples(samples: Samples, subjects: Ints, values: Floats) -> Samples:
    """Append one row of `values` to each subject's series."""
    added = Samples.generated(np.repeat(subjects, values.shape[1]), values.ravel())
    return Samples.joined([samples, added])


def with_path(paths: ObservedPaths, arcs: Ints) -> ObservedPaths:
    numbers = (paths.n, paths.mean, paths.stdev, paths.mean_min, paths.mean_max)
    n, mean, stdev, mean_min, mean_max = (np.append(column, np.nan) for column in numbers)
    terms = Terms.joined(
        [paths.terms, Terms.summed(np.full(len(arcs), len(paths)), arcs, np.ones(len(arcs)))]
    )
    origins = Origins.joined([paths.origins, Origins.generated("Paths", 1)])
    return ObservedPaths(
        (*paths.names, ""),
        (*paths.labels, ""),
        terms,
        n,
        mean,
        stdev,
        mean_min,
        mean_max,
        origins,
        np.append(paths.when, ALWAYS),
        (*paths.nodes, ()),
    )


@dataclass(frozen=True, eq=False)
class Forecaster:
    ambiguity: AmbiguitySet
    means: Floats
    observations: int

    @property
    def problem(self) -> Problem:
        return self.ambiguity.given

    @cached_property
    def _half_widths(self) -> Floats:
        network = self.ambiguity.problem.network
        return np.minimum(self.means - network.support_min, network.support_max - self.means).clip(
            0
        )

    def _imagined(self, present: Floats, mean: float, half_width: float, has_runs: bool) -> Floats:
        shares = (np.arange(self.observations) + 0.5) / self.observations
        if len(present) >= FEW_OBSERVATIONS:
            imagined = np.quantile(present, shares, method="inverted_cdf")
        else:
            imagined = mean + half_width * (2 * shares - 1)
        # The order keeps the present samples' runs, if they have any.
        pattern = np.random.default_rng(0).random(len(shares))
        if has_runs:
            pattern = np.resize(present, len(shares)) + 1e-9 * pattern
        ordered: Floats = imagined[np.argsort(np.argsort(pattern))]
        return ordered

    def _on_arc(self, arc: int, present: Floats) -> Floats:
        estimates = self.ambiguity.estimates
        has_runs = estimates.evidence.arc_effective_size[arc] < len(present)
        rows = np.flatnonzero(
            (estimates.masses.arc == arc) & ~np.isnan(estimates.problem.intervals.n)
        )
        if len(present) >= FEW_OBSERVATIONS or not len(rows):
            return self._imagined(present, self.means[arc], self._half_widths[arc], has_runs)
        values = _like_the_counts(estimates, rows, self.means[arc], self.observations)
        if values is None:
            return self._imagined(present, self.means[arc], self._half_widths[arc], has_runs)
        return np.random.default_rng(0).permutation(values)

    def _with_more_days(self, samples: Samples, subjects: Ints) -> Samples:
        """A log goes on as it has gone, so that its days stay as alike as they were."""
        parts = [samples]
        dated = samples.take(samples.is_dated & np.isin(samples.subject, subjects))
        for subject in subjects.tolist():
            own = np.flatnonzero(dated.subject == subject)
            own = own[np.argsort(dated.time[own])]
            again = dated.take(np.resize(own, self.observations))
            span = (np.ptp(dated.time[own]) // (7 * DAY) + 1) * 7 * DAY
            time = again.time + span * (1 + np.arange(self.observations) // len(own))
            parts.append(replace(again, time=time, when=np.full(len(time), ALWAYS)))
        return Samples.joined(parts)

    def after_arcs(self, arcs: Ints) -> Problem:
        samples = self.problem.arc_samples
        own = samples.take(np.isin(samples.subject, arcs))
        is_logged = own.take(own.is_dated).counts(len(self.means))[arcs] >= FEW_OBSERVATIONS
        samples = self._with_more_days(samples, arcs[is_logged])
        arcs = arcs[~is_logged]
        values = [self._on_arc(arc, own.value[own.subject == arc]) for arc in arcs.tolist()]
        more = with_samples(samples, arcs, np.reshape(values, (len(arcs), self.observations)))
        return replace(self.problem, arc_samples=more)

    def after_trips(self, path: int, paths: ObservedPaths) -> Problem:
        samples = self.problem.path_samples
        terms = paths.terms.take(paths.terms.path == path)
        mean = float(terms.weight @ self.means[terms.arc])
        half_width = float(np.linalg.norm(terms.weight * self._half_widths[terms.arc]))
        if not np.isnan(paths.stdev[path]):  # an even spread with this standard deviation
            half_width = min(half_width, 3**0.5 * float(paths.stdev[path]))
        if (samples.is_dated & (samples.subject == path)).sum() >= FEW_OBSERVATIONS:
            return replace(
                self.problem, path_samples=self._with_more_days(samples, np.array([path]))
            )
        first = paths.first_alike[path]
        present = samples.value[paths.first_alike[samples.subject] == first]
        has_runs = bool(len(present)) and self.ambiguity.estimates.evidence.path_effective_size[
            first
        ] < len(present)
        values = self._imagined(present, mean, half_width, has_runs)
        more = with_samples(samples, np.array([path]), values[None, :])
        return replace(self.problem, paths=paths, path_samples=more)


def _like_the_counts(estimates: Estimates, rows: Ints, mean: float, count: int) -> Floats | None:
    """Values that fall in an arc's intervals as often as was counted; None if no values can."""
    intervals = estimates.problem.intervals
    arc = int(estimates.masses.arc[rows[0]])
    frequency = (intervals.count / intervals.n)[rows]
    network = estimates.problem.network
    as_seen = replace(estimates.masses.take(rows), p_min=frequency, p_max=frequency)
    shares = (np.arange(count) + 0.5) / count
    quantiles = []
    for mirror in (False, True):
        cuts = single_arc_cuts(as_seen, np.arange(len(rows)), network, arc, mirror)
        cumulative, slack = cuts.least_distribution()
        if np.isinf(slack[0]):
            return None
        quantiles.append(np.sort(np.abs(cuts.value[0])[np.searchsorted(cumulative[0], shares)]))
    # Any blend of the worst and the best case's quantiles fits. This one has the likely mean.
    worst, best = quantiles
    blend = np.clip((mean - best.mean()) / max(worst.mean() - best.mean(), 1e-300), 0.01, 0.99)
    values: Floats = best + blend * (worst - best)
    return values
