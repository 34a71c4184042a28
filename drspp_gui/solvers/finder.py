"""The best route for any itinerary: with stops in any order too, and over several scenarios."""

import math
from collections.abc import Sequence

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Tree
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.recent import Recent
from drspp_gui.solvers.best_route import best_route, safest_route
from drspp_gui.solvers.graphs import Graphs
from drspp_gui.solvers.orders import OrderSearch
from drspp_gui.solvers.search import Search

_MOST_TREE_NODES = 5_000_000


class Finder:
    """With several `models`, a route's greatest worst case counts."""

    def __init__(self, graphs: Graphs, models: Sequence[CostModel], options: Options) -> None:
        self.graphs = graphs
        self.models = models
        self.options = options
        size = len(graphs.network.nodes) + 2 * graphs.network.arc_count
        self._trees: Recent[Itinerary, Tree] = Recent(_MOST_TREE_NODES // size + 1)

    def tree(self, itinerary: Itinerary) -> Tree:
        """The shortest paths from its source, with every arc at its ceiling, and no limits kept."""

        def grown() -> Tree:
            return self.graphs.of(itinerary).tree(self.models[0].ceiling, itinerary.source)

        if itinerary.via:  # such a tree serves no other tour, and may be large
            return grown()
        return self._trees.recall(self.graphs.origin_of(itinerary), grown)

    def search(self, itinerary: Itinerary, control: Control) -> Search | None:
        """None if there is no route. Raises NoRouteYetError."""
        if itinerary.source in itinerary.avoided_nodes:
            return None
        if not itinerary.any_order:
            return self._in_order(itinerary, control)
        if len(itinerary.free_stops) < 2:
            return self._in_order(itinerary.in_order(itinerary.free_stops), control)

        def solve(ordered: Itinerary, to_beat: float) -> Search | None:
            return self._in_order(ordered, control.quiet(), to_beat)

        gap = self.options.gap
        return OrderSearch(self.graphs, itinerary, self.models, solve, gap, control).run()

    def _in_order(
        self, itinerary: Itinerary, control: Control, to_beat: float = math.inf
    ) -> Search | None:
        tree = self.tree(itinerary)
        goal = tree.graph.goal(itinerary)
        if len(self.models) == 1:
            search = best_route(tree, self.models[0], goal, self.options, control, to_beat)
        else:
            ends = itinerary.source, goal
            search = safest_route(tree.graph, self.models, ends, self.options, control, to_beat)
        if search:
            search.order = itinerary.via
        return search
