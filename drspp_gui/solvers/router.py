"""Answer queries on one problem, sharing the work between them."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import ambiguity_set
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import FEWER_ALTERNATIVES, Leg, Result, Route, Status, is_proven
from drspp_gui.solvers.alternatives import next_best
from drspp_gui.solvers.best_route import best_route
from drspp_gui.solvers.graph import Graph, Tree, Walk

_MOST_TREE_NODES = 5_000_000


def core_count() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def cost_model(problem: Problem, level: float, with_paths: bool, control: Control) -> CostModel:
    ambiguity = ambiguity_set(problem)
    if (level, with_paths) not in ambiguity.cost_models:
        ambiguity.cost_models[level, with_paths] = (
            tail_model(problem, ambiguity, level, with_paths, control)
            if level
            else CostModel.of_means(ambiguity.bounds(with_paths).simplified())
        )
    return ambiguity.cost_models[level, with_paths]


class Router:
    def __init__(
        self, problem: Problem, options: Options | None = None, control: Control | None = None
    ) -> None:
        self.problem, self.options = problem, options or Options()
        self.control = control or Control()
        self.ambiguity = ambiguity_set(problem)
        with_paths = self.options.with_paths
        self.mean_costs = cost_model(problem, 0.0, with_paths, self.control)
        self.costs = cost_model(problem, self.options.cvar or 0.0, with_paths, self.control)
        self._trees: dict[Query, Tree] = {}

    def with_options(self, **changes: Any) -> "Router":
        return Router(self.problem, replace(self.options, **changes), self.control)

    @cached_property
    def _whole_graph(self) -> Graph:
        return Graph.of(self.problem.network)

    def graph(self, query: Query) -> Graph:
        if query.avoided_nodes or query.avoided_arcs:
            return Graph.of(self.problem.network, query)
        return self._whole_graph

    def solve_all(self, queries: Sequence[Query]) -> list[Result]:
        """Solve in worker threads, so that an interrupt reaches the caller and stops them."""
        control = self.control if len(queries) == 1 else self.control.quiet()

        def solve(query: Query) -> Result:
            if control.cancel.is_set() and query is not queries[0]:
                return Result(status="cancelled", **self._question(query))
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
        options, tree = self.options, self._tree(query)
        control = (control or self.control).within(options.time_limit)
        answer = self._question(query)
        search = best_route(tree, self.costs, query.target, options, control)
        if search is None or query.source in query.avoided_nodes:
            return Result(status="unreachable", **answer)
        route = self.describe(search.best)
        lower_bound = min(search.lower_bound, route.worst_case or 0.0)
        proven, walks = is_proven(route.worst_case, lower_bound), list[Walk]()
        answer["findings"] += search.findings
        if options.alternatives:
            complete = False
            if proven:
                walks, complete = next_best(tree.graph, self.costs, search.best, options, control)
            if not complete:
                found = counted(len(walks), "alternative")
                answer["findings"].append(Finding("warning", f"{FEWER_ALTERNATIVES} {found}."))
        stopped: Status = "cancelled" if control.cancel.is_set() else "time_limit"
        return Result(
            status="optimal" if proven else stopped,
            solver=search.solver,
            lower_bound=lower_bound,
            alternatives=[self.describe(walk) for walk in walks],
            **vars(route),
            **answer,
        )

    def describe(self, walk: Walk) -> Route:
        """Evaluate any route afresh, against all the evidence."""
        network, arcs, means = self.problem.network, walk.arcs, self.mean_costs
        names = [network.nodes[node] for node in walk.nodes.tolist()]
        cost, mean, least = self.costs.ceiling, means.ceiling, means.base
        if not means.is_separable:
            nearby = means.around(arcs)
            mean = nearby.worst_for(means.usage(arcs)).mean
            least = nearby.worst_for(-means.usage(arcs)).mean
            least = np.where(np.isin(np.arange(len(least)), nearby.segments.arc), least, means.base)
        if not self.costs.is_separable:
            cost = mean if self.costs is means else self.costs.worst_on(arcs).cost
        legs = [
            Leg(
                source=names[step],
                target=names[step + 1],
                arc=network.arc_names[arc],
                support=(float(network.support_min[arc]), float(network.support_max[arc])),
                mean_range=(float(means.base[arc]), float(means.ceiling[arc])),
                worst_case_mean=float(mean[arc]),
                worst_case=float(cost[arc]),
                _index=arc,
            )
            for step, arc in enumerate(arcs.tolist())
        ]
        mean_range = float(least[arcs].sum()), float(mean[arcs].sum())
        worst_case = float(cost[arcs].sum())
        return Route(nodes=names, legs=legs, worst_case=worst_case, mean_range=mean_range)

    def _tree(self, query: Query) -> Tree:
        origin = replace(query, target=0, name="")
        if (tree := self._trees.get(origin)) is None:
            tree = self.graph(query).tree(self.costs.ceiling, query.source)
            if len(self._trees) * (len(tree.distance) + len(tree.graph.arc)) > _MOST_TREE_NODES:
                self._trees.clear()
            self._trees[origin] = tree
        return tree

    def _question(self, query: Query) -> dict[str, Any]:
        """The parts of a result that do not depend on the route."""
        problem, options, network = self.problem, self.options, self.problem.network
        assumptions, findings = list(self.ambiguity.assumptions), []
        if not options.with_paths and len(problem.paths):
            ignored = (
                f"The polynomial method ignores Paths ({counted(len(problem.paths), 'row')}). "
                "The auto method uses them, and may guarantee less."
            )
            assumptions.append(ignored)
            findings.append(Finding("info", ignored))
        if options.cvar and len(problem.arc_samples.value):
            assumptions.append("Samples also bound the tails, within the same confidence.")
        method = "polynomial" if self.costs.is_separable else "mip"
        return {
            "_query": query,
            "name": query.name,
            "source": network.nodes[query.source],
            "target": network.nodes[query.target],
            "avoid": query.avoided_names(network),
            "method": method if options.method == "auto" else options.method,
            "cvar": options.cvar,
            "confidence": problem.settings.confidence if self.ambiguity.estimates.shares else None,
            "unit": problem.settings.unit,
            "assumptions": assumptions,
            "findings": findings,
        }


def walk_of(route: Route, problem: Problem) -> Walk:
    nodes = [problem.network.node(name) for name in route.nodes]
    return Walk(np.array(nodes, np.int64), np.array([leg._index for leg in route.legs], np.int64))
