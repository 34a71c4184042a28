"""For each leg of a route, the best route without it.

These searches are much alike, so they share their work:

1. Under one point c of S, each leg has a shortest way round. That is a lower bound, and its worst
   case an upper one. If S is a box, the two meet.
2. The legs that are left share one relaxation of F3, on the edges that could beat those ways. It
   is solved again from its last basis, with each leg closed in turn.
3. Any leg that this does not settle gets a full search.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.programs.linear import SolverError, load_for_simplex, optimum_of
from drspp_gui.model.arrays import Bools, Floats, Ints, no_floats
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph, Tree
from drspp_gui.model.names import counted
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.result import is_proven
from drspp_gui.solvers.contraction import as_links
from drspp_gui.solvers.finder import Finder
from drspp_gui.solvers.formulation import formulate
from drspp_gui.solvers.limited import LimitedSearch
from drspp_gui.solvers.search import Search
from drspp_gui.solvers.what_ifs import Found, find

_MOST_SPLITS = 8  # one within another


def ways_round(
    finder: Finder, itinerary: Itinerary, best: Found, control: Control
) -> dict[int, Found]:
    """By the arc that is closed."""
    assert best.walk is not None
    found: dict[int, Found] = {}
    if not (itinerary.any_order or finder.options.method == "mip" or control.must_stop):
        graph = finder.graphs.of(itinerary)
        ends = itinerary.source, graph.goal(itinerary)
        with suppress(SolverError):
            _SharedSearch(graph, ends, finder.models[0], best.walk, control).settle(found)
    left = [arc for arc in dict.fromkeys(best.walk.arcs.tolist()) if arc not in found]
    for number, arc in enumerate(left, 1):
        control.progress(f"Closing leg {number} of {len(left)}")
        found[arc] = find(finder, itinerary.without_arcs([arc]), control)
    return found


class _SharedSearch:
    def __init__(
        self, graph: Graph, ends: tuple[int, int], costs: CostModel, best: Walk, control: Control
    ) -> None:
        self._graph = graph
        self._source, self._target = ends
        self._costs = costs
        self._best = best
        self._control = control
        self._point = costs.worst_around(best.arcs)
        self._through = graph.tree(self._point, self._source).through(self._target)
        self._known: dict[bytes, tuple[frozenset[int], Found]] = {}

    def settle(self, found: dict[int, Found]) -> None:
        """`found` gains the legs that could be settled."""
        through = {}
        for arc in dict.fromkeys(self._best.arcs.tolist()):
            if self._control.must_stop:
                return
            is_open = self._could_beat(arc, self._through) & (self._graph.arc != arc)
            tree = self._graph.only(is_open).tree(self._point, self._source)
            if self._is_proven(arc, self._least_in(tree)):
                found[arc] = self._best_without(arc)
            elif self._best_without(arc).walk and not self._costs.has_many_rows:
                through[arc] = np.flatnonzero(is_open), tree.through(self._target)
        is_needed = np.zeros(len(self._graph.arc), bool)
        for arc, (edges, lengths) in through.items():
            is_needed[edges[self._could_beat(arc, lengths)]] = True
        if through:
            self._relax(self._graph.only(is_needed), list(through), found)

    def _least_in(self, tree: Tree) -> float:
        """The cost of its cheapest route that keeps the limits, which is offered; or less."""
        walk = tree.walk_to(self._target)
        if walk is None or self._graph.allows(walk):
            self._offer(walk)
            return float(tree.distance[self._target])
        search = LimitedSearch(tree.graph, self._point, (self._source, self._target))
        search.run(self._control)
        self._offer(search.best)
        return search.lower_bound

    def _best_without(self, arc: int) -> Found:
        """Of the routes that are known. Once it is proven, its status is true."""
        ways = (way for arcs, way in self._known.values() if arc not in arcs)
        return min(ways, key=lambda way: way.worst_case, default=Found("unreachable"))

    def _is_proven(self, arc: int, bound: float) -> bool:
        worst_case = self._best_without(arc).worst_case
        return bound >= worst_case or (math.isfinite(worst_case) and is_proven(worst_case, bound))

    def _could_beat(self, arc: int, bounds: Floats) -> Bools:
        return np.less_equal(bounds, self._best_without(arc).worst_case * (1 + 1e-9))

    def _offer(self, walk: Walk | None) -> None:
        if walk and walk.arcs.tobytes() not in self._known and self._graph.allows(walk):
            worst_case = self._costs.worst_case(walk.arcs)
            way = Found("optimal", self._graph.on_the_network(walk), worst_case)
            self._known[walk.arcs.tobytes()] = frozenset(walk.arcs.tolist()), way

    def _relax(self, graph: Graph, arcs: list[int], found: dict[int, Found]) -> None:
        highest = max(self._best_without(arc).worst_case for arc in arcs)
        costs = self._costs.around(graph.arc)
        search = Search(graph, costs, self._source, self._target, self._best, highest)
        relaxation = _Relaxation(search, self._control)
        for arc in arcs if relaxation.is_well_scaled else ():
            self._control.progress(f"Found the way round {counted(len(found), 'leg')}")
            is_closed = graph.arc == arc
            is_settled = self._is_proven(arc, relaxation.by_the_last_point(~is_closed))
            if not is_settled:
                with relaxation.fixed(np.flatnonzero(is_closed), 0):
                    is_settled = self._settles(arc, relaxation, _MOST_SPLITS)
            if is_settled:
                found[arc] = self._best_without(arc)

    def _settles(self, arc: int, relaxation: "_Relaxation", splits_left: int) -> bool:
        """A flow that splits is tried with one of its edges off, and with it on."""
        bound, flows = relaxation.solve()
        if self._control.must_stop:
            return False
        if flows is None:  # which only a split can bring about
            return splits_left < _MOST_SPLITS
        if not self._is_proven(arc, bound):
            taken = relaxation.graph.only(flows > 0.499)
            self._offer(taken.tree(self._costs.ceiling, self._source).walk_to(self._target))
        if self._is_proven(arc, bound):
            return True
        split = np.abs(flows - 0.5).argmin(axis=0, keepdims=True)
        if not splits_left or not 1e-6 < flows[split[0]] < 1 - 1e-6:
            return False
        for flow in (0, 1):
            with relaxation.fixed(split, flow):
                if not self._settles(arc, relaxation, splits_left - 1):
                    return False
        return True


class _Relaxation:
    """F3 without integrality. It keeps its basis from one solve to the next."""

    def __init__(self, search: Search, control: Control) -> None:
        self.graph = search.graph
        self._search = search
        self._model = formulate(search, as_links(search.graph, search.costs.floor))
        self._highs = load_for_simplex(self._model.program, control)
        self._point: Floats | None = None  # of S, from the last duals
        self.is_well_scaled = self._model.is_well_scaled

    @contextmanager
    def fixed(self, edges: Ints, flow: float) -> Iterator[None]:
        columns = edges.astype(np.int32)
        nothing = np.zeros(len(edges))
        self._highs.changeColsBounds(len(edges), columns, nothing + flow, nothing + flow)
        yield
        self._highs.changeColsBounds(len(edges), columns, nothing, nothing + 1)

    def solve(self) -> tuple[float, Floats | None]:
        """A lower bound, and the flow on each edge. None if there is no flow."""
        optimum = optimum_of(self._highs)
        if optimum is None:
            return math.inf, None
        costs = self._search.costs
        unit = self._model.unit
        point = costs.scenario(optimum.row_duals[: len(costs.segments.arc)] * unit, no_floats())
        self._point = point.cost if costs.means.holds(point.mean) else None
        return float(self._model.program.cost @ optimum.x) * unit, optimum.x[: len(self.graph.arc)]

    def by_the_last_point(self, edges: Bools) -> float:
        """A lower bound on the routes over these edges. It often settles the next leg too."""
        if self._point is None:
            return 0
        tree = self.graph.only(edges).tree(self._point, self._search.source)
        return float(tree.distance[self._search.target])
