"""What a street map has beyond nodes and arcs."""

from dataclasses import dataclass, field

import numpy as np

from drspp_gui.model.arrays import Bools, Ints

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


def length_text(metres: float) -> str:
    if metres < 995:
        return f"{max(round(metres, -1), 10):.0f} m"
    return f"{metres / 1000:,.{1 if metres < 100_000 else 0}f} km"
