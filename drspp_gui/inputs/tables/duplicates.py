"""Rows that say the same as an earlier one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Bools, Ints, row_codes
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.origin import Origins


def first_alike(columns: Sequence[NDArray[Any]]) -> Ints:
    """For each row, the first that has the same cells."""
    rows = np.nan_to_num(np.column_stack(columns).astype(float), nan=-np.inf) + 0.0
    digest = row_codes(list(rows.T))  # rules out most rows
    ordered = np.sort(digest)
    suspects = np.flatnonzero(np.isin(digest, ordered[1:][ordered[1:] == ordered[:-1]]))
    first = np.arange(len(rows))
    if len(suspects):
        _, firsts, inverse = np.unique(rows[suspects], True, True, axis=0)
        first[suspects] = suspects[firsts[inverse.ravel()]]
    return first


def repeated_rows(
    columns: Sequence[NDArray[Any]], origins: Origins, consequence: str, log: FindingLog
) -> Bools:
    """Warn of each repeat, and mark it."""
    first = first_alike(columns)
    repeated: Bools = first != np.arange(len(first))

    def message(row: int) -> str:
        earlier = origins.place(int(first[row]))
        where = earlier.seen_from(origins.place(row))
        return f"This row repeats {where}. {consequence}"

    log.add_alike("warning", Code.ROW_REPEATED, np.flatnonzero(repeated), origins.place, message)
    return repeated
