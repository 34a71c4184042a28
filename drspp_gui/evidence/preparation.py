"""From the rows as they were given to the evidence that bounds are made of, step by step."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from drspp_gui.evidence.cleaning.copies import without_copies
from drspp_gui.evidence.cleaning.directions import worse_directions
from drspp_gui.evidence.ranges import Ranges, checked_samples, infer_ranges, widened
from drspp_gui.evidence.series.autocorrelation import correlation_time
from drspp_gui.evidence.series.days import Daily
from drspp_gui.evidence.summaries.pooling import Tallies, pool_counts, pool_paths
from drspp_gui.model.arrays import Bools, Floats, Ints, equal_sized_groups, total_by
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Evidence:
    given: Problem  # the rows of one window, as the files have them
    problem: Problem  # with copies dropped, blank ranges filled in, and rows pooled
    ranges: Ranges
    arc_effective_size: Floats  # how many independent observations each arc's samples are worth
    path_effective_size: Floats
    arc_days: Daily
    path_days: Daily
    has_unlike_directions: Bools  # two-way arcs whose directions differ
    interval_rows: Ints  # how many given rows each row now holds
    path_rows: Ints
    count_periods: Tallies  # of the pooled rows whose periods disagree
    mean_periods: Tallies

    def days_and_observations(self, arcs: Ints) -> tuple[int | None, int]:
        """On how many days these arcs or trips over them were observed, and how many times."""
        problem = self.problem
        on_route = np.isin(np.arange(self.problem.network.arc_count), arcs)
        paths = problem.paths.touching(on_route)
        in_counts = np.zeros(len(on_route))
        rows = on_route[problem.intervals.arc]
        np.fmax.at(
            in_counts,
            problem.intervals.arc[rows],
            problem.intervals.n[rows],
        )
        count = int(np.maximum(self.seen[0], in_counts)[on_route].sum() + self._trips[paths].sum())
        if not problem.has_timestamps:
            return None, count
        return len(
            np.union1d(self.arc_days.days_of(arcs), self.path_days.days_of(np.flatnonzero(paths)))
        ), count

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


def _effective_sizes(
    samples: Samples, subject_count: int, settings: Settings
) -> tuple[Daily, Floats]:
    daily = Daily.of(samples, subject_count)
    if settings.bounds != "tight" or settings.sample_order != "time":
        return daily, samples.counts(subject_count).astype(float)
    undated = samples.take(~samples.is_dated)
    effective_size = undated.counts(subject_count).astype(float)
    for subjects, rows in equal_sized_groups(undated.subject, most_cells=20_000):
        effective_size[subjects] /= correlation_time(undated.value[rows])
    return daily, effective_size + daily.effective_sizes(samples) if len(
        daily.days
    ) else effective_size


def prepare(given: Problem, log: FindingLog) -> Evidence:
    settings = given.settings
    is_tight = given.settings.bounds == "tight"
    problem = without_copies(checked_samples(given, log), log)
    if is_tight:  # differently named rows for one path share one series
        trips = problem.path_samples
        trips = replace(trips, subject=problem.paths.first_alike[trips.subject])
        problem = replace(problem, path_samples=trips)
    both_ways = problem.arc_samples
    problem, has_unlike_directions = worse_directions(problem, log)
    arc_days, arc_effective_size = _effective_sizes(
        problem.arc_samples, problem.network.arc_count, settings
    )
    path_days, path_effective_size = _effective_sizes(
        problem.path_samples, len(problem.paths), settings
    )

    ranges = infer_ranges(problem, arc_effective_size, path_effective_size)
    network = ranges.network
    if has_unlike_directions.any():
        least = np.fmin(network.support_min, both_ways.extremes(network.arc_count)[0])
        network = network.with_extremes(least, network.support_max)
    problem = replace(problem, network=network)

    interval_rows, path_rows = (
        np.ones(len(t.origins.row), np.int64) for t in (problem.intervals, problem.paths)
    )
    count_periods = mean_periods = Tallies()
    if is_tight:
        problem, interval_rows, count_periods = pool_counts(problem, arc_effective_size, log)
        problem, path_rows, mean_periods = pool_paths(problem, path_effective_size, log)
    pooled = interval_rows, path_rows, count_periods, mean_periods
    return Evidence(
        given,
        problem,
        ranges,
        arc_effective_size,
        path_effective_size,
        arc_days,
        path_days,
        has_unlike_directions,
        *pooled,
    )
