"""What is known or has been observed about costs. NaN stands for a blank cell."""

import itertools
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from drspp_gui.model.arrays import (
    Bools,
    Floats,
    Ints,
    counts_of,
    in_order_of,
    is_among,
    no_floats,
    no_ints,
    quantile_of,
    total_by,
)
from drspp_gui.model.finding import Place
from drspp_gui.model.network import Network
from drspp_gui.model.origin import Columnar, Origins
from drspp_gui.model.window import (
    ALWAYS,
    CLOCK_ONLY,
    MINUTES_A_WEEK,
    UNSAID,
    Window,
    minute_of_the_week,
)

PATH_NUMBERS = ("n", "mean", "stdev", "mean_min", "mean_max")
_LONG = 1_000_000
_MOST_SEARCHES = 30


@dataclass(frozen=True, eq=False)
class Intervals(Columnar):
    """Each row has either a probability range or a count."""

    arc: Ints = field(default_factory=no_ints)
    low: Floats = field(default_factory=no_floats)
    high: Floats = field(default_factory=no_floats)
    p_min: Floats = field(default_factory=no_floats)
    p_max: Floats = field(default_factory=no_floats)
    count: Floats = field(default_factory=no_floats)
    n: Floats = field(default_factory=no_floats)
    origins: Origins = field(default_factory=Origins)
    when: Ints = field(default_factory=no_ints)


@dataclass(frozen=True, eq=False)
class Terms(Columnar):
    """The entries of the paper's matrix B: at most one for each path and arc."""

    path: Ints = field(default_factory=no_ints)
    arc: Ints = field(default_factory=no_ints)
    weight: Floats = field(default_factory=no_floats)

    @classmethod
    def summed(cls, path: Ints, arc: Ints, weight: Floats) -> "Terms":
        base = int(arc.max(initial=0)) + 1
        codes, inverse = np.unique(path * base + arc, return_inverse=True)
        total = np.bincount(inverse, weight, len(codes)).astype(float)
        return cls(codes // base, codes % base, total).take(total != 0)

    def span(self, least: Floats, greatest: Floats, path_count: int) -> tuple[Floats, Floats]:
        """The least and greatest total of each path, when each arc lies in the given range."""
        ends = self.weight * least[self.arc], self.weight * greatest[self.arc]
        low = np.bincount(self.path, np.minimum(*ends), path_count)
        high = np.bincount(self.path, np.maximum(*ends), path_count)
        return low.astype(float), high.astype(float)


@dataclass(frozen=True, eq=False)
class ObservedPaths:
    """Weighted sums of arcs, each with a mean of `n` totals or a stated range."""

    names: tuple[str, ...] = ()  # blank where a path has none
    labels: tuple[str, ...] = ()
    terms: Terms = field(default_factory=Terms)
    n: Floats = field(default_factory=no_floats)
    mean: Floats = field(default_factory=no_floats)
    stdev: Floats = field(default_factory=no_floats)
    mean_min: Floats = field(default_factory=no_floats)
    mean_max: Floats = field(default_factory=no_floats)
    origins: Origins = field(default_factory=Origins)
    when: Ints = field(default_factory=no_ints)
    nodes: tuple[tuple[int, ...], ...] = ()  # in the order travelled; empty for a sum of Terms

    def __len__(self) -> int:
        return len(self.names)

    def followed_by(self, other: "ObservedPaths") -> "ObservedPaths":
        if not len(other):
            return self
        later_terms = replace(other.terms, path=other.terms.path + len(self))
        columns = {
            name: np.append(getattr(self, name), getattr(other, name))
            for name in (*PATH_NUMBERS, "when")
        }
        return ObservedPaths(
            names=self.names + other.names,
            labels=self.labels + other.labels,
            terms=Terms.joined([self.terms, later_terms]),
            origins=Origins.joined([self.origins, other.origins]),
            nodes=self.nodes + other.nodes,
            **columns,
        )

    def blanked(self, rows: Bools) -> "ObservedPaths":
        """These rows keep their place and their arcs, but bound nothing."""
        blanks = {name: np.where(rows, np.nan, getattr(self, name)) for name in PATH_NUMBERS}
        return replace(self, **blanks)  # type: ignore[arg-type]

    @cached_property
    def first_alike(self) -> Ints:
        """For each row, the first row that sums the same arcs with the same weights."""
        terms = self.terms.take(np.lexsort((self.terms.arc, self.terms.path)))
        entries = np.column_stack([terms.arc, terms.weight])
        ends = np.searchsorted(terms.path, np.arange(len(self) + 1)).tolist()
        shapes = (entries[start:end].tobytes() for start, end in itertools.pairwise(ends))
        first: dict[bytes, int] = {}
        return np.array(
            [first.setdefault(shape, row) for row, shape in enumerate(shapes)], np.int64
        )

    def touching(self, arcs: Bools) -> Bools:
        return total_by(self.terms.path, arcs[self.terms.arc], len(self)) > 0

    def lying_within(self, arcs: Bools) -> Bools:
        return self.touching(arcs) & ~self.touching(~arcs)

    @property
    def only_adds(self) -> Bools:
        return ~(total_by(self.terms.path, self.terms.weight < 0, len(self)) > 0)

    def support(self, network: Network) -> tuple[Floats, Floats]:
        return self.terms.span(network.support_min, network.support_max, len(self))


@dataclass(frozen=True, eq=False)
class Samples(Columnar):
    """Raw observations of arcs, or of paths. Those without a timestamp come oldest first."""

    subject: Ints = field(default_factory=no_ints)
    value: Floats = field(default_factory=no_floats)
    period: Floats = field(default_factory=no_floats)  # how far through its series, gaps included
    direction: Ints = field(default_factory=no_ints)  # 1 along its arc, -1 against it, 0 unknown
    column: Ints = field(default_factory=no_ints)  # of its cell
    origins: Origins = field(default_factory=Origins)
    time: Floats = field(default_factory=no_floats)  # when it began; NaN without a timestamp
    when: Ints = field(default_factory=no_ints)
    trip: Ints = field(default_factory=no_ints)  # the same for one vehicle's journey; -1 if unknown

    @classmethod
    def generated(cls, subject: Ints, value: Floats) -> "Samples":
        ones = np.ones(len(value), np.int64)
        origins = Origins.generated("Samples", len(value))
        return cls(
            subject,
            value,
            ones.astype(float),
            0 * ones,
            ones,
            origins,
            np.full(len(value), np.nan),
            ones * ALWAYS,
            -ones,
        )

    def followed_by(self, of_paths: "Samples", arc_count: int) -> "Samples":
        """Arcs and paths as one list of subjects, in which the arcs come first."""
        if not len(of_paths.value):
            return self
        return Samples.joined([self, replace(of_paths, subject=of_paths.subject + arc_count)])

    def place(self, index: int) -> Place:
        source = self.origins.sources[int(self.origins.source[index])]
        return source.cell(int(self.origins.row[index]), int(self.column[index]))

    @cached_property
    def _rows_by_subject(self) -> tuple[Ints, Ints]:
        """The rows in order of their subjects, and where each subject's begin."""
        return in_order_of(self.subject, self._counts)

    @cached_property
    def _searched(self) -> dict[int, Ints]:
        return {}

    def rows_of(self, subject: int) -> Ints:
        """For one route in a long log, searching is quicker than putting all rows in order."""
        searched = self._searched
        is_worth_searching = len(self.subject) > _LONG and len(searched) < _MOST_SEARCHES
        if subject not in searched and is_worth_searching:
            searched[subject] = np.flatnonzero(self.subject == int(subject))
        if subject in searched:
            return searched[subject]
        order, starts = self._rows_by_subject
        first, last = starts.take([subject, subject + 1], mode="clip")
        return order[first:last]

    def about(self, is_wanted: Bools) -> "Samples":
        """The rows of these subjects."""
        subjects = np.flatnonzero(self._counts)
        of_those_with_rows = is_wanted[subjects]
        if of_those_with_rows.all():
            return self
        return self.take(self.rows_about(subjects[of_those_with_rows]))

    def rows_about(self, subjects: Ints) -> Ints:
        """In the order in which they stand."""
        if len(self.subject) > _LONG and len(subjects) < _MOST_SEARCHES:
            return np.sort(np.concatenate([no_ints(), *map(self.rows_of, subjects.tolist())]))
        return np.flatnonzero(is_among(self.subject, subjects))

    @cached_property
    def _quantiles(self) -> dict[tuple[int, float], float | None]:
        return {}

    def quantile(self, subject: int, level: float) -> float | None:
        """None for a subject with no samples."""
        if (subject, level) not in self._quantiles:
            values = self.value[self.rows_of(subject)]
            self._quantiles[subject, level] = quantile_of(values, level) if len(values) else None
        return self._quantiles[subject, level]

    @cached_property
    def _rows_by_minute(self) -> tuple[Ints, Ints]:
        """The same by their minute of the week."""
        minute = minute_of_the_week(self.time)
        return in_order_of(minute, counts_of(minute, MINUTES_A_WEEK))

    @cached_property
    def _subjects_by_minute(self) -> Ints:
        return self.subject[self._rows_by_minute[0]]

    def rows_within(self, window: Window, shift: int = 0) -> Ints:
        """Those that began in the window, once it is moved this many seconds later. In no order."""
        return self._within(window, shift, self._rows_by_minute[0])

    def subjects_within(self, window: Window, shift: int) -> Ints:
        """The subject of each of those rows."""
        return self._within(window, shift, self._subjects_by_minute)

    def _within(self, window: Window, shift: int, by_minute: Ints) -> Ints:
        order, starts = self._rows_by_minute
        is_inside = np.roll(window.minutes_of_the_week, shift // 60)
        edges = np.flatnonzero(np.diff(is_inside, prepend=False, append=False))
        runs = [slice(0, 0), *itertools.starmap(slice, starts[edges].reshape(-1, 2).tolist())]
        found: Ints = np.concatenate([by_minute[run] for run in runs])
        if window.comes_every_week:
            return found
        rows = np.concatenate([order[run] for run in runs])
        return found[window.admits(self.time[rows] - shift)]

    @cached_property
    def rows_with_a_when(self) -> Ints:
        """Those that are for a period, for always, or for only a date or a time of day."""
        return np.flatnonzero(self.when != UNSAID)

    @cached_property
    def untimed_count(self) -> int:
        """Of the rows that say nothing of their time."""
        return int(np.count_nonzero(np.isnan(self.time) & (self.when == UNSAID)))

    @cached_property
    def is_dated(self) -> Bools:
        dated: Bools = ~np.isnan(self.time) & (self.when != CLOCK_ONLY)
        return dated

    @cached_property
    def _counts(self) -> Ints:
        return counts_of(self.subject)

    def counts(self, subject_count: int) -> Ints:
        without_rows = np.zeros(max(subject_count - len(self._counts), 0), np.int64)
        return np.append(self._counts, without_rows)

    @cached_property
    def _means(self) -> Floats:
        totals = np.zeros(len(self._counts))
        np.add.at(totals, self.subject, self.value)  # `total_by` would copy a long column
        return totals / np.maximum(self._counts, 1)

    def means(self, subject_count: int) -> Floats:
        """0 for a subject with no samples."""
        return np.append(self._means, np.zeros(subject_count - len(self._means)))

    @cached_property
    def _extremes(self) -> Floats:
        extremes = np.full((2, len(self._counts)), np.nan)
        np.fmin.at(extremes[0], self.subject, self.value)
        np.fmax.at(extremes[1], self.subject, self.value)
        return extremes

    def extremes(self, subject_count: int) -> tuple[Floats, Floats]:
        """The least and greatest sample of each subject; NaN where it has none."""
        without_rows = np.full((2, subject_count - len(self._counts)), np.nan)
        least, greatest = np.hstack([self._extremes, without_rows])
        return least, greatest
