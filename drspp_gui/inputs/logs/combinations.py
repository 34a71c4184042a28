"""Number the combinations of coded columns, without sorting millions of rows."""

from collections.abc import Sequence

import numpy as np

from drspp_gui.model.arrays import Ints, blocks, first_rows


def _follows_from(code: Ints, of_codes: Ints, column: Ints) -> bool:
    return all((of_codes.take(code[block]) == column[block]).all() for block in blocks(len(code)))


def combined(codes: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Number the distinct combinations in order of appearance, and say where each first stands."""
    code: Ints = np.zeros(len(codes[0]), np.int32)
    first: Ints = np.zeros(min(len(code), 1), np.int64)
    for column in codes:
        if _follows_from(code, column[first], column):
            continue
        width = int(column.max()) + 1
        size = len(first) * width
        if size < 20_000_000:
            code *= width
            code += column
        else:
            keys, code = np.unique(code.astype(np.int64) * width + column, return_inverse=True)
            size = len(keys)
        starts = first_rows(code, size)
        first = np.sort(starts[starts < len(code)])
        number = np.searchsorted(first, starts)
        code = code.astype(np.int32, copy=False)
        for block in blocks(len(code)):
            code[block] = number.take(code[block])
    return code, first
