"""The table of all pairs: what is guaranteed between every two of the chosen places?"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Annotated

import numpy as np

from drspp_gui.content.parts import NO_ROUTE, Section, Table, Value, text, upper
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.sentences import AVERAGE_ONLY, avoiding, promised_average
from drspp_gui.evidence import tuning
from drspp_gui.inputs import amended
from drspp_gui.model.arrays import Bools, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, refusal
from drspp_gui.model.names import at_most, counted, name_text
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Basis, Result, Status
from drspp_gui.model.units import seconds_in
from drspp_gui.questions.question import Ask, Case, Parameter, Question
from drspp_gui.solvers.graph import Tree
from drspp_gui.solvers.router import Router
from drspp_gui.solvers.shifts import ShiftedTrees

_MOST_UNCHOSEN = 200
_MOST_SOLVED_SINGLY = 60


@dataclass(frozen=True)
class AskMatrix(Ask):
    nodes: Annotated[
        tuple[object, ...],
        Parameter("--node", "NODE", "Places", "a place; by default those in Queries, or all"),
    ] = ()
    avoid: Annotated[
        tuple[object, ...], Parameter("--avoid", "NAME", "", 'a node, an arc, or "A > B"')
    ] = ()


@dataclass(frozen=True, kw_only=True, slots=True)
class Pair:
    source: str
    target: str
    status: Status
    nodes: list[str]
    worst_case: float | None
    lower_bound: float | None
    basis: Basis
    valid_until: str | None = None


@dataclass(frozen=True, kw_only=True)
class Matrix:
    nodes: list[str]
    routes: list[Pair] = field(repr=False)  # each ordered pair of different nodes, row by row
    unit: str = ""
    when: str | None = None
    avoid: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list, repr=False)

    @property
    def is_proven(self) -> bool:
        return all(pair.status == "optimal" for pair in self.routes)


def _places(problem: Problem, names: Sequence[object]) -> list[int]:
    network = problem.network
    places = list(amended(Query(0, 0), network, via=map(name_text, names)).via)
    places = places or [stop for query in problem.queries for stop in query.stops]
    if not places and len(network.nodes) > _MOST_UNCHOSEN:
        raise refusal(
            Code.UNFIT_QUESTION,
            f"The network has {len(network.nodes):,} places. Choose those for the table, with "
            f"--node or in Queries.",
        )
    places = list(dict.fromkeys(places or range(len(network.nodes))))
    if len(places) < 2:
        raise refusal(Code.UNFIT_QUESTION, "A table of pairs needs two places or more.")
    return places


def answer(case: Case, ask: AskMatrix) -> Matrix:
    router = case.any_router.for_the_average()
    problem = case.any_router.planner.problem
    places = _places(problem, ask.nodes)
    names = problem.network.nodes
    closed = amended(Query(0, 0, when=router.when), problem.network, map(name_text, ask.avoid))
    pairs: list[Pair] = []
    origins = [replace(closed, source=place) for place in places]
    shifted = _trees_for_many_long_routes(router, origins)
    for number, origin in enumerate(origins, 1):
        router.control.step(f"Solving from place {number} of {len(places)}")
        targets = [place for place in places if place != origin.source]
        pairs += _row(router, origin, targets, shifted)
    return Matrix(
        nodes=[names[place] for place in places],
        routes=pairs,
        unit=problem.settings.unit,
        when=router.when.text if router.when else None,
        avoid=closed.avoided_names(problem.network),
        findings=list(router.ambiguity.notices),
    )


def _row(
    router: Router, origin: Query, targets: list[int], shifted: ShiftedTrees | None
) -> Iterator[Pair]:
    if not router.costs.is_separable or router.options.method == "mip":
        yield from map(
            _pair, router.solve_all([replace(origin, target=target) for target in targets])
        )
        return
    # By Theorem 1, one tree of shortest paths answers all routes that end within the window.
    tree = router.tree(origin)
    is_long = _outlasting_the_window(router, tree)
    later_tree = shifted.tree(origin) if shifted and is_long[targets].any() else None
    names = router.problem.nodes
    valid_until = router.valid_until
    for target in targets:
        if is_long[target] and later_tree is None:
            yield _pair(router.solve(replace(origin, target=target)))
            continue
        own = later_tree if later_tree and is_long[target] else tree
        walk = own.walk_to(target)
        basis = router.ambiguity.basis(walk.arcs if walk else no_ints(), router.options.with_paths)
        cost = float(own.distance[target]) if walk else None
        yield Pair(
            source=names[origin.source],
            target=names[target],
            status="optimal" if walk else "unreachable",
            nodes=[names[node] for node in walk.nodes.tolist()] if walk else [],
            worst_case=cost,
            lower_bound=cost,
            basis=basis,
            valid_until=valid_until if basis == "estimated" else None,
        )


def _outlasting_the_window(router: Router, tree: Tree) -> Bools:
    """For each target, whether its route may have legs that count at later hours."""
    if not router.may_shift:
        return np.zeros(len(tree.distance), bool)
    seconds = tree.distance * seconds_in(router.problem.settings.unit)
    return np.isfinite(seconds) & (seconds > tuning.SHORT_REACH)


def _trees_for_many_long_routes(router: Router, origins: list[Query]) -> ShiftedTrees | None:
    """A few such routes are solved one by one."""
    if not router.may_shift:
        return None
    places = [origin.source for origin in origins]
    long_routes = sum(
        _outlasting_the_window(router, router.tree(each))[places].sum() for each in origins
    )
    return ShiftedTrees(router) if long_routes > _MOST_SOLVED_SINGLY else None


def _pair(result: Result) -> Pair:
    return Pair(**{each.name: getattr(result, each.name) for each in fields(Pair)})


def _cell(pair: Pair) -> Value:
    if pair.worst_case is None:
        return NO_ROUTE if pair.status == "unreachable" else "stopped"
    return (
        pair.worst_case
        if pair.status == "optimal"
        else f"{at_most(pair.worst_case).replace(',', '')}*"
    )


def section(table: Matrix) -> Section:
    pairs = iter(table.routes)
    rows = []
    for source in table.nodes:
        rows.append([source, *(0.0 if t == source else _cell(next(pairs)) for t in table.nodes)])
    statuses = Counter(pair.status for pair in table.routes)
    figure = promised_average(*{pair.basis for pair in table.routes if pair.nodes})
    about = [
        (f" in {table.unit}" if table.unit else ""),
        (f", for {table.when}" if table.when else ""),
    ]
    lead = [
        f"Each figure is the best route's {figure}{''.join(about)}, from the place at the side "
        f"to the place at the top.",
        AVERAGE_ONLY,
    ]
    if table.avoid:
        lead.append(avoiding(table.avoid))
    cut_off = statuses["unreachable"]
    if cut_off:
        lead.append(
            f"There is no route for {cut_off:,} of the {counted(len(table.routes), 'pair')}."
        )
    unproven = statuses["time_limit"] + statuses["cancelled"]
    if unproven:
        lead.append(
            f"A * marks a figure that holds but is not proven least: {counted(unproven, 'pair')}."
        )
    columns = [text("From"), *map(upper, table.nodes)]
    return Section("All pairs", lead, [Table("Matrix", columns, rows, is_grid=True)])


def as_json(table: Matrix) -> Json:
    keys = " ".join(each.name for each in fields(Pair))
    common = pick(table, "unit when")
    return {"nodes": table.nodes, "routes": [pick(pair, keys) | common for pair in table.routes]}


_HELP = "the best route's figure between every two places"
QUESTION = Question(
    "matrix",
    "All pairs",
    AskMatrix,
    Matrix,
    answer,
    section,
    as_json,
    _HELP,
    of_all_queries=True,
    needs_query=False,
    place="Other routes",
)
