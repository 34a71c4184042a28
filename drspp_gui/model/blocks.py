"""Find the street that a position lies on. Lengths are in degrees of latitude."""

import itertools

import numpy as np

from drspp_gui.model.arrays import Floats, Ints, is_new, no_ints, total_by
from drspp_gui.model.shapes import Shapes

_SHORTEST = 0.001  # blocks are sorted into groups by length, of which this is the first's


class Blocks:
    """A block lies within half its length of the middle between its ends."""

    def __init__(
        self, points: Floats, shapes: Shapes, arcs: Ints, ends: Ints, fitness: Ints
    ) -> None:
        """`ends` holds each arc's tail and head. The node of more `fitness` is taken for both."""
        from scipy.spatial import KDTree

        self._ends = ends
        self._fitness = fitness
        self._points = points
        self._shapes = shapes
        self._arcs = arcs
        block, start, end = self._segments(np.arange(len(arcs)))
        self._length = total_by(block, np.hypot(*(end - start).T), len(arcs))
        middles = points[ends].mean(axis=1)
        group = np.ceil(np.log2(np.maximum(self._length / _SHORTEST, 1)))
        members = (np.flatnonzero(group == each) for each in np.unique(group))
        self._groups = [
            (own, self._length[own].max(), KDTree(middles[own], balanced_tree=False))
            for own in members
        ]

    def _segments(self, blocks: Ints) -> tuple[Ints, Floats, Floats]:
        tails, heads = self._points[self._ends[blocks].T]
        return self._shapes.segments(self._arcs[blocks], tails, heads)

    def nearer_ends(self, points: Floats, reach: Floats) -> tuple[Ints, Ints]:
        """The points that have a block within their reach, and an end of the nearest for each."""
        point, block = self._candidates(points, reach)
        pair, start, end = self._segments(block)
        along = end - start
        length = np.hypot(*along.T)
        to_point = points[point[pair]] - start
        part = (np.einsum("ij,ij->i", to_point, along) / np.maximum(length**2, 1e-30)).clip(0, 1)
        distance = np.hypot(*(to_point - part[:, None] * along).T)
        before = np.cumsum(length) - length

        near = np.flatnonzero(distance <= reach[point[pair]])
        near = near[np.lexsort((distance[near], point[pair[near]]))]
        best = near[is_new(point[pair[near]])]
        own = pair[best]
        behind = before[best] - before[np.searchsorted(pair, own)] + part[best] * length[best]
        tail, head = self._ends[block[own]].T
        lead = self._fitness[head] - self._fitness[tail]
        takes_head = np.where(lead, lead > 0, 2 * behind > self._length[block[own]])
        return point[own], np.where(takes_head, head, tail)

    def _candidates(self, points: Floats, reach: Floats) -> tuple[Ints, Ints]:
        """Pairs of a point and a block that is long enough to come within its reach."""
        all_points = [no_ints()]
        all_blocks = [no_ints()]
        for members, longest, tree in self._groups:
            found = tree.query_ball_point(points, reach + longest / 2)
            all_points.append(np.repeat(np.arange(len(points)), list(map(len, found))))
            all_blocks.append(members[np.fromiter(itertools.chain(*found), np.int64)])
        point = np.concatenate(all_points)
        block = np.concatenate(all_blocks)
        to_ends = self._points[self._ends[block]] - points[point, None]
        by_the_point = np.hypot(to_ends[..., 0], to_ends[..., 1]).sum(axis=1)
        may_be_near = by_the_point <= self._length[block] + 2 * reach[point]
        return point[may_be_near], block[may_be_near]
