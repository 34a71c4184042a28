"""A range that is typed again with new figures does not replace the old: both rows hold."""

from collections.abc import Sequence

import numpy as np

from drspp_gui.model.arrays import Floats, Ints, number_alike
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.origin import Origins


def warn_of_restated(
    subject: Sequence[Ints | Floats], column: str, values: Floats, origins: Origins, log: FindingLog
) -> None:
    """Rows that agree in all of `subject` are about the same thing."""
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) < 2:
        return
    group, first = number_alike(*(np.nan_to_num(each[rows], nan=-1) for each in subject))
    earlier = np.arange(len(values))
    earlier[rows] = rows[first[group]]

    def message(row: int) -> str:
        there = origins.place(int(earlier[row]), column)
        where = there.seen_from(origins.place(row))
        return (
            f"{where} gives another {column} for the same thing. Both are taken as true, so the "
            "narrower one decides. If this row replaces the other, delete that."
        )

    differing = rows[values[rows] != values[earlier[rows]]]
    log.add_alike(
        "warning", Code.LISTED_AGAIN, differing, lambda row: origins.place(row, column), message
    )
