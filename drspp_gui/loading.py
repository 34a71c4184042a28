"""Read the input and work out its bounds: the first step of every use."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from drspp_gui.cleaning.limits import checked_samples
from drspp_gui.histories.matching import without_exclusions
from drspp_gui.histories.routing import with_routing
from drspp_gui.histories.selection import Selection
from drspp_gui.inputs import (
    GivenLimits,
    Grid,
    Hints,
    Input,
    Project,
    Reading,
    Table,
    checked_settings,
    is_project,
    read_files,
    read_limits,
    read_project,
    read_rules,
    read_window,
)
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import (
    Finding,
    FindingLog,
    InputError,
    gravest_first,
    refusing_trouble,
)
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.scenarios import Supposition
from drspp_gui.model.settings import Settings
from drspp_gui.planning.workings import Workings

Where = str | Sequence[str] | None  # rules, as they are typed


class LoadedProblem(Problem):
    """The API passes only problems around, so this one carries its workings. A copy has none."""

    workings: Workings | None = None


def keeping(workings: Workings, findings: tuple[Finding, ...]) -> LoadedProblem:
    problem = LoadedProblem(**vars(replace(workings.problem, findings=findings)))
    problem.workings = workings
    return problem


def with_settings(problem: LoadedProblem, settings: Settings) -> LoadedProblem:
    """It shares the workings, so these may differ only in how queries are solved."""
    if settings == problem.settings:
        return problem
    changed = replace(problem, settings=settings)
    changed.workings = workings_of(problem)
    return changed


def workings_of(problem: Problem) -> Workings:
    return (isinstance(problem, LoadedProblem) and problem.workings) or Workings(problem)


@dataclass(frozen=True, eq=False)
class Loaded:
    problem: LoadedProblem | None  # None if any finding is an error
    findings: tuple[Finding, ...]
    grids: tuple[Grid, ...]
    seconds: dict[str, float]
    tables: tuple[Table, ...] = ()

    def require(self) -> Problem:
        if self.problem is None:
            raise InputError(self.findings)
        return self.problem


def load_files(
    paths: Sequence[Input],
    settings: Mapping[str, object],
    control: Control,
    hints: Hints | None = None,
    as_a_whole: bool = True,
) -> Loaded:
    """A backtest does not check the data `as_a_whole`: later samples may well break the bounds."""
    overrides = checked_settings(settings)
    start = time.perf_counter()
    hints = hints or Hints()
    try:
        files = (path for path in paths if isinstance(path, Path))
        projects: dict[Input, Project] = {f: read_project(f) for f in files if is_project(f)}
    except InputError as error:
        return Loaded(None, error.findings, (), {})
    for project in projects.values():
        overrides = checked_settings(project.settings) | overrides
        hints = replace(hints, remembered={**hints.remembered, **project.columns})
        hints = replace(hints, uses={**hints.uses, **project.uses})
        hints = replace(hints, may_fit_the_unit=hints.may_fit_the_unit and not project.has_deadline)
    paths = [
        file for path in paths for file in (projects[path].files if path in projects else [path])
    ]
    reading = read_files(paths, overrides, hints, control)
    for project in projects.values():
        reading = _with_queries_of(project, reading)
    seconds = time.perf_counter() - start
    control.step("Working out the bounds")
    return bounded(reading, seconds, as_a_whole, control)


def _with_queries_of(project: Project, reading: Reading) -> Reading:
    problem = reading.problem
    if problem is None:
        return reading
    queries, troubles = project.queries_on(problem)
    queries = [*problem.queries, *(query for query in queries if query not in problem.queries)]
    job_sheets = (project.jobs,) if project.jobs else problem.job_sheets
    problem = replace(problem, queries=tuple(queries), job_sheets=job_sheets)
    return replace(reading, problem=problem, findings=(*reading.findings, *troubles))


def bounded(
    reading: Reading,
    seconds_reading: float = 0.0,
    as_a_whole: bool = True,
    control: Control | None = None,
) -> Loaded:
    problem = None
    findings = reading.findings
    start = time.perf_counter()
    if reading.problem is not None:
        if reading.problem.exclusions.hidden_rows:
            findings = tuple(each for each in findings if each.code != Code.FILTER_IS_ON)
        kept, remarks = _without_exclusions(with_routing(reading.problem), control or Control())
        workings = Workings(kept)
        findings = gravest_first(
            [*findings, *remarks, *(_first_look(workings, control) if as_a_whole else ())]
        )
        if not any(finding.severity == "error" for finding in findings):
            problem = keeping(workings, findings)
    seconds = {"read": seconds_reading, "bounds": time.perf_counter() - start}
    return Loaded(problem, findings, reading.grids, seconds, reading.tables)


def _without_exclusions(problem: Problem, control: Control) -> tuple[Problem, Sequence[Finding]]:
    log = FindingLog()
    try:
        return without_exclusions(problem, log, control), log.findings
    except InputError as error:
        return problem, error.findings


def _first_look(workings: Workings, control: Control | None) -> Sequence[Finding]:
    """Each window has its own bounds, so where there are windows those wait for a query."""
    if not workings.problem.varies_with_time:
        return findings_for(workings, Selection(), control)
    log = FindingLog()
    checked_samples(workings.problem, log)
    return log.findings


def findings_for(
    workings: Workings, selection: Selection, control: Control | None = None
) -> Sequence[Finding]:
    try:
        return workings.under(selection.scenario).grounds(selection, control).ambiguity.notices
    except InputError as error:
        return error.findings


def all_findings_of(loaded: Loaded) -> tuple[Finding, ...]:
    """With those of every window that the files ask about, and the faults of every scenario."""
    problem = loaded.problem
    if problem is None:
        return loaded.findings
    selections = list(dict.fromkeys(map(Selection.of, problem.queries))) or [selection_for(problem)]
    scenarios = (Supposition(each.name) for each in problem.scenarios)
    workings = workings_of(problem)
    found = [each for own in selections for each in findings_for(workings, own)]
    for scenario in scenarios:
        notices = findings_for(workings, replace(selection_for(problem), scenario=scenario))
        found += (each for each in notices if each.severity != "info")
    of_promises = problem.promises.findings if problem.settings.format_version >= 4 else ()
    return gravest_first([*loaded.findings, *found, *of_promises])


def selection_for(
    problem: Problem, when: str | None = None, where: Where = None, scenario: str | None = None
) -> Selection:
    """What is given here wins over the settings. Raises InputError."""
    window = read_window(problem.settings.when if when is None else when, problem.almanac)
    with refusing_trouble():
        rules = read_rules(problem.settings.where if where is None else where)
        return Selection(window, where=rules, scenario=problem.scenario_named(scenario or ""))


def queries_for(problem: Problem, when: str | None, where: Where = None) -> list[Query]:
    """The rows of Queries. A window or rules that are given here win over their own."""
    given = selection_for(problem, when, where)
    queries = list(problem.queries)
    if when is not None:
        queries = [replace(each, when=given.window).arriving_by(each.arrive_by) for each in queries]
    return queries if where is None else [replace(each, where=given.where) for each in queries]


def with_what_ifs(
    query: Query, problem: Problem, scenario: str | None, limits: GivenLimits, any_order: bool
) -> Query:
    """A scenario replaces the query's own, and so does a limit on the same column."""
    network = problem.network
    with refusing_trouble():
        given = read_limits(limits, network)
        own = query.scenario if scenario is None else problem.scenario_named(scenario)
    query = replace(query, scenario=own, any_order=any_order or query.any_order)
    return query.with_limits(given, network)
