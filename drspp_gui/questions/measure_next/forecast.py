"""The problem as it would stand after more observations that look like the present ones."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cost_model import CostModel, Segments
from drspp_gui.ambiguity.estimates import Estimates, Kind
from drspp_gui.baselines.averages import plain_averages
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.evidence import ObservedPaths, Samples, Terms
from drspp_gui.model.origin import Origins
from drspp_gui.model.problem import Problem

ASSUMPTION = (
    "New observations are assumed to look like the present samples. Where there are none, they "
    "are assumed to spread evenly around the present estimate of the mean; with no data at all, "
    "that estimate is the middle of the range."
)
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_DOUBT_OF_A_GUESS = 10  # the middle of a range has to give way to anything that was measured


def likely_means(ambiguity: AmbiguitySet, costs: CostModel) -> Floats:
    """The means nearest to the arcs' and the trips' averages that fit all the evidence."""
    least, greatest, linked = costs.means.least, costs.means.greatest, costs.segments.arc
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
    weights, width = estimates.weights[observed], (means.high - means.low)[observed]
    surprise = (means.mean[observed] - weights @ guess) / width
    scaled = sparse.diags_array(1 / width) @ weights @ sparse.diags_array(doubt)
    pull: Floats = doubt * lsmr(scaled, surprise, damp=1)[0]
    return pull


def with_samples(samples: Samples, subjects: Ints, values: Floats) -> Samples:
    """Append one row of `values` to each subject's series."""
    subject = np.repeat(subjects, values.shape[1])
    origins = Origins.generated("Samples", values.size)
    return Samples.joined(
        [samples, Samples(subject, values.ravel(), np.ones(values.size), origins)]
    )


def with_path(paths: ObservedPaths, arcs: Ints) -> ObservedPaths:
    numbers = (paths.n, paths.mean, paths.stdev, paths.mean_min, paths.mean_max)
    n, mean, stdev, mean_min, mean_max = (np.append(column, np.nan) for column in numbers)
    terms = Terms.joined(
        [paths.terms, Terms(np.full(len(arcs), len(paths)), arcs, np.ones(len(arcs)))]
    )
    origins = Origins.joined([paths.origins, Origins.generated("Paths", 1)])
    return ObservedPaths(
        (*paths.names, ""), (*paths.labels, ""), terms, n, mean, stdev, mean_min, mean_max, origins
    )


@dataclass(frozen=True, eq=False)
class Forecaster:
    problem: Problem
    means: Floats
    observations: int

    @property
    def _half_widths(self) -> Floats:
        network = self.problem.network
        return np.minimum(self.means - network.support_min, network.support_max - self.means)

    def _imagined(self, present: Floats, mean: float, half_width: float) -> Floats:
        steps = np.arange(self.observations)
        shares = (steps + 0.5) / self.observations
        # The order keeps the present samples' runs, or else has none.
        pattern = np.resize(present, len(steps)) if len(present) else steps * _GOLDEN_RATIO % 1
        ends = present if len(present) else np.array([mean - half_width, mean + half_width])
        imagined: Floats = np.quantile(ends, shares)[np.argsort(np.argsort(pattern))]
        return imagined

    def after_arcs(self, arcs: Ints) -> Problem:
        samples, half_widths = self.problem.arc_samples, self._half_widths
        own = samples.take(np.isin(samples.subject, arcs))
        values = [
            self._imagined(own.value[own.subject == arc], self.means[arc], half_widths[arc])
            for arc in arcs
        ]
        more = with_samples(samples, arcs, np.reshape(values, (len(arcs), self.observations)))
        return replace(self.problem, arc_samples=more)

    def after_trips(self, path: int, paths: ObservedPaths) -> Problem:
        samples, terms = self.problem.path_samples, paths.terms.take(paths.terms.path == path)
        mean = float(terms.weight @ self.means[terms.arc])
        half_width = float(np.linalg.norm(terms.weight * self._half_widths[terms.arc]))
        if not np.isnan(paths.stdev[path]):  # an even spread with this standard deviation
            half_width = min(half_width, 3**0.5 * float(paths.stdev[path]))
        values = self._imagined(samples.value[samples.subject == path], mean, half_width)
        more = with_samples(samples, np.array([path]), values[None, :])
        return replace(self.problem, paths=paths, path_samples=more)
