"""What to plan on for lanes. Their routes are given, so nothing is searched for."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from drspp_gui.forecast.rolling import Stretch
from drspp_gui.model.network import Walk
from drspp_gui.model.result import Basis, SlowHour, Step
from drspp_gui.planning.choice import on_route
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.promises import Promise, earlier_allowances, explained, slower_hours


class LanePlan(NamedTuple):
    worst_case: float
    basis: Basis
    allowance: float
    probability: float | None
    steps: list[Step]
    slowest_hours: SlowHour | None


def lane_plans(
    planner: Planner, walks: Sequence[Walk], level: float, deadline: float | None
) -> Iterator[LanePlan]:
    """The figures that solving gives for these very routes."""
    with_paths = planner.options.with_paths
    promises = planner.outlooks.promises(walks, (), planner.control)
    made = [] if planner.selection.group else list(filter(None, promises))
    slow_hours = dict(zip(made, slower_hours(made, level), strict=True))
    sums = explained(list(filter(None, promises)), level)
    for walk, promise in zip(walks, promises, strict=True):
        along = planner.along(walk) if len(walk.arcs) > 1 else planner
        means = along.grounds.models.of(0.0, with_paths, planner.control)
        basis = along.ambiguity.basis(walk.arcs, with_paths)
        if promise and planner.rests_on_forecasts:
            figures = _by_its_promise(promise, sums[promise].allowance, level, deadline)
        else:
            figures = _with_the_bound(along, walk, level, deadline)
        worst_case = means.worst_case(walk.arcs)
        if promise and figures[0] == sums[promise].allowance:
            steps = sums[promise].steps
            yield LanePlan(worst_case, basis, *figures, steps, slow_hours.get(promise))
        else:
            yield LanePlan(worst_case, basis, *figures, [], None)


class Suggestion(NamedTuple):
    allowance: float
    steps: list[Step]
    earlier: dict[Stretch, float]  # what it would have been before each stretch of the log


def suggestions(
    planner: Planner, walks: Sequence[Walk], level: float, with_earlier: bool = True
) -> Iterator[Suggestion]:
    """The allowances of `lane_plans`, without its other figures."""
    promises = planner.outlooks.promises(walks, (), planner.control)
    forecast = list(filter(None, promises)) if planner.rests_on_forecasts else []
    earlier = earlier_allowances(forecast if with_earlier else [], level)
    sums = explained(forecast, level)
    for walk, promise in zip(walks, promises, strict=True):
        if promise and planner.rests_on_forecasts:
            yield Suggestion(*sums[promise], earlier.get(promise, {}))
        else:
            along = planner.along(walk) if len(walk.arcs) > 1 else planner
            yield Suggestion(_with_the_bound(along, walk, level, None)[0], [], {})


def _by_its_promise(
    promise: Promise, allowance: float, level: float, deadline: float | None
) -> tuple[float, float | None]:
    if deadline is None:
        return allowance, None
    return allowance, max(promise.chance(deadline), level if allowance <= deadline else 0)


def _with_the_bound(
    planner: Planner, walk: Walk, level: float, deadline: float | None
) -> tuple[float, float | None]:
    chooser = on_route(planner, walk)
    choice = chooser.best(level)
    assert choice is not None
    chance = None if deadline is None else chooser.chance_on(choice, level, deadline)
    return choice.allowance, chance
