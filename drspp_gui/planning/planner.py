"""Answer queries on one problem, sharing the work between them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from drspp_gui.cleaning.suspects import keeps_suspects
from drspp_gui.histories.selection import NothingSelectedError, Selection
from drspp_gui.model.codes import Code
from drspp_gui.model.control import CancelledError, Control, NoRouteYetError
from drspp_gui.model.finding import refusal
from drspp_gui.model.problem import Itinerary, Query
from drspp_gui.model.result import (
    Result,
    Route,
    as_ordered,
    query_of,
    stopped_by,
    unanswered,
    walk_of,
)
from drspp_gui.model.spoken import spoken
from drspp_gui.model.streets import NO_SPREAD
from drspp_gui.model.window import Window
from drspp_gui.planning.job import Job
from drspp_gui.planning.leaving import window_of_leaving
from drspp_gui.planning.likely_routes import best_on_bad_days
from drspp_gui.planning.remarks import with_remarks
from drspp_gui.planning.results import (
    blank_result,
    result_of,
    unreachable,
    with_order_unproven,
    with_totals,
)
from drspp_gui.planning.shifts import shifts_for
from drspp_gui.planning.viewpoint import Viewpoint
from drspp_gui.solvers.cores import in_threads
from drspp_gui.solvers.router import Solution


class Planner(Viewpoint):
    """A viewpoint that can move to the hours at which a job's trip is on its way."""

    def leaving_for(self, job: Job) -> "Planner":
        """The one in which each arc counts at the hours when this job's trip reaches it."""
        if job.places.any_order:  # its hours are not known until its order is
            return self.keeping(job.selection).at(job.selection.window)
        job = Job(job.places, job.selection, arrive_by=job.arrive_by)
        planner = self.keeping(job.selection).at(self._window_for(job))
        if planner.selection.shifts or not planner.may_shift:
            return planner
        known = self.workings.known_shifts
        key = job, self.options.with_paths
        if key not in known:
            known[key] = shifts_for(planner.for_the_average(), job.places)
        return planner.shifted(known[key])

    def _window_for(self, job: Job) -> Window | None:
        """With a time to arrive by, the hours of leaving have to be found first."""
        days = job.selection.window
        if job.arrive_by is None or not self.has_clock or (days and days.name):
            return days
        if job not in self.workings.known_windows:
            on_those_days = self.keeping(job.selection).at(days)
            window = window_of_leaving(on_those_days.for_the_average(), job)
            try:
                self.workings.grounds(on_those_days.at(window).selection)
            except NothingSelectedError:  # as when the rows have dates, but no times of day
                window = days
            self.workings.known_windows[job] = window
        return self.workings.known_windows[job]

    def solve_all(self, queries: Sequence[Query]) -> list[Result]:
        results: dict[int, Result] = {}
        for rows in dict.fromkeys(map(Selection.of, queries)):
            own = {n: query for n, query in enumerate(queries) if Selection.of(query) == rows}
            planner = self.keeping(rows).at(rows.window)
            results |= zip(own, planner.solve_together(list(own.values())), strict=True)
        return [results[index] for index in range(len(queries))]

    def solve_together(self, queries: Sequence[Query], is_brief: bool = False) -> list[Result]:
        """Once the work is cancelled, the queries that are left go unanswered."""
        control = self.control if len(queries) == 1 else self.control.quiet()

        def solve(query: Query) -> Result:
            with suppress(CancelledError):
                if query is not queries[0]:
                    control.check()
                if is_brief:
                    return self.leaving_for(Job.of(query)).solve_briefly(query, control)
                return self.solve(query, control)
            return unanswered(query, self.whole)

        with suppress(CancelledError):
            if self._needs_a_solver:
                return in_threads(solve, queries, self.control)
        return list(map(solve, queries))

    @property
    def _needs_a_solver(self) -> bool:
        return not self.router.costs.is_separable or self.options.method == "mip"

    def solve(self, query: Query, control: Control | None = None) -> Result:
        if self.options.cvar and self.whole.has_only_speed_limits:
            raise refusal(Code.NEEDS_MORE_DATA, f"There is no figure for bad days. {NO_SPREAD}")
        too_many = query.too_many_stops
        if too_many:
            raise refusal(too_many.code, str(too_many))
        planner = self.leaving_for(Job.of(query))
        if planner is not self:
            return planner.solve(query, control)
        control = control or self.control
        if query.any_order and self.depends_on_the_order(query):
            return self._in_a_likely_order(query, control)
        try:
            result = result_of(self, query, self._solution(query, control), control)
        except NoRouteYetError:
            return replace(blank_result(self, query), status=stopped_by(control))
        return self._with_remarks(result) if result.nodes else result

    def depends_on_the_order(self, query: Query) -> bool:
        """Whether a leg's figure depends on the order of the stops."""
        by_histories = bool(self.options.cvar) and self.rests_on_forecasts
        return by_histories or self.may_shift or (self.has_clock and query.arrive_by is not None)

    def _in_a_likely_order(self, query: Query, control: Control) -> Result:
        first = self.for_the_average().solve_briefly(query, control)
        if first.status == "unreachable":
            return unreachable(self, query, control)
        if not first.nodes:
            return first
        return with_order_unproven(self.solve(as_ordered(first), control), query)

    def best_route(self, places: Itinerary) -> Solution | None:
        """From this very viewpoint, and with no remarks."""
        if not self._needs_a_solver:
            return self._solution(places, self.control)
        return in_threads(partial(self._solution, control=self.control), [places], self.control)[0]

    def _solution(self, places: Itinerary, control: Control) -> Solution | None:
        if self.options.cvar and self.rests_on_forecasts:
            return best_on_bad_days(self, places)
        return self.router.solve(places, control)

    def solve_briefly(self, query: Query, control: Control) -> Result:
        """The nodes and the figure of the best route, with nothing on its legs."""
        try:
            solution = self.router.solve_briefly(query, control)
        except NoRouteYetError:
            return replace(blank_result(self, query), status=stopped_by(control))
        if solution is None:
            return replace(blank_result(self, query), status="unreachable")
        route = with_totals(solution.route, solution.walk, query, self.problem.network)
        if route.basis == "estimated":
            route = replace(route, valid_until=self.valid_until)
        return replace(
            blank_result(self, query, solution.order),
            status=solution.status,
            lower_bound=solution.lower_bound,
            proven=solution.proven,
            **vars(route),
        )

    def for_being_on_time(self, best: Result, route: Route) -> Result:
        """The answer to the same query by another route, which this planner has described."""
        query = as_ordered(best)
        network = self.problem.network
        route = with_totals(route, walk_of(route, network), query, network)
        # The best on average may have been worked out for other hours.
        holds_here = (best.lower_bound or 0) <= (route.worst_case or 0)
        result = replace(
            blank_result(self, query_of(best), query.via),
            status="optimal",
            lower_bound=best.lower_bound if holds_here else 0.0,
            _is_for_being_on_time=True,
            **vars(route),
        )
        return self._with_remarks(result)

    def _with_remarks(self, result: Result) -> Result:
        return with_remarks(result, self.grounds, partial(self._if_suspects_were_kept, result))

    def _if_suspects_were_kept(self, result: Result) -> str:
        if keeps_suspects(self.problem.settings):
            return ""
        options = replace(self.options, alternatives=0)
        control = self.control.quiet()
        planner = Planner(self.workings.keeping_suspects, options, control, self.selection)
        query = query_of(result)
        try:
            kept = planner.solve(query) if options.cvar else planner.solve_briefly(query, control)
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
