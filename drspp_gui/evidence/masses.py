"""Bounds on the probability that an arc's cost falls in an interval."""

from dataclasses import dataclass, field

import numpy as np

from drspp_gui.model.arrays import (
    Bools,
    Floats,
    Ints,
    equal_sized_groups,
    no_bools,
    no_floats,
    no_ints,
)
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Intervals
from drspp_gui.model.origin import Columnar


@dataclass(frozen=True, eq=False)
class Masses(Columnar):
    """p_min ≤ P(low ≤ cost ≤ high) ≤ p_max, with < at the high end where it is `open`."""

    arc: Ints = field(default_factory=no_ints)
    low: Floats = field(default_factory=no_floats)
    high: Floats = field(default_factory=no_floats)
    open: Bools = field(default_factory=no_bools)
    p_min: Floats = field(default_factory=no_floats)
    p_max: Floats = field(default_factory=no_floats)


def filled_ends(intervals: Intervals, network: Network) -> tuple[Floats, Floats]:
    low = np.where(np.isnan(intervals.low), network.support_min[intervals.arc], intervals.low)
    high = np.where(np.isnan(intervals.high), network.support_max[intervals.arc], intervals.high)
    return low, high


def interval_ends(
    intervals: Intervals, network: Network, shared_endpoint: str
) -> tuple[Floats, Floats, Bools]:
    """Low and high with the blanks filled in, and whether another interval claims the high end."""
    low, high = filled_ends(intervals, network)
    is_open = np.zeros(len(low), bool)
    if shared_endpoint == "one":
        starts = np.where(low < high, low, np.nan)
        for _, rows in equal_sized_groups(intervals.arc):
            is_open[rows] = (high[rows][:, :, None] == starts[rows][:, None, :]).any(axis=2)
    return low, high, is_open & (low < high)
