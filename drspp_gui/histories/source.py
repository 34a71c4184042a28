"""The one interface of the three sources of past trips: lanes, replayed legs and streets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from drspp_gui.histories.history import History
from drspp_gui.model.network import Walk


@dataclass(frozen=True, eq=False)
class Journey:
    """A route's history, and by how much later than the window its legs are driven."""

    history: History
    shifts: tuple[int, ...]  # seconds, for each leg
    is_complete: bool = False  # whether every leg has dated rows or a fixed cost

    @property
    def is_long(self) -> bool:
        return any(self.shifts)


class Source(Protocol):
    def journey(self, walk: Walk, via: Sequence[int]) -> Journey:
        """`via` are the stops at which a stay is no part of the driving."""
