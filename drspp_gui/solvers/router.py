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
from drspp_gui.evidence.cleaning.suspects import keeps_suspects, suspect_warnings
from drspp_gui.evidence.forecast.outlooks import Outlooks
from drspp_gui.evidence.timing import changed_legs
from drspp_gui.model.arrays import Floats, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import at_most, counted
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import (
    SILENT_TAIL,
    Result,
    Route,
    Status,
    arcs_of,
    is_proven,
    is_sum_of_maxima,
    legs_along,
    query_of,
    unanswered,
)
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import Shifts, Window
from drspp_gui.solvers.alternatives import next_best
from drspp_gui.solvers.best_route import best_route
from drspp_gui.solvers.graph import Graph, Tree
from drspp_gui.solvers.likely_routes import likely_routes
from drspp_gui.solvers.planner import Planner
from drspp_gui.solvers.shifts import (
    earliest_shifts,
    packed,
    settled_shifts,
    shift_for,
    shifts_along,
)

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
        shifts: Shifts = (),
    ) -> None:
        self.planner = planner
        self.options = options or Options()
        self.control = control or Control()
        self.when = when
        self.shifts = shifts
        self._trees: dict[Query, Tree] = {}

    @property
    def ambiguity(self) -> AmbiguitySet:
        return self.planner.ambiguity(self.when, self.shifts)

    @property
    def problem(self) -> Problem:
        return self.ambiguity.problem

    @property
    def mean_costs(self) -> CostModel:
        return self.planner.cost_model(
            self.when, self.shifts, 0.0, self.options.with_paths, self.control
        )

    @property
    def costs(self) -> CostModel:
        """A dated log's bad days come from whole routes' histories, and have no such model."""
        level = 0.0 if self.ambiguity.evidence.is_log else self.options.cvar or 0.0
        return self.planner.cost_model(
            self.when, self.shifts, level, self.options.with_paths, self.control
        )

    @property
    def outlooks(self) -> Outlooks:
        return self.planner.outlooks(self.when)

    def using(self, options: Options) -> "Router":
        return Router(self.planner, options, self.control, self.when, self.shifts)

    def at(self, when: Window | None) -> "Router":
        return self if when == self.when else Router(self.planner, self.options, self.control, when)

    def shifted(self, shifts: Shifts) -> "Router":
        if shifts == self.shifts:
            return self
        return Router(self.planner, self.options, self.control, self.when, shifts)

    @property
    def may_shift(self) -> bool:
        """Whether a long route's later legs fall outside the window."""
        problem = self.planner.problem
        is_timed = problem.has_timestamps and seconds_in(problem.settings.unit) > 0
        return is_timed and self.when is not None and self.when.can_shift

    def leaving_for(self, query: Query) -> "Router":
        """A router in which each arc counts at the hours when this query's trip reaches it."""
        router = self.at(query.when)
        if router.shifts or not router.may_shift:
            return router
        key = replace(query, name=""), self.options.with_paths
        if key not in self.planner.known_shifts:
            self.planner.known_shifts[key] = router.for_the_average().shifts_for(query)
        return router.shifted(self.planner.known_shifts[key])

    def shifts_for(self, query: Query) -> Shifts:
        graph = self.graph(query)
        ceiling = self.mean_costs.ceiling
        seconds = seconds_in(self.problem.settings.unit)
        longest = graph.tree(ceiling, query.source).distance[graph.goal(query)] * seconds
        if np.isinf(longest) or not shift_for(longest):
            return ()
        is_logged = self.planner.problem.arc_samples.counts(len(ceiling)) > 0

        def seconds_at(shift: int) -> Floats:
            assert self.when is not None
            means = self.planner.timetable.means(self.when, shift)
            return np.where(np.isnan(means), ceiling, means) * seconds

        def along_the_best_route(shifts: Shifts) -> dict[int, int]:
            walk = self.shifted(shifts).best_walk(query)
            own = shifts_along(walk, self.outlooks.archive.journey(walk, query.via).reach)
            return {arc: shift * bool(is_logged[arc]) for arc, shift in own.items()}

        earliest = earliest_shifts(graph, query, seconds_at)
        return settled_shifts(
            {arc: shift for arc, shift in earliest.items() if is_logged[arc]}, along_the_best_route
        )

    def best_walk(self, query: Query) -> Walk:
        """Of a query that is known to have one."""
        tree = self._tree(query)
        control = self.control.quiet().within(self.options.time_limit)
        search = best_route(
            tree, self.costs, tree.graph.goal(query), replace(self.options, method="auto"), control
        )
        assert search is not None
        return tree.graph.on_the_network(search.best)

    def along(self, walk: Walk) -> "Router":
        """A router in which this route's arcs count at the hours when a trip reaches them."""
        if not self.may_shift:
            return self
        own = shifts_along(walk, self.outlooks.archive.journey(walk).reach)
        if all(dict(self.shifts).get(arc, 0) == shift for arc, shift in own.items()):
            return self
        return self.shifted(packed(own))

    def likely_routes(self, query: Query) -> list[Walk]:
        evidence = self.ambiguity.estimates.evidence
        return likely_routes(
            self.graph(query),
            query,
            evidence,
            self.mean_costs.ceiling,
            self.outlooks.archive,
            self.control,
            self.options.alternatives,
        )

    def for_the_average(self) -> "Router":
        """A router that finds just the one route that is best on average."""
        return self.using(replace(self.options, cvar=None, alternatives=0))

    def with_problem(self, problem: Problem) -> "Router":
        """For a what-if. Raises InputError if that problem contradicts itself."""
        planner = Planner(problem, self.planner.average_factor(self.when))
        return Router(planner, self.options, self.control.quiet(), self.when, self.shifts)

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
        router = self.leaving_for(query)
        if router is not self:
            return router.solve(query, control)
        if self.options.cvar and self.ambiguity.evidence.is_log:
            result = self._best_by_history(query)
        else:
            result = self._searched(
                query, (control or self.control).within(self.options.time_limit)
            )
        return self._with_remarks(result) if result.nodes else result

    def _searched(self, query: Query, control: Control) -> Result:
        options = self.options
        tree = self._tree(query)
        answer = self._unanswered(query)
        search = best_route(tree, self.costs, tree.graph.goal(query), options, control)
        if search is None or query.source in query.avoided_nodes:
            return replace(answer, status="unreachable")
        route = self.describe(tree.graph.on_the_network(search.best), query.via)
        lower_bound = min(search.lower_bound, route.worst_case or 0.0)
        proven = is_proven(route.worst_case, lower_bound)
        walks: list[Walk] = []
        answer.findings.extend(search.findings)
        if options.alternatives:
            complete = False
            if proven:
                walks, complete = next_best(tree.graph, self.costs, search.best, options, control)
            if not complete:
                message = f"The search stopped after {counted(len(walks), 'alternative')}."
                answer.findings.append(Finding.of("warning", Code.FEWER_ALTERNATIVES, message))
        if options.cvar and is_sum_of_maxima(route):
            answer.assumptions.append(SILENT_TAIL)
        stopped: Status = "cancelled" if control.cancel.is_set() else "time_limit"
        return replace(
            answer,
            status="optimal" if proven else stopped,
            solver=search.solver,
            lower_bound=lower_bound,
            alternatives=[
                self.describe(tree.graph.on_the_network(walk), query.via) for walk in walks
            ],
            **vars(route),
        )

    def _best_by_history(self, query: Query) -> Result:
        answer = self._unanswered(query)
        routes = [self.describe(walk, query.via) for walk in self.likely_routes(query)]
        if not routes:
            return replace(answer, status="unreachable")
        best, *others = sorted(routes, key=lambda route: route.worst_case or 0)
        answer.assumptions.append(
            f"Bad days come from each route's own history. This route is the best of the "
            f"{counted(len(routes), 'likely route')} that were tried, and no others are ruled out."
        )
        alternatives = others[: self.options.alternatives]
        return replace(
            answer,
            status="optimal",
            lower_bound=best.worst_case,
            alternatives=alternatives,
            **vars(best),
        )

    def _with_remarks(self, result: Result) -> Result:
        """What stands behind the route, and what a reader should know about its legs."""
        evidence = self.ambiguity.estimates.evidence
        arcs = np.array(arcs_of(result), np.int64)
        days, observations = evidence.days_and_observations(arcs)
        confidence = None if evidence.ranges.has_no_spread[arcs].any() else result.confidence
        suspects = [
            suspect for suspect in evidence.suspects if suspect.arcs.intersection(arcs.tolist())
        ]
        findings = [*result.findings, *changed_legs(evidence, arcs)]
        if suspects:
            warnings = suspect_warnings(suspects, self._if_suspects_were_kept(result))
            cells = {(warning.file, warning.sheet, warning.cell) for warning in warnings}
            findings = [
                f
                for f in findings
                if f.code != Code.SUSPECT_ROW or (f.file, f.sheet, f.cell) not in cells
            ]
            findings += warnings
        if query_of(result).arrive_by is not None:  # the hours are for the answer to find
            findings = [finding for finding in findings if finding.code != Code.HOURS_DIFFER]
        return replace(
            result, days=days, observations=observations, confidence=confidence, findings=findings
        )

    def _if_suspects_were_kept(self, result: Result) -> str:
        if keeps_suspects(self.problem.settings):
            return ""
        options = replace(self.options, alternatives=0)
        router = Router(
            self.planner.keeping_suspects, options, self.control.quiet(), self.when, self.shifts
        )
        kept = router.solve(query_of(result))
        figure = at_most(kept.worst_case or 0, result.unit)
        where = "" if kept.nodes == result.nodes else ", by another route"
        return (
            f"With suspect_rows set to keep, the answer would be {figure}{where}, and not "
            f"{at_most(result.worst_case or 0)}."
        )

    def describe(self, walk: Walk, via: Sequence[int] = ()) -> Route:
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
        if self.options.cvar and self.ambiguity.evidence.is_log:
            cost = mean * self._bad_days_over_average(walk, via, float(mean[arcs].sum()))
        legs = legs_along(
            walk, network, means.own_range, mean, cost, self.ambiguity.estimates.evidence.seen
        )
        mean_range = float(least[arcs].sum()), float(mean[arcs].sum())
        worst_case = float(cost[arcs].sum())
        basis = self.ambiguity.basis(arcs, self.options.with_paths)
        history = self.outlooks.archive.history(walk, via)
        return Route(
            nodes=names,
            legs=legs,
            worst_case=worst_case,
            mean_range=mean_range,
            basis=basis,
            usual=history.usual if len(history) else None,
            valid_until=self.valid_until if basis == "estimated" else None,
        )

    def _bad_days_over_average(self, walk: Walk, via: Sequence[int], average: float) -> float:
        """Without a history, every leg counts at its max."""
        assert self.options.cvar is not None
        promise = self.outlooks.promise(walk, via)
        tail = float(self.problem.network.support_max[walk.arcs].sum())
        if promise:
            tail = promise.curve.tail_mean(self.options.cvar)
        return max(tail / average, 1) if average > 0 else 1

    @property
    def valid_until(self) -> str | None:
        return self.planner.problem.valid_until(self.when)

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
        if self.shifts:
            assumptions.append(
                "A leg that is reached over half an hour after leaving counts at the hours when a "
                "trip usually reaches it. The route is the best for those hours."
            )
        has_samples = len(problem.arc_samples.value) + len(sampled_trips(problem).value) > 0
        if options.cvar and has_samples and not self.ambiguity.evidence.is_log:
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
            _shifts=self.shifts,
        )
