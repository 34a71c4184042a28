"""What a row of Arcs says of its cost: a range, one figure, or a length and a speed."""

import re

import numpy as np

from drspp_gui.inputs.schema.sheets import ARCS
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.units import in_cost_unit
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.names import figure as _typed
from drspp_gui.model.names import name_key

_RANGE = re.compile(r"\s*([^-–—…]*?\d)\s*(?:-|–|—|\.\.|…|to|bis|à|a)\s*([\d.,]*\d.*)")
_NO_FIGURE = frozenset(["null", "none", "nan", "na", "n/a", "inf"])


def read_costs(cells: Cells, seconds: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The min, the max, the figure and the figure for the way back. A faulty row has none."""
    least = cells.numbers("min")
    greatest = cells.numbers("max")
    figure = np.full(len(cells), np.nan)
    back = cells.numbers("reverse_cost")
    if cells.has("cost"):
        low, high = _ends_of_ranges(cells)
        is_range = ~np.isnan(high)
        is_blank = np.isnan(least) & np.isnan(greatest)
        least = np.where(is_range & is_blank, low, least)
        greatest = np.where(is_range & is_blank, high, greatest)
        figure = np.where(is_range, np.nan, low)
    by_speed = np.isnan(figure) & ~np.isnan(seconds)
    if by_speed.any():
        figure[by_speed] = in_cost_unit(
            seconds, cells.units, cells.table.place(-1, cells.table.columns["speed"])
        )[by_speed]
    for column, values in (("min cost", least), ("max", greatest), ("cost", figure)):
        if column != "cost" or not cells.has("reverse_cost"):
            cells.reject(
                Code.NEGATIVE_VALUE,
                values < 0,
                column,
                "A cost cannot be negative. Give 0 or more.",
            )
    cells.reject(
        Code.ENDS_SWAPPED,
        (least > greatest) & (greatest >= 0),
        "min cost",
        lambda row: f"min {_typed(least[row])} is above max {_typed(greatest[row])}. Swap them?",
    )
    least[~cells.ok] = greatest[~cells.ok] = figure[~cells.ok] = np.nan
    return least, greatest, figure, back


def read_means(cells: Cells, least: Floats, greatest: Floats) -> Floats:
    """mean_min and mean_max, side by side. A faulty row has neither."""
    low = cells.numbers("mean_min")
    high = cells.numbers("mean_max")
    cells.reject(
        Code.ENDS_SWAPPED,
        low > high,
        "mean_min",
        lambda row: f"{_typed(low[row])} is above mean_max {_typed(high[row])}. Swap them?",
    )
    cells.reject(
        Code.OUTSIDE_RANGE,
        high < np.nan_to_num(least),
        "mean_max",
        lambda row: f"An average of {_typed(high[row])} is below the least that this arc can cost.",
    )
    cells.reject(
        Code.OUTSIDE_RANGE,
        low > greatest,
        "mean_min",
        lambda row: f"An average of {_typed(low[row])} is above the most that this arc can cost.",
    )
    cells.say(
        "warning",
        Code.BOUNDS_NOTHING,
        high > greatest,
        "mean_max",
        lambda row: (
            f"{_typed(high[row])} is above this arc's max of {_typed(greatest[row])}, so it bounds "
            "nothing. Is it a total of several trips, or are the two swapped?"
        ),
    )
    return np.where(cells.ok[:, None], np.column_stack([low, high]), np.nan)


def _ends_of_ranges(cells: Cells) -> tuple[Floats, Floats]:
    """Of 10-15 min, 10 min and 15 min. A single figure has only the first."""
    ends = np.full((len(cells), 2), "", object)
    for row, cell in enumerate(cells.raw("cost").tolist()):
        ends[row, 0] = "" if cells.table.grid.is_export and name_key(cell) in _NO_FIGURE else cell
        both = _RANGE.fullmatch(cell) if isinstance(cell, str) else None
        if both and not re.search(r"\d[eE]$", both[1]):
            unit = re.sub(r"^[\d.,:' ]*", "", both[2])
            ends[row] = f"{both[1]} {unit}".strip(), both[2]
    index = cells.table.columns["cost"]
    own = cells.table.columns
    columns = {"min": (index, ends[:, 0]), "max": (index, ends[:, 1])}
    columns |= {"unit": (own["unit"], cells.raw("unit"))} if "unit" in own else {}
    apart = Cells(
        cells.table.derived(ARCS, columns, cells.table.row_numbers), cells.units, cells.log
    )
    low, high = apart.block([0, 1], "cost").T
    cells.ok &= apart.ok
    return low, high
