"""What can happen to the window. Each event takes the state, and returns the state after it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from drspp_gui.content.advice import Advice, change
from drspp_gui.content.layout import Layout
from drspp_gui.inputs import Project, Role, Use, checked_settings
from drspp_gui.loading import Loaded, keeping, with_settings
from drspp_gui.model.codes import Code
from drspp_gui.model.control import CancelledError
from drspp_gui.model.finding import Finding, InputError, gravest_first
from drspp_gui.model.goal import Goal
from drspp_gui.model.job_list import JobSheet
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result, query_of
from drspp_gui.model.settings import Overrides
from drspp_gui.planning.workings import Workings
from drspp_gui.questions.advice import usual_goal
from drspp_gui.ui.carry_over import carried_query, first_query
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.state import (
    ADJUSTABLE_SETTINGS,
    SETTINGS_OF_THE_BOUNDS,
    Answer,
    BestSoFar,
    Failures,
    Files,
    Request,
    Setup,
    State,
)


def files_opened(state: State, paths: Sequence[Path]) -> State:
    return State(Files(tuple(paths)))


def project_opened(state: State, project: Project, path: Path) -> State:
    adjusted = {
        name: value for name, value in project.settings.items() if name in ADJUSTABLE_SETTINGS
    }
    request = Request(overrides=checked_settings(adjusted))
    return State(Files(tuple(project.files), project, path), request)


def project_saved(state: State, path: Path) -> State:
    return replace(state, files=replace(state.files, project_path=path, as_saved=state.document))


def _with_project(state: State, project: Project) -> State:
    return replace(state, files=replace(state.files, project=project))


def settings_chosen(state: State, chosen: Mapping[str, object]) -> State:
    """A blank goes back to what the files say. A deadline does not outlast its unit."""
    project = state.files.project
    settings = {name: value for name, value in project.settings.items() if name not in chosen}
    settings |= {name: value for name, value in chosen.items() if value}
    if settings.get("unit") != project.settings.get("unit"):
        state = goal_chosen(state, replace(state.request.goal, deadline=None))
    return _with_project(state, replace(project, settings=settings))


def jobs_chosen(state: State, jobs: JobSheet) -> State:
    return _with_project(state, replace(state.files.project, jobs=jobs))


def use_chosen(state: State, table: str, use: Use) -> State:
    """A table of jobs takes the place of any list that was added before."""
    project = state.files.project
    jobs = None if use == "jobs" else project.jobs
    return _with_project(state, replace(project, uses={**project.uses, table: use}, jobs=jobs))


def goal_chosen(state: State, goal: Goal) -> State:
    answer = replace(state.answer, compare_with_next=False)
    return replace(state, request=replace(state.request, goal=goal), answer=answer)


def files_chosen(state: State, paths: Sequence[Path]) -> State:
    return replace(state, files=replace(state.files, paths=tuple(dict.fromkeys(paths))))


def columns_chosen(state: State, headers: str, roles: Mapping[str, Role] | None) -> State:
    """None forgets the choice."""
    project = state.files.project
    others = {key: own for key, own in project.columns.items() if key != headers}
    columns = others | ({headers: roles} if roles else {})
    return _with_project(state, replace(project, columns=columns))


def files_changed(state: State) -> State:
    return replace(state, files=replace(state.files, have_changed=True))


def reading_started(state: State) -> State:
    return replace(files_changed(state), failures=replace(state.failures, trouble=""))


def files_read(
    state: State, loaded: Loaded, layout: Layout | None, notices: Sequence[Finding] = ()
) -> State:
    """After errors, the last sound problem stays on show."""
    before = state.files.problem
    files = replace(state.files, loaded=loaded, have_changed=False, notices=tuple(notices))
    state = replace(state, files=files, failures=Failures())
    if loaded.problem is None:
        return state
    state = replace(state, files=replace(files, problem=loaded.problem, layout=layout), setup=None)
    if before is None:
        state = _with_queries_of_project(state, loaded, loaded.problem)
    else:
        state = _carried_over(state, before, loaded.problem)
    if state.request.query is not None:
        return state
    listed = state.queries[files.project.shown :]
    state = query_asked(state, listed[0] if listed else first_query(loaded.problem))
    return replace(state, files=replace(state.files, as_saved=files.as_saved or state.document))


def _with_queries_of_project(state: State, loaded: Loaded, problem: Problem) -> State:
    kept, troubles = state.files.project.queries_on(problem)
    loaded = replace(loaded, findings=gravest_first([*loaded.findings, *troubles]))
    request = replace(
        state.request, kept=tuple(kept), goal=state.files.project.goal or usual_goal(problem)
    )
    return replace(state, files=replace(state.files, loaded=loaded), request=request)


def _carried_over(state: State, old: Problem, new: Problem) -> State:
    """The same questions of the edited files. A setting that was edited there wins over ours."""
    request = state.request
    overrides = {
        name: value
        for name, value in request.overrides.items()
        if getattr(new.settings, name) == getattr(old.settings, name)
    }
    kept = (carried_query(query, old, new) for query in request.kept)
    request = replace(
        request,
        query=carried_query(request.query, old, new) if request.query else None,
        kept=tuple(filter(None, kept)),
        overrides=checked_settings(overrides),
    )
    return replace(state, request=request, answer=replace(state.answer, compare_with_next=True))


def query_asked(state: State, query: Query) -> State:
    answer = replace(state.answer, compare_with_next=False)
    return replace(state, request=replace(state.request, query=query), answer=answer)


def query_kept(state: State, query: Query) -> State:
    if query in state.queries:
        return state
    return replace(state, request=replace(state.request, kept=(*state.request.kept, query)))


def query_dropped(state: State, query: Query) -> State:
    others = tuple(other for other in state.request.kept if other != query)
    return replace(state, request=replace(state.request, kept=others))


def text_typed(state: State, box: str, is_unapplied: bool) -> State:
    if is_unapplied == (box in state.request.typing):
        return state
    return replace(state, request=replace(state.request, typing=state.request.typing ^ {box}))


def settings_adjusted(state: State, overrides: Overrides) -> State:
    """Averages do not depend on how the legs move together, so that choice keeps the routes."""
    result = state.answer.result
    is_same_query = result is not None and query_of(result) == state.request.query
    adjusted = replace(
        state,
        request=replace(state.request, overrides=overrides),
        setup=None,
        answer=replace(state.answer, compare_with_next=is_same_query),
    )
    settings = adjusted.settings
    if state.setup is None or replace(state.settings, dependence=settings.dependence) != settings:
        return adjusted
    problem = with_settings(state.setup.problem, settings)
    return replace(adjusted, setup=replace(state.setup, problem=problem, advice={}))


def solving_started(state: State, is_afresh: bool = True) -> State:
    setup = state.setup or _new_setup(state)
    if is_afresh:
        advice = {key: own for key, own in setup.advice.items() if key[0] != state.request.query}
        setup = replace(setup, advice=advice, stopped=frozenset())
    others = {
        query: result for query, result in setup.results.items() if query != state.request.query
    }
    return replace(
        state,
        setup=replace(setup, results=others),
        answer=replace(state.answer, best_so_far=None),
        failures=Failures(),
    )


def made_ready(state: State) -> State:
    """For the pages that need no route."""
    return state if state.setup else replace(state, setup=_new_setup(state))


def _new_setup(state: State) -> Setup:
    problem = state.files.problem
    assert problem is not None
    if state.request.overrides.keys() & SETTINGS_OF_THE_BOUNDS:
        workings = Workings(replace(problem, settings=state.settings))
        return Setup(keeping(workings, problem.findings))
    return Setup(with_settings(problem, state.settings))


def work_stopped(state: State, jobs: Sequence[str]) -> State:
    if state.setup is None:
        return state
    return replace(state, setup=replace(state.setup, stopped=state.setup.stopped | set(jobs)))


def better_route_seen(state: State, best: BestSoFar) -> State:
    if best.query != state.request.query:
        return state
    return replace(state, answer=replace(state.answer, best_so_far=best))


def solved(state: State, result: Result) -> State:
    """The answer on show stays until there is advice."""
    assert state.setup is not None
    query = query_of(result)
    results = {**state.setup.results, query: result}
    return replace(state, setup=replace(state.setup, results=results))


def advised(state: State, best: Result, advice: Advice, is_final: bool = True) -> State:
    """A route that is best on average is shown at once, and again with its allowance."""
    assert state.setup is not None
    setup = state.setup
    old = state.answer
    if is_final:
        setup = replace(setup, advice={**setup.advice, (query_of(best), advice.goal): advice})
    news = old.news if old.best is best and old.advice and old.advice.goal == advice.goal else ""
    if old.compare_with_next and old.advice:
        news = change(old.advice, advice)
    return replace(state, setup=setup, answer=Answer(best, advice, setup.problem, news=news))


def other_queries_solved(state: State, answers: Sequence[tuple[Result, Advice | None]]) -> State:
    assert state.setup is not None
    finished = [(best, own) for best, own in answers if best.nodes or best.status == "unreachable"]
    results = {query_of(best): best for best, _ in finished}
    advice = {(query_of(best), own.goal): own for best, own in finished if own}
    setup = state.setup
    setup = replace(setup, results={**results, **setup.results}, advice={**advice, **setup.advice})
    return replace(state, setup=setup)


def answer_failed(state: State, error: Exception) -> State:
    trouble = explanation_of(error)
    if isinstance(error, CancelledError) and state.files.have_changed:
        trouble = "Reading was stopped. Press F5 to read the files."
    findings = error.findings if isinstance(error, InputError) else ()
    return replace(state, failures=Failures(trouble, findings))


def side_job_failed(state: State, what_is_missing: str, error: Exception) -> State:
    """The answer on show stands, so this is a warning beside it."""
    if isinstance(error, CancelledError):
        return state
    message = f"{what_is_missing} {explanation_of(error)}"
    warning = Finding.of("warning", Code.SOLVER_FAILED, message)
    if isinstance(error, InputError):
        warning = replace(error.findings[0], severity="warning", message=message)
    findings = (*state.failures.findings, warning)
    return replace(state, failures=replace(state.failures, findings=findings))
