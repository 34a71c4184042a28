"""The paper's answer: the best route under one ambiguity set, and how far that is proven."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.even_split import even_split
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.graph import Tree
from drspp_gui.model.names import counted
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.result import Route, Status, is_proven, legs_along
from drspp_gui.solvers.alternatives import next_best
from drspp_gui.solvers.costs import CostModels
from drspp_gui.solvers.finder import Finder
from drspp_gui.solvers.graphs import Graphs
from drspp_gui.solvers.search import Search


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    walk: Walk
    route: Route
    status: Status
    lower_bound: float
    proven: bool  # given all the evidence
    order: tuple[int, ...]  # of its stops
    solver: str | None = None
    log: str = ""
    alternatives: list[tuple[Walk, Route]] = field(default_factory=list)
    assumptions: tuple[str, ...] = ()
    findings: list[Finding] = field(default_factory=list)


class Router:
    def __init__(
        self, models: CostModels, graphs: Graphs, options: Options, control: Control
    ) -> None:
        self.ambiguity = models.ambiguity
        self._models = models
        self._graphs = graphs
        self._options = options
        self._control = control

    @property
    def mean_costs(self) -> CostModel:
        return self._models.of(0.0, self._options.with_paths, self._control)

    @property
    def costs(self) -> CostModel:
        """Of what is minimised: the mean, or the CVaR."""
        return self._models.of(self._options.cvar or 0.0, self._options.with_paths, self._control)

    @property
    def ignores_paths(self) -> bool:
        return not self._options.with_paths and len(self.ambiguity.problem.paths) > 0

    @cached_property
    def finder(self) -> Finder:
        return Finder(self._graphs, [self.costs], self._options)

    def tree(self, itinerary: Itinerary) -> Tree:
        return self.finder.tree(itinerary)

    def solve_briefly(self, itinerary: Itinerary, control: Control) -> Solution | None:
        """The nodes and the figure of the best route, with nothing on its legs."""
        control = control.within(self._options.time_limit)
        search = self.finder.search(itinerary, control)
        if search is None:
            return None
        walk = search.graph.on_the_network(search.best)
        route = Route(
            nodes=[self._graphs.network.nodes[node] for node in walk.nodes.tolist()],
            worst_case=search.worst_case,
            basis=self.ambiguity.basis(walk.arcs, self._options.with_paths),
        )
        return self._solution(search, walk, route, control)

    def solve(self, itinerary: Itinerary, control: Control) -> Solution | None:
        """None if there is no route."""
        options = self._options
        control = control.within(options.time_limit)
        search = self.finder.search(itinerary, control)
        if search is None:
            return None
        walk = search.graph.on_the_network(search.best)
        solution = self._solution(search, walk, self.describe(walk), control)
        if not options.alternatives:
            return solution
        graph = self._graphs.of(itinerary.in_order(search.order))
        others: list[Walk] = []
        is_complete = False
        if solution.status == "optimal":
            others, is_complete = next_best(graph, self.costs, search.best, options, control)
        if not is_complete:
            message = f"The search stopped after {counted(len(others), 'alternative')}."
            if solution.status == "gap":
                message += " Ranking routes needs proofs, so set the gap to 0."
            solution.findings.append(Finding.of("warning", Code.FEWER_ALTERNATIVES, message))
        for other in map(graph.on_the_network, others):
            solution.alternatives.append((other, self.describe(other)))
        return solution

    def _solution(self, search: Search, walk: Walk, route: Route, control: Control) -> Solution:
        lower_bound = min(search.lower_bound, route.worst_case or 0.0)
        is_best = is_proven(route.worst_case, lower_bound)
        return Solution(
            walk=walk,
            route=route,
            status="optimal" if is_best else search.why_stopped(control),
            order=search.order,
            lower_bound=lower_bound,
            proven=is_best and not self.ignores_paths,
            solver=search.solver,
            log="\n".join(search.log),
            findings=list(search.findings),
        )

    def describe(self, walk: Walk) -> Route:
        """Evaluate any route afresh, against all the evidence."""
        network = self.ambiguity.problem.network
        arcs = walk.arcs
        means = self.mean_costs
        cost = self.costs.ceiling
        mean = means.ceiling
        least = means.base
        is_even = False
        if not means.is_separable:
            worst, is_even = even_split(means, arcs)
            mean = worst.mean
            nearby = means.around(arcs)
            least = nearby.worst_for(-means.usage(arcs)).mean
            least = np.where(np.isin(np.arange(len(least)), nearby.segments.arc), least, means.base)
        if self.costs is means:
            cost = mean
        elif not self.costs.is_separable:
            worst, is_even_on_bad_days = even_split(self.costs, arcs)
            cost = worst.cost
            is_even |= is_even_on_bad_days
        distribution = self.ambiguity.distributions(arcs).with_mean
        seen = self.ambiguity.estimates.evidence.seen
        return Route(
            nodes=[network.nodes[node] for node in walk.nodes.tolist()],
            legs=legs_along(walk, network, means.own_range, mean, cost, seen, distribution),
            worst_case=float(cost[arcs].sum()),
            mean_range=(float(least[arcs].sum()), float(mean[arcs].sum())),
            basis=self.ambiguity.basis(arcs, self._options.with_paths),
            metres=network.metres_along(arcs),
            streets=network.streets_along(walk),
            split_evenly=is_even,
            _is_on_a_map=network.is_known_by_streets,
        )
