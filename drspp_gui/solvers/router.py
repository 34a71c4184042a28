"""Answer queries on one problem, sharing the work between them."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cached_property

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.evidence.bounds.bands import sampled_trips
from drspp_gui.evidence.timing import route_warnings
from drspp_gui.model.arrays import no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import (
    SILENT_TAIL,
    Result,
    Route,
    Status,
    is_proven,
    is_sum_of_maxima,
    legs_along,
    unanswered,
)
from drspp_gui.model.window import Window
from drspp_gui.solvers.alternatives import next_best
from drspp_gui.solvers.best_route import best_route
from drspp_gui.solvers.graph import Graph, Tree
from drspp_gui.solvers.planner import Planner

_MOST_TREE_NODES = 5_000_000


def core_count() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Router:
    def __init__(
        self,
        planner: Planner,
        options: Options | None = None,
        control: Control | None = None,
        when: Window | None = None,
    ) -> None:
        self.planner = planner
        self.options = options or Options()
        self.control = control or Control()
        self.when = when
        self._trees: dict[Query, Tree] = {}

    @property
    def ambiguity(self) -> AmbiguitySet:
        return self.planner.ambiguity(self.when)

    @property
    def problem(self) -> Problem:
        return self.ambiguity.problem

    @property
    def mean_costs(self) -> CostModel:
        return self.planner.cost_model(self.when, 0.0, self.options.with_paths, self.control)

    @property
    def costs(self) -> CostModel:
        return self.planner.cost_model(
            self.when, self.options.cvar or 0.0, self.options.with_paths, self.control
        )

    def using(self, options: Options) -> "Router":
        return Router(self.planner, options, self.control, self.when)

    def at(self, when: Window | None) -> "Router":
        return self if when == self.when else Router(self.planner, self.options, self.control, when)

    def for_the_average(self) -> "Router":
        """A router that finds just the one route that is best on average."""
        return self.using(replace(self.options, cvar=None, alternatives=0))

    def with_problem(self, problem: Problem) -> "Router":
        """For a what-if. Raises InputError if that problem contradicts itself."""
        return Router(Planner(problem), self.options, self.control.quiet(), self.when)

    @cached_property
    def _whole_graph(self) -> Graph:
        return Graph.of(self.planner.problem.network)

    def graph(self, query: Query) -> Graph:
        if (
            query.via
            or query.avoided_nodes
            or query.avoided_arcs
            or self.planner.problem.network.zones
        ):
            return Graph.of(self.planner.problem.network, query)
        return self._whole_graph

    def solve_all(self, queries: Sequence[Query]) -> list[Result]:
        results: dict[int, Result] = {}
        for when in dict.fromkeys(query.when for query in queries):
            own = {index: query for index, query in enumerate(queries) if query.when == when}
            results |= zip(own, self.at(when).solve_together(list(own.values())), strict=True)
        return [results[index] for index in range(len(queries))]

    def solve_together(self, queries: Sequence[Query]) -> list[Result]:
        """Solve in worker threads, so that an interrupt reaches the caller and stops them."""
        control = self.control if len(queries) == 1 else self.control.quiet()

        def solve(query: Query) -> Result:
            if control.cancel.is_set() and query is not queries[0]:
                return self._unanswered(query)
            return self.solve(query, control)

        if self.costs.is_separable and self.options.method != "mip":
            return list(map(solve, queries))
        with ThreadPoolExecutor(core_count()) as pool:
            futures = [pool.submit(solve, query) for query in queries]
            try:
                while pending := wait(futures, timeout=0.25).not_done:
                    if len(queries) > 1:
                        done = len(queries) - len(pending)
                        self.control.progress(f"Solved {done:,} of {len(queries):,} queries")
            except BaseException:
                self.control.cancel.set()
                raise
            return [future.result() for future in futures]

    def solve(self, query: Query, control: Control | None = None) -> Result:
        if query.when != self.when:
            return self.at(query.when).solve(query, control)
        options = self.options
        tree = self._tree(query)
        control = (control or self.control).within(options.time_limit)
        answer = self._unanswered(query)
        search = best_route(tree, self.costs, tree.graph.goal(query), options, control)
        if search is None or query.source in query.avoided_nodes:
            return replace(answer, status="unreachable")
        route = self.describe(tree.graph.on_the_network(search.best))
        lower_bound = min(search.lower_bound, route.worst_case or 0.0)
        proven = is_proven(route.worst_case, lower_bound)
        walks = list[Walk]()
        answer.findings.extend(search.findings)
        if options.alternatives:
            complete = False
            if proven:
                walks, complete = next_best(tree.graph, self.costs, search.best, options, control)
            if not complete:
                found = counted(len(walks), "alternative")
                answer.findings.append(
                    Finding.of(
                        "warning", Code.FEWER_ALTERNATIVES, f"The search stopped after {found}."
                    )
                )
        evidence = self.ambiguity.estimates.evidence
        arcs = search.best.arcs
        days, observations = evidence.days_and_observations(arcs)
        confidence = None if evidence.ranges.has_no_spread[arcs].any() else answer.confidence
        answer = replace(answer, days=days, observations=observations, confidence=confidence)
        answer.findings.extend(
            route_warnings(
                evidence, arcs, query.when, sum(leg.worst_case_mean for leg in route.legs)
            )
        )
        if options.cvar and is_sum_of_maxima(route):
            answer.assumptions.append(SILENT_TAIL)
        stopped: Status = "cancelled" if control.cancel.is_set() else "time_limit"
        return replace(
            answer,
            status="optimal" if proven else stopped,
            solver=search.solver,
            lower_bound=lower_bound,
            alternatives=[self.describe(tree.graph.on_the_network(walk)) for walk in walks],
            **vars(route),
        )

    def describe(self, walk: Walk) -> Route:
        """Evaluate any route afresh, against all the evidence."""
        network = self.problem.network
        arcs = walk.arcs
        means = self.mean_costs
        names = [network.nodes[node] for node in walk.nodes.tolist()]
        cost = self.costs.ceiling
        mean = means.ceiling
        least = means.base
        if not means.is_separable:
            nearby = means.around(arcs)
            mean = nearby.worst_for(means.usage(arcs)).mean
            least = nearby.worst_for(-means.usage(arcs)).mean
            least = np.where(np.isin(np.arange(len(least)), nearby.segments.arc), least, means.base)
        if not self.costs.is_separable:
            cost = mean if self.costs is means else self.costs.worst_on(arcs).cost
        legs = legs_along(
            walk, network, means.own_range, mean, cost, self.ambiguity.estimates.evidence.seen
        )
        mean_range = float(least[arcs].sum()), float(mean[arcs].sum())
        worst_case = float(cost[arcs].sum())
        basis = self.ambiguity.basis(arcs, self.options.with_paths)
        return Route(
            nodes=names, legs=legs, worst_case=worst_case, mean_range=mean_range, basis=basis
        )

    def _tree(self, query: Query) -> Tree:
        origin = replace(query, target=query.target if query.via else 0, name="")
        tree = self._trees.get(origin)
        if tree is None:
            tree = self.graph(query).tree(self.costs.ceiling, query.source)
            if len(self._trees) * (len(tree.distance) + len(tree.graph.arc)) > _MOST_TREE_NODES:
                self._trees.clear()
            self._trees[origin] = tree
        return tree

    def _unanswered(self, query: Query) -> Result:
        """The parts of a result that do not depend on the route."""
        problem = self.problem
        options = self.options
        assumptions = list(self.ambiguity.assumptions)
        # Where there is only one set, its notices are the problem's own.
        findings = list(self.ambiguity.notices if self.planner.problem.varies_with_time else ())
        if not options.with_paths and len(problem.paths):
            ignored = (
                f"The polynomial method ignores Paths ({counted(len(problem.paths), 'row')}). "
                "The auto method uses them, and may guarantee less."
            )
            assumptions.append(ignored)
            findings.append(Finding.of("info", Code.PATHS_IGNORED, ignored))
        if options.cvar and len(problem.arc_samples.value) + len(sampled_trips(problem).value):
            assumptions.append("Samples also bound the tails, within the same confidence.")
        method = "polynomial" if self.costs.is_separable else "mip"
        return replace(
            unanswered(query, problem),
            method=method if options.method == "auto" else options.method,
            basis=self.ambiguity.basis(no_ints(), options.with_paths),
            cvar=options.cvar,
            confidence=problem.settings.confidence if self.ambiguity.estimates.shares else None,
            assumptions=assumptions,
            findings=findings,
        )
