"""Second figures of the arcs, such as tolls, and limits on what a route may add up of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Floats, Ints, no_floats
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.names import amount, compact, did_you_mean, key_words, name_key, quoted
from drspp_gui.model.origin import Columnar, Origins

_ROUNDING = 1e-9  # so that 0.1 and 0.2 keep a limit of 0.3


@dataclass(frozen=True)
class Limit:
    column: str  # as the user named it
    most: float
    unit: str = field(default="", compare=False)  # if it was typed in another

    @property
    def text(self) -> str:
        """As it is typed."""
        return f"{self.column}={self.most:.15g}"

    @property
    def in_words(self) -> str:
        return f"{self.column} at most {amount(self.most, self.unit)}"


Limits = tuple[Limit, ...]


def limits_text(limits: Limits) -> str:
    return "; ".join(limit.text for limit in limits)


@dataclass(frozen=True, eq=False)
class ArcColumn(Columnar):
    """A column of Arcs that holds numbers. Its faults matter only once it is used."""

    title: str = ""
    role: str = ""  # blank unless it has a use besides
    unit: str = ""
    values: Floats = field(default_factory=no_floats)  # NaN for a blank or faulty cell
    faults: NDArray[Any] = field(default_factory=lambda: np.empty(0, object))  # or None
    origins: Origins = field(default_factory=Origins)

    @property
    def is_a_second_cost(self) -> bool:
        return self.role in ("", "length")


def column_named(name: str, columns: Sequence[ArcColumn]) -> ArcColumn:
    """By its header; else by its role; else by the first words, as toll is of Toll (EUR)."""
    words = key_words(name)
    for fitting in (
        [each for each in columns if name_key(each.title) == name_key(name)],
        [each for each in columns if compact(each.title) == compact(name)],
        [each for each in columns if each.role == compact(name)],
        [each for each in columns if key_words(each.title)[: len(words)] == words],
    ):
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            both = " or ".join(quoted(each.title) for each in fitting[:2])
            raise TroubleError(Code.NAME_IN_DOUBT, f"{quoted(name)} could be {both}.")
    titles = [each.title for each in columns]
    own = (each.title for each in columns if each.role != "implied")
    advice = did_you_mean(name, own, f"A route can add up {', '.join(map(quoted, titles))}.")
    message = f"Arcs has no column of numbers headed {quoted(name)}. {advice}"
    raise TroubleError(Code.BAD_LIMIT, message)


@dataclass(frozen=True, eq=False)
class Caps:
    """Limits as a solver sees them: amounts·y ≤ most, for a route y. No amount is negative."""

    amounts: Floats  # a row for each limit, and a column for each arc
    most: Floats

    @classmethod
    def of(cls, amounts: Sequence[Floats], most: Sequence[float]) -> Self:
        return cls(np.array(amounts, float), np.array(most, float) * (1 + _ROUNDING))

    def with_those_of(self, other: "Caps | None") -> "Caps":
        if other is None:
            return self
        return Caps(np.vstack([self.amounts, other.amounts]), np.append(self.most, other.most))

    def totals(self, arcs: Ints) -> Floats:
        totals: Floats = self.amounts[:, arcs].sum(axis=1)
        return totals

    def are_kept_by(self, arcs: Ints) -> bool:
        return bool((self.totals(arcs) <= self.most).all())

    def priced(self, arc_cost: Floats, prices: Floats) -> Floats:
        """Each arc's cost, with a charge for what it uses of each limit."""
        charged: Floats = arc_cost[: self.amounts.shape[1]] + prices @ self.amounts
        return charged

    @property
    def sizes(self) -> Floats:
        """To divide each row by. A limit of 0 takes the size of its smallest amount."""
        smallest = np.min(self.amounts, axis=1, where=self.amounts > 0, initial=1)
        return np.where(self.most > 0, self.most, smallest)
