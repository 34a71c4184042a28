"""What the what-ifs share: the best route that they start from, and the other ways they find."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from drspp_gui.content.route_json import Json, pick
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Basis, Result, Route, Status, sketch, walk_of
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.question import Case
from drspp_gui.solvers.finder import Finder
from drspp_gui.solvers.what_ifs import Found

_ENDINGS: dict[Status, str] = {
    "time_limit": "reached the time limit",
    "cancelled": "was stopped",
    "gap": "stopped within the gap that you allow",
}


@dataclass(frozen=True, kw_only=True)
class Way:
    """Without `nodes`, the status says whether there is no route, or the search was stopped."""

    nodes: list[str] | None = None
    worst_case: float | None = None
    totals: dict[str, float] = field(default_factory=dict)
    status: Status
    proven: bool = False  # that no other is better, given all the evidence
    basis: Basis = "stated"
    _sketch: Route = field(default_factory=Route, repr=False)


def drawn(way: Way) -> Route:
    return way._sketch  # noqa: SLF001


def way_json(way: Way) -> Json:
    return pick(way, "nodes worst_case totals status proven basis")


@dataclass(frozen=True)
class Start:
    planner: Planner
    query: Query
    result: Result
    control: Control  # with a time limit of its own

    @classmethod
    def of(cls, case: Case) -> "Start":
        """A log's bad days come from histories, so there a what-if is about the average."""
        if case.planner.depends_on_the_order(case.query):
            case = case.in_order()
        planner = case.planner
        cvar = None if planner.rests_on_forecasts else planner.options.cvar
        planner = planner.using(replace(planner.options, cvar=cvar))
        result = case.best(planner.options)
        return cls(planner, case.query, result, planner.control.within(planner.options.time_limit))

    @property
    def finder(self) -> Finder:
        return self.planner.router.finder

    @property
    def best(self) -> Found:
        result = self.result
        if result.worst_case is None:
            return Found(result.status)
        walk = walk_of(result, self.planner.problem.network)
        return Found(result.status, walk, result.worst_case)

    def way(self, found: Found, *further_columns: str) -> Way:
        if found.walk is None:
            return Way(status=found.status)
        planner = self.planner
        network = planner.problem.network
        route = sketch(found.walk, network)
        limited = (limit.column for limit in self.query.limits)
        return Way(
            nodes=route.nodes,
            worst_case=found.worst_case,
            totals=network.totals([*limited, *further_columns], found.walk.arcs),
            status=found.status,
            proven=found.status == "optimal" and not planner.router.ignores_paths,
            basis=planner.ambiguity.basis(found.walk.arcs, planner.options.with_paths),
            _sketch=route,
        )


def unfinished(subject: str, statuses: Iterable[Status]) -> list[Finding]:
    """One warning, if any of these searches ended without a proof."""
    endings = [_ENDINGS[status] for status in statuses if status in _ENDINGS]
    if not endings:
        return []
    message = f"The search for {subject} {endings[0]}. It may have missed a better route."
    return [Finding.of("warning", Code.WHAT_IF_UNFINISHED, message)]


def has_roads(problem: Problem) -> bool:
    return problem.network.has_roads
