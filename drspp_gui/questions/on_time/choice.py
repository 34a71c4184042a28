"""The route with the least allowance: by the histories of a few likely routes, or by the bound."""

import bisect
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.evidence.history import Archive, History
from drspp_gui.evidence.promise import Promise
from drspp_gui.model.arrays import Floats, no_floats
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Route, walk_of
from drspp_gui.solvers.alternatives import next_best
from drspp_gui.solvers.graph import Graph
from drspp_gui.solvers.router import Router

_ALTERNATIVES = 3
_MOST_DRIVEN = 20
_SLOW_DEVIATIONS = 1.3
_STEPS = 1000  # chances are given in tenths of a per cent


@dataclass(frozen=True, eq=False)
class Choice:
    walk: Walk
    allowance: float
    history: History | None = None  # None for the bound
    drift: float = 0.0
    bound: Route | None = None


class Chooser:
    """Serves any number of queries in one window; with `only`, for that route alone."""

    def __init__(self, router: Router, only: Walk | None = None) -> None:
        self.router = router.for_the_average()
        self._only = only
        self.archive = Archive(router.ambiguity.given, router.problem.network)
        self._known: dict[Query, list[tuple[Walk, History, Promise]]] = {}

    def _promises(self, query: Query) -> list[tuple[Walk, History, Promise]]:
        if query not in self._known:
            # Beside a given route, the others matter only as rivals with whole trips.
            routes = [] if self._only and not self.archive.trips else self._likely_routes(query)
            routes += [self._only] if self._only else []
            walks = {walk.arcs.tobytes(): walk for walk in routes}.values()
            found = [(walk, each) for walk in walks for each in self.archive.histories(walk)]
            driven = sum(history.source == "trips" for _, history in found)
            self._known[query] = [
                (walk, each, Promise.of(each.totals, driven if each.source == "trips" else 1))
                for walk, each in found
                if self._only is None or np.array_equal(walk.arcs, self._only.arcs)
            ]
        return self._known[query]

    def by_history(self, query: Query, level: float) -> list[Choice]:
        """One for each route, the best first. A replay carries on where trips are too few."""
        choices: dict[bytes, Choice] = {}
        floors: dict[bytes, float] = {}
        for walk, history, promise in self._promises(query):
            key = walk.arcs.tobytes()
            if key not in choices or math.isinf(choices[key].allowance):
                allowance = max(promise.allowance(level), floors.get(key, 0))
                choices[key] = Choice(walk, allowance, history, promise.drift)
                floors[key] = promise.greatest
        return sorted(choices.values(), key=lambda choice: choice.allowance)

    def by_bound(self, query: Query, level: float) -> Choice | None:
        """No quantile lies above the CVaR at its level. None if there is no route."""
        router = self.router.using(replace(self.router.options, cvar=level))
        only = self._only
        if only:
            evidence = router.ambiguity
            with_paths = router.options.with_paths
            costs = tail_model(evidence, level, with_paths, router.control, only.arcs)
            route = Route(
                worst_case=costs.worst_case(only.arcs), basis=evidence.basis(only.arcs, with_paths)
            )
        else:
            route = router.solve_all([query])[0]
        router.control.check()
        allowance = route.worst_case
        if allowance is None:
            return None
        if route.basis == "estimated":  # then it is no safer than the histories, which see drift
            histories = (min(p.allowance(level), p.greatest) for *_, p in self._promises(query))
            allowance = max(allowance, min(histories, default=0))
        return Choice(only or walk_of(route, router.problem.network), allowance, bound=route)

    def best(self, query: Query, level: float) -> Choice | None:
        """The least of figures that each rise with the level, so it rises too."""
        bound = self.by_bound(query, level)
        choices = [*self.by_history(query, level)[:1], bound] if bound else []
        return min(choices, key=lambda choice: choice.allowance, default=None)

    def chance(self, query: Query, deadline: float) -> float:
        """The highest level whose allowance meets the deadline."""
        deadline *= 1 + 1e-9

        def history_misses(step: int) -> bool:
            return all(c.allowance > deadline for c in self.by_history(query, step / _STEPS))

        def bound_misses(step: int) -> bool:
            choice = self.by_bound(query, step / _STEPS)
            return choice is None or choice.allowance > deadline

        met = bisect.bisect_left(range(1, _STEPS), True, key=history_misses)
        if met < _STEPS - 1 and not bound_misses(met + 1):
            met += 1 + bisect.bisect_left(range(met + 2, _STEPS), True, key=bound_misses)
        return met / _STEPS

    @cached_property
    def _arc_costs(self) -> tuple[Floats, Floats]:
        """Each arc's usual cost, and its cost on a slow day."""
        samples = self.archive.problem.arc_samples
        ceiling = self.router.costs.ceiling
        mean = samples.means(len(ceiling))
        seen = samples.counts(len(ceiling)) > 0
        squares = replace(samples, value=(samples.value - mean[samples.subject]) ** 2)
        slow = mean + _SLOW_DEVIATIONS * np.sqrt(squares.means(len(ceiling)))
        most = self.router.problem.network.support_max
        return np.where(seen, mean, ceiling), np.where(seen, slow, most)

    def _likely_routes(self, query: Query) -> list[Walk]:
        router = self.router
        graph = self.router.graph(query)
        usual, slow = self._arc_costs
        first = graph.tree(slow, query.source).walk_to(graph.goal(query))
        if not first:
            return []
        no_rows = sparse.csr_array((0, len(slow))), no_floats(), no_floats()
        costs = CostModel.of_means(Polytope(slow, slow, *no_rows))
        options = Options(alternatives=_ALTERNATIVES)
        others, _ = next_best(graph, costs, first, options, router.control.quiet())
        walks = [
            *map(graph.on_the_network, [first, *others]),
            *(graph.shortest(cost, query) for cost in (usual, router.costs.ceiling)),
            *itertools.islice(self._driven_routes(query, graph), _MOST_DRIVEN),
        ]
        return list(filter(None, walks))

    def _driven_routes(self, query: Query, graph: Graph) -> Iterator[Walk]:
        """Those with trips observed whole, the most driven first."""
        first_arcs = set(graph.arc[graph.tail == query.source].tolist())
        trips = self.archive.trips
        for key in sorted(trips, key=lambda key: -len(trips[key].value)):
            arcs = np.frombuffer(key, np.int64).tolist()
            if not first_arcs.isdisjoint(arcs):
                walk = graph.only(np.isin(graph.arc, arcs)).shortest(self._arc_costs[0], query)
                if walk and sorted(walk.arcs.tolist()) == arcs:
                    yield walk
