"""Nodes, arcs and the range of each arc's cost."""

import itertools
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.blocks import Blocks
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import (
    FindingLog,
    InputError,
    Place,
    TroubleError,
    refusing_trouble,
)
from drspp_gui.model.limits import ArcColumn, column_named
from drspp_gui.model.longitudes import around
from drspp_gui.model.names import NameIndex, compact, did_you_mean, name_key, name_text, quoted
from drspp_gui.model.origin import Origins
from drspp_gui.model.places import (
    Crossings,
    Junctions,
    PlaceIndex,
    Position,
    crossing_key,
    position_in,
    well_connected,
)
from drspp_gui.model.shapes import Shapes
from drspp_gui.model.streets import Streets
from drspp_gui.model.units import METRES_IN


class UnknownNameError(TroubleError):
    """A name fits no node or arc, or more than one. The message is for the user."""


MADE_UP_ENDS = (" (start)", " (end)")  # after the name of a route that a log gives no places for
_IMPLIED_UNITS = {"legs": "", "length": "m", "km": "km", "miles": "miles"}


@dataclass(frozen=True, eq=False)
class Network:
    nodes: tuple[str, ...]
    tail: Ints
    head: Ints
    two_way: Bools
    arc_names: tuple[str, ...]  # blank where an arc has none
    support_min: Floats
    support_max: Floats
    min_inferred: Bools  # left blank: NaN until it is inferred from the samples
    max_inferred: Bools
    origins: Origins
    stated_means: Floats | None = None  # mean_min and mean_max of each arc, NaN where blank
    coordinates: Floats | None = None  # one (x, y) a node, NaN where unknown
    degree_of_longitude: float | None = None  # its length in x, if the coordinates are geographic
    metres: Floats | None = None  # each arc's length, NaN where unknown
    closed: frozenset[int] = frozenset()  # arcs that no route may use, for want of any cost
    absent: frozenset[int] = frozenset()  # those of them that only some scenario has
    shut: frozenset[int] = frozenset()  # arcs that Arcs marks as closed
    columns: tuple[ArcColumn, ...] = ()
    figure: Floats | None = None  # the one cost given for an arc, in place of a range; else NaN
    zones: frozenset[int] = frozenset()  # nodes at which a route may start or end, but not pass
    shapes: Shapes = field(default_factory=Shapes)
    journeys: Bools | None = None  # under direct routing, the arcs that have rows
    has_places: bool = True  # if not, each arc is a named route, and its ends are made up
    streets: Streets | None = None
    street_names: tuple[str, ...] = ()  # of each arc, if any has one; many arcs may share a name
    node_labels: Mapping[int, str] = field(default_factory=dict)  # shown in place of an id
    aliases: Mapping[str, int] = field(default_factory=dict)  # further names of nodes, by their key

    @property
    def arc_count(self) -> int:
        return len(self.tail)

    @property
    def has_roads(self) -> bool:
        """Or else its arcs are whole journeys, which have no map and no legs to close."""
        return self.has_places and self.journeys is None

    @cached_property
    def node_by_key(self) -> NameIndex:
        return PlaceIndex(self.nodes, self._node_called)

    def _node_called(self, key: str) -> int:
        position = position_in(key)
        if position and self.junctions:
            return int(self.junctions.nearest(*position)[0][0])
        if key in self.aliases or key.isdigit() or not key:
            return self.aliases.get(key, -1)
        return self._by_label.get(crossing_key(key), -1)

    @cached_property
    def junctions(self) -> Junctions | None:
        """None unless the nodes have geographic positions."""
        if self.coordinates is None or not self.degree_of_longitude:
            return None
        is_open = self.streets.is_open if self.streets else None
        if is_open is None:
            is_open = well_connected(len(self.nodes), *self.directions[:2])
        return Junctions(self.coordinates, self.degree_of_longitude, is_open, self._blocks(is_open))

    def _blocks(self, is_open: Bools) -> Blocks | None:
        streets = self.streets
        if streets is None or streets.has_addresses is None or streets.is_barrier is None:
            return None
        assert self.coordinates is not None
        arcs = np.flatnonzero(streets.has_addresses & (is_open[self.tail] | is_open[self.head]))
        ends = np.column_stack([self.tail[arcs], self.head[arcs]])
        # A route could leave a barrier between two open streets on the wrong side.
        open_sides = np.bincount(ends[is_open[ends].all(axis=1)].ravel(), minlength=len(is_open))
        fitness = 2 * is_open - (streets.is_barrier & (open_sides > 1))
        return Blocks(self.coordinates, self.shapes, arcs, ends, fitness)

    def position_of(self, node: int) -> Position:
        assert self.coordinates is not None and self.degree_of_longitude
        x, y = self.coordinates[node].tolist()
        return Position(y, around(0, x / self.degree_of_longitude))

    def remark_on(self, name: object) -> str:
        """Blank unless this is a position that lies far from the network."""
        position = None if name_key(name) in self.node_by_key.exact else position_in(str(name))
        return self.junctions.remark_on(str(name), position) if position and self.junctions else ""

    @cached_property
    def crossings(self) -> Crossings:
        return Crossings(self.street_names, self.tail, self.head, len(self.nodes))

    def node_label(self, node: int) -> str:
        """For people. An id gives way to the streets that meet there, or to its position."""
        name = self.nodes[node]
        if node in self.node_labels:
            return f"{self.node_labels[node]} ({name})"
        if not self.streets or not name.lstrip("-").isdigit():
            return name
        return self.crossings.label(node) or str(self.position_of(node))

    @cached_property
    def landmarks(self) -> dict[str, int]:
        """The nodes that are worth choosing from a list, by their labels."""
        nodes = list(range(len(self.nodes)))
        if self.streets and self.is_known_by_streets:
            nodes = [*self.aliases.values(), *self.crossings.nodes.tolist()]
        return {self.node_label(node): node for node in nodes}

    @cached_property
    def _by_label(self) -> dict[str, int]:
        has_labels = self.street_names or self.node_labels
        labels = self.landmarks.items() if has_labels else ()
        return {crossing_key(name_key(label)): node for label, node in labels}

    @cached_property
    def arc_by_key(self) -> NameIndex:
        return NameIndex(self.arc_names)

    @cached_property
    def directions(self) -> tuple[Ints, Ints, Ints]:
        """Tail, head and arc of every way to travel an arc, sorted by tail and then head."""
        both = np.flatnonzero(self.two_way & (self.tail != self.head))
        tail = np.concatenate([self.tail, self.head[both]])
        head = np.concatenate([self.head, self.tail[both]])
        arc = np.concatenate([np.arange(self.arc_count), both])
        order = np.argsort(tail * len(self.nodes) + head, kind="stable")
        order = order[~np.isin(arc[order], list(self.absent))]
        return tail[order], head[order], arc[order]

    @cached_property
    def _pair_codes(self) -> Ints:
        tail, head, _ = self.directions
        return tail * len(self.nodes) + head

    def with_extremes(self, least: Floats, greatest: Floats) -> "Network":
        """Use these for each min and max that was left blank."""
        return replace(
            self,
            support_min=np.where(self.min_inferred, least, self.support_min),
            support_max=np.where(self.max_inferred, greatest, self.support_max),
        )

    @property
    def is_inferred(self) -> Bools:
        return self.min_inferred | self.max_inferred

    def as_stated(self) -> "Network":
        """A blank min or max rules out nothing."""
        return self.with_extremes(np.zeros(self.arc_count), np.full(self.arc_count, np.inf))

    def with_zero_costs(self, arcs: Bools) -> "Network":
        """A stand-in range for arcs that have none, so that the others can still be bounded."""
        least = np.where(arcs, 0, self.support_min)
        greatest = np.where(arcs, 0, self.support_max)
        known = replace(
            self, min_inferred=self.min_inferred & ~arcs, max_inferred=self.max_inferred & ~arcs
        )
        means = self.stated_means
        means = None if means is None else np.where(arcs[:, None], np.nan, means)
        return replace(known, support_min=least, support_max=greatest, stated_means=means)

    def match_ends(self, tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
        """For each pair of nodes, the first arc between them (or -1), and how many there are."""
        codes = tails * len(self.nodes) + heads
        first = np.searchsorted(self._pair_codes, codes)
        count = np.searchsorted(self._pair_codes, codes, side="right") - first
        return np.where(count > 0, self.directions[2].take(first, mode="clip"), -1), count

    def arcs_between(self, tail: int, head: int) -> list[int]:
        code = tail * len(self.nodes) + head
        first, last = np.searchsorted(self._pair_codes, [code, code + 1])
        return [int(arc) for arc in self.directions[2][first:last]]

    def arcs_of_street(self, name: object) -> list[int]:
        """Raises UnknownNameError."""
        key = name_key(name)
        spellings = {street for street in set(self.street_names) if name_key(street) == key}
        if not (key and spellings):
            advice = did_you_mean(str(name), self.street_names, "Check its spelling.")
            raise UnknownNameError(
                Code.UNKNOWN_NAME, f"No street is called {quoted(name)}. {advice}"
            )
        return [arc for arc, street in enumerate(self.street_names) if street in spellings]

    def node(self, name: object) -> int:
        node = self.node_by_key.get(name_key(name))
        if node < 0:
            raise self.no_such_node(name_text(name))
        return node

    def no_such_node(self, name: str) -> UnknownNameError:
        if self.streets:
            ways = "Give a position such as 41.8721,-87.6505, two streets, or a name from Nodes."
            advice = did_you_mean(name, self.landmarks, ways)
            message = f"The map has no place {quoted(name)}. {advice}"
        else:
            advice = did_you_mean(name, self.nodes, "Check its spelling, or add its arcs to Arcs.")
            if position_in(name):
                advice = "To go by positions, give the nodes a lat and a lon."
            message = f"Arcs has no node {quoted(name)}. {advice}"
        return UnknownNameError(Code.UNKNOWN_NODE, message, (name,))

    def no_such_arc(self, tail: int, head: int) -> UnknownNameError:
        names = self.nodes[tail], self.nodes[head]
        missing = f"Arcs has no arc from {quoted(names[0])} to {quoted(names[1])}"
        if self.arcs_between(head, tail):
            message = f"{missing}, only the other way. Swap the ends, or set two_way."
            return UnknownNameError(Code.WRONG_DIRECTION, message)
        message = f"{missing}. Check the nodes, or add the arc."
        return UnknownNameError(Code.UNKNOWN_ARC, message, names)

    def arc_label(self, arc: int) -> str:
        if not self.has_places:
            return self.arc_names[arc]
        joint = "↔" if self.two_way[arc] else "→"
        ends = f"{self.nodes[self.tail[arc]]} {joint} {self.nodes[self.head[arc]]}"
        name = self.street_of(arc) or self.arc_names[arc]
        return f"{name} ({ends})" if name else ends

    def ends_of(self, arc: int) -> tuple[str, str]:
        return self.nodes[self.tail[arc]], self.nodes[self.head[arc]]

    def street_of(self, arc: int) -> str:
        """A link table may name the streets at its nodes instead."""
        if self.street_names:
            return self.street_names[arc]
        ends = (self.node_labels.get(int(end[arc]), "") for end in (self.tail, self.head))
        return " – ".join(filter(None, dict.fromkeys(ends)))

    @cached_property
    def is_known_by_streets(self) -> bool:
        """Whether its nodes are mere ids, and something better can be shown."""
        if self.streets and self.streets.credit:
            return True
        has_names = bool(self.street_names or self.node_labels or self.streets)
        return has_names and all(any(map(str.isdigit, name)) for name in self.nodes[:100])

    def streets_along(self, walk: "Walk") -> list[str]:
        names = [self.node_labels.get(node, "") for node in walk.nodes.tolist()]
        if self.street_names:
            names = [self.street_names[arc] for arc in walk.arcs.tolist()]
        return [name for name, _ in itertools.groupby(filter(None, names))]

    def ends_as_driven(self, arcs: Ints, direction: Ints) -> tuple[Ints, Ints]:
        """The start and the end of each. A negative direction is against the arc."""
        tail = self.tail.take(arcs)
        head = self.head.take(arcs)
        is_against = direction < 0
        return np.where(is_against, head, tail), np.where(is_against, tail, head)

    def metres_along(self, arcs: Ints) -> float | None:
        total = np.nan if self.metres is None else float(self.metres[arcs].sum())
        return None if np.isnan(total) else total

    @property
    def unusable(self) -> frozenset[int]:
        """The arcs that no route may use, for whatever reason."""
        return self.closed | self.shut

    def column(self, name: str) -> ArcColumn:
        """Raises TroubleError if Arcs has none of this name."""
        return column_named(name, [*self.columns, *self.implied_columns])

    def is_same_column(self, name: str, other: str) -> bool:
        """A name that fits no column is only itself."""
        with suppress(TroubleError):
            return self.column(name) is self.column(other)
        return name == other

    @cached_property
    def implied_columns(self) -> list[ArcColumn]:
        """What a route adds up without a column for it."""
        figures = {"legs": np.ones(self.arc_count)}
        if self.metres is not None and not np.isnan(self.metres).all():
            figures["length"] = self.metres
            figures |= {unit: self.metres / METRES_IN[unit] for unit in ("km", "miles")}
        taken = {key for each in self.columns for key in (compact(each.title), each.role)}
        no_faults = np.full(self.arc_count, None)
        return [
            ArcColumn(title, "implied", _IMPLIED_UNITS[title], values, no_faults, self.origins)
            for title, values in figures.items()
            if title not in taken
        ]

    def amounts(self, name: str) -> Floats:
        """Each arc's figure in this column. Raises InputError, with every cell that has none."""
        with refusing_trouble():
            column = self.column(name)
        lacking = np.flatnonzero(np.isnan(column.values))
        lacking = lacking[~np.isin(lacking, list(self.unusable))]

        def fault(arc: int) -> TroubleError:
            blank = f"{self.arc_label(arc)} has no {column.title}, which a route has to add up."
            own: TroubleError | None = column.faults[arc]
            return own or TroubleError(Code.CELL_BLANK, f"{blank} If there is none, type 0.")

        if len(lacking):
            log = FindingLog()
            log.add_troubles("error", lacking, column.origins.place, fault)
            raise InputError(log.findings)
        return np.nan_to_num(column.values)

    def totals(self, names: Iterable[str], arcs: Ints) -> dict[str, float]:
        """Without the noise of adding decimals."""
        sums = {name: math.fsum(self.column(name).values[arcs]) for name in names}
        return {name: float(f"{total:.15g}") for name, total in sums.items()}

    def first_mention(self, node: int) -> Place:
        arc = int(((self.tail == node) | (self.head == node)).argmax())
        return self.origins.place(arc, "from" if self.tail[arc] == node else "to")

    def line_along(self, walk: "Walk", points: Floats) -> Floats:
        """The corners of a route on the map, where its nodes are at these points."""
        corners = [points[walk.nodes[:1]]]
        for tail, arc, head in zip(walk.nodes, walk.arcs.tolist(), walk.nodes[1:], strict=False):
            bends = self.shapes[arc]
            corners += [bends if self.tail[arc] == tail else bends[::-1], points[[head]]]
        return np.vstack(corners)


@dataclass(frozen=True, eq=False)
class Walk:
    nodes: Ints
    arcs: Ints

    @property
    def key(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The same for walks that take the same arcs in the same direction."""
        return tuple(self.nodes.tolist()), tuple(self.arcs.tolist())

    def first_legs(self, count: int) -> "Walk":
        return Walk(self.nodes[: count + 1], self.arcs[:count])
