"""What a street map shows: its streets, and how reliable the driven ones are."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples

_FEWEST_DRIVES = 5
_SLOW = 0.9  # the quantile that is set against the median
_GRADE_ENDS = (1.5, 2.5)
GRADES = ("Steady", "Varies", "Unreliable")


class Driven(NamedTuple):
    arc: Ints
    drives: Ints
    ratio: Floats  # of a slow drive to the usual one
    grade: Ints


@dataclass(frozen=True, eq=False)
class Lines:
    """Straight pieces, the most important first."""

    arc: Ints
    ends: NDArray[np.float32]  # four rows: x and y of the start, and of the end, from `origin`
    origin: Floats
    style: Ints


def driven_streets(samples: Samples, arc_count: int) -> Driven:
    counts = samples.counts(arc_count)
    arcs = np.flatnonzero(counts >= _FEWEST_DRIVES)
    in_order = samples.value[np.lexsort((samples.value, samples.subject))]
    first = (np.cumsum(counts) - counts)[arcs]
    usual, slow = (in_order[first + (counts[arcs] * level).astype(int)] for level in (0.5, _SLOW))
    ratio = slow / np.maximum(usual, 1e-9)
    return Driven(arcs, counts[arcs], ratio, np.digitize(ratio, _GRADE_ENDS))


def base_lines(network: Network) -> Lines:
    """A two-way street is drawn once. The style is the road's class."""
    assert network.streets is not None
    has_twin = network.match_ends(network.head, network.tail)[1] > 0
    arcs = np.flatnonzero(~has_twin | (network.tail <= network.head) | network.two_way)
    arcs = arcs[np.argsort(network.streets.road_class[arcs], kind="stable")]
    return _lines(network, arcs, network.streets.road_class[arcs])


def driven_lines(network: Network, samples: Samples) -> Lines:
    """The style is the grade."""
    driven = driven_streets(samples, network.arc_count)
    worst_first = np.argsort(-driven.grade, kind="stable")
    return _lines(network, driven.arc[worst_first], driven.grade[worst_first])


def _lines(network: Network, arcs: Ints, style: Ints) -> Lines:
    points = network.coordinates
    assert points is not None
    origin = np.nanmean(points, axis=0)
    tails = points[network.tail[arcs]]
    owner, start, end = network.shapes.segments(arcs, tails, points[network.head[arcs]])
    ends = np.hstack([start - origin, end - origin]).T.astype(np.float32, order="C")
    return Lines(arcs[owner], ends, origin, style[owner])
