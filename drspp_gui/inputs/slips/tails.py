"""Stated tails that cannot be what was meant: out of order, or turned the wrong way."""

import numpy as np

from drspp_gui.model.arrays import Floats, Ints, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import figure, percent
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Intervals


def warn_of_tails(rows: Intervals, network: Network, log: FindingLog) -> None:
    """Of the rows that state a probability."""
    from_the_min = ~(rows.low > network.support_min[rows.arc])
    to_the_max = ~(rows.high < network.support_max[rows.arc])
    only_most = np.isnan(rows.p_min) & (rows.p_max < 1)
    only_least = np.isnan(rows.p_max) & (rows.p_min > 0)
    is_top = to_the_max & ~from_the_min
    is_bottom = from_the_min & ~to_the_max
    # Each of these says that at most a share of trips lie above some cost.
    limits = (is_top & only_most) | (is_bottom & only_least)
    above = np.where(is_top, rows.low, rows.high)
    share = np.where(is_top, rows.p_max, 1 - rows.p_min)
    _warn_of_disorder(rows.take(limits), above[limits], share[limits], log)

    is_turned = (is_bottom & only_most) | (is_top & only_least)
    is_turned &= total_by(rows.arc, ~is_turned)[rows.arc] == 0  # else it is one of a full set
    is_turned &= np.isnan(rows.low) | np.isnan(rows.high)

    def message(row: int) -> str:
        cost = figure(above[row])
        if is_bottom[row]:
            said = f"at most {percent(rows.p_max[row])} of trips cost {cost} or less"
        else:
            said = f"at least {percent(rows.p_min[row])} of trips cost {cost} or more"
        return (
            f"This says that {said}, which puts no limit on bad trips. For a share above {cost} "
            "at the most, fill in low and p_max. For one below it at the least, high and p_min."
        )

    log.add_alike(
        "warning",
        Code.FIGURE_DOUBTED,
        np.flatnonzero(is_turned),
        lambda row: rows.origins.place(row, "high" if is_bottom[row] else "low"),
        message,
    )


def _warn_of_disorder(rows: Intervals, above: Floats, share: Floats, log: FindingLog) -> None:
    """The higher the cost, the fewer trips lie above it."""
    order: Ints = np.lexsort((above, rows.when, rows.arc))
    lower = order[:-1]
    higher = order[1:]
    is_odd = (rows.arc[lower] == rows.arc[higher]) & (rows.when[lower] == rows.when[higher])
    is_odd &= (above[lower] < above[higher]) & (share[lower] < share[higher] - 1e-9)
    partner: dict[int, int] = dict(
        zip(lower[is_odd].tolist(), higher[is_odd].tolist(), strict=True)
    )

    def column(row: int) -> str:
        return "p_min" if np.isnan(rows.p_max[row]) else "p_max"

    def message(row: int) -> str:
        other = partner[row]
        return (
            f"This allows {percent(share[row])} of trips above {figure(above[row])}, yet "
            f"{rows.origins.place(other, column(other)).address} allows {percent(share[other])} "
            f"above {figure(above[other])}. This row decides, and may make the figures too low. "
            "Are the two swapped, or is a cost mistyped?"
        )

    log.add_alike(
        "warning",
        Code.FIGURE_DOUBTED,
        sorted(partner),
        lambda row: rows.origins.place(row, column(row)),
        message,
    )
