"""The table of all pairs: what is guaranteed between every two of the chosen places?"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Annotated

import numpy as np

from drspp_gui.content.parts import NO_ROUTE, Section, Table, Value, text, upper
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.sentences import AVERAGE_ONLY, avoiding, promised_average
from drspp_gui.histories import tuning
from drspp_gui.histories.selection import Selection
from drspp_gui.inputs import amended
from drspp_gui.loading import with_what_ifs
from drspp_gui.model.arrays import Bools, no_ints
from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, refusal
from drspp_gui.model.frames import Tabular
from drspp_gui.model.graph import Tree
from drspp_gui.model.limits import Limit
from drspp_gui.model.names import at_most, counted, name_text, percent
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Basis, Result, Status
from drspp_gui.model.units import seconds_in
from drspp_gui.planning.job import Job
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.shifts import ShiftedTrees
from drspp_gui.questions.on_time import question as on_time
from drspp_gui.questions.on_time.answer import OnTime
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.question import LIMIT, SCENARIO, Ask, Case, Parameter, Question

_MOST_UNCHOSEN = 200
_MOST_SOLVED_SINGLY = 60
_KEYS = "source target status nodes worst_case lower_bound proven basis valid_until totals"


@dataclass(frozen=True)
class AskMatrix(Ask):
    nodes: Annotated[
        tuple[object, ...],
        Parameter("--node", "NODE", "Places", "a place; by default those in Queries, or all"),
    ] = ()
    avoid: Annotated[
        tuple[object, ...], Parameter("--avoid", "NAME", "", 'a node, an arc, or "A > B"')
    ] = ()
    on_time: Annotated[float | None, ON_TIME] = None
    limits: Annotated[tuple[str, ...], LIMIT] = ()
    scenario: Annotated[str | None, SCENARIO] = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Pair:
    source: str
    target: str
    status: Status
    nodes: list[str]
    worst_case: float | None
    lower_bound: float | None
    proven: bool = False  # that no route is better, given all the evidence
    basis: Basis
    valid_until: str | None = None
    totals: dict[str, float] = field(default_factory=dict)  # of the columns that have a limit
    on_time: OnTime | None = None  # if a level was asked for, and there is a route


@dataclass(frozen=True, kw_only=True)
class Matrix(Tabular):
    nodes: list[str]
    routes: list[Pair] = field(repr=False)  # each ordered pair of different nodes, row by row
    unit: str = ""
    level: float | None = None  # of the allowances
    chained: int = 0  # pairs with no rows of their own, in a log of whole journeys
    chosen: ChosenRows | None = field(default=None, repr=False)
    when: str | None = None
    avoid: list[str] = field(default_factory=list)
    limits: dict[str, float] = field(default_factory=dict)
    scenario: str | None = None
    findings: list[Finding] = field(default_factory=list, repr=False)

    @property
    def is_proven(self) -> bool:
        return all(pair.status == "optimal" for pair in self.routes)

    def _rows(self) -> Iterable[object]:
        return self.routes


def _places(problem: Problem, names: Sequence[object]) -> list[int]:
    network = problem.network
    if not network.has_places:
        raise refusal(Code.UNFIT_QUESTION, "This log names its routes, and has no places to pair.")
    places = list(amended(Query(0, 0), network, via=list(map(name_text, names))).via)
    places = places or list(network.aliases.values())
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
    planner = case.any_planner.for_the_average()
    rows = planner.selection
    anywhere = Query(0, 0, when=rows.window, where=rows.where, scenario=rows.scenario)
    anywhere = with_what_ifs(anywhere, planner.whole, ask.scenario, ask.limits, False)
    planner = planner.keeping(Selection.of(anywhere))
    problem = planner.whole
    places = _places(problem, ask.nodes)
    names = problem.network.nodes
    closed = amended(anywhere, problem.network, map(name_text, ask.avoid))
    pairs: list[Pair] = []
    origins = [replace(closed, source=place, target=place) for place in places]
    shifted = _trees_for_many_long_routes(planner, origins)

    def row_from(origin: Query) -> list[Pair]:
        planner.control.check()
        targets = [place for place in places if place != origin.source]
        row = list(_row(planner, origin, targets, shifted))
        if not ask.on_time:
            return row
        queries = (replace(origin, target=target) for target in targets)
        return list(map(partial(_with_allowance, planner, ask.on_time), row, queries))

    for number, row in enumerate(map(row_from, origins), 1):
        planner.control.progress(f"Solved from {number} of {len(places)} places")
        pairs += row
    is_direct = problem.network.journeys is not None
    return Matrix(
        nodes=[names[place] for place in places],
        routes=pairs,
        unit=problem.settings.unit,
        level=ask.on_time,
        chained=sum(len(pair.nodes) > 2 for pair in pairs) if is_direct else 0,
        when=planner.when.text if planner.when else None,
        chosen=planner.chosen,
        avoid=closed.avoided_names(problem.network),
        limits={limit.column: limit.most for limit in closed.limits},
        scenario=closed.scenario.name or None,
        findings=list(planner.ambiguity.notices),
    )


def _with_allowance(planner: Planner, level: float, pair: Pair, query: Query) -> Pair:
    if not pair.nodes:
        return pair
    planner.control.check()
    found = on_time.on_time(planner.leaving_for(Job.of(query)), query, on_time.AskOnTime(level))
    return replace(pair, on_time=replace(found, costs=[]))  # they would fill the memory


def _row(
    planner: Planner, origin: Query, targets: list[int], shifted: ShiftedTrees | None
) -> Iterator[Pair]:
    if origin.limits or not planner.router.costs.is_separable or planner.options.method == "mip":
        queries = [replace(origin, target=target) for target in targets]
        yield from map(_pair, planner.solve_together(queries, is_brief=True))
        return
    # By Theorem 1, one tree of shortest paths answers all routes that end within the window.
    tree = planner.router.tree(origin)
    is_long = _outlasting_the_window(planner, tree)
    later_tree = shifted.tree(origin) if shifted and is_long[targets].any() else None
    names = planner.problem.nodes
    valid_until = planner.valid_until
    journeys = _journeys_from(planner, tree, origin.source)
    for target in targets:
        if target in journeys or (tree.graph.has_copies(target) and not is_long[target]):
            own = planner.router.tree(replace(origin, target=target))
        elif is_long[target] and (later_tree is None or tree.graph.has_copies(target)):
            yield _pair(planner.solve(replace(origin, target=target)))
            continue
        else:
            own = later_tree if later_tree and is_long[target] else tree
        walk = own.walk_to(target)
        basis = planner.ambiguity.basis(
            walk.arcs if walk else no_ints(), planner.options.with_paths
        )
        cost = float(own.distance[target]) if walk else None
        yield Pair(
            source=names[origin.source],
            target=names[target],
            status="optimal" if walk else "unreachable",
            nodes=[names[node] for node in own.graph.places(walk.nodes).tolist()] if walk else [],
            worst_case=cost,
            lower_bound=cost,
            proven=walk is not None and not planner.router.ignores_paths,
            basis=basis,
            valid_until=valid_until if basis == "estimated" else None,
        )


def _journeys_from(planner: Planner, tree: Tree, source: int) -> set[int]:
    """The targets that are answered from their own rows."""
    has_rows = planner.problem.network.journeys
    graph = tree.graph
    if has_rows is None:
        return set()
    return set(graph.head[(graph.tail == source) & has_rows[graph.arc]].tolist())


def _outlasting_the_window(planner: Planner, tree: Tree) -> Bools:
    """For each target, whether its route may have legs that count at later hours."""
    if not planner.may_shift:
        return np.zeros(len(tree.distance), bool)
    seconds = tree.distance * seconds_in(planner.problem.settings.unit)
    return np.isfinite(seconds) & (seconds > tuning.SHORT_REACH)


def _trees_for_many_long_routes(planner: Planner, origins: list[Query]) -> ShiftedTrees | None:
    """A few such routes are solved one by one."""
    if not planner.may_shift:
        return None
    places = [origin.source for origin in origins]
    long_routes = sum(
        _outlasting_the_window(planner, planner.router.tree(each))[places].sum() for each in origins
    )
    return ShiftedTrees(planner) if long_routes > _MOST_SOLVED_SINGLY else None


def _pair(result: Result) -> Pair:
    return Pair(**pick(result, _KEYS))


def _cell(pair: Pair) -> Value:
    if pair.worst_case is None:
        return NO_ROUTE if pair.status == "unreachable" else "stopped"
    return (
        pair.worst_case
        if pair.status == "optimal"
        else f"{at_most(pair.worst_case).replace(',', '')}*"
    )


def _allowance(pair: Pair) -> Value:
    return pair.on_time.allowance if pair.on_time else _cell(pair)


def _grid(title: str, table: Matrix, cell: Callable[[Pair], Value]) -> Table:
    pairs = iter(table.routes)
    rows = [
        [source, *(0.0 if target == source else cell(next(pairs)) for target in table.nodes)]
        for source in table.nodes
    ]
    return Table(title, [text("From"), *map(upper, table.nodes)], rows, is_grid=True)


def section(table: Matrix) -> Section:
    statuses = Counter(pair.status for pair in table.routes)
    figure = promised_average(*{pair.basis for pair in table.routes if pair.nodes})
    is_estimate = any(pair.basis == "estimated" for pair in table.routes if pair.nodes)
    about = [
        (f" in {table.unit}" if table.unit and not is_estimate else ""),
        (f", for {table.when}" if table.when else ""),
        (f", in the scenario {table.scenario}" if table.scenario else ""),
        *(f", with {Limit(*limit).in_words}" for limit in table.limits.items()),
    ]
    where = f"{''.join(about)}, from the place at the side to the place at the top."
    lead = [f"Each figure is the best route's {figure}{where}", AVERAGE_ONLY]
    tables = [_grid("Matrix", table, _cell)]
    if table.level:
        lead = [
            f"Each figure is what to allow to be on time on {percent(table.level)} of trips{where}",
            "A sum of allowances is usually cautious, since legs seldom all go badly at once.",
        ]
        tables = [_grid("Allowances", table, _allowance)]
    if is_estimate:
        tables = [grid.spoken(table.unit) for grid in tables]
    if table.chained:
        lead.append(
            f"For {counted(table.chained, 'pair')} the log has no rows, and the figure is that of "
            "a chain of other journeys. Lanes lists only those that were travelled."
        )
    if table.avoid:
        lead.append(avoiding(table.avoid))
    cut_off = statuses["unreachable"]
    if cut_off:
        within = " within the limits" if table.limits else ""
        pairs = counted(len(table.routes), "pair")
        lead.append(f"There is no route{within} for {cut_off:,} of the {pairs}.")
    unproven = statuses["time_limit"] + statuses["gap"] + statuses["cancelled"]
    if unproven:
        lead.append(
            f"A * marks a figure that holds but is not proven least: {counted(unproven, 'pair')}."
        )
    return Section("All pairs", lead, tables)


def as_json(table: Matrix) -> Json:
    routes = [pick(pair, _KEYS) | pick(table, "unit when limits scenario") for pair in table.routes]
    for route, pair in zip(routes, table.routes, strict=True):
        if table.level:
            route |= on_time.as_json(pair.on_time) if pair.on_time else {"on_time": None}
    return {"nodes": table.nodes, "routes": routes}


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
    listed_as="routes",
    is_complete=lambda table: table.is_proven,
)
