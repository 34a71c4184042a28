"""Nodes, arcs and the range of each arc's cost."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Place, TroubleError
from drspp_gui.model.names import NameIndex, did_you_mean, name_key, name_text, quoted
from drspp_gui.model.origin import Origins


class UnknownNameError(TroubleError):
    """A name fits no node or arc, or more than one. The message is for the user."""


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
    coordinates: Floats | None = None  # one (x, y) a node, NaN where unknown
    degree_of_longitude: float | None = None  # its length in x, if the coordinates are geographic
    metres: Floats | None = None  # each arc's length, NaN where unknown
    closed: frozenset[int] = frozenset()  # arcs that no route may use, for want of any cost
    figure: Floats | None = None  # the one cost given for an arc, in place of a range; else NaN
    zones: frozenset[int] = frozenset()  # nodes at which a route may start or end, but not pass
    shapes: Mapping[int, Floats] = field(default_factory=dict)  # the bends of arcs that have some
    journeys: Bools | None = None  # under direct routing, the arcs that have rows
    has_places: bool = True  # if not, each arc is a named route, and its ends are made up

    @property
    def arc_count(self) -> int:
        return len(self.tail)

    @cached_property
    def node_by_key(self) -> NameIndex:
        return NameIndex(self.nodes)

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
        return replace(known, support_min=least, support_max=greatest)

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

    def node(self, name: object) -> int:
        node = self.node_by_key.get(name_key(name))
        if node < 0:
            raise self.no_such_node(name_text(name))
        return node

    def no_such_node(self, name: str) -> UnknownNameError:
        advice = did_you_mean(name, self.nodes, "Check its spelling, or add its arcs to Arcs.")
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
        return f"{self.arc_names[arc]} ({ends})" if self.arc_names[arc] else ends

    def first_mention(self, node: int) -> Place:
        arc = int(((self.tail == node) | (self.head == node)).argmax())
        return self.origins.place(arc, "from" if self.tail[arc] == node else "to")

    def line_along(self, walk: "Walk", points: Floats) -> Floats:
        """The corners of a route on the map, where its nodes are at these points."""
        corners = [points[walk.nodes[:1]]]
        for tail, arc, head in zip(walk.nodes, walk.arcs.tolist(), walk.nodes[1:], strict=False):
            bends = self.shapes.get(arc, points[:0])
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
