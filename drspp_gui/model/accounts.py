"""What became of each row of the logs."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from drspp_gui.model.finding import Place


class Fate(StrEnum):
    """Why a row is not used."""

    REPEAT = "repeat"
    CANCELLED = "cancelled"
    WITHOUT_AN_END = "without_an_end"
    WITHOUT_A_FIGURE = "without_a_figure"
    IMPOSSIBLE = "impossible"
    WITHOUT_A_POSITION = "without_a_position"
    JUMP = "jump"
    PARKED = "parked"
    OFF_THE_MAP = "off_the_map"
    UNMATCHED = "unmatched"
    EXCLUDED = "excluded"


class Tally(NamedTuple):
    rows: int
    first: Place


@dataclass(eq=False)
class Account:
    total: int = 0
    left_out: dict[Fate, Tally] = field(default_factory=dict)

    @property
    def used(self) -> int:
        return self.total - sum(tally.rows for tally in self.left_out.values())

    def leave_out(self, fate: Fate, rows: int, first: Place) -> None:
        earlier = self.left_out.get(fate, Tally(0, first))
        self.left_out[fate] = Tally(earlier.rows + rows, earlier.first)
