"""The places on nearby streets at which each ping may have been taken."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from drspp_gui.model.arrays import Floats, Ints, spans
from drspp_gui.model.origin import Columnar
from drspp_gui.streets import tuning
from drspp_gui.streets.roads import Roads

_AT_ONCE = 5_000
_SQUARE = 1_000  # metres
_MEDIAN_OF_NOISE = (
    0.6  # a little under the normal 0.674, as the nearest street is not always its own
)


@dataclass(frozen=True, eq=False)
class Candidates(Columnar):
    """One row for each ping, the nearest first. Unused places have the edge -1."""

    edge: Ints
    behind: Floats  # metres from the edge's start
    off: Floats  # metres from the ping


class Finder:
    """Knows only the streets around the given points, since a map may be much larger."""

    def __init__(self, roads: Roads, points: Floats) -> None:
        self._segments = segments = roads.segments
        counts = np.ceil(np.hypot(*segments.along.T) / tuning.POINT_SPACING).astype(np.int64)
        visited = (np.unique((points // _SQUARE) @ (1, 1j)) + 0.5 + 0.5j) * _SQUARE
        squares = KDTree(np.column_stack([visited.real, visited.imag]))
        to_squares, _ = squares.query(segments.start + segments.along / 2)
        counts[to_squares > _SQUARE + counts * tuning.POINT_SPACING / 2] = 0
        segment, step = spans(0 * counts, counts)
        share = (step + 0.5) / counts[segment]
        self._tree = KDTree(
            segments.start[segment] + share[:, None] * segments.along[segment], balanced_tree=False
        )
        self._segment = np.append(segment, 0)  # the tree answers one past its last for "none"

    def noise_of(self, points: Floats) -> float:
        """The standard deviation of a fix, in metres."""
        least, most = tuning.NOISE_RANGE
        off = self.near(points[:: 1 + len(points) // _AT_ONCE], 3 * most).off[:, 0]
        off = off[np.isfinite(off)]
        return float(np.clip(np.median(off) / _MEDIAN_OF_NOISE, least, most)) if len(off) else least

    def near(self, points: Floats, reach: float) -> Candidates:
        batches = np.array_split(points, 1 + len(points) // _AT_ONCE)
        return Candidates.joined([self._near(batch, reach) for batch in batches])

    def _near(self, points: Floats, reach: float) -> Candidates:
        segments = self._segments
        apart, found = self._tree.query(
            points, tuning.POINTS_LOOKED_AT, distance_upper_bound=reach + tuning.POINT_SPACING / 2
        )
        segment = np.sort(np.where(np.isinf(apart), -1, self._segment[found]), axis=1)
        ping, column = np.nonzero(np.diff(segment, prepend=-1) > 0)
        segment = segment[ping, column]

        along = segments.along[segment]
        to_ping = points[ping] - segments.start[segment]
        metres = np.hypot(*along.T)
        share = (np.einsum("ij,ij->i", to_ping, along) / metres**2).clip(0, 1)
        off = np.hypot(*(to_ping - share[:, None] * along).T)
        edge = segments.edge[segment]

        # An edge counts once, by its nearest segment.
        is_new = (np.diff(ping, prepend=-1) != 0) | (np.diff(edge, prepend=-1) != 0)
        least = np.minimum.reduceat(off, np.flatnonzero(is_new)) if len(off) else off
        group = np.cumsum(is_new) - 1
        kept = np.flatnonzero((off == least[group]) & (off <= reach))
        kept = kept[np.diff(group[kept], prepend=-1) != 0]
        kept = kept[np.argsort(ping[kept] * (reach + 1) + off[kept], kind="stable")]
        rank = np.arange(len(kept)) - np.searchsorted(ping[kept], ping[kept])
        kept = kept[rank < tuning.CANDIDATES]
        cells = ping[kept], rank[rank < tuning.CANDIDATES]

        shape = len(points), tuning.CANDIDATES
        near = Candidates(np.full(shape, -1), np.zeros(shape), np.full(shape, np.inf))
        near.edge[cells] = edge[kept]
        near.behind[cells] = segments.before[segment[kept]] + share[kept] * metres[kept]
        near.off[cells] = off[kept]
        return near
