"""Everything that the input says."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from drspp_gui.model.accounts import Account
from drspp_gui.model.arrays import Bools, blocks, total_by
from drspp_gui.model.clock import Clock
from drspp_gui.model.codes import Code
from drspp_gui.model.columns import LogColumns
from drspp_gui.model.finding import UNCLEAR_DATES, Finding, InputError, Place, TroubleError
from drspp_gui.model.job_list import JobSheet
from drspp_gui.model.limits import Limits
from drspp_gui.model.names import did_you_mean, name_key, quoted
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.observations import Intervals, ObservedPaths, Samples
from drspp_gui.model.promises import Promises
from drspp_gui.model.rules import Exclusions, Rules
from drspp_gui.model.scenarios import BASE, NO_SCENARIOS, ScenarioRows, Supposition
from drspp_gui.model.settings import Settings
from drspp_gui.model.window import ALWAYS, DAY, Almanac, Window, date_text

MOST_STOPS = 100
MOST_STOPS_IN_ANY_ORDER = 15
_BLOCKS_NAMED_SINGLY = 2


def calls_along(stops: Sequence[object], nodes: Sequence[object]) -> list[int]:
    """How many legs lie before each stop. The list ends early if the route misses one."""
    ahead = [stop for stop, _ in itertools.groupby(stops)]
    calls: list[int] = []
    for step, node in enumerate(nodes):
        if len(calls) < len(ahead) and node == ahead[len(calls)]:
            calls.append(step)
    return calls


@dataclass(frozen=True)
class Itinerary:
    """Where a route has to go, and where it must not. That is all that a solver is told."""

    source: int
    target: int
    _: KW_ONLY
    via: tuple[int, ...] = ()  # stops to call at, in order
    avoided_nodes: frozenset[int] = frozenset()
    avoided_arcs: frozenset[int] = frozenset()
    limits: Limits = ()
    any_order: bool = False  # whether the stops may be called at in the best order instead

    @property
    def stops(self) -> list[int]:
        """From the source to the target. A stop that repeats the one before it adds nothing."""
        return [stop for stop, _ in itertools.groupby([self.source, *self.via, self.target])]

    @property
    def free_stops(self) -> list[int]:
        """Each stop once. The ends are called at anyway."""
        return [stop for stop in dict.fromkeys(self.via) if stop not in (self.source, self.target)]

    def in_order(self, stops: Sequence[int]) -> Self:
        return replace(self, via=tuple(stops), any_order=False)

    def without_arcs(self, arcs: Iterable[int]) -> Self:
        return replace(self, avoided_arcs=self.avoided_arcs.union(arcs))

    @property
    def too_many_stops(self) -> TroubleError | None:
        most = MOST_STOPS_IN_ANY_ORDER if self.any_order else MOST_STOPS
        count = len(self.free_stops if self.any_order else self.via)
        if count <= most:
            return None
        kind = "in any order" if self.any_order else "in order"
        return TroubleError(
            Code.TOO_LARGE,
            f"A tour takes up to {most} stops {kind}, and this one has {count:,}. For more, save "
            "the matrix of all pairs, and give it to a vehicle-routing library such as PyVRP.",
        )

    @property
    def places(self) -> "Itinerary":
        """Without whatever else a query says."""
        return Itinerary(**{each.name: getattr(self, each.name) for each in fields(Itinerary)})


@dataclass(frozen=True, kw_only=True)
class Query(Itinerary):
    """A row of Queries, as the user wrote it. Planning makes a `Job` of it."""

    name: str = ""
    when: Window | None = None
    where: Rules = ()
    arrive_by: int | None = None  # minutes after midnight
    scenario: Supposition = field(default_factory=Supposition)
    remarks: tuple[str, ...] = field(default=(), compare=False)  # on ends that lie far off the map

    def arriving_by(self, minute: int | None) -> "Query":
        """With a time to arrive by, the window gives only the days."""
        if minute is None or self.when is None:
            return replace(self, arrive_by=minute)
        return replace(self, arrive_by=minute, when=self.when.without_hours())

    def with_limits(self, limits: Limits, network: Network) -> "Query":
        """Each replaces any on the same column."""
        others = (
            own
            for own in self.limits
            if not any(network.is_same_column(own.column, new.column) for new in limits)
        )
        return replace(self, limits=(*others, *limits))

    def avoiding(self, nodes: frozenset[int], arcs: frozenset[int]) -> "Query":
        nodes = self.avoided_nodes | nodes
        arcs = self.avoided_arcs | arcs
        return replace(self, avoided_nodes=nodes, avoided_arcs=arcs)

    @property
    def in_the_base(self) -> "Query":
        """With nothing closed or supposed."""
        nothing = frozenset[int]()
        return replace(self, avoided_nodes=nothing, avoided_arcs=nothing, scenario=Supposition())

    def avoided_names(self, network: Network) -> list[str]:
        nodes = [network.nodes[node] for node in sorted(self.avoided_nodes)]
        arcs = set(self.avoided_arcs)
        streets = []
        for street in sorted({network.street_names[arc] for arc in arcs if network.street_names}):
            blocks = network.arcs_of_street(street) if street else []
            if len(blocks) > _BLOCKS_NAMED_SINGLY and arcs.issuperset(blocks):
                streets.append(street)
                arcs -= set(blocks)
        return nodes + streets + [network.arc_label(arc) for arc in sorted(arcs)]


@dataclass(frozen=True, kw_only=True)
class Subject:
    """Something to observe: an arc, a row of Paths, or a route that Paths does not have yet."""

    label: str
    arc: int | None = None
    path: int | None = None
    walk: Walk | None = None

    @property
    def key(self) -> tuple[int | None, int | None, bytes | None]:
        return self.arc, self.path, self.walk.arcs.tobytes() if self.walk else None


@dataclass(frozen=True)
class InputFile:
    path: Path
    name: str
    sha256: str
    members: tuple[Path, ...] = ()  # of a folder: the files that were read


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """A network and the evidence on its costs, as `load` or `from_networkx` returns it.

    Only `nodes` and `findings` are public; the other attributes may change between releases.
    """

    network: Network
    intervals: Intervals = field(default_factory=Intervals)
    paths: ObservedPaths = field(default_factory=ObservedPaths)
    arc_samples: Samples = field(default_factory=Samples)
    path_samples: Samples = field(default_factory=Samples)
    queries: tuple[Query, ...] = ()
    settings: Settings = field(default_factory=Settings)
    findings: tuple[Finding, ...] = ()
    inputs: tuple[InputFile, ...] = ()
    job_sheets: tuple[JobSheet, ...] = ()  # which are read only for a plan
    almanac: Almanac = field(default_factory=Almanac)
    exclusions: Exclusions = field(default_factory=Exclusions)
    promises: Promises = field(default_factory=Promises)
    unclear_dates: Place | None = None  # a column whose day and month could be either way round
    account: Account = field(default_factory=Account)  # of the rows of logs with times
    routing_reason: str = ""  # why the rows were taken for journeys, or for legs
    open_trips: Samples = field(default_factory=Samples)  # of arcs; they have not arrived yet
    columns: LogColumns = field(default_factory=LogColumns)
    scenarios: tuple[ScenarioRows, ...] = ()  # besides the base
    supposed: Supposition = field(default_factory=Supposition)  # which the other fields include

    @property
    def nodes(self) -> list[str]:
        return list(self.network.nodes)

    @property
    def periods(self) -> tuple[Window, ...]:
        """What the rows' `when` columns name."""
        return self.almanac.periods

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.settings.unit, self.almanac.holidays)

    @property
    def sample_count(self) -> int:
        return len(self.arc_samples.value) + len(self.path_samples.value)

    @cached_property
    def now(self) -> float:
        """The last moment that the log knows of. 0 without dates."""
        now = 0.0
        for samples in (self.arc_samples, self.path_samples, self.open_trips):
            for block in blocks(len(samples.value)):
                ends = self.clock.after(samples.time[block], np.nan_to_num(samples.value[block]))
                now = np.max(ends, where=samples.is_dated[block], initial=now)
        return float(now)

    @cached_property
    def has_timestamps(self) -> bool:
        return not all(np.isnan(each.time).all() for each in (self.arc_samples, self.path_samples))

    @cached_property
    def has_clock_times(self) -> bool:
        series = self.arc_samples, self.path_samples
        return any(
            (each.time[block] % DAY > 0).any()
            for each in series
            for block in blocks(len(each.time))
        )

    @property
    def last_day(self) -> float | None:
        """Of the dated observations, in days since 1970."""
        return self.days_covered[1] if self.days_covered else None

    @cached_property
    def days_covered(self) -> tuple[float, float] | None:
        series = self.arc_samples, self.path_samples
        first = min(np.min(each.time, where=each.is_dated, initial=np.inf) for each in series)
        last = max(np.max(each.time, where=each.is_dated, initial=-np.inf) for each in series)
        return (float(first // DAY), float(last // DAY)) if np.isfinite(last) else None

    def scenario_named(self, name: object) -> Supposition:
        """Blank is the base. Raises TroubleError if no row is for it."""
        known = {name_key(each.name): each.name for each in self.scenarios}
        if name_key(name) in known:
            return Supposition(known[name_key(name)])
        if name_key(name) in ("", name_key(BASE)):
            return Supposition()
        listed = ", ".join(map(quoted, [BASE, *known.values()]))
        advice = did_you_mean(str(name), known.values(), f"The scenarios are {listed}.")
        message = f"No row is for the scenario {quoted(name)}. {advice if known else NO_SCENARIOS}"
        raise TroubleError(Code.UNKNOWN_SCENARIO, message)

    def require_clear_dates(self) -> None:
        """Raises InputError if day and month could be either way round."""
        if self.unclear_dates:
            doubt = Finding.of("error", Code.DATES_IN_DOUBT, UNCLEAR_DATES, self.unclear_dates)
            raise InputError([doubt])

    def valid_until(self, window: Window | None) -> str | None:
        """The last date that an estimate from the dated observations is meant for."""
        last_day = self.last_day_in(window)
        return None if last_day is None else date_text(last_day + self.settings.horizon)

    def last_day_in(self, window: Window | None) -> float | None:
        return window.last_date_by(self.last_day) if window and self.last_day else self.last_day

    @property
    def varies_with_time(self) -> bool:
        return bool(self.periods) or self.has_timestamps

    @property
    def is_log(self) -> bool:
        """Whether rows have times, and some arc has no stated max to bound them."""
        return self.has_timestamps and bool(self.network.max_inferred.any())

    @property
    def is_dated_log(self) -> bool:
        return self.is_log and self.last_day is not None

    @property
    def has_only_speed_limits(self) -> bool:
        """Then nothing says how much trips vary."""
        is_a_map = self.network.streets is not None
        return is_a_map and not len(self.arc_samples.value) and not self.settings.spread

    def ends_of_path(self, path: int) -> tuple[str | None, str | None]:
        """A sum of Terms has none."""
        nodes = self.paths.nodes[path] if self.paths.nodes else ()
        if not nodes:
            return None, None
        return self.network.nodes[nodes[0]], self.network.nodes[nodes[-1]]

    def unranged(self) -> Bools:
        """The arcs with a blank min or max, and no figure, and no samples of their own or of a
        trip."""
        terms = self.paths.terms
        count = self.network.arc_count
        is_trip = (self.path_samples.counts(len(self.paths)) > 0) & self.paths.only_adds
        seen = self.arc_samples.counts(count) + total_by(terms.arc, is_trip[terms.path], count)
        seen += ~np.isnan(self.network.figure) if self.network.figure is not None else 0
        return (
            np.isnan(self.network.support_min + self.network.support_max)
            & self.network.is_inferred
            & (seen < 1)
        )

    def with_rows(self, is_kept: Callable[[Samples], Bools]) -> "Problem":
        series = self.arc_samples, self.path_samples, self.open_trips
        of_arcs, of_paths, still_open = (each.take(is_kept(each)) for each in series)
        return replace(self, arc_samples=of_arcs, path_samples=of_paths, open_trips=still_open)

    def without_overall_statements(self) -> "Problem":
        """What is stated of all rows together says nothing of a part of them."""
        intervals = self.intervals.take(self.intervals.when == ALWAYS)
        paths = self.paths.blanked(self.paths.when != ALWAYS)
        return replace(self, intervals=intervals, paths=paths)

    def without_arcs(self, arcs: Bools) -> "Problem":
        """These arcs keep their place but are closed, and all that is said about them goes."""
        if not arcs.any():
            return self
        closed = self.network.closed | set(np.flatnonzero(arcs).tolist())
        network = replace(self.network.with_zero_costs(arcs), closed=closed)
        return replace(self, network=network).without_evidence_on(arcs)

    def without_evidence_on(self, arcs: Bools) -> "Problem":
        """Only their ranges stay."""
        void = self.paths.touching(arcs)
        means = self.network.stated_means
        means = None if means is None else np.where(arcs[:, None], np.nan, means)
        return replace(
            self,
            network=replace(self.network, stated_means=means),
            intervals=self.intervals.take(~arcs[self.intervals.arc]),
            paths=self.paths.blanked(void),
            arc_samples=self.arc_samples.about(~arcs),
            path_samples=self.path_samples.about(~void),
            open_trips=self.open_trips.about(~arcs),
        )

    def __repr__(self) -> str:
        return f"<Problem: {len(self.network.nodes):,} nodes, {self.network.arc_count:,} arcs>"
