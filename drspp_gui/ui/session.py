"""The open files, the question being asked, and its answer. The widgets only show this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from drspp_gui.content.headline import Outlook
from drspp_gui.content.layout import Layout, lay_out
from drspp_gui.content.sentences import change
from drspp_gui.loading import Loaded, keeping, load_files, planner_of
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.finding import Finding, InputError, gravest_first
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result, query_of
from drspp_gui.model.settings import Overrides
from drspp_gui.model.window import Window
from drspp_gui.questions.on_time.question import outlook
from drspp_gui.solvers.planner import Planner
from drspp_gui.solvers.router import Router
from drspp_gui.ui.carry_over import carried_query, first_query
from drspp_gui.ui.jobs import Jobs, explanation_of
from drspp_gui.ui.watcher import Watcher
from drspp_gui.workbook.collect import Hints, signature
from drspp_gui.workbook.grid import Role
from drspp_gui.workbook.project import Project, SavedQuery
from drspp_gui.workbook.reader import NO_ARCS
from drspp_gui.workbook.sheets.settings import checked_settings

_SOLVING, _ADJUSTED = ("solve", "outlook", "queries"), ("confidence", "bounds")
_RETRIES, _MILLISECONDS_TO_RETRY = 3, 500


@dataclass(frozen=True, eq=False)
class Setup:
    """The data and options that results are worked out from, and the results so far."""

    problem: Problem
    options: Options
    results: dict[Query, Result] = field(default_factory=dict)

    def router(self, when: Window | None = None, control: Control | None = None) -> Router:
        return Router(planner_of(self.problem), self.options, control, when)


class Glimpse(NamedTuple):
    """The best route so far, of a search that goes on."""

    query: Query
    walk: Walk
    worst_case: float
    lower_bound: float


class Session(QObject):
    loaded_changed = Signal()
    changed = Signal()
    _glimpsed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs, self._watcher = Jobs(self), Watcher(self)
        self._watcher.changing.connect(self._files_changing)
        self._watcher.saved.connect(lambda: self.reload(_RETRIES))
        self._retries_left = 0
        self._retry = QTimer(self, singleShot=True, interval=_MILLISECONDS_TO_RETRY)
        self._retry.timeout.connect(lambda: self.reload(self._retries_left))
        self._glimpsed.connect(self._note_glimpse)
        self.options, self.hints = Options(), Hints()
        self._reset(())

    def _reset(self, files: Sequence[Path]) -> None:
        self.files, self.project = list(files), Project()
        self.project_path: Path | None = None
        self.kept: list[Query] = []  # the user's own queries, besides those in the files
        self.outlook: Outlook | None = None
        self.glimpse: Glimpse | None = None
        self.typing: set[str] = set()  # the boxes whose text is not applied yet
        self.loaded: Loaded | None = None
        self.problem: Problem | None = None  # the last one read without errors
        self.layout: Layout | None = None
        self.query: Query | None = None
        self.overrides: Overrides = {}
        self.setup: Setup | None = None
        self.result: Result | None = None
        self.result_problem: Problem | None = None
        self.news = self.trouble = ""
        self._solve_findings: Sequence[Finding] = ()
        self._files_differ = self._announce_change = False

    @property
    def can_solve(self) -> bool:
        return (
            self.loaded is not None and self.loaded.problem is not None and not self._files_differ
        )

    @property
    def is_fresh(self) -> bool:
        """Whether the result shown answers the question as it now stands."""
        if self.typing or not (self.can_solve and self.setup and self.query and self.result):
            return False
        return self.setup.results.get(self.query) is self.result

    @property
    def findings(self) -> tuple[Finding, ...]:
        of_result = self.result.findings if self.result and self.is_fresh else ()
        of_files = self.loaded.findings if self.loaded else ()
        return gravest_first([*of_files, *self._solve_findings, *of_result])

    @property
    def queries(self) -> list[Query]:
        listed = self.problem.queries if self.problem else ()
        return [*listed, *(query for query in self.kept if query not in listed)]

    @property
    def is_blank(self) -> bool:
        """Whether the files are a template that is still to be filled in."""
        return [(f.sheet, f.message.startswith(NO_ARCS)) for f in self.findings] == [("Arcs", True)]

    def open(self, files: Sequence[Path], project: Project | None = None) -> None:
        self.jobs.drop("load", *_SOLVING)
        self._retry.stop()
        self._reset(project.files if project else files)
        if project:
            self.project, self.project_path = project, files[0]
            self.overrides = checked_settings(
                {k: v for k, v in project.settings.items() if k in _ADJUSTED}
            )
        self._watcher.watch(self.files)
        self.loaded_changed.emit()
        self.reload()

    def use_files(self, files: Sequence[Path]) -> None:
        self.files = list(dict.fromkeys(files))
        self.reload() if files else self.close()

    def as_project(self) -> Project:
        """The query on show is kept too."""
        assert self.problem and self.query
        self.keep(self.query, True)
        known = self._chosen_columns
        used = map(signature, self.loaded.grids if self.loaded else ())
        return Project(
            self.files,
            {headers: known[headers] for headers in used if headers in known},
            self._settings_for_reading | self.overrides,
            [
                SavedQuery.of(query, self.problem.network)
                for query in self.queries[len(self.problem.queries) :]
            ],
            self.queries.index(self.query),
        )

    @property
    def _settings_for_reading(self) -> dict[str, object]:
        return {k: v for k, v in self.project.settings.items() if k not in _ADJUSTED}

    @property
    def _chosen_columns(self) -> dict[str, Mapping[str, Role]]:
        return {**self.hints.remembered, **self.project.columns}

    def keep(self, query: Query, is_kept: bool) -> None:
        if is_kept != (query in self.queries):
            self.kept = [other for other in self.kept if other != query] + [query] * is_kept
            self.changed.emit()

    def note_typing(self, box: str, differs: bool) -> None:
        if differs != (box in self.typing):
            self.typing ^= {box}
            self.changed.emit()

    def close(self) -> None:
        self.open(())

    def _files_changing(self) -> None:
        self._files_differ = True
        self._retry.stop()
        self.jobs.drop("load", *_SOLVING)
        self.changed.emit()

    def reload(self, retries: int = 0) -> None:
        files, self.trouble = list(self.files), ""
        self._watcher.watch(files)
        self._files_changing()

        settings = self._settings_for_reading
        hints = replace(self.hints, remembered=self._chosen_columns)

        def read(control: Control) -> tuple[Loaded, Layout | None]:
            loaded = load_files(files, settings, control, hints)
            control.step("Laying out the map")
            return loaded, lay_out(loaded.problem.network) if loaded.problem else None

        if files:
            self.jobs.start("load", "Reading", read, partial(self._read, retries), self._fail)
        self.changed.emit()

    def _read(self, retries: int, answer: tuple[Loaded, Layout | None]) -> None:
        loaded, layout = answer
        # A file that is still being written, or still locked, is unreadable for a moment.
        if retries and any(
            f.severity == "error" and not f.sheet and "--column" not in f.message
            for f in loaded.findings
        ):
            self._retries_left = retries - 1
            self._retry.start()
            return
        self.loaded, self._files_differ, self._solve_findings = loaded, False, ()
        if new := loaded.problem:
            old, same_query = self.problem, None
            if old and self.query:
                same_query = carried_query(self.query, old, new)
                edited = {k for k, v in vars(new.settings).items() if v != getattr(old.settings, k)}
                self.overrides = checked_settings(
                    {k: v for k, v in self.overrides.items() if k not in edited}
                )
                self.kept = list(filter(None, (carried_query(q, old, new) for q in self.kept)))
            else:
                self.kept, troubles = self.project.queries_on(new.network)
                self.loaded = replace(loaded, findings=gravest_first([*loaded.findings, *troubles]))
            self._announce_change = same_query is not None
            self.problem, self.layout, self.setup = new, layout, None
            self.query = same_query or next(
                iter(self.queries[self.project.shown :]), first_query(new)
            )
        self.loaded_changed.emit()
        self.solve()

    def ask(self, query: Query) -> None:
        self.query, self._announce_change = query, False
        self.solve(reuse=True)

    def configure(self, options: Options, overrides: Overrides) -> None:
        if (options, overrides) != (self.options, self.overrides):
            self.options, self.overrides, self.setup = options, overrides, None
            self._announce_change = self.result is not None and query_of(self.result) == self.query
            self.jobs.drop(*_SOLVING)
            self.changed.emit()

    def solve(self, reuse: bool = False) -> None:
        if self.can_solve and self.problem and (query := self.query):
            self.trouble, self._solve_findings, problem = "", (), self.problem
            if self.setup is None:
                if self.overrides:
                    changed = replace(problem, settings=replace(problem.settings, **self.overrides))
                    problem = keeping(Planner(changed), problem.findings)
                self.setup = Setup(problem, self.options)
            setup, known = self.setup, self.setup.results.pop(query, None)
            if reuse and known and known.status != "cancelled":
                self.jobs.drop("solve")
                self._solved(setup, known)
                return

            def solve(control: Control) -> Result:
                def seen(walk: Walk, worst_case: float, bound: float) -> None:
                    if not control.cancel.is_set():
                        self._glimpsed.emit(Glimpse(query, walk, worst_case, bound))

                return setup.router(control=replace(control, route_seen=seen)).solve(query)

            self.glimpse = None
            self.jobs.start("solve", "Solving", solve, partial(self._solved, setup), self._fail)
        self.changed.emit()

    def _solved(self, setup: Setup, result: Result) -> None:
        before = self.result if self._announce_change else None
        self.news, self._announce_change = change(before, result) if before else "", False
        setup.results[query_of(result)] = self.result = result
        self.result_problem, self.outlook, self.glimpse = setup.problem, None, None
        self._look_out(setup, result)
        if result.status != "cancelled" and not self.jobs.is_running("queries"):
            self._solve_the_other_queries(setup)
        self.changed.emit()

    def _note_glimpse(self, glimpse: Glimpse) -> None:
        if self.jobs.is_running("solve") and glimpse.query == self.query:
            self.glimpse = glimpse
            self.changed.emit()

    def _look_out(self, setup: Setup, result: Result) -> None:
        def work_out(control: Control) -> Outlook | None:
            return outlook(setup.router(control=control), result)

        def keep(found: Outlook | None) -> None:
            self.outlook = found
            self.changed.emit()

        self.jobs.drop("outlook")
        if result.status != "cancelled":
            self.jobs.start(
                "outlook", "Working out the allowance", work_out, keep, lambda error: None
            )

    def _solve_the_other_queries(self, setup: Setup) -> None:
        others = [query for query in self.queries if query not in setup.results]

        def solve(control: Control) -> list[Result]:
            return setup.router(control=control).solve_all(others)

        def keep(results: list[Result]) -> None:
            for result in results:
                if result.nodes or result.status == "unreachable":
                    setup.results.setdefault(query_of(result), result)
            self.changed.emit()

        if others:
            self.jobs.start("queries", "Solving the other queries", solve, keep, lambda error: None)

    def _fail(self, error: Exception) -> None:
        self._solve_findings = error.findings if isinstance(error, InputError) else ()
        self.trouble = explanation_of(error)
        if isinstance(error, CancelledError) and self._files_differ:
            self.trouble = "Reading was stopped. Press F5 to read the files."
        self.changed.emit()
