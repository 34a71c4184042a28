"""What any route costs, for one window and one set of options."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.evidence.outlooks import Outlooks
from drspp_gui.evidence.trips.shifting import is_negligible, packed, shifts_along
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph, Tree
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import (
    Route,
    legs_along,
)
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import Shifts, Window
from drspp_gui.solvers.likely_routes import likely_routes
from drspp_gui.solvers.planner import Planner

_MOST_TREE_NODES = 5_000_000


class Evaluator:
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
        return self.planner.ambiguity(self.when, self.shifts, self.control)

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

    @property
    def valid_until(self) -> str | None:
        return self.planner.problem.valid_until(self.when)

    def using(self, options: Options) -> Self:
        return type(self)(self.planner, options, self.control, self.when, self.shifts)

    def at(self, when: Window | None) -> Self:
        return (
            self
            if when == self.when
            else type(self)(self.planner, self.options, self.control, when)
        )

    def shifted(self, shifts: Shifts) -> Self:
        if shifts == self.shifts:
            return self
        return type(self)(self.planner, self.options, self.control, self.when, shifts)

    def for_the_average(self) -> Self:
        """A router that finds just the one route that is best on average."""
        return self.using(replace(self.options, cvar=None, alternatives=0))

    def with_problem(self, problem: Problem) -> Self:
        """For a what-if. Raises InputError if that problem contradicts itself."""
        planner = Planner(problem, self.planner.average_factors(self.when))
        return type(self)(planner, self.options, self.control.quiet(), self.when, self.shifts)

    @property
    def may_shift(self) -> bool:
        """Whether a long route's later legs fall outside the window."""
        problem = self.planner.problem
        is_timed = problem.has_timestamps and seconds_in(problem.settings.unit) > 0
        return is_timed and self.when is not None and self.when.can_shift

    def along(self, walk: Walk) -> Self:
        """A router in which this route's arcs count at the hours when a trip reaches them."""
        if not self.may_shift:
            return self
        own = shifts_along(walk, self.outlooks.archive.journey(walk).shifts)
        if not self.shifts and is_negligible(max(own.values(), default=0), self.when):
            return self
        if all(dict(self.shifts).get(arc, 0) == shift for arc, shift in own.items()):
            return self
        return self.shifted(packed(own))

    def graph(self, query: Query) -> Graph:
        network = self.planner.problem.network
        is_narrowed = query.via or query.avoided_nodes or query.avoided_arcs
        if is_narrowed or network.zones or self.needs_own_graph(query.target):
            return Graph.of(network, query)
        return self.planner.whole_graph

    def needs_own_graph(self, target: int) -> bool:
        is_direct = self.planner.problem.network.journeys is not None
        return is_direct or self.planner.whole_graph.has_copies(target)

    def tree(self, query: Query) -> Tree:
        needs_target = query.via or self.needs_own_graph(query.target)
        origin = replace(query, target=query.target if needs_target else -1, name="")
        tree = self._trees.get(origin)
        if tree is None:
            tree = self.graph(query).tree(self.costs.ceiling, query.source)
            if len(self._trees) * (len(tree.distance) + len(tree.graph.arc)) > _MOST_TREE_NODES:
                self._trees.clear()
            self._trees[origin] = tree
        return tree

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
            metres=network.metres_along(arcs),
            streets=network.streets_along(walk),
            _is_on_a_map=network.is_known_by_streets,
        )

    def _bad_days_over_average(self, walk: Walk, via: Sequence[int], average: float) -> float:
        """Without a history, every leg counts at its max."""
        assert self.options.cvar is not None
        [promise] = self.outlooks.promises([walk], via, Control())
        tail = float(self.problem.network.support_max[walk.arcs].sum())
        if promise:
            tail = promise.curve.tail_mean(self.options.cvar)
        return max(tail / average, 1) if average > 0 else 1
