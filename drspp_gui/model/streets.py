"""What a street map has beyond nodes and arcs."""

from dataclasses import dataclass, field

import numpy as np

from drspp_gui.model.arrays import Bools, Ints
from drspp_gui.model.manoeuvres import Manoeuvre

NO_SPREAD = (
    "Speed limits do not show how much trips vary. Add GPS pings or journeys, or set spread."
)


@dataclass(frozen=True, eq=False)
class Streets:
    """Its arcs are blocks, with no stop between two. Their figures are only first guesses."""

    road_class: Ints  # of each arc: 0 for motorways, and more for lesser roads
    forbidden_turns: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))  # arc, arc
    credit: str = ""
    is_open: Bools | None = None  # the nodes that can be reached and left, if turns decide that
    forbidden_manoeuvres: tuple[Manoeuvre, ...] = ()  # of three arcs or more
    has_addresses: Bools | None = None  # one arc of each block on which a place may lie
    is_barrier: Bools | None = None  # of each node

    def first_forbidden_turn(self, arcs: Ints) -> int | None:
        """How many of a route's arcs lie before it."""
        driven = tuple(arcs.tolist())
        pairs = self.forbidden_turns[np.isin(self.forbidden_turns[:, 0], arcs)]
        banned = {*map(tuple, pairs.tolist()), *self.forbidden_manoeuvres}
        lengths = set(map(len, banned))
        for end in range(2, len(driven) + 1):
            if any(driven[max(end - length, 0) : end] in banned for length in lengths):
                return end - 1
        return None


def length_text(metres: float) -> str:
    if metres < 995:
        return f"{max(round(metres, -1), 10):.0f} m"
    return f"{metres / 1000:,.{1 if metres < 100_000 else 0}f} km"
