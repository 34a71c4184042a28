"""Answer queries on one problem, sharing the work between them."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from drspp_gui.evidence.bounds.bands import sampled_trips
from drspp_gui.evidence.cleaning.suspects import keeps_suspects, suspect_warnings
from drspp_gui.evidence.selection import NothingSelectedError
from drspp_gui.evidence.timing import changed_legs, hours_that_differ, stale_legs
from drspp_gui.model.arrays import no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.finding import Finding, refusal
from drspp_gui.model.names import counted
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query, calls_along
from drspp_gui.model.result import (
    SILENT_TAIL,
    Result,
    Route,
    Status,
    arcs_of,
    is_proven,
    is_sum_of_maxima,
    query_of,
    unanswered,
)
from drspp_gui.model.spoken import spoken
from drspp_gui.model.streets import NO_SPREAD
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import Window
from drspp_gui.solvers.alternatives import next_best
from drspp_gui.solvers.best_route import best_route
from drspp_gui.solvers.cores import in_threads
from drspp_gui.solvers.evaluator import Evaluator
from drspp_gui.solvers.leaving import window_of_leaving
from drspp_gui.solvers.shifts import shifts_for

_HOURS_DIFFER_ELSEWHERE = Finding.of(
    "info",
    Code.HOURS_DIFFER,
    "This answer pools all hours. They differ elsewhere in the log, so at some hours another "
    "route may be better.",
)


class Router(Evaluator):
    def leaving_for(self, query: Query) -> "Router":
        """A router in which each arc counts at the hours when this query's trip reaches it."""
        router = self.at(self._window_for(query))
        if router.shifts or not router.may_shift:
            return router
        key = replace(query, name=""), self.options.with_paths
        if key not in self.planner.known_shifts:
            self.planner.known_shifts[key] = shifts_for(router.for_the_average(), query)
        return router.shifted(self.planner.known_shifts[key])

    def _window_for(self, query: Query) -> Window | None:
        """With a time to arrive by, the hours of leaving have to be found first."""
        problem = self.planner.problem
        is_timed = problem.has_timestamps and seconds_in(problem.settings.unit) > 0
        if query.arrive_by is None or not is_timed or (query.when and query.when.name):
            return query.when
        if query not in self.planner.known_windows:
            whole_days = self.at(query.when).for_the_average()
            window = window_of_leaving(whole_days, query)
            try:
                self.planner.ambiguity(window)
            except NothingSelectedError:  # as when the rows have dates, but no times of day
                window = query.when
            self.planner.known_windows[query] = window
        return self.planner.known_windows[query]

    def solve_all(self, queries: Sequence[Query]) -> list[Result]:
        results: dict[int, Result] = {}
        for when in dict.fromkeys(query.when for query in queries):
            own = {index: query for index, query in enumerate(queries) if query.when == when}
            results |= zip(own, self.at(when).solve_together(list(own.values())), strict=True)
        return [results[index] for index in range(len(queries))]

    def solve_together(self, queries: Sequence[Query], is_brief: bool = False) -> list[Result]:
        """Once the work is cancelled, the queries that are left go unanswered."""
        control = self.control if len(queries) == 1 else self.control.quiet()

        def solve(query: Query) -> Result:
            with suppress(CancelledError):
                if query is not queries[0]:
                    control.check()
                if is_brief:
                    return self.leaving_for(query).solve_briefly(query, control)
                return self.solve(query, control)
            return unanswered(query, self.planner.problem)

        with suppress(CancelledError):
            if not self.costs.is_separable or self.options.method == "mip":
                return in_threads(solve, queries, self.control)
        return list(map(solve, queries))

    def solve(self, query: Query, control: Control | None = None) -> Result:
        if self.options.cvar and self.planner.problem.has_only_speed_limits:
            raise refusal(Code.NEEDS_MORE_DATA, f"There is no figure for bad days. {NO_SPREAD}")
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

    def solve_briefly(self, query: Query, control: Control) -> Result:
        """The nodes and the figure of the best route, with nothing on its legs."""
        tree = self.tree(query)
        control = control.within(self.options.time_limit)
        search = best_route(tree, self.costs, tree.graph.goal(query), self.options, control)
        answer = self._unanswered(query)
        if search is None or query.source in query.avoided_nodes:
            return replace(answer, status="unreachable")
        walk = tree.graph.on_the_network(search.best)
        basis = self.ambiguity.basis(walk.arcs, self.options.with_paths)
        return replace(
            answer,
            status=_status(is_proven(search.worst_case, search.lower_bound), control),
            nodes=[self.problem.nodes[node] for node in walk.nodes.tolist()],
            worst_case=search.worst_case,
            lower_bound=search.lower_bound,
            basis=basis,
            valid_until=self.valid_until if basis == "estimated" else None,
        )

    def for_being_on_time(self, best: Result, route: Route) -> Result:
        """The answer to the same query by another route, which this router has described."""
        result = replace(
            self._unanswered(query_of(best)),
            status="optimal",
            lower_bound=best.lower_bound,
            _is_for_being_on_time=True,
            **vars(route),
        )
        return self._with_remarks(result)

    def _searched(self, query: Query, control: Control) -> Result:
        options = self.options
        tree = self.tree(query)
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
        return replace(
            answer,
            status=_status(proven, control),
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
            "Bad days come from each route's own history. Only the likeliest routes were tried, "
            f"{len(routes)} in all, so a better one is not ruled out."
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
        findings = [*result.findings, *changed_legs(evidence, arcs), *stale_legs(evidence, arcs)]
        anywhere = [finding for finding in findings if finding.code == Code.HOURS_DIFFER]
        if anywhere:
            findings = [finding for finding in findings if finding not in anywhere]
            findings += hours_that_differ(evidence.given, arcs) or [_HOURS_DIFFER_ELSEWHERE]
        if self.problem.network.journeys is not None:
            findings += _chains(result)
        if suspects:
            warnings = suspect_warnings(suspects, self._if_suspects_were_kept(result))
            cells = {(warning.file, warning.sheet, warning.cell) for warning in warnings}
            findings = [
                f
                for f in findings
                if f.code != Code.SUSPECT_ROW or (f.file, f.sheet, f.cell) not in cells
            ]
            findings += warnings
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
        query = query_of(result)
        try:
            kept = (
                router.solve(query) if options.cvar else router.solve_briefly(query, router.control)
            )
        except CancelledError:
            return ""
        with_them, without = (
            spoken(each.worst_case or 0, result.unit, 1) for each in (kept, result)
        )
        where = "" if kept.nodes == result.nodes else ", by another route"
        figure = f"at most {with_them}{where}, and not {without}"
        if with_them == without:
            figure = f"much the same{where}"
        return f"With suspect_rows set to keep, the average would be {figure}."

    def _unanswered(self, query: Query) -> Result:
        """The parts of a result that do not depend on the route."""
        problem = self.problem
        options = self.options
        assumptions = list(self.ambiguity.assumptions)
        # Where there is only one set, its notices are the problem's own.
        findings = list(self.ambiguity.notices if self.planner.problem.varies_with_time else ())
        findings += [Finding.of("warning", Code.FAR_FROM_THE_MAP, text) for text in query.remarks]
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
            leaving=self.when.text if self.when and self.when != query.when else None,
            _window=self.when,
            _shifts=self.shifts,
        )


def _status(is_best: bool, control: Control) -> Status:
    if is_best:
        return "optimal"
    return "cancelled" if control.cancel.is_set() else "time_limit"


def _chains(result: Result) -> list[Finding]:
    """Under direct routing, the stretches that nobody was seen to travel in one go."""
    calls = calls_along([result.source, *result.via, result.target], result.nodes)
    return [
        Finding.of(
            "warning",
            Code.CHAIN_OF_JOURNEYS,
            f"No row that may be used goes from {result.nodes[first]} to {result.nodes[last]}, so "
            f"this is a chain of {last - first} other journeys. A direct one may be much quicker.",
        )
        for first, last in itertools.pairwise(calls)
        if last - first > 1
    ]
