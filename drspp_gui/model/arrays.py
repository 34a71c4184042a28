"""Array types, and the few array idioms that several layers need."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def no_floats() -> Floats:
    return np.empty(0)


def no_ints() -> Ints:
    return np.empty(0, np.int64)


def rank_within(group: Ints, *keys: Floats) -> Floats:
    """Each item's place in its group, from 0: by the keys, or else in the given order."""
    sizes, rank = np.bincount(group), np.empty(len(group))
    starts = np.repeat(np.cumsum(sizes) - sizes, sizes)
    rank[np.lexsort((*keys, group))] = np.arange(len(group)) - starts
    return rank


def equal_sized_groups(owner: Ints, most_cells: int = 50_000) -> Iterator[tuple[Ints, Ints]]:
    """Yield owners that have equally many items, and a matrix of their items' positions.

    Items keep their order. Batches are cut to `most_cells` so that they stay in the CPU cache.
    """
    order = np.argsort(owner, kind="stable")
    sizes = np.bincount(owner)
    starts = np.cumsum(sizes) - sizes
    for size in np.unique(sizes[sizes > 0]).tolist():
        owners = np.flatnonzero(sizes == size)
        step = max(1, most_cells // size)
        for first in range(0, len(owners), step):
            batch = owners[first : first + step]
            yield batch, order[starts[batch, None] + np.arange(size)]
