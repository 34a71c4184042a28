"""A distribution behind each worst-case mean: a mixture of the arc's slowest and quickest."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Self

from drspp_gui.ambiguity.quantiles import Quantiles
from drspp_gui.evidence.masses import Masses
from drspp_gui.model.network import Network
from drspp_gui.model.result import NEXT_TO_ZERO, PossibleCost, Side

_NEGLIGIBLE = 1e-9
_HAIR = 1e-12  # so that a cost beside an interval's end compares as it should
_DIRECTION: dict[Side, int] = {"just under": -1, "exactly": 0, "just over": 1}


@dataclass(frozen=True, eq=False)
class Distributions:
    slowest: Quantiles
    quickest: Quantiles

    @classmethod
    def of(cls, masses: Masses, network: Network) -> Self:
        return cls(Quantiles.slowest(masses, network), Quantiles.quickest(masses, network))

    def with_mean(self, arc: int, mean: float) -> tuple[PossibleCost, ...]:
        """It fits the arc's intervals, as both its parts do."""
        slow = _outcomes(self.slowest, arc, "just under")
        quick = _outcomes(self.quickest, arc, "just over")
        top, bottom = (sum(cost * mass for cost, _, mass in each) for each in (slow, quick))
        share = min(max((mean - bottom) / (top - bottom), 0), 1) if top > bottom else 1
        mixed: dict[tuple[float, Side], float] = defaultdict(float)
        for weight, outcomes in ((share, slow), (1 - share, quick)):
            for cost, side, mass in outcomes:
                mixed[cost, side] += weight * mass
        found = (
            PossibleCost(
                cost + _DIRECTION[side] * max(_HAIR * cost, NEXT_TO_ZERO), probability, side
            )
            for (cost, side), probability in mixed.items()
            if probability > _NEGLIGIBLE
        )
        return tuple(sorted(found, key=lambda outcome: outcome.cost))


def _outcomes(quantiles: Quantiles, arc: int, beside: Side) -> list[tuple[float, Side, float]]:
    steps = quantiles.steps_of(arc)
    sides: list[Side] = [beside if each else "exactly" for each in quantiles.is_limit[steps]]
    costs = quantiles.cost[steps].tolist()
    return list(zip(costs, sides, quantiles.mass[steps].tolist(), strict=True))
