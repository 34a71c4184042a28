"""A cell that shows per cent turns a typed 0.1 into 0.1%, and a typed 1 may be meant as 1%."""

import numpy as np

from drspp_gui.inputs.formats.grid import Percent
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.model.arrays import Bools, Floats, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.names import percent
from drspp_gui.model.observations import Intervals

_SMALL = 0.01
_FAR_BELOW = 25  # times, the middle one of the sheet's probabilities
_MOST_LOOKED_AT = 2_000


def warn_of_probabilities(cells: Cells, rows: Intervals) -> None:
    stated = np.append(rows.p_min, rows.p_max)
    ordinary = stated[(stated >= _SMALL) & (stated < 1)]
    usual = float(np.median(ordinary)) if len(ordinary) else 0.0
    is_exact = cells.given("p")
    _warn_of_hundredths(cells, rows, "p_min", np.where(is_exact, np.nan, rows.p_min), usual)
    _warn_of_hundredths(cells, rows, "p_max", np.where(is_exact, np.nan, rows.p_max), usual)
    in_all = total_by(rows.arc + 1, np.where(is_exact, np.nan_to_num(rows.p_max), 0))[rows.arc + 1]
    is_of_a_whole_distribution = np.isclose(in_all, 1, atol=1e-3)
    exact = np.where(is_exact & ~is_of_a_whole_distribution, rows.p_max, np.nan)
    _warn_of_hundredths(cells, rows, "p", exact, usual)
    cells.say(
        "warning",
        Code.BOUNDS_NOTHING,
        (rows.p_max == 1) & np.isnan(rows.p_min) & cells.ok,
        "p_max",
        "This says at most 100%, which bounds nothing. For one trip in a hundred, type 1%.",
    )


def _warn_of_hundredths(
    cells: Cells, rows: Intervals, column: str, values: Floats, usual: float
) -> None:
    is_small = (values > 0) & (values < _SMALL) & cells.ok
    is_small &= np.isclose(values, values.round(5), rtol=1e-9, atol=0)  # typed, not worked out
    typed = cells.raw(column)
    is_doubted = np.zeros(len(values), bool)
    for row in np.flatnonzero(is_small)[:_MOST_LOOKED_AT].tolist():
        stands_out = isinstance(typed[row], Percent) or values[row] * _FAR_BELOW <= usual
        is_doubted[row] = stands_out and not _rules_out(rows, row, 100 * values[row]).any()
    cells.say(
        "warning",
        Code.FIGURE_DOUBTED,
        is_doubted,
        column,
        lambda row: (
            f"This is {percent(values[row])}, or 1 trip in {round(1 / values[row]):,}. Did you "
            f"mean {percent(100 * values[row])}? Then type it with the % sign."
        ),
    )


def _rules_out(rows: Intervals, row: int, probability: float) -> Bools:
    """The rows about a wider interval that leave no room for so high a probability."""
    is_wider = ~(rows.low > np.nan_to_num(rows.low[row]))
    is_wider &= ~(rows.high < np.nan_to_num(rows.high[row], nan=np.inf))
    is_lower = (rows.p_max >= _SMALL) & (rows.p_max <= probability * (1 + 1e-9))
    found: Bools = (rows.arc == rows.arc[row]) & is_wider & is_lower
    return found
