"""One selection of rows under one set of options: its router, and its routes' promises."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.histories.archive import Archive
from drspp_gui.histories.selection import Selection
from drspp_gui.histories.shifting import is_negligible, packed, shifts_along
from drspp_gui.model.arrays import Floats
from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Itinerary, Problem
from drspp_gui.model.result import Route
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import Shifts, Window, date_text
from drspp_gui.planning.grounds import Grounds
from drspp_gui.planning.outlooks import Outlooks
from drspp_gui.planning.workings import Workings
from drspp_gui.solvers.mip import cheapest_route
from drspp_gui.solvers.router import Router


class Viewpoint:
    def __init__(
        self,
        workings: Workings,
        options: Options | None = None,
        control: Control | None = None,
        selection: Selection | None = None,
    ) -> None:
        self.selection = selection or Selection()
        self.workings = workings.under(self.selection.scenario)
        self.options = options or Options.of(workings.problem.settings)
        self.control = control or Control()
        self._router: Router | None = None

    @property
    def when(self) -> Window | None:
        return self.selection.window

    @property
    def whole(self) -> Problem:
        """With all its rows."""
        return self.workings.problem

    @property
    def grounds(self) -> Grounds:
        return self.workings.grounds(self.selection, self.control)

    @property
    def ambiguity(self) -> AmbiguitySet:
        return self.grounds.ambiguity

    @property
    def problem(self) -> Problem:
        """With the selected rows, and its blank ranges filled in."""
        return self.ambiguity.problem

    @property
    def rests_on_forecasts(self) -> bool:
        """Then single trips are judged by histories alone, and the router knows only averages."""
        return self.ambiguity.evidence.rests_on_forecasts

    @property
    def router(self) -> Router:
        if self._router is None:
            options = replace(self.options, cvar=None) if self.rests_on_forecasts else self.options
            self._router = Router(self.grounds.models, self.workings.graphs, options, self.control)
        return self._router

    @property
    def outlooks(self) -> Outlooks:
        return self.workings.grounds(self.selection.unshifted, self.control).outlooks

    @property
    def archive(self) -> Archive:
        return self.outlooks.archive

    @property
    def valid_until(self) -> str | None:
        return self.whole.valid_until(self.when)

    @property
    def chosen(self) -> ChosenRows | None:
        """None without samples."""
        whole = self.whole
        if not whole.sample_count:
            return None
        rows = self.workings.rows(self.selection.unshifted, FindingLog(), self.control)
        first, last = map(date_text, rows.days_covered) if rows.days_covered else (None, None)
        return ChosenRows(
            when=self.when.text if self.when else None,
            where=[rule.text for rule in self.selection.where],
            exclude=whole.settings.exclude or None,
            trips=rows.sample_count,
            of=whole.sample_count,
            first=first,
            last=last,
        )

    def graph(self, itinerary: Itinerary) -> Graph:
        return self.workings.graphs.of(itinerary)

    def shortest(self, cost: Floats, itinerary: Itinerary) -> Walk | None:
        """The cheapest route under these costs that keeps the limits."""
        graph = self.graph(itinerary)
        ends = itinerary.source, graph.goal(itinerary)
        walk, _ = cheapest_route(graph, cost, ends, self.options.solver, self.control)
        return walk and graph.on_the_network(walk)

    def using(self, options: Options) -> Self:
        return type(self)(self.workings, options, self.control, self.selection)

    def for_the_average(self) -> Self:
        """For just the one route that is best on average."""
        return self.using(replace(self.options, cvar=None, alternatives=0))

    def of(self, selection: Selection) -> Self:
        if selection == self.selection:
            return self
        return type(self)(self.workings, self.options, self.control, selection)

    def at(self, when: Window | None) -> Self:
        return (
            self if when == self.when else self.of(replace(self.selection.unshifted, window=when))
        )

    def keeping(self, rows: Selection) -> Self:
        """With its rules and its scenario, and at the same hours."""
        own = self.selection
        wanted = replace(own, where=rows.where, scenario=rows.scenario)
        return self if wanted == own else self.of(wanted.unshifted)

    def shifted(self, shifts: Shifts) -> Self:
        return self.of(replace(self.selection, shifts=shifts))

    def with_problem(self, problem: Problem) -> Self:
        """For a what-if. Raises InputError if that problem contradicts itself."""
        workings = Workings(problem, self.workings.average_factors(self.selection.unshifted))
        return type(self)(workings, self.options, self.control.quiet(), self.selection)

    @property
    def has_clock(self) -> bool:
        """Whether a trip's cost tells at what time it arrives."""
        return self.whole.has_timestamps and seconds_in(self.whole.settings.unit) > 0

    @property
    def may_shift(self) -> bool:
        """Whether a long route's later legs fall outside the window."""
        return self.has_clock and self.when is not None and self.when.can_shift

    def along(self, walk: Walk) -> Self:
        """The one in which this route's arcs count at the hours when a trip reaches them."""
        if not self.may_shift:
            return self
        shifts = dict(self.selection.shifts)
        own = shifts_along(walk, self.archive.journey(walk).shifts)
        if not shifts and is_negligible(max(own.values(), default=0), self.when):
            return self
        if all(shifts.get(arc, 0) == shift for arc, shift in own.items()):
            return self
        return self.shifted(packed(own))

    def describe(self, walk: Walk, via: Sequence[int] = ()) -> Route:
        """Evaluate any route afresh, against all the evidence."""
        route = self.with_history(self.router.describe(walk), walk, via)
        if self.options.cvar and self.rests_on_forecasts:
            return _scaled_up(route, self._bad_days(walk, via, self.options.cvar))
        return route

    def with_history(self, route: Route, walk: Walk, via: Sequence[int]) -> Route:
        history = self.archive.history(walk, via)
        return replace(
            route,
            usual=history.usual if len(history) else None,
            valid_until=self.valid_until if route.basis == "estimated" else None,
        )

    def _bad_days(self, walk: Walk, via: Sequence[int], level: float) -> float:
        """Without a history, every leg counts at its max."""
        [promise] = self.outlooks.promises([walk], via, Control())
        if promise:
            return promise.tail_mean(level)
        return float(self.problem.network.support_max[walk.arcs].sum())


def _scaled_up(route: Route, total: float) -> Route:
    """Each leg takes its share of a total that is known only for the whole."""
    if not route.worst_case or total <= route.worst_case:
        return route
    factor = total / route.worst_case
    legs = [replace(leg, worst_case=leg.worst_case * factor) for leg in route.legs]
    return replace(route, legs=legs, worst_case=total)
