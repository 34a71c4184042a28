"""A network as vehicles drive it, and the shortest ways between nearby edges."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from drspp_gui.model.arrays import Floats, Ints, spans
from drspp_gui.model.control import Control
from drspp_gui.model.graph import is_turn_among
from drspp_gui.model.network import Network
from drspp_gui.model.units import METRES_A_DEGREE
from drspp_gui.streets import tuning

_LEAST_METRES = 0.01  # a sparse matrix would lose a 0
_LEAST_SEARCH = 200  # metres
_MOST_CELLS = 2_000_000


class Segments(NamedTuple):
    """The straight pieces of the edges, in the direction of travel."""

    edge: Ints
    start: Floats
    along: Floats  # from its start to its end
    before: Floats  # the metres of its edge that lie behind its start


class _Search(NamedTuple):
    """Shortest ways from the ends of some edges to the starts of those around them."""

    asked: Ints  # which of the caller's edges it answers
    row: Ints  # of each of those, in the two tables
    around: Ints  # the edge of each column, in ascending order
    cost: Floats
    before: Ints  # the column that a way passes last; past the last column at its beginning


class Roads:
    """An edge is one direction of an arc. Its cost is its length, and more if it is slow."""

    def __init__(self, network: Network) -> None:
        assert network.coordinates is not None
        points = network.coordinates * METRES_A_DEGREE
        tail, head, arc = network.directions
        is_placed = ~np.isnan(points[tail, 0] + points[head, 0])
        self.tail = tail[is_placed]
        self.head = head[is_placed]
        self.arc = arc[is_placed]
        self.is_forwards = network.tail[self.arc] == self.tail
        self.segments = self._segments(network)
        length = np.bincount(self.segments.edge, np.hypot(*self.segments.along.T))
        self.length = np.maximum(length, _LEAST_METRES)
        self.pace = self._paces(network)
        self.dislike = np.sqrt(self.pace).clip(1, tuning.MOST_DISLIKE)
        self._turns = self._turn_costs(network)
        self._starts = KDTree(points[self.tail], balanced_tree=False)

    def _segments(self, network: Network) -> Segments:
        assert network.coordinates is not None
        ends = (network.coordinates[end[self.arc]] for end in (network.tail, network.head))
        edge, start, end = network.shapes.segments(self.arc, *ends)
        is_forwards = self.is_forwards[edge]
        order = np.lexsort((np.arange(len(edge)) * np.where(is_forwards, 1, -1), edge))
        along = np.where(is_forwards[:, None], end - start, start - end)[order] * METRES_A_DEGREE
        start = np.where(is_forwards[:, None], start, end)[order] * METRES_A_DEGREE
        metres = np.hypot(*along.T)
        behind = np.cumsum(metres) - metres
        return Segments(edge, start, along, behind - behind[np.searchsorted(edge, edge)])

    def _paces(self, network: Network) -> Floats:
        """Each edge's time for a metre, as a multiple of a main road's."""
        if network.figure is None or not (network.figure[self.arc] > 0).any():
            return np.ones(len(self.arc))
        pace = network.figure[self.arc] / self.length
        pace = np.where(pace > 0, pace / np.quantile(pace[pace > 0], 0.25), 1)
        return pace.clip(0.2, 5)

    def _turn_costs(self, network: Network) -> sparse.csr_array:
        first, last = np.searchsorted(self.tail, [self.head, self.head + 1])
        edge, onward = spans(first, last - first)
        bounds = np.searchsorted(self.segments.edge, np.arange(len(self.arc) + 1))
        bearing = np.arctan2(*self.segments.along.T)
        angle = bearing[bounds[:-1]][onward] - bearing[bounds[1:] - 1][edge]
        metres = _LEAST_METRES + tuning.TURN_METRES * (1 - np.cos(angle))
        metres[self.head[onward] == self.tail[edge]] = tuning.U_TURN_METRES
        if network.streets:  # drivers do make them, but seldom
            turns = network.streets.forbidden_turns
            metres[is_turn_among(self.arc[edge], self.arc[onward], turns)] += tuning.U_TURN_METRES
        return sparse.csr_array((metres, onward, np.append(0, np.cumsum(last - first))))

    def costs_between(
        self, edges: Ints, onward: Ints, points: Floats, reach: Floats, control: Control
    ) -> Floats:
        """For each step, from the end of each of its edges to the start of each of its onward ones.

        A step begins at a point, and goes no further than its reach. An edge of -1 is none.
        """
        width = edges.shape[1]
        costs = np.full((edges.size, width), np.inf, np.float32)
        for search in self._searches(edges, points, reach, control):
            wanted = onward[search.asked // width]
            column = np.searchsorted(search.around, wanted).clip(max=len(search.around) - 1)
            found = search.cost[search.row[:, None], column]
            costs[search.asked] = np.where(search.around[column] == wanted, found, np.inf)
        return costs.reshape(len(edges), width, width)  # type: ignore[return-value]

    def ways_between(
        self, edges: Ints, onward: Ints, points: Floats, reach: Floats, control: Control
    ) -> tuple[Ints, Ints]:
        """The edges that follow each of `edges`, up to its onward one. First comes each's step."""
        steps = [edges[:0]]
        passed = [edges[:0]]
        for search in self._searches(edges[:, None], points, reach, control):
            step = search.asked
            row = search.row
            column = np.searchsorted(search.around, onward[step])
            while len(step):
                steps.append(step)
                passed.append(search.around[column])
                column = search.before[row, column]
                goes_on = (column >= 0) & (column < len(search.around))
                step = step[goes_on]
                row = row[goes_on]
                column = column[goes_on]
        all_steps = np.concatenate(steps[::-1])
        order = np.argsort(all_steps, kind="stable")
        return all_steps[order], np.concatenate(passed[::-1])[order]

    def _searches(
        self, edges: Ints, points: Floats, reach: Floats, control: Control
    ) -> Iterator[_Search]:
        """A search costs as much as its graph is large, so each gets one square of the map."""
        width = edges.shape[1]
        limit = _LEAST_SEARCH * 2 ** np.ceil(np.log2(np.maximum(reach / _LEAST_SEARCH, 1)))
        side = np.maximum(2 * limit, 4 * _LEAST_SEARCH)
        centre = (points // side[:, None] + 0.5) * side[:, None]
        order = np.lexsort((*centre.T, limit))
        is_new = np.diff(np.column_stack([centre, limit])[order], axis=0).any(axis=1)
        for steps in np.split(order, np.flatnonzero(is_new) + 1) if len(order) else ():
            first = steps[0]
            radius = side[first] / 2 + limit[first]
            near = self._starts.query_ball_point(centre[first], radius, p=np.inf)
            asked = (steps[:, None] * width + np.arange(width))[edges[steps] >= 0]
            sources, row = np.unique(edges.ravel()[asked], return_inverse=True)
            around = np.union1d(near, sources).astype(np.int64)
            graph = self._local_graph(around, sources)
            at_once = max(_MOST_CELLS // graph.shape[0], 1)
            for start in range(0, len(sources), at_once):
                control.check()
                rows = len(around) + np.arange(start, min(start + at_once, len(sources)))
                cost, before = dijkstra(
                    graph, indices=rows, limit=limit[first], return_predecessors=True
                )
                own = row // at_once == start // at_once
                yield _Search(asked[own], row[own] - start, around, cost, before)

    def _local_graph(self, around: Ints, sources: Ints) -> sparse.csr_array:
        """Its nodes are the starts of the edges around, and then the ends of the sources."""
        edges = np.append(around, sources)
        starts = self._turns.indptr
        row, turn = spans(starts[edges], starts[edges + 1] - starts[edges])
        onward = self._turns.indices[turn]
        column = np.searchsorted(around, onward).clip(max=len(around) - 1)
        driving = np.append(self.length[around] * self.dislike[around], np.zeros(len(sources)))
        cost = self._turns.data[turn] + driving[row]
        inside = around[column] == onward
        return sparse.csr_array((cost[inside], (row[inside], column[inside])), (len(edges),) * 2)
