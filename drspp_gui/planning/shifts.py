"""Find the hours at which each arc counts for a trip, when that depends on the route taken."""

import heapq
from dataclasses import replace
from functools import cache

import numpy as np

from drspp_gui.histories.selection import NothingSelectedError
from drspp_gui.histories.shifting import is_negligible, packed, shift_for, shifts_along
from drspp_gui.model.arrays import Floats
from drspp_gui.model.graph import Tree
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import Shifts
from drspp_gui.planning.viewpoint import Viewpoint
from drspp_gui.solvers.best_route import best_route

_ROUNDS = 3


def shifts_for(unshifted: Viewpoint, places: Itinerary) -> Shifts:
    """Guess, solve, work the shifts out along the route that wins, and repeat until they stay."""
    tree = unshifted.router.tree(places)
    longest = tree.distance[tree.graph.goal(places)] * seconds_in(unshifted.problem.settings.unit)
    if np.isinf(longest) or is_negligible(shift_for(longest), unshifted.when):
        return ()
    shifts = _earliest_shifts(unshifted, places)
    for _ in range(_ROUNDS):
        own = _along_the_best_route(unshifted.shifted(packed(shifts)), places)
        if not packed(own) and own == _along_the_best_route(unshifted, places):
            return ()  # a short route that wins either way needs the window alone
        if all(shifts.get(arc, 0) == seconds for arc, seconds in own.items()):
            break
        shifts |= own
    return packed(shifts)


class ShiftedTrees:
    """The best routes from one place to all others at once, for a table with very many long routes.

    Each arc's shift comes from the quickest way to reach it, and not from each route's own replay.
    """

    def __init__(self, unshifted: Viewpoint) -> None:
        self._unshifted = unshifted
        self._ceilings = {0: unshifted.router.mean_costs.ceiling}

    def _ceiling(self, shift: int) -> Floats:
        if shift not in self._ceilings:
            network = self._unshifted.problem.network
            all_arcs = packed(dict.fromkeys(range(network.arc_count), shift))
            try:
                self._ceilings[shift] = self._unshifted.shifted(all_arcs).router.mean_costs.ceiling
            except NothingSelectedError:
                self._ceilings[shift] = network.support_max
        return self._ceilings[shift]

    def tree(self, origin: Itinerary) -> Tree:
        ceiling = self._ceiling(0).copy()
        for arc, shift in _earliest_shifts(self._unshifted, origin).items():
            ceiling[arc] = self._ceiling(shift)[arc]
        return self._unshifted.graph(origin).tree(ceiling, origin.source)


def _along_the_best_route(view: Viewpoint, places: Itinerary) -> dict[int, int]:
    tree = view.router.tree(places)
    options = replace(view.options, method="auto")
    control = view.control.quiet().within(options.time_limit)
    search = best_route(tree, view.router.costs, tree.graph.goal(places), options, control)
    if search is None:  # none keeps the limits
        return {}
    walk = tree.graph.on_the_network(search.best)
    return shifts_along(walk, view.archive.journey(walk, places.via).shifts)


def _earliest_shifts(unshifted: Viewpoint, places: Itinerary) -> dict[int, int]:
    """Dijkstra's search, with each arc at what it usually takes when it is first reached."""

    @cache
    def seconds_at(shift: int) -> Floats:
        means = unshifted.outlooks.means_after(shift)
        costs = np.where(np.isnan(means), unshifted.router.mean_costs.ceiling, means)
        return costs * seconds_in(unshifted.problem.settings.unit)

    graph = unshifted.graph(places)
    first_edge = np.searchsorted(graph.tail, np.arange(graph.node_count + 1)).tolist()
    heads = graph.head.tolist()
    arcs = graph.arc.tolist()
    shifts: dict[int, int] = {}
    reached: set[int] = set()
    queue = [(0.0, places.source)]
    while queue:
        reach, node = heapq.heappop(queue)
        if node in reached:
            continue
        reached.add(node)
        shift = shift_for(reach)
        for edge in range(first_edge[node], first_edge[node + 1]):
            shifts.setdefault(arcs[edge], shift)
            heapq.heappush(queue, (reach + float(seconds_at(shift)[arcs[edge]]), heads[edge]))
    return shifts
