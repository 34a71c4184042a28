"""A typed column of dates, in which each has to be right."""

import numpy as np

from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.names import quoted


def read_dates(cells: Cells, column: str, date_order: str) -> Floats:
    """Days since 1970. NaN for blanks, and for cells that have been reported."""
    raw = cells.raw(column)
    written = read_moments(raw)
    days, is_unclear = written.days(date_order)
    advice = "Write it as 2026-03-09."
    cells.reject(
        Code.NOT_A_TIME,
        cells.given(column) & np.isnan(days),
        column,
        lambda row: f"{quoted(raw[row])} is no date that can be read. {advice}",
    )
    cells.reject(
        Code.DATES_IN_DOUBT,
        (np.nan_to_num(written.day - written.american_day) != 0) & is_unclear,
        column,
        lambda row: f"In {quoted(raw[row])}, day and month could be either way round. {advice}",
    )
    return days
