"""From the rows as they were given to the evidence that bounds are made of, step by step."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.evidence.cleaning.copies import without_copies
from drspp_gui.evidence.cleaning.directions import dearer_trips, worse_directions
from drspp_gui.evidence.cleaning.suspects import Suspect, without_suspects
from drspp_gui.evidence.forecast.logged import Logged
from drspp_gui.evidence.ranges import Ranges, checked_samples, infer_ranges, widened
from drspp_gui.evidence.series.autocorrelation import correlation_time
from drspp_gui.evidence.series.days import Daily
from drspp_gui.evidence.street_times import StreetTimes
from drspp_gui.evidence.summaries.pooling import Tallies, pool_counts, pool_paths
from drspp_gui.model.arrays import Bools, Floats, Ints, equal_sized_groups, total_by
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Evidence:
    given: Problem  # the rows of one window, as the files have them
    cleaned: Problem  # without copies and suspect rows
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
    def is_log(self) -> bool:
        """Whether the costs rest on a dated log, rather than on ranges that were stated."""
        if self.logged is None or not self.logged.is_logged.any():
            return False
        network = self.problem.network
        return bool((network.max_inferred | (network.support_min == network.support_max)).all())

    def days_and_observations(self, arcs: Ints) -> tuple[int | None, int]:
        """On how many days these arcs or trips over them were observed, and how many times."""
        problem = self.problem
        on_route = np.bincount(arcs, minlength=problem.network.arc_count) > 0
        paths = problem.paths.touching(on_route)
        count = int(self._own_observations[on_route].sum() + self._trips[paths].sum())
        if self.logged is None:
            return 0 if problem.has_timestamps else None, count
        return self.logged.days_of(np.flatnonzero(np.append(on_route, paths))), count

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
    given: Problem,
    log: FindingLog,
    average_factors: Floats | None = None,
    control: Control | None = None,
) -> Evidence:
    """The factors on a dated log's margins are calibrated on these rows, unless they are given."""
    control = control or Control()
    is_tight = given.settings.bounds == "tight"
    arcs = given.network.arc_count
    cleaned = without_copies(checked_samples(given, log), log)
    cleaned, suspects = without_suspects(cleaned, log)
    problem = replace(cleaned, path_samples=dearer_trips(cleaned)) if is_tight else cleaned
    problem, has_unlike_directions = worse_directions(problem, log)

    control.check()
    street_times = StreetTimes.of(problem)
    if street_times:
        problem = replace(problem, network=replace(problem.network, figure=street_times.expected))
    logged = Logged.of(problem, average_factors, street_times)
    control.check()
    arc_size, path_size = np.split(_effective_sizes(problem, logged), [arcs])
    ranges = infer_ranges(problem, arc_size, path_size, logged, street_times)
    network = ranges.network
    if has_unlike_directions.any():
        least = np.fmin(network.support_min, cleaned.arc_samples.extremes(arcs)[0])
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
        given=given,
        cleaned=cleaned,
        problem=problem,
        suspects=suspects,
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
    return np.where(is_logged, logged.averages.effective_size, sizes) if logged else sizes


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
