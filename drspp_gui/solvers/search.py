"""The state of one query's search: the best route so far, the proven bound, the edges left."""

from dataclasses import dataclass, field

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel, Scenario
from drspp_gui.model.arrays import Floats
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.graph import Graph, Tree
from drspp_gui.model.names import at_most, counted, figure, percent
from drspp_gui.model.network import Walk
from drspp_gui.model.result import OPTIMALITY_GAP, Status, stopped_by
from drspp_gui.solvers.limited import LimitedSearch


@dataclass(eq=False)
class Search:
    graph: Graph
    costs: CostModel
    source: int
    target: int
    best: Walk
    worst_case: float  # of that route; until it has been offered, its cost at the ceiling
    gap: float = 0.0  # at which it may stop without a proof
    control: Control = field(default_factory=Control)
    rivals: tuple[CostModel, ...] = ()  # of other scenarios, among which the worst counts
    to_beat: float = np.inf  # a route that is known from another search
    order: tuple[int, ...] = ()  # of the stops that it calls at
    lower_bound: float = 0.0
    solver: str | None = None
    findings: list[Finding] = field(default_factory=list)
    log: list[str] = field(default_factory=list)
    scenarios: list[Floats] = field(default_factory=list)  # costs that fit all the evidence
    _tried: set[bytes] = field(default_factory=set)

    @property
    def is_settled(self) -> bool:
        """Whether further work on the bounds would be wasted."""
        return self._is_within(max(self.gap, OPTIMALITY_GAP / 100))

    @property
    def is_good_enough(self) -> bool:
        return self._is_within(max(self.gap, OPTIMALITY_GAP))

    def _is_within(self, share: float) -> bool:
        return self.lower_bound >= (1 - share) * min(self.worst_case, self.to_beat)

    def why_stopped(self, control: Control) -> Status:
        return "gap" if self.gap and self.is_good_enough else stopped_by(control)

    def note(self, stage: str) -> None:
        self.log.append(
            f"{stage}: best route {figure(self.worst_case)}, lower bound "
            f"{figure(self.lower_bound)}, {counted(len(self.graph.arc), 'directed arc')} left."
        )

    def offer(self, walk: Walk | None, worst: Scenario | None = None) -> None:
        """Keep it if it is the best so far. It is evaluated afresh, unless its `worst` is known."""
        if walk is None or walk.arcs.tobytes() in self._tried or not self.graph.allows(walk):
            return
        self._tried.add(walk.arcs.tobytes())
        if worst:
            worst_case = float(worst.cost[walk.arcs].sum())
        else:
            worst_case = max(costs.worst_case(walk.arcs) for costs in self.models)
        if worst_case < self.worst_case:
            self.best = walk
            self.worst_case = worst_case

    @property
    def models(self) -> tuple[CostModel, ...]:
        return self.costs, *self.rivals

    def cheapest(
        self, arc_cost: Floats, graph: Graph | None = None, to_beat: float = np.inf
    ) -> Walk | None:
        """Of the routes that keep the limits."""
        search = LimitedSearch(graph or self.graph, arc_cost, (self.source, self.target), to_beat)
        search.run(self.control)
        return search.best

    def show(self, control: Control, bound: float = 0) -> None:
        """`bound` is a solver's word, for the time being."""
        bound = min(max(bound, self.lower_bound), self.worst_case)
        control.route_seen(self.graph.on_the_network(self.best), self.worst_case, bound)
        gap = percent(1 - bound / self.worst_case if self.worst_case else 0, 1)
        control.progress(f"Proving the best route: {at_most(self.worst_case)} so far, gap {gap}")

    def bound_by(self, arc_cost: Floats) -> Tree:
        """Use costs that no route's worst case lies below, for a bound."""
        tree = self.graph.tree(arc_cost, self.source)
        self.lower_bound = max(self.lower_bound, float(tree.distance[self.target]))
        self.scenarios = [*self.scenarios[-1:], arc_cost]
        return tree

    def learn_from(self, arc_cost: Floats) -> Walk | None:
        """The same, and for a route and for pruning."""
        graph = self.graph
        tree = self.bound_by(arc_cost)
        walk = tree.walk_to(self.target)
        through = tree.through(self.target)
        if walk and not graph.allows(walk) and not self.is_settled:
            limited = LimitedSearch(graph, arc_cost, (self.source, self.target), self.worst_case)
            limited.run(self.control)
            self.lower_bound = max(self.lower_bound, limited.lower_bound)
            through = np.maximum(through, limited.through)
            walk = limited.best
        if not self.is_settled:
            self.offer(walk)
        # The best route's own edges stay, whatever rounding says.
        kept = (through <= self.worst_case * (1 + 1e-9)) | np.isin(graph.arc, self.best.arcs)
        self.graph = graph.only(kept & (graph.head != self.source) & (graph.tail != self.target))
        self.costs = self.costs.around(self.graph.arc)
        self.rivals = tuple(costs.around(self.graph.arc) for costs in self.rivals)
        return walk
