"""From the rows as they were given to the evidence that bounds are made of, step by step."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.cleaning.cleaned import Cleaned
from drspp_gui.cleaning.suspects import Suspect
from drspp_gui.evidence.days import Daily
from drspp_gui.evidence.logged import Logged, Unsampled
from drspp_gui.evidence.ranges import Ranges, infer_ranges, widened
from drspp_gui.evidence.summaries.pooling import Tallies, pool_counts, pool_paths
from drspp_gui.model.arrays import Bools, Floats, Ints, equal_sized_groups, total_by
from drspp_gui.model.autocorrelation import correlation_time
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    given: Problem  # the rows of one window, as the files have them
    distinct: Problem  # without copies
    cleaned: Problem  # also without suspect rows
    problem: Problem  # also with blank ranges filled in, and rows pooled
    suspects: list[Suspect]
    logged: Logged | None  # None without dated rows
    ranges: Ranges
    arc_effective_size: Floats  # how many independent observations each arc's samples amount to
    path_effective_size: Floats
    has_unlike_directions: Bools
    interval_rows: Ints  # how many given rows each row now holds
    path_rows: Ints
    count_periods: Tallies  # of the pooled rows whose periods disagree
    mean_periods: Tallies

    @cached_property
    def rests_on_forecasts(self) -> bool:
        """Whether every cost that varies is forecast from a dated log, and none has a range."""
        if self.logged is None or not self.logged.is_logged.any():
            return False
        network = self.problem.network
        return bool((network.max_inferred | (network.support_min == network.support_max)).all())

    def observations_on(self, arcs: Ints) -> int:
        """How many times these arcs, or trips over them, were observed."""
        on_route = np.bincount(arcs, minlength=self.problem.network.arc_count) > 0
        paths = self.problem.paths.touching(on_route)
        return int(self._own_observations[on_route].sum() + self._trips[paths].sum())

    @cached_property
    def _own_observations(self) -> Floats:
        """For each arc, its samples or its longest count."""
        observations = self.seen[0].astype(float)
        np.fmax.at(observations, self.problem.intervals.arc, self.problem.intervals.n)
        return observations

    @cached_property
    def _trips(self) -> Floats:
        return np.fmax(
            self.problem.paths.n, self.problem.path_samples.counts(len(self.problem.paths))
        )

    def widened(self, arcs: Bools, most: Floats) -> "Evidence":
        network = widened(self.problem.network, arcs, most)
        return replace(self, problem=replace(self.problem, network=network))

    @cached_property
    def seen(self) -> tuple[Ints, Floats]:
        """Each arc's own samples, and all the observations of it or of trips over it."""
        problem = self.problem
        count = self.problem.network.arc_count
        own = problem.arc_samples.counts(count)
        paths = problem.paths
        return own, own + total_by(paths.terms.arc, self._trips[paths.terms.path], count)


def prepare(
    cleaned: Cleaned,
    log: FindingLog,
    logged: Logged | None = None,
    unsampled: Unsampled | None = None,
    control: Control | None = None,
) -> Evidence:
    control = control or Control()
    problem = cleaned.one_way
    has_unlike_directions = cleaned.has_unlike_directions
    is_tight = problem.settings.bounds == "tight"
    arcs = problem.network.arc_count
    if unsampled:
        problem = replace(problem, network=replace(problem.network, figure=unsampled.expected))
    arc_size, path_size = np.split(_effective_sizes(problem, logged), [arcs])
    ranges = infer_ranges(problem, arc_size, path_size, logged, unsampled)
    network = ranges.network
    if has_unlike_directions.any():
        least = np.fmin(network.support_min, cleaned.credible.arc_samples.extremes(arcs)[0])
        network = network.with_extremes(least, network.support_max)
    problem = replace(problem, network=network)

    control.check()
    interval_rows = np.ones(len(problem.intervals.arc), np.int64)
    path_rows = np.ones(len(problem.paths), np.int64)
    count_periods = mean_periods = Tallies()
    if is_tight:
        problem, interval_rows, count_periods = pool_counts(problem, arc_size, log)
        problem, path_rows, mean_periods = pool_paths(problem, path_size, log)
    return Evidence(
        given=cleaned.given,
        distinct=cleaned.distinct,
        cleaned=cleaned.credible,
        problem=problem,
        suspects=cleaned.suspects,
        logged=logged,
        ranges=ranges,
        arc_effective_size=arc_size,
        path_effective_size=path_size,
        has_unlike_directions=has_unlike_directions,
        interval_rows=interval_rows,
        path_rows=path_rows,
        count_periods=count_periods,
        mean_periods=mean_periods,
    )


def _effective_sizes(problem: Problem, logged: Logged | None) -> Floats:
    """Of each arc's samples, and then of each path's."""
    arcs = problem.network.arc_count
    is_logged = logged.is_logged if logged else np.zeros(arcs + len(problem.paths), bool)
    series = problem.arc_samples, problem.path_samples
    sizes = np.concatenate(
        [
            _discounted_sizes(samples.about(~is_done), len(is_done), problem.settings)
            for samples, is_done in zip(series, np.split(is_logged, [arcs]), strict=True)
        ]
    )
    return np.where(is_logged, logged.effective_size, sizes) if logged else sizes


def _discounted_sizes(samples: Samples, subject_count: int, settings: Settings) -> Floats:
    if settings.bounds != "tight" or settings.sample_order != "time":
        return samples.counts(subject_count).astype(float)
    undated = samples.take(~samples.is_dated)
    sizes = undated.counts(subject_count).astype(float)
    for subjects, rows in equal_sized_groups(undated.subject, most_cells=20_000):
        sizes[subjects] /= correlation_time(undated.value[rows])
    if samples.is_dated.any():
        sizes += Daily.of(samples, subject_count).effective_sizes(samples)
    return sizes
