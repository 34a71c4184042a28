"""What a log says of arcs and paths. Here the paper's bounds take it in."""

from dataclasses import dataclass
from typing import NamedTuple

from drspp_gui.model.arrays import Bools, Floats


@dataclass(frozen=True, eq=False)
class Logged:
    """Each array has an entry for every arc, and then one for every path."""

    is_logged: Bools  # whether these figures count, in place of bounds from its samples
    mean: Floats
    low: Floats  # bounds on the average
    high: Floats
    most: Floats  # that one trip is likely to cost
    effective_size: Floats


class Unsampled(NamedTuple):
    """For each arc, what like arcs suggest that it costs, should it have no samples."""

    expected: Floats
    least: Floats
    most: Floats
