"""Add up the rows that observe the same interval or path, so that splitting data changes nothing.

    n = Σ nᵢ,      mean = Σ nᵢ·meanᵢ / n,      (n − 1)·s² = Σ (nᵢ − 1)·sᵢ² + nᵢ·(meanᵢ − mean)².

A count is a mean of zeros and ones. Independent samples of the same arc or path join as one more
row. Where the rows fall into periods that disagree, each period is kept too, to be covered.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from drspp_gui.evidence.inequalities import share_of
from drspp_gui.evidence.masses import filled_ends, interval_ends
from drspp_gui.evidence.summaries.periods import best_cuts, find_periods
from drspp_gui.model.arrays import Bools, Floats, Ints, no_floats, no_ints, number_alike, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import amount, percent
from drspp_gui.model.observations import Intervals, Samples
from drspp_gui.model.origin import Columnar, Origins
from drspp_gui.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Tallies(Columnar):
    """Observations in summary, each belonging to one row of the pooled table."""

    row: Ints = field(default_factory=no_ints)
    n: Floats = field(default_factory=no_floats)
    total: Floats = field(default_factory=no_floats)
    stdev: Floats = field(default_factory=no_floats)
    origins: Origins = field(default_factory=Origins)

    @property
    def mean(self) -> Floats:
        return self.total / self.n

    def summed(self, group: Ints) -> "Tallies":
        group, first = number_alike(group)
        n = total_by(group, self.n)
        total = total_by(group, self.total)
        within = np.where(self.n > 1, (self.n - 1) * self.stdev**2, 0)
        squares = total_by(group, within + self.n * (self.mean - (total / n)[group]) ** 2)
        # Single trips would reveal their spread, and so be worth more than their own summary.
        is_given = total_by(group, ~np.isnan(self.stdev)) > 0
        stdev = np.where(is_given & (n > 1), np.sqrt(squares / np.maximum(n - 1, 1)), np.nan)
        return Tallies(self.row[first], n, total, stdev, self.origins.take(first))

    def apart_from(self, rows: "Tallies") -> "Tallies":
        """Without those that these rows summarise already: the same n, and the same mean."""
        whole = Tallies.joined([rows, rows.summed(rows.row)])
        group = number_alike(np.append(self.row, whole.row), np.append(self.n, whole.n))[0]
        their_mean = np.full(len(group), np.nan)
        their_mean[group[len(self.row) :]] = whole.mean
        return self.take(~np.isclose(self.mean, their_mean[group[: len(self.row)]], rtol=0.02))


def pool_counts(
    problem: Problem, effective_size: Floats, log: FindingLog
) -> tuple[Problem, Ints, Tallies]:
    """The pooled problem, how many rows each interval now holds, and the disagreeing periods."""
    given = problem.intervals
    network = problem.network
    is_count = ~np.isnan(given.n)
    stated_apart = np.where(is_count, -1, np.arange(len(is_count)))
    row, first = number_alike(given.arc, *filled_ends(given, network), stated_apart)
    pooled = given.take(first)
    unknown = np.full(len(row), np.nan)
    ends = interval_ends(pooled, network, problem.settings.shared_endpoint)
    rows = Tallies(row, given.n, given.count, unknown, given.origins).take(is_count)
    rows = Tallies.joined([rows, _empty_bins(rows, pooled, ends)])
    sampled = _counted_samples(problem.arc_samples, effective_size, pooled, ends)
    if len(sampled.row):
        summarised = np.setdiff1d(sampled.row, sampled.apart_from(rows).row)
        sampled = sampled.take(~np.isin(pooled.arc[sampled.row], pooled.arc[summarised]))
    rows = Tallies.joined([rows, sampled])
    if len(rows.row) == (~np.isnan(pooled.n)).sum():
        return problem, np.ones(len(row), np.int64), Tallies()

    period = find_periods(rows.row, rows.n, rows.mean, rows.stdev)
    drifts = _report(rows, period, lambda r: network.arc_label(int(pooled.arc[r])), "count", log)
    # The other bins of such an arc may differ less clearly, and must not hold its worst period
    # down.
    on_drifting_arc = np.isin(pooled.arc[rows.row], pooled.arc[rows.row[drifts]])
    needed = np.where(on_drifting_arc & ~drifts, -1e300, np.inf)
    period = number_alike(period, best_cuts(period, rows.n, rows.mean, rows.stdev, needed))[0]

    whole = rows.summed(rows.row)
    count = pooled.count.copy()
    n = pooled.n.copy()
    count[whole.row] = whole.total
    n[whole.row] = whole.n
    samples = problem.arc_samples
    spoken_for = np.intersect1d(pooled.arc[sampled.row], pooled.arc[rows.row[drifts]])
    problem = replace(
        problem,
        intervals=replace(pooled, count=count, n=n),
        arc_samples=samples.take(~np.isin(samples.subject, spoken_for)),
    )
    sizes = np.maximum(np.bincount(rows.row, minlength=len(n)), 1)
    return problem, sizes, rows.take(on_drifting_arc).summed(period[on_drifting_arc])


def _empty_bins(rows: Tallies, pooled: Intervals, ends: tuple[Floats, Floats, Bools]) -> Tallies:
    """A month's histogram may leave out its empty bins. Their n has to count all the same."""
    arc = pooled.arc[rows.row]
    bins = np.flatnonzero(~np.isnan(pooled.n))
    bins = bins[np.lexsort((ends[1][bins], ends[0][bins], pooled.arc[bins]))]
    low = ends[0][bins]
    high = ends[1][bins]
    is_open = ends[2][bins]
    gap = low[1:] - high[:-1]
    overlaps = (np.diff(pooled.arc[bins]) == 0) & ((gap < 0) | ((gap == 0) & ~is_open[:-1]))
    # Rows of one n make whole histograms if their counts add up to a multiple of it.
    alike = number_alike(arc, rows.n)[0]
    months = total_by(alike, rows.total)[alike] / rows.n
    same_bin = number_alike(alike, rows.row)[0]
    is_partial = (months % 1 != 0) | (np.bincount(same_bin)[same_bin] > months)
    is_histogram = ~np.isin(
        pooled.arc[bins], np.append(arc[is_partial], pooled.arc[bins[1:]][overlaps])
    )
    missing = total_by(arc, rows.total)[pooled.arc[bins]] - total_by(rows.row, rows.n)[bins]
    blanks = np.zeros(len(bins))
    empty = Tallies(bins, missing, blanks, blanks * np.nan, pooled.origins.take(bins))
    return empty.take(is_histogram & (missing > 0))


def _counted_samples(
    samples: Samples, effective_size: Floats, pooled: Intervals, ends: tuple[Floats, Floats, Bools]
) -> Tallies:
    independent = (effective_size > 0) & (effective_size == samples.counts(len(effective_size)))
    rows = np.flatnonzero(~np.isnan(pooled.n) & independent[pooled.arc])
    if not len(rows):
        return Tallies()
    keys = samples.subject + 1j * samples.value  # complex numbers sort by both parts
    order = np.argsort(keys)
    arc = pooled.arc[rows]
    low, high, is_open = (end[rows] for end in ends)
    high = np.where(is_open, np.nextafter(high, -np.inf), high)
    count = np.searchsorted(keys[order], arc + 1j * high, "right") - np.searchsorted(
        keys[order], arc + 1j * low
    )
    origins = samples.origins.take(order[np.searchsorted(samples.subject[order], arc)])
    return Tallies(
        rows, effective_size[arc], count.astype(float), np.full(len(rows), np.nan), origins
    )


def pool_paths(
    problem: Problem, effective_size: Floats, log: FindingLog
) -> tuple[Problem, Ints, Tallies]:
    """As for counts. The first observed row of each path takes the pool, and the others go
    blank."""
    paths = problem.paths
    samples = problem.path_samples
    observed = np.flatnonzero(~np.isnan(paths.n))
    home = np.full(len(paths), -1)
    home[paths.first_alike[observed[::-1]]] = observed[::-1]
    home = home[paths.first_alike]
    rows = Tallies(home, paths.n, paths.n * paths.mean, paths.stdev, paths.origins).take(observed)
    ones = np.ones(len(samples.value))
    sampled = Tallies(home[samples.subject], ones, samples.value, 0 * ones, samples.origins)
    independent = (effective_size == samples.counts(len(paths))) & (home >= 0)
    sampled = sampled.take(independent[samples.subject])
    sampled = sampled.summed(sampled.row).apart_from(rows)
    rows = Tallies.joined([rows, sampled])
    sizes = np.maximum(np.bincount(rows.row, minlength=len(paths)), 1)
    if sizes.max(initial=1) == 1:
        return problem, sizes, Tallies()

    whole = rows.summed(rows.row)
    n, mean, stdev = np.full((3, len(paths)), np.nan)
    n[whole.row] = whole.n
    mean[whole.row] = whole.mean
    stdev[whole.row] = whole.stdev
    least, greatest = (end[rows.row] for end in paths.support(problem.network))
    width = np.where(greatest > least, greatest - least, 1)
    period = find_periods(
        rows.row, rows.n, share_of(rows.mean, least, width), (stdev[rows.row] / width) ** 2
    )
    drifts = _report(rows, period, paths.labels.__getitem__, "mean", log)
    spoken_for = np.isin(home[samples.subject], np.intersect1d(rows.row[drifts], sampled.row))
    paths = replace(paths, n=n, mean=mean, stdev=stdev)
    problem = replace(problem, paths=paths, path_samples=samples.take(~spoken_for))
    return problem, sizes, rows.take(drifts).summed(period[drifts])


def _report(
    rows: Tallies, period: Ints, label: Callable[[int], str], column: str, log: FindingLog
) -> Bools:
    """Warn of each pool that falls into periods, and mark its rows."""
    period = number_alike(period)[0]
    periods = rows.summed(period)

    def ends_of(row: int) -> Ints:
        own = np.flatnonzero(periods.row == row)
        return own[np.argsort(periods.mean[own])[[0, -1]]]

    def described(index: int) -> str:
        members = np.flatnonzero(period == index)
        cells = ", ".join(str(rows.origins.place(each, column, "value")) for each in members[:4])
        more = f" and {len(members) - 4} more" if len(members) > 4 else ""
        shown = percent if column == "count" else amount
        return f"{shown(periods.mean[index])} by {cells}{more}"

    drifting = np.flatnonzero(np.bincount(periods.row) > 1)
    log.add_alike(
        "warning",
        Code.ROWS_DISAGREE,
        drifting,
        lambda row: periods.origins.place(ends_of(row)[1], column, "value"),
        lambda row: (
            f"The rows about {label(row)} disagree by more than chance explains: "
            f"{'; '.join(map(described, ends_of(row)))}. The result covers the worst of them. If "
            "some are out of date, or are for the other direction, remove those."
        ),
    )
    return np.isin(rows.row, drifting)
