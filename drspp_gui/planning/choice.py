"""The route with the least allowance: by the histories of a few likely routes, or by the bound."""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from drspp_gui.forecast.forecasts import CHANCE_STEPS
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.result import Basis
from drspp_gui.planning.bounds import Bound, Bounds
from drspp_gui.planning.job import Job
from drspp_gui.planning.likely_routes import likely_routes
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.promises import Promise


@dataclass(frozen=True, eq=False)
class Choice:
    walk: Walk
    allowance: float
    promise: Promise | None = None  # None for a bound
    basis: Basis = "estimated"
    bound: Bound | None = None


class Chooser:
    """By the routes' promises alone."""

    def __init__(
        self, planner: Planner, promises: list[tuple[Walk, Promise]], via: Sequence[int]
    ) -> None:
        self.planner = planner
        self._promises = promises
        self._via = via

    def by_history(self, level: float) -> list[Choice]:
        """One for each route, the best first."""
        choices = [
            Choice(walk, self._allowance(promise, level), promise)
            for walk, promise in self._promises
        ]
        return sorted(choices, key=lambda choice: choice.allowance)

    def _allowance(self, promise: Promise, level: float) -> float:
        return promise.allowance(level)

    def best(self, level: float) -> Choice | None:
        """It rises with the level. None if there is no route."""
        return self.by_history(level)[0]

    def chance(self, deadline: float) -> float:
        """The highest level whose allowance meets the deadline."""
        return max(promise.chance(deadline) for _, promise in self._promises)

    def chance_on(self, choice: Choice, level: float, deadline: float) -> float:
        """The same on the route that was chosen at this level."""
        if is_certain(self.planner, choice.walk, self._via, deadline):
            return 1.0
        alone = on_route(self.planner, choice.walk, self._via)
        return max(alone.chance(deadline), level if choice.allowance <= deadline else 0)


class _WithTheBound(Chooser):
    """What the ranges, intervals and averages guarantee competes with the histories."""

    def __init__(
        self,
        planner: Planner,
        promises: list[tuple[Walk, Promise]],
        via: Sequence[int],
        subject: Itinerary | Walk,
    ) -> None:
        super().__init__(planner, promises, via)
        self._bounds = Bounds(planner, subject)

    def _allowance(self, promise: Promise, level: float) -> float:
        """With a bound to fall back on, a history that is too short gives none."""
        return promise.allowance(level) if promise.is_long_enough_for(level) else math.inf

    def _floor(self, level: float, basis: Basis) -> float:
        """A bound omits standing time, and an estimated one is no safer than a history."""
        has_dwell = any(promise.history.dwell.any() for _, promise in self._promises)
        if not has_dwell and basis != "estimated":
            return 0
        return min((promise.allowance(level) for _, promise in self._promises), default=0)

    def _as_choice(self, bound: Bound | None, level: float) -> Choice | None:
        if bound is None:
            return None
        allowance = max(bound.allowance, self._floor(level, bound.basis))
        return Choice(bound.walk, allowance, basis=bound.basis, bound=bound)

    def best(self, level: float) -> Choice | None:
        by_bound = self._as_choice(self._bounds.least(level), level)
        choices = filter(None, [*self.by_history(level)[:1], by_bound])
        return min(choices, key=lambda choice: choice.allowance, default=None)

    def chance(self, deadline: float) -> float:
        deadline *= 1 + 1e-9

        def by_history(level: float) -> Choice | None:
            return next(iter(self.by_history(level)), None)

        def by_tails(level: float) -> Choice | None:
            return self._as_choice(self._bounds.by_tails(level, deadline), level)

        met = _highest_step(by_history, deadline, 0)
        met = _highest_step(by_tails, deadline, met)
        # A search for the best route may need a solver, so each route found is taken to its limit.
        while met < CHANCE_STEPS - 1:
            choice = self._by_bad_days(self._bounds, (met + 1) / CHANCE_STEPS)
            if choice is None or choice.allowance > deadline:
                break
            on_its_route = partial(self._by_bad_days, Bounds(self.planner, choice.walk))
            met = _highest_step(on_its_route, deadline, met + 1)
        return met / CHANCE_STEPS

    def _by_bad_days(self, bounds: Bounds, level: float) -> Choice | None:
        return self._as_choice(bounds.by_bad_days(level), level)


def _highest_step(rule: Callable[[float], Choice | None], deadline: float, met: int) -> int:
    """The highest level, in steps, at which this rule meets the deadline; but at least `met`."""

    def misses(step: int) -> bool:
        choice = rule(step / CHANCE_STEPS)
        return choice is None or choice.allowance > deadline

    if met == CHANCE_STEPS - 1 or misses(met + 1):
        return met
    return met + bisect.bisect_left(range(met + 1, CHANCE_STEPS), True, key=misses)


def is_certain(planner: Planner, walk: Walk, via: Sequence[int], deadline: float) -> bool:
    """Whether the deadline is met even with every leg at its stated max."""
    most = planner.problem.network.as_stated().support_max[walk.arcs].sum()
    return bool(most <= deadline) and not planner.archive.history(walk, via).dwell.any()


def _chooser(
    planner: Planner, walks: list[Walk], via: Sequence[int], subject: Itinerary | Walk
) -> Chooser:
    found = planner.outlooks.promises(walks, via, planner.control)
    promises = [(walk, promise) for walk, promise in zip(walks, found, strict=True) if promise]
    if not promises and planner.rests_on_forecasts:
        found = [planner.outlooks.from_other_hours(walk, via, planner.control) for walk in walks]
        promises = [(walk, promise) for walk, promise in zip(walks, found, strict=True) if promise]
    if promises and planner.rests_on_forecasts:
        return Chooser(planner, promises, via)
    return _WithTheBound(planner, promises, via, subject)


def on_route(planner: Planner, walk: Walk, via: Sequence[int] = ()) -> Chooser:
    """With nothing to choose but how its allowance is made."""
    return _chooser(planner.for_the_average(), [walk], via, walk)


def for_job(planner: Planner, job: Job, only: Walk | None = None) -> Chooser:
    """Among its likely routes, or for `only` that one."""
    is_one_leg = only is not None and len(only.arcs) == 1
    planner = planner.for_the_average()
    planner = planner.at(job.selection.window) if is_one_leg else planner.leaving_for(job)
    if only:
        return on_route(planner, only, job.places.via)
    problem = planner.problem
    has_histories = problem.has_timestamps or len(problem.path_samples.value) > 0
    walks = likely_routes(planner, job.places) if has_histories else []
    return _chooser(planner, walks, job.places.via, job.places)
