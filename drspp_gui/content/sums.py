"""Figures that agree as they are printed. Rounded each on its own, they would not add up."""

import itertools
from collections.abc import Sequence

from drspp_gui.content.parts import Worded
from drspp_gui.model.names import amount, rounded
from drspp_gui.model.result import Basis
from drspp_gui.model.spoken import as_said, grain_of, in_full
from drspp_gui.model.units import seconds_in

_HUNDREDTH = 0.01
_LEAST_IN_HUNDREDTHS = 0.1  # smaller figures are printed with more digits


def unrounded(value: float | None, unit: str) -> Worded | None:
    return None if value is None else Worded.of(value, in_full(value, unit))


def up_to(value: float, grain: float) -> float:
    return round(rounded(value / grain, 0, 1) * grain, 9)


def excess(value: float, base: float, unit: str, basis: Basis) -> float:
    """Of one upper bound over another, as a reader would work it out from the two."""
    if basis == "estimated":
        said = as_said(value, unit, 1) - as_said(base, unit, 1)
        return Worded.of(value - base, in_full(round(said, 9), unit))
    if min(value, base) < _LEAST_IN_HUNDREDTHS:
        return value - base
    return Worded.of(value - base, f"{up_to(value, _HUNDREDTH) - up_to(base, _HUNDREDTH):,.2f}")


def excess_text(extra: float, unit: str, basis: Basis) -> str:
    """For a sentence."""
    words = extra.words if isinstance(extra, Worded) else amount(extra)
    return words if basis == "estimated" else f"{words} {unit}".strip()


def shares_and_totals(
    costs: Sequence[float], unit: str, basis: Basis
) -> tuple[Sequence[float], Sequence[float]]:
    """The running totals are rounded up, and each share is printed as the step between two."""
    totals = list(itertools.accumulate(costs))
    smallest = min(filter(None, costs), default=0)
    if not smallest or (basis != "estimated" and smallest < _LEAST_IN_HUNDREDTHS):
        return costs, totals
    grain = _grain_of_shares(smallest, unit) if basis == "estimated" else _HUNDREDTH

    def worded(value: float, said: float) -> Worded:
        words = in_full(round(said, 9), unit) if basis == "estimated" else f"{said:,.2f}"
        return Worded.of(value, words)

    said = [up_to(total, grain) for total in totals]
    steps = [after - before for before, after in itertools.pairwise([0, *said])]
    return list(map(worded, costs, steps)), list(map(worded, totals, said))


def _grain_of_shares(smallest: float, unit: str) -> float:
    seconds = seconds_in(unit) if unit else 0
    finest = 1 / seconds if seconds >= 1 else 0
    return max(grain_of(smallest, unit), finest)
