"""What if: the rows of a scenario, and the name of the one that a question is about."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints, no_bools, no_floats, no_ints
from drspp_gui.model.limits import ArcColumn
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Intervals, ObservedPaths
from drspp_gui.model.origin import Columnar, Origins

BASE = "Base"
NO_SCENARIOS = (
    "To make a scenario, add rows to Arcs with its name in a column scenario, and a new min and "
    "max or a yes under closed."
)


class NewRange(NamedTuple):
    arc: int
    least: float
    greatest: float


@dataclass(frozen=True)
class Supposition:
    """A scenario of the workbook, and ranges that were changed on the map. False for the base."""

    name: str = ""
    ranges: tuple[NewRange, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.name or self.ranges)

    @property
    def text(self) -> str:
        """Blank for the base."""
        named = f"scenario {self.name}" if self.name else ""
        changed = "changed ranges" if self.ranges else ""
        return " with ".join(filter(None, [named, changed]))

    def with_range(self, new: NewRange) -> Self:
        return replace(self, ranges=tuple(sorted([*self.without_range(new.arc).ranges, new])))

    def without_range(self, arc: int) -> Self:
        return replace(self, ranges=tuple(each for each in self.ranges if each.arc != arc))


@dataclass(frozen=True, eq=False)
class ArcChanges(Columnar):
    """A scenario's rows of Arcs."""

    arc: Ints = field(default_factory=no_ints)
    is_closed: Bools = field(default_factory=no_bools)
    least: Floats = field(default_factory=no_floats)  # NaN where the range stays
    greatest: Floats = field(default_factory=no_floats)
    means: Floats = field(default_factory=lambda: np.empty((0, 2)))
    origins: Origins = field(default_factory=Origins)

    @classmethod
    def of(cls, ranges: tuple[NewRange, ...]) -> Self:
        arc, least, greatest = np.array(ranges, float).reshape(-1, 3).T
        count = len(ranges)
        means = np.full((count, 2), np.nan)
        origins = Origins.generated("Changes", count)
        return cls(arc.astype(np.int64), np.zeros(count, bool), least, greatest, means, origins)

    @property
    def with_a_range(self) -> Self:
        return self.take(~np.isnan(self.greatest))

    def shut_in(self, network: Network) -> frozenset[int]:
        """A row that does not close its arc opens it."""
        return network.shut.difference(self.arc.tolist()).union(self.arc[self.is_closed].tolist())

    def applied_to(self, network: Network) -> Network:
        ranged = self.with_a_range
        arcs = ranged.arc
        has_a_range = frozenset(arcs.tolist())
        means = network.stated_means
        means = np.full((network.arc_count, 2), np.nan) if means is None else means
        means = _changed(means, arcs, ranged.means)
        figure = network.figure
        is_changed = np.isin(np.arange(network.arc_count), arcs)
        return replace(
            network,
            support_min=_changed(network.support_min, arcs, ranged.least),
            support_max=_changed(network.support_max, arcs, ranged.greatest),
            min_inferred=network.min_inferred & ~is_changed,
            max_inferred=network.max_inferred & ~is_changed,
            stated_means=None if np.isnan(means).all() else means,
            figure=None if figure is None else _changed(figure, arcs, ranged.least),
            origins=_moved(network.origins, arcs, ranged.origins),
            closed=network.closed - has_a_range,
            absent=network.absent - has_a_range,
            shut=self.shut_in(network),
            columns=tuple(map(ranged.in_step, network.columns)),
        )

    def in_step(self, column: ArcColumn) -> ArcColumn:
        """A limit on the sum of the max goes by the new one."""
        ends = {"min": self.least, "max": self.greatest}.get(column.role)
        return column if ends is None else with_figures(column, self.arc, ends)


def with_figures(column: ArcColumn, arcs: Ints, figures: Floats) -> ArcColumn:
    return replace(column, values=_changed(column.values, arcs, figures))


def _changed(values: Floats, arcs: Ints, new: Floats) -> Floats:
    changed = values.copy()
    changed[arcs] = new
    return changed


def _moved(origins: Origins, arcs: Ints, new: Origins) -> Origins:
    """So that a finding about one of these arcs names the scenario's row."""
    rows = np.arange(len(origins.row))
    rows[arcs] = len(rows) + np.arange(len(arcs))
    return Origins.joined([origins, new]).take(rows)


@dataclass(frozen=True, eq=False)
class ScenarioRows:
    name: str
    arcs: ArcChanges = field(default_factory=ArcChanges)
    figures: Mapping[str, Floats] = field(default_factory=dict)  # by column, for each of `arcs`
    intervals: Intervals = field(default_factory=Intervals)
    paths: ObservedPaths = field(default_factory=ObservedPaths)

    def network_from(self, base: Network) -> Network:
        """A blank cell keeps the base's figure."""
        network = self.arcs.applied_to(base)
        columns = []
        for column in network.columns:
            figures = self.figures.get(column.title, np.full(len(self.arcs.arc), np.nan))
            given = ~np.isnan(figures)
            columns.append(with_figures(column, self.arcs.arc[given], figures[given]))
        return replace(network, columns=tuple(columns))
