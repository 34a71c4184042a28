"""A map's arcs, as turn restrictions need to look them up."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drspp_gui.model.arrays import Floats, Ints


class _Index:
    def __init__(self, keys: Ints) -> None:
        self._order = np.argsort(keys, kind="stable")
        self._keys = keys[self._order]

    def __call__(self, key: int) -> list[int]:
        first = self._keys.searchsorted(key)
        last = self._keys.searchsorted(key, "right")
        return list(self._order[first:last].tolist())


@dataclass(frozen=True, eq=False)
class Arcs:
    """Nodes and ways go by their ids in the map."""

    tail: Ints
    head: Ints
    way: Ints
    piece: Ints  # the same for the two directions of a block
    first: Ints  # the places of its ends among the points
    last: Ints
    points: Floats  # longitude and latitude

    @cached_property
    def leaving(self) -> _Index:
        return _Index(self.tail)

    @cached_property
    def arriving(self) -> _Index:
        return _Index(self.head)

    @cached_property
    def along(self) -> _Index:
        return _Index(self.way)

    def after(self, arc: int) -> list[int]:
        return self.leaving(self.head[arc])

    def turns_back(self, arc: int, onward: int) -> bool:
        return bool(self.piece[arc] == self.piece[onward])

    def degrees_to_the_left(self, arc: int, onward: int) -> float:
        """From −180 to 180."""
        step_in, step_out = (np.sign(self.last[each] - self.first[each]) for each in (arc, onward))
        end = self.last[arc]
        start = self.first[onward]
        steps = self.points[[end, start + step_out]] - self.points[[end - step_in, start]]
        east = steps[:, 0] * np.cos(np.radians(self.points[end, 1]))
        before, after = np.degrees(np.arctan2(steps[:, 1], east))
        return float((after - before + 180) % 360 - 180)
