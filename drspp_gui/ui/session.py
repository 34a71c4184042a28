"""Holds the window's state, and runs the jobs that lead from one state to the next."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Concatenate, ParamSpec

from PySide6.QtCore import QObject, QTimer, Signal

from drspp_gui.content.layout import Layout, lay_out
from drspp_gui.inputs import Hints, Project, Role, SavedQuery, signature
from drspp_gui.loading import Loaded, load_files
from drspp_gui.model.codes import DOUBTS_ABOUT_COLUMNS
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.memory import Memory
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Result
from drspp_gui.model.settings import Overrides
from drspp_gui.questions.on_time.question import outlook
from drspp_gui.ui import events
from drspp_gui.ui.jobs import Jobs
from drspp_gui.ui.state import BestSoFar, Setup, State
from drspp_gui.ui.watcher import Watcher

_SOLVING = ("solve", "outlook", "queries")
_RETRIES = 3
_MILLISECONDS_TO_RETRY = 500
_Details = ParamSpec("_Details")

ColumnChoices = Mapping[str, Mapping[str, Role]]  # by a table's `signature`


class Session(QObject):
    loaded_changed = Signal()
    changed = Signal()
    _route_seen = Signal(object)

    def __init__(self, parent: QObject, remembered_columns: Callable[[], ColumnChoices]) -> None:
        super().__init__(parent)
        self.state = State()
        self.jobs = Jobs(self)
        self._remembered_columns = remembered_columns
        self._memory = Memory()
        self._watcher = Watcher(self)
        self._watcher.changing.connect(self._files_changing)
        self._watcher.saved.connect(lambda: self.reload(_RETRIES))
        self._retries_left = 0
        self._retry = QTimer(self, singleShot=True, interval=_MILLISECONDS_TO_RETRY)
        self._retry.timeout.connect(lambda: self.reload(self._retries_left))
        self._route_seen.connect(self._show_best_so_far)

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
        """The query on show is kept too."""
        query = self.state.request.query
        files = self.state.files
        assert query and files.problem and files.loaded
        self.apply(events.query_kept, query)
        chosen = self._chosen_columns()
        tables = map(signature, files.loaded.grids)
        own_queries = self.state.queries[len(files.problem.queries) :]
        return Project(
            files.paths,
            {headers: chosen[headers] for headers in tables if headers in chosen},
            files.settings_for_reading | self.state.request.overrides,
            [SavedQuery.of(own, files.problem.network) for own in own_queries],
            self.state.queries.index(query),
        )

    def _chosen_columns(self) -> ColumnChoices:
        return {**self._remembered_columns(), **self.state.files.project.columns}

    def _stop_working(self) -> None:
        self._retry.stop()
        self.jobs.drop("load", *_SOLVING)

    def _files_changing(self) -> None:
        self._stop_working()
        self.apply(events.files_changed)

    def reload(self, retries: int = 0) -> None:
        files = self.state.files
        hints = Hints(remembered=self._chosen_columns(), memory=self._memory)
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
            self.apply(events.files_read, loaded, layout)
            self.solve()

    def ask(self, query: Query) -> None:
        self.apply(events.query_asked, query)
        self.solve(reuse=True)

    def configure(self, options: Options, overrides: Overrides) -> None:
        request = self.state.request
        if options != request.options or overrides != request.overrides:
            self.jobs.drop(*_SOLVING)
            self.apply(events.options_changed, options, overrides)

    def solve(self, reuse: bool = False) -> None:
        query = self.state.request.query
        if query is None or not self.state.can_solve:
            return
        known = self.state.results.get(query)
        started = events.solving_started(self.state)
        if reuse and known and known.status != "cancelled":
            self.jobs.drop("solve")
            self._show_result(started, known)
            return
        assert started.setup is not None
        search = partial(self._search, started.setup, query)
        self.jobs.drop("outlook")
        self.jobs.start("solve", "Solving", search, self._solved, self._fail)
        self._become(started)

    def _search(self, setup: Setup, query: Query, control: Control) -> Result:
        def seen(walk: Walk, worst_case: float, lower_bound: float) -> None:
            if not control.cancel.is_set():
                self._route_seen.emit(BestSoFar(query, walk, worst_case, lower_bound))

        return setup.router(control=replace(control, route_seen=seen)).solve(query)

    def _show_best_so_far(self, best: BestSoFar) -> None:
        if self.jobs.is_running("solve"):
            self.apply(events.better_route_seen, best)

    def _solved(self, result: Result) -> None:
        self._show_result(self.state, result)

    def _show_result(self, state: State, result: Result) -> None:
        state = events.solved(state, result)
        assert state.setup is not None
        self.jobs.drop("outlook")
        if result.status != "cancelled":
            self._work_out_the_allowance(state.setup, result)
            self._solve_the_others(state.setup, state.queries)
        self._become(state)

    def _work_out_the_allowance(self, setup: Setup, result: Result) -> None:
        self.jobs.start(
            "outlook",
            "Working out the allowance",
            lambda control: outlook(setup.router(control=control), result),
            lambda found: self.apply(events.outlook_found, found),
            lambda error: self.apply(events.side_job_failed, "There is no allowance.", error),
        )

    def _solve_the_others(self, setup: Setup, queries: Sequence[Query]) -> None:
        others = [query for query in queries if query not in setup.results]
        if others and not self.jobs.is_running("queries"):
            self.jobs.start(
                "queries",
                "Solving the other queries",
                lambda control: setup.router(control=control).solve_all(others),
                lambda results: self.apply(events.other_queries_solved, results),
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
