"""What other methods would choose, each judged by the same evidence."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from drspp_gui.analysis.averages import plain_averages
from drspp_gui.analysis.methods import rivals, usual_gamma
from drspp_gui.analysis.typed_route import typed_walk
from drspp_gui.model.finding import refusal
from drspp_gui.model.names import quoted
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Result, Route
from drspp_gui.solvers.router import Router, walk_of


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One method's choice. `route` is None if the method does not apply, and `note` says why."""

    method: str
    label: str
    route: Route | None = None
    average: float | None = None  # None where the data give no estimate
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The robust route comes first among the `methods`."""

    result: Result = field(repr=False)
    methods: list[Candidate]


def compare(
    router: Router,
    query: Query,
    routes: Sequence[str | Sequence[object]] = (),
    gammas: Sequence[float] = (),
) -> Comparison:
    problem, control = router.problem, router.control
    router = router.with_options(cvar=None, alternatives=0)
    typed = [typed_walk(router, route) for route in routes]
    if any((walk.nodes[0], walk.nodes[-1]) != (query.source, query.target) for walk in typed):
        source, target = (
            quoted(problem.network.nodes[end]) for end in (query.source, query.target)
        )
        raise refusal(f"To be compared, your route has to lead from {source} to {target}.")
    result = router.solve_all([query])[0]
    if result.worst_case is None:
        return Comparison(result=result, methods=[])
    averages = plain_averages(problem)
    note = (
        "" if result.status == "optimal" else "The search was stopped, so this is not proven best."
    )
    average = averages.of_route(walk_of(result, problem).arcs)
    found = [
        Candidate(method="robust", label="Robust route", route=result, average=average, note=note)
    ]
    for number, walk in enumerate(typed, 1):
        label = "Your route" if len(typed) == 1 else f"Your route {number}"
        route, average = router.describe(walk), averages.of_route(walk.arcs)
        found.append(Candidate(method="typed", label=label, route=route, average=average))
    for method in rivals(router, averages, gammas or [usual_gamma([len(result.legs)])]):
        control.step(f"Comparing: {method.label}")
        candidate = Candidate(method=method.key, label=method.label, note=method.note)
        if method.choose and (choice := method.choose(query)):
            route, average = router.describe(choice[0]), averages.of_route(choice[0].arcs)
            candidate = replace(candidate, route=route, average=average)
        found.append(candidate)
    return Comparison(result=result, methods=found)
