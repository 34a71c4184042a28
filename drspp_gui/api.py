"""The public functions. Programs depend on them: add to them with care, and never change one."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

from drspp_gui.analysis import backtest as _backtest
from drspp_gui.analysis import bad_days as _bad_days
from drspp_gui.analysis import comparison, explanation, measurement, typed_route
from drspp_gui.analysis import sweep as _sweep
from drspp_gui.loading import bounded, load_files
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Result, Route
from drspp_gui.model.route_text import named_query
from drspp_gui.report.export import export_report
from drspp_gui.report.saving import save
from drspp_gui.report.sections import Analysis, assemble
from drspp_gui.solvers.router import Router
from drspp_gui.workbook.from_graph import graph_sheets
from drspp_gui.workbook.reader import read_grids
from drspp_gui.workbook.sheets.settings import checked_settings

FilePath = str | os.PathLike[str]
Avoid = str | Iterable[object]
TypedRoute = str | Sequence[object]


class Solving(TypedDict, total=False):
    """The keywords that every solving function takes."""

    method: str  # auto, polynomial or mip
    solver: str  # cbc or highs
    time_limit: float | None  # seconds for each query
    cancel: threading.Event  # set it from another thread to stop
    progress: Callable[[str], None]


def _router(problem: Problem, solving: Solving, **more: Any) -> Router:
    given: dict[str, Any] = dict(solving)
    control = Control(**{key: v for key in ("cancel", "progress") if (v := given.pop(key, None))})
    return Router(problem, Options(**given, **more), control)


def _paths(files: Sequence[FilePath | Iterable[FilePath]]) -> list[Path]:
    groups = ([item] if isinstance(item, str | os.PathLike) else item for item in files)
    return [Path(file) for group in groups for file in group]


def load(
    *files: FilePath | Iterable[FilePath], settings: Mapping[str, object] | None = None
) -> Problem:
    """Read one file or several. `settings` override theirs. Raises InputError."""
    return load_files(_paths(files), settings or {}, Control()).require()


def check(
    *files: FilePath | Iterable[FilePath], settings: Mapping[str, object] | None = None
) -> list[Finding]:
    """Everything there is to say about the input, errors first."""
    return list(load_files(_paths(files), settings or {}, Control()).findings)


def from_networkx(
    graph: Any,
    *,
    paths: Iterable[Mapping[str, object]] = (),
    settings: Mapping[str, object] | None = None,
) -> Problem:
    """A problem from a graph whose edges have `min` and `max`. Raises InputError.

    Edges may also have `arc`, `two_way`, `samples` (numbers) and `intervals` (dicts with the
    columns of Intervals). `paths` are dicts with the columns of Paths, and optional `terms`.
    """
    overrides = checked_settings(settings or {})
    return bounded(read_grids(graph_sheets(graph, paths), overrides, FindingLog())).require()


def solve(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Avoid = (),
    alternatives: int = 0,
    cvar: float | None = None,
    **solving: Unpack[Solving],
) -> Result:
    """The route with the least worst-case expected cost, or worst-case CVaR at level `cvar`."""
    query = named_query(problem.network, source, target, avoid)
    return _router(problem, solving, alternatives=alternatives, cvar=cvar).solve_all([query])[0]


def solve_all(
    problem: Problem,
    *,
    alternatives: int = 0,
    cvar: float | None = None,
    **solving: Unpack[Solving],
) -> list[Result]:
    """Solve every row of Queries, in order."""
    router = _router(problem, solving, alternatives=alternatives, cvar=cvar)
    return router.solve_all(problem.queries)


def certify(problem: Problem, route: TypedRoute, *, cvar: float | None = None) -> Route:
    """What the evidence guarantees for any route, given as nodes or as "A > B > C"."""
    router = _router(problem, {}, cvar=cvar)
    return router.describe(typed_route.typed_walk(router, route))


def compare(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Avoid = (),
    routes: Sequence[TypedRoute] = (),
    gammas: Sequence[float] = (),
    **solving: Unpack[Solving],
) -> comparison.Comparison:
    """The route that each method picks, and your own `routes`, all certified."""
    query = named_query(problem.network, source, target, avoid)
    return comparison.compare(_router(problem, solving), query, routes, gammas)


def backtest(
    problem: Problem,
    pairs: Iterable[tuple[object, object]] | None = None,
    *,
    holdout: float = 0.5,
    gammas: Sequence[float] = (),
    **solving: Unpack[Solving],
) -> _backtest.Backtest:
    """Judge each method on the later `holdout` of the samples, for Queries or these `pairs`."""
    queries = (
        problem.queries if pairs is None else [named_query(problem.network, *p) for p in pairs]
    )
    return _backtest.backtest(_router(problem, solving), queries, holdout, gammas)


def bad_days(
    problem: Problem,
    source: object,
    target: object,
    *,
    level: float = 0.9,
    avoid: Avoid = (),
    **solving: Unpack[Solving],
) -> _bad_days.BadDays:
    """The best route on average beside the best for the worst 1 − `level` of trips."""
    query = named_query(problem.network, source, target, avoid)
    return _bad_days.bad_days(_router(problem, solving), query, level)


def explain(problem: Problem, route: Route) -> explanation.Explanation:
    """The rows that carry a route's guaranteed average, and its least certain legs."""
    method = route.method if isinstance(route, Result) else "auto"
    return explanation.explain(_router(problem, {"method": method}), route)


def measure_next(
    problem: Problem,
    source: object,
    target: object,
    *,
    observations: int = 100,
    avoid: Avoid = (),
    **solving: Unpack[Solving],
) -> measurement.MeasurementPlan:
    """Forecast where this many more observations would lower the guarantee most."""
    query = named_query(problem.network, source, target, avoid)
    return measurement.measure_next(_router(problem, solving), query, observations)


def sweep(
    problem: Problem,
    source: object,
    target: object,
    *,
    avoid: Avoid = (),
    cvar: float | None = None,
    **solving: Unpack[Solving],
) -> _sweep.Sweep:
    """The best route at confidence levels from 50% to 99.9%."""
    query = named_query(problem.network, source, target, avoid)
    return _sweep.sweep(_router(problem, solving, cvar=cvar), query)


def export(
    problem: Problem, answers: Result | Analysis | Iterable[Result | Analysis], path: FilePath
) -> None:
    """Write a report (.xlsx, .pdf) or the map (.png, .svg). Raises ExportError."""
    listed = answers if isinstance(answers, Iterable) else [answers]
    export_report(assemble(problem, listed), Path(path), Control())


def export_collection(problem: Problem, plan: measurement.MeasurementPlan, path: FilePath) -> None:
    """Write a workbook in which to record the plan's observations. Raises ExportError."""
    from drspp_gui.report.input_workbooks import collection_workbook

    save(Path(path), collection_workbook(problem, plan), problem.inputs)
