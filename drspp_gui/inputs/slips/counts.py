"""Counts of one arc with one n should be those of the same observations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drspp_gui.model.arrays import Bools, Floats, Ints, equal_sized_groups, number_alike, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import figure
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Intervals

_MOST_NAMED = 6


@dataclass(frozen=True, eq=False)
class _Tallies:
    """One row for each arc and n, with its bins in order of their high ends.

    A bin may be listed once a month. Its count is then the average over the months.
    """

    row: Ints  # of Intervals, where each bin is first listed
    low: Floats
    high: Floats
    count: Floats
    is_every_month: Bools  # for each tally: whether all its bins are listed equally often
    is_whole_months: Bools  # whether its counts are a multiple of n, as without the empty bins
    ends_are_shared: bool

    @cached_property
    def precedes(self) -> Bools:
        """For each two bins, whether the first lies wholly below the second."""
        high = self.high[:, :, None]
        low = self.low[:, None, :]
        is_wide = self.low < self.high
        touches = (high == low) & is_wide[:, :, None] & is_wide[:, None, :]
        found: Bools = (high < low) | (touches & (not self.ends_are_shared))
        return found

    @cached_property
    def most_apart(self) -> Floats:
        """For each bin, the greatest count of bins that do not overlap and end with it."""
        most = self.count.copy()
        for last in range(1, most.shape[1]):
            most[:, last] += (most * self.precedes[:, :, last]).max(axis=1)
        return most

    def bins_apart(self, tally: int) -> list[int]:
        """Those that make up the greatest such count."""
        most = self.most_apart[tally]
        bins = [int(most.argmax())]
        while (before := most * self.precedes[tally, :, bins[0]]).any():
            bins.insert(0, int(before.argmax()))
        return bins


def warn_of_counts(
    intervals: Intervals, network: Network, shared_endpoint: str, log: FindingLog
) -> None:
    rows = intervals.take(~np.isnan(intervals.n))
    if len(rows.n) < 2:
        return
    low = np.fmax(rows.low, np.nan_to_num(network.support_min[rows.arc]))
    high = np.fmin(rows.high, np.nan_to_num(network.support_max[rows.arc], nan=1e300))
    tally, _ = number_alike(rows.arc, rows.n, rows.when, rows.origins.source)
    own_bin, first = number_alike(tally, low, high)
    listings = np.bincount(own_bin)
    months = np.zeros(tally.max() + 1)
    np.maximum.at(months, tally[first], listings)
    count = total_by(own_bin, rows.count) / months[tally[first]]
    in_all = total_by(tally, rows.count)
    order = np.lexsort((low[first], high[first]))
    found: dict[int, str] = {}
    for tallies, places in equal_sized_groups(tally[first][order], most_cells=2_000):
        bins = order[places]
        row = first[bins]
        own = _Tallies(
            row=row,
            low=low[row],
            high=high[row],
            count=count[bins],
            is_every_month=(listings[bins] == months[tallies, None]).all(axis=1),
            is_whole_months=in_all[tallies] % rows.n[row[:, 0]] == 0,
            ends_are_shared=shared_endpoint != "one",
        )
        found |= _more_in_a_part(own, rows) | _too_few(own, rows, network) | _too_many(own, rows)
    log.add_alike(
        "warning",
        Code.COUNTS_DO_NOT_ADD_UP,
        sorted(found),
        lambda row: rows.origins.place(row, "count"),
        found.__getitem__,
    )


def _cells(rows: Intervals, which: Ints) -> str:
    cells = [rows.origins.place(row, "count").cell or "" for row in sorted(which.tolist())]
    return ", ".join(cells[:_MOST_NAMED]) + (", …" if len(cells) > _MOST_NAMED else "")


def _too_many(own: _Tallies, rows: Intervals) -> dict[int, str]:
    n = rows.n[own.row[:, 0]]
    total = own.most_apart.max(axis=1)
    found = {}
    for tally in np.flatnonzero((total > n + 1e-9) & ~own.is_whole_months).tolist():
        apart = own.row[tally, own.bins_apart(tally)]
        found[int(apart.min())] = (
            f"The intervals of {_cells(rows, apart)} do not overlap, yet they hold "
            f"{figure(total[tally])} of {figure(n[tally])} observations. That can make the "
            "guarantee too low. Correct a count, or n."
        )
    return found


def _too_few(own: _Tallies, rows: Intervals, network: Network) -> dict[int, str]:
    """Where the bins leave no cost out."""
    arc = rows.arc[own.row[:, 0]]
    n = rows.n[own.row[:, 0]]
    total = own.count.sum(axis=1)
    is_whole = (own.low[:, 1:] <= own.high[:, :-1]).all(axis=1)
    is_whole &= own.low.min(axis=1) <= np.nan_to_num(network.support_min[arc])
    is_whole &= own.high[:, -1] >= np.nan_to_num(network.support_max[arc], nan=1e300)
    return {
        int(own.row[tally].min()): (
            f"The intervals of {_cells(rows, own.row[tally])} cover all that this arc can cost, "
            f"yet they hold only {figure(total[tally])} of {figure(n[tally])} observations. "
            "Correct a count or n, or raise the arc's max if the others cost more."
        )
        for tally in np.flatnonzero(is_whole & (total < n - 1e-9)).tolist()
    }


def _more_in_a_part(own: _Tallies, rows: Intervals) -> dict[int, str]:
    is_within = own.low[:, :, None] >= own.low[:, None, :]
    is_within &= own.high[:, :, None] <= own.high[:, None, :]
    is_within &= own.low[:, :, None] < own.high[:, None, :]  # a shared end may count elsewhere
    holds_more = own.count[:, :, None] > own.count[:, None, :]
    cases = np.argwhere(is_within & holds_more & own.is_every_month[:, None, None])
    return {
        int(own.row[tally, part]): (
            f"This interval lies within that of {_cells(rows, own.row[tally, [whole]])}, yet it "
            f"holds more of the same observations: {figure(own.count[tally, part])} against "
            f"{figure(own.count[tally, whole])}. Correct a count, or an end."
        )
        for tally, part, whole in cases.tolist()
    }
