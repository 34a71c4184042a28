"""Each arc's slowest and quickest distribution: the least and the greatest F of Lemma 2.

No distribution that fits an arc's intervals has a quantile outside these two.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from drspp_gui.ambiguity.arc_ranges import Cuts, batches
from drspp_gui.evidence.masses import Masses
from drspp_gui.model.arrays import Bools, Floats, Ints, no_bools, no_floats, no_ints, spans
from drspp_gui.model.network import Network
from drspp_gui.model.origin import Columnar

_NO_MASS = 1e-12


@dataclass(frozen=True, eq=False)
class Quantiles(Columnar):
    """A step for each cost that occurs. An arc's steps go inwards from its most extreme cost."""

    arc: Ints = field(default_factory=no_ints)
    cost: Floats = field(default_factory=no_floats)
    mass: Floats = field(default_factory=no_floats)
    beyond: Floats = field(default_factory=no_floats)  # the mass of the more extreme steps
    total_beyond: Floats = field(default_factory=no_floats)  # their mass times their cost
    is_limit: Bools = field(default_factory=no_bools)  # the cost is approached, and not reached

    @classmethod
    def slowest(cls, masses: Masses, network: Network) -> Self:
        return cls._of(masses, network, mirror=False)

    @classmethod
    def quickest(cls, masses: Masses, network: Network) -> Self:
        return cls._of(masses, network, mirror=True)

    @classmethod
    def _of(cls, masses: Masses, network: Network, mirror: bool) -> Self:
        bare = np.flatnonzero(np.bincount(masses.arc, minlength=network.arc_count) == 0)
        end = network.support_min if mirror else network.support_max
        zeros = np.zeros(len(bare))
        parts = [cls(bare, end[bare], zeros + 1, zeros, zeros, zeros > 0)]
        parts += [cls._of_batch(arcs, cuts) for arcs, cuts in batches(masses, network, mirror)]
        steps = cls.joined(parts)
        return steps.take(np.argsort(steps.arc, kind="stable"))

    @classmethod
    def _of_batch(cls, arcs: Ints, cuts: Cuts) -> Self:
        F, _ = cuts.least_distribution()
        cost = np.abs(cuts.value[:, ::-1])
        mass = np.diff(F, prepend=0)[:, ::-1]
        total_beyond = np.zeros(cost.shape)
        total_beyond[:, 1:] = np.cumsum(mass * cost, axis=1)[:, :-1]
        arc = np.broadcast_to(arcs[:, None], cost.shape)
        columns = arc, cost, mass, 1 - F[:, ::-1], total_beyond, ~cuts.closed[:, ::-1]
        return cls(*(column[mass > _NO_MASS] for column in columns))  # type: ignore[arg-type]

    @cached_property
    def starts(self) -> Ints:
        """Where each arc's steps begin, and where the last ones end."""
        return np.append(0, np.cumsum(np.bincount(self.arc)))

    def steps_of(self, arc: int) -> slice:
        return slice(*self.starts[arc : arc + 2].tolist())

    def along(self, arcs: Ints) -> Self:
        """With a route's legs in place of the arcs."""
        leg, steps = spans(self.starts[arcs], self.starts[arcs + 1] - self.starts[arcs])
        return replace(self.take(steps), arc=leg)

    def _step_at(self, arcs: Ints, share: Floats | float) -> Ints:
        keys = self.arc + 1j * self.beyond  # complex numbers sort by both parts
        step: Ints = np.searchsorted(keys, arcs + 1j * share, side="right") - 1
        return np.maximum(step, self.starts[arcs])

    def at(self, arcs: Ints, share: Floats | float) -> Floats:
        """The cost that at most this share of the mass lies beyond."""
        return self.cost[self._step_at(arcs, share)]

    def total(self, arcs: Ints, share: Floats | float) -> Floats:
        """What the most extreme `share` of the mass adds to the mean."""
        step = self._step_at(arcs, share)
        total: Floats = self.total_beyond[step] + self.cost[step] * (share - self.beyond[step])
        return total
