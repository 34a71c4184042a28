"""Number the combinations of coded columns, without sorting millions of rows."""

from collections.abc import Sequence

import numpy as np

from drspp_gui.model.arrays import Ints

_AT_ONCE = 50_000


def _first_rows(code: Ints, count: int) -> Ints:
    """Where each code first stands; past the end for one that never does."""
    first = np.full(count, len(code))
    for start in range(0, len(code), _AT_ONCE):
        rows = start + np.flatnonzero(first.take(code[start : start + _AT_ONCE]) == len(code))[::-1]
        first[code[rows]] = rows
    return first


def combined(codes: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Number the distinct combinations in order of appearance, and say where each first stands."""
    code: Ints = np.zeros(len(codes[0]), np.int32)
    first: Ints = np.zeros(min(len(code), 1), np.int64)
    for column in codes:
        if not len(code) or (column[first][code] == column).all():  # it follows from the others
            continue
        width = int(column.max()) + 1
        size = len(first) * width
        if size < 20_000_000:
            code *= width
            code += column
        else:
            keys, code = np.unique(code.astype(np.int64) * width + column, return_inverse=True)
            size = len(keys)
        starts = _first_rows(code, size)
        first = np.sort(starts[starts < len(code)])
        code = np.searchsorted(first, starts).astype(np.int32)[code]
    return code, first
