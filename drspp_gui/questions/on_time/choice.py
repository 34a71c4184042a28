"""The route with the least allowance: by the histories of a few likely routes, or by the bound."""

import bisect
import math
from dataclasses import dataclass, replace

from drspp_gui.ambiguity.tail import tail_model
from drspp_gui.evidence.forecast.promises import Promise
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Route, walk_of
from drspp_gui.solvers.router import Router

_STEPS = 1000  # chances are given in tenths of a per cent


@dataclass(frozen=True, eq=False)
class Choice:
    walk: Walk
    allowance: float
    promise: Promise | None = None  # None for the bound
    bound: Route | None = None


class Chooser:
    """Serves one query; with `only`, for that route alone."""

    def __init__(self, router: Router, query: Query, only: Walk | None = None) -> None:
        router = router.for_the_average()
        is_one_leg = only is not None and len(only.arcs) == 1
        self.router = router.at(query.when) if is_one_leg else router.leaving_for(query)
        self._query = query
        self._only = only
        self._is_log = self.router.ambiguity.evidence.is_log
        walks = [only] if only else self._routes_to_try()
        promises = self.router.outlooks.promises(walks, query.via, self.router.control)
        self._promises = [(walk, own) for walk, own in zip(walks, promises, strict=True) if own]

    def _routes_to_try(self) -> list[Walk]:
        problem = self.router.problem
        has_histories = problem.has_timestamps or len(problem.path_samples.value) > 0
        return self.router.likely_routes(self._query) if has_histories else []

    def by_history(self, level: float) -> list[Choice]:
        """One for each route, the best first."""
        choices = [
            Choice(walk, self._allowance(promise, level), promise)
            for walk, promise in self._promises
        ]
        return sorted(choices, key=lambda choice: choice.allowance)

    def _allowance(self, promise: Promise, level: float) -> float:
        """Where there is a bound to fall back on, a history that is too short gives none."""
        if self._is_log or promise.is_long_enough_for(level):
            return promise.curve.allowance(level)
        return math.inf

    def by_bound(self, level: float) -> Choice | None:
        """No quantile lies above the CVaR at its level. None if there is no route."""
        if self._is_log and self._promises:
            return None
        router = self.router.using(replace(self.router.options, cvar=level))
        if self._only is None:
            route: Route = router.solve_all([self._query])[0]
        elif self._is_log:
            route = router.describe(self._only)
        else:
            arcs = self._only.arcs
            with_paths = router.options.with_paths
            costs = tail_model(router.ambiguity, level, with_paths, router.control, arcs)
            route = Route(
                worst_case=costs.worst_case(arcs), basis=router.ambiguity.basis(arcs, with_paths)
            )
        router.control.check()
        if route.worst_case is None:
            return None
        allowance = route.worst_case
        # It knows nothing of standing time, and as an estimate it is no safer than the histories.
        has_dwell = any(promise.history.dwell.any() for _, promise in self._promises)
        if has_dwell or route.basis == "estimated":
            histories = (promise.curve.allowance(level) for _, promise in self._promises)
            allowance = max(allowance, min(histories, default=0))
        return Choice(self._only or walk_of(route, router.problem.network), allowance, bound=route)

    def best(self, level: float) -> Choice | None:
        """The least of figures that each rise with the level, so it rises too."""
        choices = filter(None, [*self.by_history(level)[:1], self.by_bound(level)])
        return min(choices, key=lambda choice: choice.allowance, default=None)

    def chance(self, deadline: float) -> float:
        """The highest level whose allowance meets the deadline."""
        deadline *= 1 + 1e-9

        def history_misses(step: int) -> bool:
            return all(choice.allowance > deadline for choice in self.by_history(step / _STEPS))

        def bound_misses(step: int) -> bool:
            choice = self.by_bound(step / _STEPS)
            return choice is None or choice.allowance > deadline

        met = bisect.bisect_left(range(1, _STEPS), True, key=history_misses)
        if met < _STEPS - 1 and not bound_misses(met + 1):
            met += 1 + bisect.bisect_left(range(met + 2, _STEPS), True, key=bound_misses)
        return met / _STEPS

    def chance_on(self, choice: Choice, level: float, deadline: float) -> float:
        """The same on the route that was chosen at this level."""
        walk = choice.walk
        most = self.router.problem.network.as_stated().support_max[walk.arcs].sum()
        history = self.router.outlooks.archive.history(walk, self._query.via)
        if most <= deadline and not history.dwell.any():
            return 1.0
        alone = self if self._only else Chooser(self.router, self._query, walk)
        return max(alone.chance(deadline), level if choice.allowance <= deadline else 0)


def chance_within(promise: Promise, deadline: float) -> float:
    """The same for one promise."""

    def misses(step: int) -> bool:
        return promise.curve.allowance(step / _STEPS) > deadline * (1 + 1e-9)

    return bisect.bisect_left(range(1, _STEPS), True, key=misses) / _STEPS
