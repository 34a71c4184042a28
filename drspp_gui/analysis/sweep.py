"""The guarantee at each confidence level."""

import itertools
from dataclasses import dataclass, replace

from drspp_gui.model.finding import InputError
from drspp_gui.model.names import percent
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Result
from drspp_gui.solvers.router import Router

_LEVELS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999)
_HALVINGS = 3


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    confidence: float
    result: Result | None  # None if bounds this narrow contradict each other
    route_changes: bool = False  # since the level before


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """There are no points if no bound was estimated from data."""

    points: list[SweepPoint]


def sweep(router: Router, query: Query) -> Sweep:
    problem, control = router.problem, router.control
    if not router.ambiguity.estimates.shares:
        return Sweep(points=[])
    results: dict[float, Result | None] = {}

    def solve(level: float) -> None:
        control.step(f"Solving at {percent(level)} confidence")
        changed = replace(problem, settings=replace(problem.settings, confidence=level))
        try:
            at_level = Router(changed, replace(router.options, alternatives=0), control.quiet())
            results[level] = at_level.solve_all([query])[0]
        except InputError:
            results[level] = None

    def changes() -> list[tuple[float, float]]:
        routes = [(c, [leg._index for leg in r.legs]) for c, r in sorted(results.items()) if r]
        return [(a[0], b[0]) for a, b in itertools.pairwise(routes) if a[1] != b[1]]

    for level in sorted({*_LEVELS, problem.settings.confidence}):
        solve(level)
    for _ in range(_HALVINGS):
        for low, high in changes():
            solve(round((low + high) / 2, 6))
    control.check()
    firsts = {high for _, high in changes()}
    return Sweep(
        points=[
            SweepPoint(confidence=level, result=result, route_changes=level in firsts)
            for level, result in sorted(results.items())
        ]
    )
