"""Allowances that hold for every distribution that fits the ranges, intervals and averages."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from drspp_gui.ambiguity.arc_tails import ROUNDING, ArcTails
from drspp_gui.ambiguity.independent import IndependentTrip
from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.result import Basis
from drspp_gui.planning import tuning
from drspp_gui.planning.planner import Planner
from drspp_gui.solvers.alternatives import shortest_few
from drspp_gui.solvers.risk_sharing import Sharing, best_sharing

Rule = Literal["bad_days", "shared_risk", "independent"]


@dataclass(frozen=True, eq=False)
class Bound:
    walk: Walk
    allowance: float
    rule: Rule
    basis: Basis
    is_least: bool = False  # whether no route has a lower one
    sharing: Sharing | None = None
    joint_risk: float = 0.0


class Bounds:
    """For the best route between some places, or for one given walk."""

    def __init__(self, planner: Planner, subject: Itinerary | Walk) -> None:
        self._planner = planner
        self._subject = subject

    def least(self, level: float) -> Bound | None:
        """None if there is no route. Among equals, the one that is easiest to explain."""
        bad_days = self.by_bad_days(level)
        if bad_days is None or self._planner.rests_on_forecasts:
            return bad_days
        shared, is_complete = self._by_shared_risk(level, bad_days.allowance * (1 + ROUNDING))
        best = shared or bad_days
        if not self._planner.options.has_independent_legs:
            return replace(best, is_least=bad_days.is_least and is_complete)
        best = replace(best, is_least=False)
        return self._by_independence(level, best.allowance * (1 - ROUNDING)) or best

    def by_tails(self, level: float, to_beat: float) -> Bound | None:
        """Any bound below `to_beat` by the rules that need no solver."""
        if self._planner.rests_on_forecasts:
            return None
        is_independent = self._planner.options.has_independent_legs
        bound = self._by_independence(level, to_beat) if is_independent else None
        return bound or self._by_shared_risk(level, to_beat)[0]

    def by_bad_days(self, level: float) -> Bound | None:
        """No quantile lies above the CVaR at its level. Only this rule uses Paths in full."""
        planner = self._planner.using(replace(self._planner.options, cvar=level))
        subject = self._subject
        if isinstance(subject, Itinerary):
            found = planner.best_route(subject)
            planner.control.check()
            if found is None:
                return None
            route = found.route
            return Bound(found.walk, route.worst_case or 0, "bad_days", route.basis, found.proven)
        if planner.rests_on_forecasts:
            route = planner.describe(subject)
            return Bound(subject, route.worst_case or 0, "bad_days", route.basis)
        banded = planner.grounds.models.banded(planner.options.with_paths)
        costs = tail_model(banded, level, planner.control, subject.arcs)
        return Bound(subject, costs.worst_case(subject.arcs), "bad_days", self._basis(subject))

    def _basis(self, walk: Walk) -> Basis:
        return self._planner.ambiguity.basis(walk.arcs, self._planner.options.with_paths)

    @cached_property
    def _tails(self) -> ArcTails:
        return self._planner.grounds.models.tails(self._planner.options.with_paths)

    @cached_property
    def _field(self) -> tuple[Graph, tuple[int, int], ArcTails]:
        """Where to search, between which nodes. A given walk is a network of its legs alone."""
        subject = self._subject
        if isinstance(subject, Walk):
            legs = np.arange(len(subject.arcs))
            chain = Graph(len(legs) + 1, legs, legs + 1, legs)
            return chain, (0, len(legs)), self._tails.along(subject.arcs)
        graph = self._planner.graph(subject)
        return graph, (subject.source, graph.goal(subject)), self._tails

    def _on_the_network(self, walk: Walk) -> Walk:
        subject = self._subject
        return subject if isinstance(subject, Walk) else self._field[0].on_the_network(walk)

    def _by_shared_risk(self, level: float, to_beat: float) -> tuple[Bound | None, bool]:
        """The least below `to_beat`, and whether every search ran to its end."""
        graph, ends, tails = self._field
        control = self._planner.control.within(self._planner.options.time_limit)
        risks = tails.slowest.beyond
        least_risk = risks[risks > ROUNDING].min(initial=np.inf)
        best = None
        is_complete = True
        for joint_risk in tuning.JOINT_RISKS:
            budget = max(1 - level - joint_risk, 0)
            if budget + ROUNDING < least_risk:  # the rule of bad days does no worse
                break
            offers = tails.offers(budget, joint_risk)
            sharing, is_proven = best_sharing(graph, ends, offers, budget, to_beat, control)
            is_complete &= is_proven
            control.check()
            if sharing:
                walk = self._on_the_network(sharing.walk)
                bound = Bound(walk, sharing.cost, "shared_risk", self._basis(walk))
                best = replace(bound, sharing=sharing, joint_risk=joint_risk)
                to_beat = sharing.cost * (1 - ROUNDING)
        return best, is_complete

    def _by_independence(self, level: float, to_beat: float) -> Bound | None:
        best = None
        for walk, trip in self._independent_trips:
            allowance = trip.allowance(level)
            if allowance < to_beat:
                best = Bound(walk, allowance, "independent", self._basis(walk))
                to_beat = allowance
        return best

    @cached_property
    def _independent_trips(self) -> list[tuple[Walk, IndependentTrip]]:
        """The same routes at every level, so that allowances and chances agree."""
        subject = self._subject
        walks = [subject] if isinstance(subject, Walk) else self._likely_routes()
        trips = []
        for walk in walks:
            self._planner.control.check()
            trips.append((walk, IndependentTrip(self._tails, walk.arcs)))
        return trips

    def _likely_routes(self) -> list[Walk]:
        """A sum's quantile is no sum over legs, so the best few by several such sums are tried."""
        graph, ends, tails = self._field
        control = self._planner.control
        arcs = np.arange(len(tails.mean))
        rankings = [tails.capped_means(share) for share in tuning.CAPPED_SHARES]
        rankings += [tails.slowest.at(arcs, share) for share in tuning.QUANTILE_SHARES]
        rankings += [tails.offers(0, share).cost for share in tuning.TAIL_SHARES]
        walks: dict[object, Walk] = {}
        for cost in {each.tobytes(): each for each in rankings}.values():
            first = graph.tree(cost, ends[0]).walk_to(ends[1])
            count = 1 + tuning.LEGS_TRIED_A_RANKING // (1 + len(first.arcs)) if first else 0
            walks |= {walk.key: walk for walk in shortest_few(graph, cost, ends, count, control)}
        return list(map(graph.on_the_network, walks.values()))
