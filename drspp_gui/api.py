"""The public functions. Programs depend on them: add to them with care, and never change one."""

import datetime
import os
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypedDict, Unpack

from drspp_gui.content.arc_averages import ArcAverage, every_arc
from drspp_gui.inputs import (
    Frames,
    GivenLimits,
    Hints,
    Input,
    checked_roles,
    checked_settings,
    graph_sheets,
    is_frame,
    named_query,
    read_clock,
    read_grids,
    read_limits,
)
from drspp_gui.loading import (
    Loaded,
    Where,
    all_findings_of,
    bounded,
    load_files,
    queries_for,
    selection_for,
    with_what_ifs,
    workings_of,
)
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog, refusing_trouble
from drspp_gui.model.frames import Rows
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result, Route, options_of
from drspp_gui.output.files import export_report
from drspp_gui.output.saving import save
from drspp_gui.planning.planner import Planner
from drspp_gui.questions import backup as _backup
from drspp_gui.questions import bad_days as _bad_days
from drspp_gui.questions import by_hour as _by_hour
from drspp_gui.questions import compare as _compare
from drspp_gui.questions import matrix as _matrix
from drspp_gui.questions import sweep as _sweep
from drspp_gui.questions import trade_off as _trade_off
from drspp_gui.questions import weak_links as _weak_links
from drspp_gui.questions import why
from drspp_gui.questions.alternatives import Alternatives
from drspp_gui.questions.backtest import question as _backtest
from drspp_gui.questions.backtest.answer import AskBacktest, Backtest
from drspp_gui.questions.backup import Backup
from drspp_gui.questions.bad_days import AskBadDays, BadDays
from drspp_gui.questions.by_hour import AskByHour, ByHour
from drspp_gui.questions.catalogue import assemble
from drspp_gui.questions.change import question as _change
from drspp_gui.questions.change.answer import Change
from drspp_gui.questions.change.question import AskChange
from drspp_gui.questions.compare import AskCompare, Comparison
from drspp_gui.questions.lanes import question as _lanes
from drspp_gui.questions.lanes.answer import Lanes
from drspp_gui.questions.lanes.question import AskLanes
from drspp_gui.questions.matrix import AskMatrix, Matrix
from drspp_gui.questions.measure_next import question as _measure
from drspp_gui.questions.measure_next.question import AskMeasure, MeasurementPlan
from drspp_gui.questions.on_time import question as _on_time
from drspp_gui.questions.on_time.answer import OnTime
from drspp_gui.questions.on_time.question import AskOnTime
from drspp_gui.questions.plan import question as _plan
from drspp_gui.questions.plan.answer import Plan
from drspp_gui.questions.plan.question import AskPlan
from drspp_gui.questions.question import Ask, Case
from drspp_gui.questions.review import question as _review
from drspp_gui.questions.review.answer import AskReview, Review
from drspp_gui.questions.scenarios import question as _scenarios
from drspp_gui.questions.scenarios.answer import Scenarios
from drspp_gui.questions.sweep import Sweep
from drspp_gui.questions.trade_off import AskTradeOff, TradeOff
from drspp_gui.questions.typed_route import typed_walk
from drspp_gui.questions.weak_links import WeakLinks
from drspp_gui.questions.why import Explanation

FilePath = str | os.PathLike[str]


class Frame(Protocol):
    """A pandas DataFrame."""

    @property
    def iloc(self) -> Any: ...


Given = FilePath | Frame | Mapping[str, Frame]
Names = str | Iterable[object]
TypedRoute = str | Sequence[object]


class Solving(TypedDict, total=False):
    """Every function that searches takes these, and they win over the settings."""

    where: Where  # rules for the log's rows, such as "Carrier=Alder"
    method: str  # auto, polynomial or mip
    solver: str  # cbc or highs
    time_limit: float | None  # seconds for each query
    gap: float  # stop once no route can be better by more than this share
    dependence: str  # any or independent
    cancel: threading.Event  # set it from another thread to stop
    progress: Callable[[str], None]


class Routing(Solving, total=False):
    """Every function that takes a source and a target takes these too."""

    scenario: str | None
    limits: GivenLimits  # such as {"toll": 150} or "toll=150"
    any_order: bool  # whether the stops may be called at in the best order


def _planner(
    problem: Problem,
    *,
    when: str | None = None,
    where: Where = None,
    scenario: str | None = None,
    cancel: threading.Event | None = None,
    progress: Callable[[str], None] | None = None,
    **chosen: object,
) -> Planner:
    control = Control(cancel or threading.Event(), progress or Control().progress)
    options = Options.of(problem.settings, **chosen)
    selection = selection_for(problem, when, where, scenario)
    return Planner(workings_of(problem), options, control, selection)


def _case(
    problem: Problem,
    source: object,
    target: object,
    avoid: Names,
    via: Names,
    *,
    scenario: str | None = None,
    limits: GivenLimits = (),
    any_order: bool = False,
    **planning: Any,
) -> Case:
    planner = _planner(problem, **planning)
    query = with_what_ifs(
        _query(planner, source, target, avoid, via), problem, scenario, limits, any_order
    )
    return Case(planner, [query])


def _query(planner: Planner, source: object, target: object, avoid: Names, via: Names) -> Query:
    query = named_query(planner.whole.network, source, target, avoid, planner.when, via)
    return replace(query, where=planner.selection.where)


def _listed(names: Names) -> tuple[object, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _inputs(given: Iterable[Any]) -> Iterator[Input]:
    for item in given:
        if isinstance(item, str | os.PathLike):
            yield Path(item)
        elif is_frame(item) or isinstance(item, Mapping):
            yield Frames.of(item)
        else:
            yield from _inputs(item)


def _loaded(
    files: Iterable[Any], settings: Mapping[str, object] | None, columns: Mapping[str, str] | None
) -> Loaded:
    hints = Hints(checked_roles((columns or {}).items()))
    return load_files(list(_inputs(files)), settings or {}, Control(), hints)


def load(
    *files: Given | Iterable[Given],
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Problem:
    """Read files or pandas frames, which may come as {"Arcs": frame, ...}. `settings` override
    theirs, and `columns` gives the header of each role, as in {"value": "Dauer (s)"}. Raises
    InputError."""
    return _loaded(files, settings, columns).require()


def check(
    *files: Given | Iterable[Given],
    settings: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Rows[Finding]:
    """Everything there is to say about the input, errors first."""
    return Rows(all_findings_of(_loaded(files, settings, columns)))


def from_networkx(
    graph: Any,
    *,
    paths: Iterable[Mapping[str, object]] = (),
    settings: Mapping[str, object] | None = None,
) -> Problem:
    """A problem from a graph whose edges have `min` and `max`. Raises InputError.

    Edges may also have `arc`, `two_way`, `mean_min`, `mean_max`, `samples` (numbers) and
    `intervals` (dicts with the columns of Intervals). `paths` are dicts with the columns of Paths,
    and optional `terms`.
    """
    overrides = checked_settings(settings or {})
    return bounded(read_grids(graph_sheets(graph, paths), overrides, FindingLog())).require()


def solve(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Names = (),
    via: Names = (),
    alternatives: int = 0,
    cvar: float | None = None,
    when: str | None = None,
    **solving: Unpack[Routing],
) -> Result:
    """The route with the least worst-case expected cost, or worst-case CVaR at level `cvar`."""
    case = _case(
        problem,
        source,
        target,
        avoid,
        via,
        alternatives=alternatives,
        cvar=cvar,
        when=when,
        **solving,
    )
    return case.any_planner.solve_all(case.queries)[0]


def solve_all(
    problem: Problem,
    *,
    alternatives: int = 0,
    cvar: float | None = None,
    when: str | None = None,
    scenario: str | None = None,
    limits: GivenLimits = (),
    **solving: Unpack[Solving],
) -> Rows[Result]:
    """Solve every row of Queries, in order."""
    planner = _planner(problem, alternatives=alternatives, cvar=cvar, when=when, **solving)
    listed = queries_for(problem, when, solving.get("where"))
    queries = [with_what_ifs(query, problem, scenario, limits, False) for query in listed]
    return Rows(planner.solve_all(queries))


def certify(
    problem: Problem,
    route: TypedRoute,
    *,
    cvar: float | None = None,
    when: str | None = None,
    where: Where = None,
    scenario: str | None = None,
) -> Route:
    """What the evidence guarantees for any route, given as nodes or as "A > B > C"."""
    planner = _planner(problem, cvar=cvar, when=when, where=where, scenario=scenario)
    walk = typed_walk(planner, route)
    return planner.along(walk).describe(walk)


def arc_averages(
    problem: Problem, *, when: str | None = None, where: Where = None
) -> Rows[ArcAverage]:
    """The lowest and highest average of every arc, each by its own evidence alone."""
    return Rows(every_arc(_planner(problem, when=when, where=where).ambiguity))


def scenarios(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Names = (),
    via: Names = (),
    when: str | None = None,
    **solving: Unpack[Routing],
) -> Scenarios:
    """Each scenario's best route, that route in all the others, and the safest route."""
    case = _case(problem, source, target, avoid, via, when=when, **solving)
    return _scenarios.answer(case, Ask())


def trade_off(
    problem: Problem,
    source: object,
    target: object,
    column: str,
    *,
    avoid: Names = (),
    via: Names = (),
    cvar: float | None = None,
    when: str | None = None,
    **solving: Unpack[Routing],
) -> TradeOff:
    """The routes that no other beats on both the worst case and this `column` of Arcs."""
    case = _case(problem, source, target, avoid, via, cvar=cvar, when=when, **solving)
    return _trade_off.answer(case, AskTradeOff(column))


def backup(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Names = (),
    via: Names = (),
    cvar: float | None = None,
    when: str | None = None,
    **solving: Unpack[Routing],
) -> Backup:
    """The best route that shares no arc with the first, or else the fewest."""
    case = _case(problem, source, target, avoid, via, cvar=cvar, when=when, **solving)
    return _backup.answer(case, Ask())


def weak_links(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Names = (),
    via: Names = (),
    cvar: float | None = None,
    when: str | None = None,
    **solving: Unpack[Routing],
) -> WeakLinks:
    """For each leg of the best route: what closing it would cost, and the way round."""
    case = _case(problem, source, target, avoid, via, cvar=cvar, when=when, **solving)
    return _weak_links.answer(case, Ask())


def compare(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Names = (),
    via: Names = (),
    routes: Sequence[TypedRoute] = (),
    gammas: Sequence[float] = (),
    when: str | None = None,
    **solving: Unpack[Routing],
) -> Comparison:
    """The route that each method picks, and your own `routes`, all certified."""
    case = _case(problem, source, target, avoid, via, when=when, **solving)
    return _compare.answer(case, AskCompare(tuple(routes), tuple(gammas)))


def backtest(
    problem: Problem,
    pairs: Iterable[tuple[object, object]] | None = None,
    *,
    holdout: float = AskBacktest.holdout,
    split: str | datetime.date | None = None,
    gammas: Sequence[float] = (),
    on_time: float | None = None,
    when: str | None = None,
    **solving: Unpack[Solving],
) -> Backtest:
    """Judge each method on the later `holdout` of the samples, or on those from the date `split`
    on, for Queries or these `pairs`. On a log, each lane's allowance is judged too."""
    planner = _planner(problem, when=when, **solving)
    queries = queries_for(problem, when, solving.get("where"))
    if pairs is not None:
        queries = [_query(planner, source, target, (), ()) for source, target in pairs]
    ask = AskBacktest(holdout, None if split is None else str(split)[:10], tuple(gammas), on_time)
    return _backtest.answer(Case(planner, queries), ask)


def bad_days(
    problem: Problem,
    source: object,
    target: object,
    *,
    level: float = AskBadDays.level,
    avoid: Names = (),
    via: Names = (),
    when: str | None = None,
    **solving: Unpack[Routing],
) -> BadDays:
    """The best route on average beside the best for the worst 1 − `level` of trips."""
    case = _case(problem, source, target, avoid, via, when=when, **solving)
    return _bad_days.answer(case, AskBadDays(level))


def by_hour(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Names = (),
    via: Names = (),
    cvar: float | None = None,
    on_time: float | None = None,
    when: str | None = None,
    **solving: Unpack[Routing],
) -> ByHour:
    """The best route for each hour of leaving, and its allowance at the level `on_time`."""
    case = _case(problem, source, target, avoid, via, cvar=cvar, when=when, **solving)
    return _by_hour.answer(case, AskByHour(on_time))


def on_time(
    problem: Problem,
    source: object,
    target: object,
    *,
    level: float | None = None,
    deadline: float | None = None,
    arrive_by: str | datetime.time | None = None,
    avoid: Names = (),
    via: Names = (),
    when: str | None = None,
    **solving: Unpack[Routing],
) -> OnTime:
    """What to allow for a share `level` of trips, and the chance of staying within `deadline`.

    With `arrive_by`, a time of day such as "09:00", it also says when to leave.
    """
    case = _case(problem, source, target, avoid, via, when=when, **solving)
    if arrive_by is not None:
        case = Case(case.any_planner, [case.query.arriving_by(read_clock(arrive_by))])
    return _on_time.answer(case, AskOnTime(level, deadline))


def matrix(
    problem: Problem,
    nodes: Names = (),
    *,
    avoid: Names = (),
    on_time: float | None = None,
    when: str | None = None,
    scenario: str | None = None,
    limits: GivenLimits = (),
    **solving: Unpack[Solving],
) -> Matrix:
    """The best route between every two `nodes`: by default those in Queries, or else all. With the
    level `on_time`, also what to allow."""
    with refusing_trouble():
        typed = tuple(limit.text for limit in read_limits(limits, problem.network))
    ask = AskMatrix(_listed(nodes), _listed(avoid), on_time, typed, scenario)
    return _matrix.answer(Case(_planner(problem, when=when, **solving), []), ask)


def lanes(
    problem: Problem,
    *,
    by: str | Iterable[str] = (),
    on_time: float = AskLanes.level,
    deadline: float | None = None,
    when: str | None = None,
    **solving: Unpack[Solving],
) -> Lanes:
    """Each lane of a log, the least reliable first. `by` splits them by "hour", "weekday", "month",
    "period" or a column of the log, for which the files are read again."""
    ask = AskLanes(tuple(map(str, _listed(by))), on_time, deadline)
    return _lanes.answer(Case(_planner(problem, when=when, **solving), []), ask)


def review(
    problem: Problem,
    *,
    by: str | Iterable[str] = (),
    on_time: float = AskReview.level,
    grace: float = 0,
    when: str | None = None,
    **solving: Unpack[Solving],
) -> Review:
    """How often each lane's promised time was kept, and what to promise for the share `on_time`."""
    ask = AskReview(tuple(map(str, _listed(by))), on_time, grace)
    return _review.answer(Case(_planner(problem, when=when, **solving), []), ask)


def change(
    problem: Problem,
    *,
    at: str | datetime.date | None = None,
    before: str | None = None,
    after: str | None = None,
    by: str | Iterable[str] = (),
    when: str | None = None,
    **solving: Unpack[Solving],
) -> Change:
    """Each lane from the date `at` on against earlier, or in one window against another, like for
    like. With neither, each lane's clearest change is found."""
    date = at.isoformat()[:10] if isinstance(at, datetime.date) else at
    ask = AskChange(tuple(map(str, _listed(by))), date, before, after)
    return _change.answer(Case(_planner(problem, when=when, **solving), []), ask)


def plan(
    problem: Problem,
    jobs: FilePath | Frame | None = None,
    *,
    on_time: float = AskPlan.level,
    columns: Mapping[str, str] | None = None,
    when: str | None = None,
    **solving: Unpack[Solving],
) -> Plan:
    """What to allow for each row of `jobs`, or of the sheet Jobs, and when to leave.

    `columns` gives the header of a role, as in {"due": "Slot"}.
    """
    chosen = tuple(f"{role}={header}" for role, header in (columns or {}).items())
    if isinstance(jobs, str | os.PathLike):
        ask = AskPlan(os.fspath(jobs), on_time, chosen)
    else:
        ask = AskPlan(None if jobs is None else Frames.of(jobs), on_time, chosen)
    return _plan.answer(Case(_planner(problem, when=when, **solving), []), ask)


def explain(
    problem: Problem, route: Route, *, when: str | None = None, where: Where = None
) -> Explanation:
    """The rows that carry a route's guaranteed average, and its least certain legs."""
    method = options_of(route).method if isinstance(route, Result) else problem.settings.method
    when = route.leaving or route.when or "" if when is None and isinstance(route, Result) else when
    where = route.where if where is None and isinstance(route, Result) else where
    scenario = route.scenario if isinstance(route, Result) else None
    planner = _planner(problem, method=method, when=when, where=where, scenario=scenario)
    return why.explain(planner, route)


def measure_next(
    problem: Problem,
    source: object,
    target: object,
    *,
    observations: int = AskMeasure.observations,
    avoid: Names = (),
    via: Names = (),
    when: str | None = None,
    **solving: Unpack[Routing],
) -> MeasurementPlan:
    """Forecast where this many more observations would lower the guarantee most."""
    case = _case(problem, source, target, avoid, via, when=when, **solving)
    return _measure.answer(case, AskMeasure(observations))


def sweep(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Names = (),
    via: Names = (),
    cvar: float | None = None,
    when: str | None = None,
    **solving: Unpack[Routing],
) -> Sweep:
    """The best route at confidence levels from 50% to 99.9%."""
    case = _case(problem, source, target, avoid, via, cvar=cvar, when=when, **solving)
    return _sweep.answer(case, Ask())


def export(problem: Problem, answers: object, path: FilePath, *, title: str = "") -> None:
    """Write answers as a report (.xlsx, .pdf), map (.png, .svg, .geojson), table of pairs, lanes or
    jobs (.csv), or the first result's MIP (.mps, .lp). Raises ExportError."""
    listed = []
    for answer in answers if isinstance(answers, Iterable) else [answers]:
        listed.append(answer)
        if isinstance(answer, Result) and answer.alternatives:
            listed.append(Alternatives(answer))
    report = replace(assemble(problem, listed), own_title=title)
    warning = export_report(report, Path(path), Control())
    if warning:
        warnings.warn(warning, stacklevel=2)


def export_collection(problem: Problem, plan: MeasurementPlan, path: FilePath) -> None:
    """Write a workbook in which to record the plan's observations. Raises ExportError."""
    from drspp_gui.output.forms import collection_form

    save(Path(path), collection_form(problem, [plan]), problem.inputs)
