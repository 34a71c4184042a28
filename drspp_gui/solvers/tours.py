"""The cheapest order of some stops under costs that are certain, by Held and Karp:

    rest(V, i) = min over stops j outside V of  d(i, j) + rest(V ∪ {j}, j),

where V is the set of stops that have been called at, and i is the last of them.
"""

import itertools
from dataclasses import replace

import numpy as np

from drspp_gui.model.arrays import Floats, Ints, no_ints
from drspp_gui.model.graph import Graph, Tree
from drspp_gui.model.problem import Itinerary
from drspp_gui.solvers.graphs import Graphs


class Stages:
    """The ways between an itinerary's places. The stops come first, then the source, the target."""

    def __init__(self, graphs: Graphs, itinerary: Itinerary) -> None:
        self.stops = itinerary.free_stops
        self.places = [*self.stops, itinerary.source, itinerary.target]
        self.source = len(self.stops)
        self.target = len(self.stops) + 1
        self.origins: dict[tuple[int, int], Itinerary] = {}  # each stands for one tree
        self.graphs: dict[Itinerary, Graph] = {}
        ends = [*range(len(self.stops)), self.target]
        for start, end in itertools.product(range(self.target), ends):
            stage = replace(itinerary.in_order(()), source=self.places[start])
            stage = replace(stage, target=self.places[end])
            origin = graphs.origin_of(stage)
            self.origins[start, end] = origin
            if origin not in self.graphs:
                self.graphs[origin] = graphs.without_limits(stage)


class Tours:
    """A stage knows nothing of the turn into it, so a whole tour may cost more than this says."""

    def __init__(self, stages: Stages, cost: Floats) -> None:
        self._stages = stages
        self._trees: dict[Itinerary, Tree] = {
            origin: graph.tree(cost, origin.source) for origin, graph in stages.graphs.items()
        }
        self.distance = np.full((len(stages.places), len(stages.places)), np.inf)
        for (start, end), origin in stages.origins.items():
            self.distance[start, end] = self._trees[origin].distance[stages.places[end]]
        self.rest = _rests(self.distance[: stages.target], len(stages.stops))

    @property
    def least(self) -> float:
        return float(self.rest[0, self._stages.source])

    def best_order(self) -> list[int]:
        stops = np.arange(len(self._stages.stops))
        order: list[int] = []
        called_at = 0
        last = self._stages.source
        for _ in stops:
            left = stops[~np.isin(stops, order)]
            onward = self.distance[last, left] + self.rest[called_at | (1 << left), left]
            last = int(left[onward.argmin()])
            order.append(last)
            called_at |= 1 << last
        return order

    def best_arcs(self) -> Ints:
        stages = self._stages
        arcs = [no_ints()]
        for start, end in itertools.pairwise([stages.source, *self.best_order(), stages.target]):
            walk = self._trees[stages.origins[start, end]].walk_to(stages.places[end])
            assert walk is not None
            arcs.append(walk.arcs)
        return np.concatenate(arcs)


def _rests(distance: Floats, count: int) -> Floats:
    """A row for each set V, as bits, and a column for each stop and for the source."""
    sets = np.arange(1 << count)
    has = [sets & (1 << stop) > 0 for stop in range(count)]
    size = np.sum(has, axis=0)
    rest = np.full((len(sets), len(distance)), np.inf)
    rest[-1] = distance[:, -1]
    for called_at in reversed(range(count)):
        layer = np.flatnonzero(size == called_at)
        best = rest[layer]
        for stop in range(count):
            after = np.where(has[stop][layer], np.inf, rest[layer | (1 << stop), stop])
            np.minimum(best, after[:, None] + distance[:, stop], out=best)
        rest[layer] = best
    return rest
