"""Holds the window's state, and runs the jobs that lead from one state to the next."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

from PySide6.QtCore import QObject, QTimer, Signal

from drspp_gui.content.advice import Advice, change
from drspp_gui.content.layout import Layout, lay_out
from drspp_gui.inputs import Hints, Project, Role, Use, signature
from drspp_gui.loading import Loaded, load_files
from drspp_gui.model.codes import DOUBTS_ABOUT_COLUMNS
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.goal import Goal
from drspp_gui.model.memory import Memory
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Result, query_of
from drspp_gui.model.settings import Overrides
from drspp_gui.questions.advice import advise
from drspp_gui.ui import events
from drspp_gui.ui.column_memory import ColumnMemory
from drspp_gui.ui.jobs import Jobs
from drspp_gui.ui.state import BestSoFar, Setup, State
from drspp_gui.ui.watcher import Watcher

_SOLVING = ("solve", "advice", "queries")
_RETRIES = 3
_MILLISECONDS_TO_RETRY = 500
_Details = ParamSpec("_Details")


class Session(QObject):
    loaded_changed = Signal()
    changed = Signal()
    _route_seen = Signal(object)

    def __init__(self, parent: QObject, columns: ColumnMemory) -> None:
        super().__init__(parent)
        self.state = State()
        self.jobs = Jobs(self)
        self._columns = columns
        self._memory = Memory()
        self._watcher = Watcher(self)
        self._watcher.changing.connect(self._files_changing)
        self._watcher.saved.connect(lambda: self.reload(_RETRIES))
        self._retries_left = 0
        self._wants_a_route = True
        self._retry = QTimer(self, singleShot=True, interval=_MILLISECONDS_TO_RETRY)
        self._retry.timeout.connect(lambda: self.reload(self._retries_left))
        self._route_seen.connect(self._show_best_so_far)

    @property
    def is_working(self) -> bool:
        """On the files, or on the route."""
        return any(map(self.jobs.is_running, ("load", "solve", "advice")))

    def apply(
        self,
        event: Callable[Concatenate[State, _Details], State],
        *details: _Details.args,
        **named: _Details.kwargs,
    ) -> None:
        self._become(event(self.state, *details, **named))

    def _become(self, state: State) -> None:
        before = self.state
        self.state = state
        if state.files.loaded is not before.files.loaded:
            self.loaded_changed.emit()
        if state is not before:
            self.changed.emit()

    def open(self, paths: Sequence[Path]) -> None:
        self._stop_working()
        self.apply(events.files_opened, paths)
        self.reload()

    def open_project(self, project: Project, path: Path) -> None:
        self._stop_working()
        self.apply(events.project_opened, project, path)
        self.reload()

    def use_files(self, paths: Sequence[Path]) -> None:
        if paths:
            self.apply(events.files_chosen, paths)
            self.reload()
        else:
            self.close()

    def close(self) -> None:
        self._memory = Memory()
        self.open(())

    def as_project(self) -> Project:
        """The query on show, and the columns that were remembered, become the project's own."""
        files = self.state.files
        assert self.state.request.query and files.loaded
        self.apply(events.query_kept, self.state.request.query)
        remembered = self._columns.choices_for(files.paths)
        for headers in set(map(signature, files.loaded.grids)) & remembered.keys():
            if headers not in files.project.columns:
                self.apply(events.columns_chosen, headers, remembered[headers])
        assert self.state.document is not None
        return self.state.document

    def choose_columns(self, headers: str, roles: Mapping[str, Role] | None) -> None:
        """None forgets the choice."""
        self._columns.remember(headers, roles, self.state.files.paths)
        self.apply(events.columns_chosen, headers, roles)
        self.reload()

    def choose_settings(self, **chosen: object) -> None:
        """A blank goes back to what the files say."""
        self.apply(events.settings_chosen, chosen)
        self.reload()

    def exclude(self, text: str, **further: object) -> None:
        """Beside what is excluded already."""
        both = "; ".join(filter(None, [self.state.settings.exclude, text]))
        self.choose_settings(exclude=both, **further)

    def choose_use(self, table: str, use: Use) -> None:
        self.apply(events.use_chosen, table, use)
        self.reload()

    def want_a_route(self, is_wanted: bool) -> None:
        """None is searched for while the open page has no use for it."""
        if is_wanted != self._wants_a_route:
            self._wants_a_route = is_wanted
            if not is_wanted:
                self.jobs.drop(*_SOLVING)
            if not self.state.is_fresh or (is_wanted and self._lacks_advice):
                self.solve(reuse=True)

    @property
    def _lacks_advice(self) -> bool:
        """Whether the allowance, or another query, is still to be worked out."""
        setup = self.state.setup
        request = self.state.request
        has_own = setup is not None and (request.query, request.goal) in setup.advice
        return not (has_own and self.state.results.keys() >= set(self.state.queries))

    def choose_goal(self, **changes: Any) -> None:
        goal = replace(self.state.request.goal, **changes)
        if goal != self.state.request.goal:
            self.jobs.drop("queries")
            self.apply(events.goal_chosen, goal)
            self.solve(reuse=True)

    def cancel(self) -> None:
        self.apply(events.work_stopped, self.jobs.running)
        self.jobs.cancel_all()

    def _stop_working(self) -> None:
        self._retry.stop()
        self.jobs.drop("load", *_SOLVING)

    def _files_changing(self) -> None:
        self._stop_working()
        self.apply(events.files_changed)

    def reload(self, retries: int = 0) -> None:
        files = self.state.files
        chosen = {**self._columns.choices_for(files.paths), **files.project.columns}
        may_fit = not files.project.has_deadline
        hints = Hints(
            remembered=chosen,
            may_fit_the_unit=may_fit,
            uses=files.project.uses,
            memory=self._memory,
        )
        self._stop_working()
        self._watcher.watch(files.paths)

        def read(control: Control) -> tuple[Loaded, Layout | None]:
            loaded = load_files(files.paths, files.settings_for_reading, control, hints)
            control.step("Laying out the map")
            problem = loaded.problem
            if problem is None:
                return loaded, None
            _ = problem.network.landmarks  # the boxes need them, and would hold up the window
            return loaded, lay_out(problem.network, problem.arc_samples)

        if files.paths:
            self.jobs.start("load", "Reading", read, partial(self._read, retries), self._fail)
        self.apply(events.reading_started)

    def _read(self, retries: int, reading: tuple[Loaded, Layout | None]) -> None:
        loaded, layout = reading
        if retries and any(map(_may_pass_in_a_moment, loaded.findings)):
            self._retries_left = retries - 1
            self._retry.start()
        else:
            files = self.state.files
            grids = [grid for grid in loaded.grids if signature(grid) not in files.project.columns]
            self.apply(events.files_read, loaded, layout, self._columns.notices(grids, files.paths))
            if not self.jobs.is_running("solve"):  # the first page may have asked for it
                self.solve()

    def ask(self, query: Query) -> None:
        self.apply(events.query_asked, query)
        self.solve(reuse=True)

    def edit(self, **changes: Any) -> None:
        """Ask the query on show with these changes. If one in the list is the same, that one."""
        query = self.state.request.query
        if query:
            edited = replace(query, name="", remarks=(), **changes)
            self.ask(self.state.as_listed(edited.arriving_by(edited.arrive_by)))

    def adjust(self, overrides: Overrides) -> None:
        if overrides != self.state.request.overrides:
            self.jobs.drop(*_SOLVING)
            self.apply(events.settings_adjusted, overrides)

    def solve(self, reuse: bool = False) -> None:
        query = self.state.request.query
        if query is None or not self.state.can_solve:
            return
        if not self._wants_a_route:
            self.apply(events.made_ready)
            return
        known = self.state.results.get(query)
        if reuse and known and known.status != "cancelled":
            self.jobs.drop("solve")
            self._show_result(events.solving_started(self.state, is_afresh=False), known)
            return
        started = events.solving_started(self.state)
        assert started.setup is not None
        search = partial(self._search, started.setup, query)
        self.jobs.drop("advice")
        self.jobs.start("solve", "Solving", search, self._solved, self._fail)
        self._become(started)

    def _search(self, setup: Setup, query: Query, control: Control) -> Result:
        def seen(walk: Walk, worst_case: float, lower_bound: float) -> None:
            if not control.cancel.is_set():
                self._route_seen.emit(BestSoFar(query, walk, worst_case, lower_bound))

        return setup.planner(control=replace(control, route_seen=seen)).solve(query)

    def _show_best_so_far(self, best: BestSoFar) -> None:
        if self.jobs.is_running("solve"):
            self.apply(events.better_route_seen, best)

    def _solved(self, result: Result) -> None:
        self._show_result(self.state, result)

    def _show_result(self, state: State, result: Result) -> None:
        state = events.solved(state, result)
        setup = state.setup
        goal = state.request.goal
        assert setup is not None
        self.jobs.drop("advice")
        known = setup.advice.get((query_of(result), goal))
        is_settled = known is not None or result.status == "cancelled" or not result.legs
        if is_settled or not goal.is_to_be_on_time:
            state = events.advised(state, result, known or Advice(result, goal), known is not None)
        if not is_settled:
            self._work_out_the_advice(setup, result, goal)
        if result.status != "cancelled":
            self._solve_the_others(setup, [q for q in state.queries if q != query_of(result)], goal)
        self._become(state)

    def _work_out_the_advice(self, setup: Setup, result: Result, goal: Goal) -> None:
        def failed(error: Exception) -> None:
            self.apply(events.advised, result, Advice(result, goal), False)
            self.apply(events.side_job_failed, "There is no allowance.", error)

        base = self.state.as_listed(query_of(result).in_the_base)
        is_a_what_if = query_of(result).in_the_base != query_of(result)

        def work_out(control: Control) -> Advice:
            planner = setup.planner(control=control)
            advice = advise(planner, result, goal)
            if not is_a_what_if:
                return advice
            before = setup.advice.get((base, goal))
            quietly = setup.planner(control=control.quiet())
            before = before or advise(quietly, setup.results.get(base) or quietly.solve(base), goal)
            return replace(advice, against_the_base=change(before, advice) or "no difference")

        self.jobs.start(
            "advice",
            "Working out the allowance",
            work_out,
            lambda advice: self.apply(events.advised, result, advice),
            failed,
        )

    def _solve_the_others(self, setup: Setup, queries: Sequence[Query], goal: Goal) -> None:
        """The list of queries shows the figure that each was chosen by."""
        if goal.is_to_be_on_time:
            others = [query for query in queries if (query, goal) not in setup.advice]
        else:
            others = [query for query in queries if query not in setup.results]

        def solve(control: Control) -> list[tuple[Result, Advice | None]]:
            planner = setup.planner(control=control)
            return [
                (best, advise(planner, best, goal) if goal.is_to_be_on_time else None)
                for best in planner.solve_all(others)
            ]

        if others and not self.jobs.is_running("queries"):
            self.jobs.start(
                "queries",
                "Solving the other queries",
                solve,
                lambda answers: self.apply(events.other_queries_solved, answers),
                lambda error: self.apply(
                    events.side_job_failed, "The other queries are not solved.", error
                ),
            )

    def _fail(self, error: Exception) -> None:
        self.apply(events.answer_failed, error)


def _may_pass_in_a_moment(finding: Finding) -> bool:
    """A file that is still being written, or is still locked, cannot be read at all."""
    is_about_a_whole_file = finding.severity == "error" and not finding.sheet
    return is_about_a_whole_file and finding.code not in DOUBTS_ABOUT_COLUMNS
