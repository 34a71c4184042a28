"""The bends of arcs, in two arrays, since a street map has millions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from drspp_gui.model.arrays import Floats, Ints, spans


@dataclass(frozen=True, eq=False)
class Shapes:
    """The points between each arc's ends, from its tail to its head."""

    starts: Ints = field(default_factory=lambda: np.zeros(1, np.int64))  # and then the last's end
    bends: Floats = field(default_factory=lambda: np.empty((0, 2)))

    @classmethod
    def of(cls, by_arc: Mapping[int, Floats]) -> Self:
        arcs = sorted(by_arc)
        counts = np.zeros(max(arcs, default=-1) + 1, np.int64)
        counts[arcs] = [len(by_arc[arc]) for arc in arcs]
        bends = np.vstack([np.empty((0, 2)), *(by_arc[arc] for arc in arcs)])
        return cls(np.append(0, np.cumsum(counts)), bends)

    def __bool__(self) -> bool:
        return len(self.bends) > 0

    def __getitem__(self, arc: int) -> Floats:
        first, last = self.starts.take([arc, arc + 1], mode="clip")
        return self.bends[first:last]

    def counts(self, arcs: Ints) -> Ints:
        return self.starts.take(arcs + 1, mode="clip") - self.starts.take(arcs, mode="clip")

    def segments(self, arcs: Ints, tails: Floats, heads: Floats) -> tuple[Ints, Floats, Floats]:
        """The straight pieces, in order: each one's place in `arcs`, its start and its end."""
        pieces = self.counts(arcs) + 1
        owner, step = spans(0 * pieces, pieces)
        bend = self.starts.take(arcs, mode="clip")[owner] + step
        ends_in_a_bend = step < pieces[owner] - 1
        start = tails[owner]
        end = heads[owner]
        end[ends_in_a_bend] = start[step > 0] = self.bends[bend[ends_in_a_bend]]
        return owner, start, end
