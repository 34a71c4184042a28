"""What one trip over an arc can cost, and how a route's risk may be shared among its legs.

Give leg a its own risk β_a, and keep a risk β_0 for all legs together. Let R_a be the leg's mean
over the worst share β_0 of its trips, once its very worst β_a are set aside. Then

    P(Σ_a c_a > Σ_a R_a) ≤ β_0 + Σ_a β_a,

however the legs move together (the convolution bound of Blanchet, Lam, Liu and Wang). With β_0 = 0,
R_a is a quantile and this is the union bound. With every β_a = 0 it is the sum of the CVaRs.

R_a is greatest under the slowest distribution. A bound m_a on the mean also gives Markov's

    R_a ≤ (m_a − what the other trips add to the mean at the least) / (β_a + β_0).
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from drspp_gui.ambiguity.quantiles import Quantiles
from drspp_gui.ambiguity.tail_bands import Banded
from drspp_gui.model.arrays import Floats, Ints, no_floats, no_ints
from drspp_gui.model.origin import Columnar

ROUNDING = 1e-9  # so that a risk of 10% is just enough for 9 in 10


@dataclass(frozen=True, eq=False)
class Offers(Columnar):
    """The risks β_a that are worth giving each arc, from 0 upwards, and its R_a for each."""

    arc: Ints = field(default_factory=no_ints)
    risk: Floats = field(default_factory=no_floats)
    cost: Floats = field(default_factory=no_floats)

    @cached_property
    def starts(self) -> Ints:
        return np.append(0, np.cumsum(np.bincount(self.arc)))


@dataclass(frozen=True, eq=False)
class ArcTails:
    slowest: Quantiles
    quickest: Quantiles
    mean: Floats  # at the most

    @classmethod
    def of(cls, banded: Banded) -> Self:
        network = banded.estimates.problem.network
        _, mean = banded.means.simplified().implied_ranges()
        slowest = Quantiles.slowest(banded.masses, network)
        return cls(slowest, Quantiles.quickest(banded.masses, network), mean)

    def along(self, arcs: Ints) -> Self:
        """With a route's legs in place of the arcs."""
        return type(self)(self.slowest.along(arcs), self.quickest.along(arcs), self.mean[arcs])

    def offers(self, own_risk: float, joint_risk: float) -> Offers:
        """For β_a up to `own_risk`. A risk between two steps buys less than it would jointly."""
        steps = self.slowest.take(self.slowest.beyond <= own_risk + ROUNDING)
        risk = steps.beyond + joint_risk
        cost = steps.cost
        if joint_risk:
            in_the_tail = self.slowest.total(steps.arc, risk) - steps.total_beyond
            cost = np.minimum(cost, in_the_tail / joint_risk)
        left = self.mean[steps.arc] - self.quickest.total(steps.arc, 1 - risk)
        by_mean = np.divide(left, risk, out=np.full(len(risk), np.inf), where=risk > ROUNDING)
        at_the_least = self.quickest.at(steps.arc, np.maximum(1 - risk - ROUNDING, 0))
        return Offers(steps.arc, steps.beyond, np.minimum(cost, np.maximum(by_mean, at_the_least)))

    def capped_means(self, share: float) -> Floats:
        """Each arc's greatest mean, if its worst `share` of trips cost no more than the next."""
        arcs = np.arange(len(self.mean))
        slowest = self.slowest
        rest = slowest.total(arcs, 1.0) - slowest.total(arcs, share)
        capped: Floats = np.minimum(rest + share * slowest.at(arcs, share), self.mean)
        return capped
