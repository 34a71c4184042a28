"""Array types, and the few array idioms that several layers need."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]

GOLDEN = (5**0.5 - 1) / 2  # the fractions of its multiples spread evenly between 0 and 1
_AT_ONCE = 100_000
_SHORT_RANGE = 100_000


def no_floats() -> Floats:
    return np.empty(0)


def no_ints() -> Ints:
    return np.empty(0, np.int64)


def no_bools() -> Bools:
    return np.empty(0, bool)


def total_by(group: Ints, values: Floats | Bools, count: int = 0) -> Floats:
    return np.bincount(group, values, count).astype(float, copy=False)


def blocks(count: int) -> Iterator[slice]:
    """Millions of rows are quicker to work on in parts, which stay in the CPU's cache."""
    return (slice(start, start + _AT_ONCE) for start in range(0, count, _AT_ONCE))


def counts_of(group: Ints, count: int = 0) -> Ints:
    """As `np.bincount`, which would first copy all of a long column."""
    counts = np.zeros(max(count, int(group.max(initial=-1)) + 1), np.int64)
    np.add.at(counts, group, 1)
    return counts


def in_order_of(group: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """The rows in order of their groups, and where each group's begin among them."""
    starts = np.append(0, np.cumsum(counts))
    order = np.empty(len(group), np.int32)
    filled = starts[:-1].copy()
    smallest_type = np.min_scalar_type(len(counts))  # which sorts quickest
    for block in blocks(len(group)):
        own = group[block].astype(smallest_type)
        rows = own.argsort(kind="stable")
        sizes = np.bincount(own, minlength=len(counts))
        places = np.repeat(filled - sizes.cumsum() + sizes, sizes) + np.arange(len(rows))
        order[places] = rows + block.start
        filled += sizes
    return order, starts


def first_rows(code: Ints, count: int) -> Ints:
    """Where each code first stands; past the end for one that never does."""
    first = np.full(count, len(code))
    for block in blocks(len(code)):
        rows = block.start + np.flatnonzero(first.take(code[block]) == len(code))[::-1]
        first[code[rows]] = rows
    return first


def number_alike(*columns: NDArray[Any]) -> tuple[Ints, Ints]:
    """Each row's group of equal rows, numbered in order of appearance, and each group's first
    row."""
    order = np.lexsort(columns)
    starts = np.arange(len(order)) == 0
    for column in columns:
        starts[1:] |= column[order[1:]] != column[order[:-1]]
    firsts = order[starts]
    group = np.empty(len(order), np.int64)
    group[order] = np.argsort(np.argsort(firsts))[np.cumsum(starts) - 1]
    return group, np.sort(firsts)


def rank_within(group: Ints, *keys: Floats) -> Floats:
    """Each item's place in its group, from 0: by the keys, or else in the given order."""
    sizes = np.bincount(group)
    rank = np.empty(len(group))
    starts = np.repeat(np.cumsum(sizes) - sizes, sizes)
    rank[np.lexsort((*keys, group))] = np.arange(len(group)) - starts
    return rank


def medians_by(group: Ints, values: Floats, count: int = 0) -> Floats:
    """By nearest rank, without the NaNs. NaN for a group with no value."""
    known = ~np.isnan(values)
    sizes = np.bincount(group[known], minlength=max(count, int(group.max(initial=-1)) + 1))
    in_order = np.append(values[known][np.lexsort((values[known], group[known]))], np.nan)
    return in_order[np.where(sizes > 0, np.cumsum(sizes) - sizes + (sizes - 1) // 2, -1)]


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


def lies_outside(value: Floats, least: Floats, greatest: Floats) -> Bools:
    """By more than the rounding of a sum."""
    rounding = 1e-9 * np.abs(value) + 1e-300
    return (value + rounding < least) | (value - rounding > greatest)


def row_codes(columns: Sequence[NDArray[Any]]) -> Ints:
    """A 64-bit hash of each row, which is much quicker to sort than the columns are."""
    code = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        figures = np.fmax(column, -np.inf, dtype=np.float64)  # all NaNs become one figure
        figures += 0.0  # and so do both zeros
        bits = figures.view(np.uint64)
        code ^= code >> 29
        code ^= bits
        code ^= bits >> 32
        code *= np.uint64(0x9E3779B97F4A7C15)
    return code.view(np.int64)


def constant(value: float, count: int, dtype: type = np.int8) -> Any:
    """A column that takes no memory, however long it is."""
    return np.broadcast_to(np.array(value, dtype), count)


def is_among(code: Ints, few: Ints) -> Bools:
    """Comparing with a few codes is quicker than looking each row up."""
    return np.isin(code, few.astype(code.dtype), kind="sort" if len(few) < 8 else "table")


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Very many new objects would set it off again and again, and none is garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def spans(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """For each i, the `counts[i]` numbers from `starts[i]` on. First comes the i of each."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (starts - np.cumsum(counts) + counts)[owner]


def middle_ranks(values: Floats, is_nearly_sorted: bool = False) -> Floats:
    """From 0 to 1. Equal values share the middle of their ranks."""
    order = values.argsort(kind="stable" if is_nearly_sorted else None)
    starts = np.flatnonzero(is_new(values[order]))
    counts = np.append(starts[1:], len(values)) - starts
    ranks = np.empty(len(values))
    ranks[order] = np.repeat((starts + counts / 2) / len(values), counts)
    return ranks


def is_new(in_order: NDArray[Any]) -> Bools:
    """Whether each value differs from the one before."""
    differs = np.ones(len(in_order), bool)
    differs[1:] = in_order[1:] != in_order[:-1]
    return differs


def order_by(key: NDArray[Any], *for_ties: NDArray[Any]) -> Ints:
    """As `np.lexsort`, with the chief key first. That is slow, so it is left for the tied rows."""
    if (key[1:] > key[:-1]).all():  # as a log's times often are
        return np.arange(len(key))
    order = key.argsort()
    is_repeat = ~is_new(key[order])
    if is_repeat.any():
        is_tied = is_repeat | np.roll(is_repeat, -1)
        tied = order[is_tied]
        keys = (each[tied] for each in reversed((key, *for_ties)))
        order[is_tied] = tied[np.lexsort((tied, *keys))]
    return order


def median_of(values: Floats) -> float:
    """Several times quicker than numpy's, for a few thousand values without NaN."""
    in_order = np.sort(values)
    return float(in_order[(len(values) - 1) // 2] + in_order[len(values) // 2]) / 2


def quantile_of(values: Floats, level: float) -> float:
    """The same for any level, as Excel's PERCENTILE gives it."""
    in_order = np.sort(values)
    below, share = divmod(level * (len(values) - 1), 1)
    low, high = in_order.take([int(below), int(below) + 1], mode="clip").tolist()
    return float(low + share * (high - low))


def is_multiple(values: Floats, step: float) -> Bools:
    """On floats, `%` is slow."""
    is_whole: Bools = np.rint(values / step) * step == values
    return is_whole


def places_among(numbers: Floats | Ints) -> tuple[Floats, Ints]:
    """Of whole numbers: the distinct ones in order, and the place of each."""
    first = numbers.min() if len(numbers) else 0
    if numbers.max(initial=first) - first > len(numbers) + _SHORT_RANGE:  # too long for a table
        found, places = np.unique(numbers, return_inverse=True)
        return found.astype(np.float64), places
    since = (numbers - first).astype(np.int64, copy=False)
    is_seen = np.zeros(since.max(initial=-1) + 1, bool)
    is_seen[since] = True
    distinct = np.flatnonzero(is_seen).astype(np.float64) + float(first)
    place = np.empty(len(is_seen), np.int64)
    place[is_seen] = np.arange(len(distinct))
    return distinct, place.take(since)
