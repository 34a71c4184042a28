"""Counts that place every observation of an arc in exactly one bin bound its mean directly:

    E[low end of the cost's bin] ≤ E[cost] ≤ E[high end of the cost's bin].

Both ends are observed exactly, so the betting bound applies to each. This goes beyond the paper.
"""

import numpy as np

from drspp_gui.evidence.inequalities import least_mean, share_of
from drspp_gui.evidence.masses import Masses
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.model.arrays import Floats, Ints, equal_sized_groups
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Intervals


def find_histograms(evidence: Evidence, masses: Masses) -> Ints:
    """Number the full histograms, and say for each row which one it is in, or -1."""
    intervals = evidence.problem.intervals
    histogram = np.full(len(intervals.arc), -1)
    rows = np.flatnonzero(~np.isnan(intervals.n))
    if not len(rows):
        return histogram
    # Bins belong together if they share their arc, their n and, unless they were pooled, their
    # sheet.
    is_pooled = np.isin(intervals.arc, intervals.arc[evidence.interval_rows > 1])
    sheet = np.where(is_pooled, -1, intervals.origins.source)
    tally = np.array([intervals.n[rows], sheet[rows], intervals.arc[rows]])
    order = np.lexsort((masses.high[rows], masses.low[rows], *tally))
    rows = rows[order]
    tally = tally[:, order]
    starts_group = np.append(True, (np.diff(tally) != 0).any(axis=0))
    group = np.cumsum(starts_group) - 1
    gap_to_next = masses.low[rows[1:]] - masses.high[rows[:-1]]
    overlaps = ~starts_group[1:] & (
        (gap_to_next < 0) | ((gap_to_next == 0) & ~masses.open[rows[:-1]])
    )
    is_full = np.bincount(group, intervals.count[rows]) == intervals.n[rows[starts_group]]
    is_full &= np.bincount(group) > 1
    is_full[group[1:][overlaps]] = False
    histogram[rows] = np.where(is_full, np.cumsum(is_full) - 1, -1)[group]
    return histogram


def histogram_bounds(
    intervals: Intervals, masses: Masses, histogram: Ints, network: Network, risk: float
) -> tuple[Ints, Floats, Floats]:
    """Each histogram's first row, and bounds with every observation at its bin's worse end."""
    members = np.flatnonzero(histogram >= 0)
    count = int(histogram.max(initial=-1)) + 1
    first = np.zeros(count, np.int64)
    low = np.zeros(count)
    high = np.zeros(count)
    for batch, positions in equal_sized_groups(histogram[members]):
        rows = members[positions]
        first[batch] = rows[:, 0]
        arcs = masses.arc[rows[:, 0]]
        least = network.support_min[arcs]
        greatest = network.support_max[arcs]
        width = greatest - least
        above_min = share_of(masses.low[rows], least[:, None], width[:, None])
        below_max = share_of(greatest[:, None], masses.high[rows], width[:, None])
        low[batch] = least + width * least_mean(above_min, intervals.count[rows], risk / 2)
        high[batch] = greatest - width * least_mean(below_max, intervals.count[rows], risk / 2)
    return first, low, high
