"""The open files, the question being asked, and its answer. The widgets only show this."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from drspp_gui.content.layout import Layout, lay_out
from drspp_gui.content.sentences import change
from drspp_gui.loading import Loaded, keeping, load_files, planner_of
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.finding import Finding, InputError, gravest_first
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result, query_of
from drspp_gui.model.settings import Overrides
from drspp_gui.model.window import Window
from drspp_gui.solvers.planner import Planner
from drspp_gui.solvers.router import Router
from drspp_gui.ui.carry_over import carried_query, first_query
from drspp_gui.ui.jobs import Jobs, explanation_of
from drspp_gui.ui.watcher import Watcher
from drspp_gui.workbook.collect import Hints
from drspp_gui.workbook.sheets.settings import checked_settings

_RETRIES, _MILLISECONDS_TO_RETRY = 3, 500


@dataclass(frozen=True, eq=False)
class Setup:
    """The data and options that results are worked out from, and the results so far."""

    problem: Problem
    options: Options
    results: dict[Query, Result] = field(default_factory=dict)

    def router(self, when: Window | None = None, control: Control | None = None) -> Router:
        return Router(planner_of(self.problem), self.options, control, when)


class Session(QObject):
    loaded_changed = Signal()
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs, self._watcher = Jobs(self), Watcher(self)
        self._watcher.changing.connect(self._files_changing)
        self._watcher.saved.connect(lambda: self.reload(_RETRIES))
        self._retries_left = 0
        self._retry = QTimer(self, singleShot=True, interval=_MILLISECONDS_TO_RETRY)
        self._retry.timeout.connect(lambda: self.reload(self._retries_left))
        self.options, self.hints = Options(), Hints()
        self._reset(())

    def _reset(self, files: Sequence[Path]) -> None:
        self.files = list(files)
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
        if not (self.can_solve and self.setup and self.query and self.result):
            return False
        return self.setup.results.get(self.query) is self.result

    @property
    def findings(self) -> tuple[Finding, ...]:
        of_result = self.result.findings if self.result and self.is_fresh else ()
        of_files = self.loaded.findings if self.loaded else ()
        return gravest_first([*of_files, *self._solve_findings, *of_result])

    def open(self, files: Sequence[Path]) -> None:
        self.jobs.drop("load", "solve", "queries")
        self._retry.stop()
        self._reset(files)
        self._watcher.watch(files)
        self.loaded_changed.emit()
        self.reload()

    def add(self, files: Sequence[Path]) -> None:
        self.files = list(dict.fromkeys([*self.files, *files]))
        self.reload()

    def close(self) -> None:
        self.open(())

    def _files_changing(self) -> None:
        self._files_differ = True
        self._retry.stop()
        self.jobs.drop("load", "solve", "queries")
        self.changed.emit()

    def reload(self, retries: int = 0) -> None:
        files, self.trouble = list(self.files), ""
        self._watcher.watch(files)
        self._files_changing()

        def read(control: Control) -> tuple[Loaded, Layout | None]:
            loaded = load_files(files, {}, control, self.hints)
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
            self._announce_change = same_query is not None
            self.problem, self.layout, self.setup = new, layout, None
            self.query = same_query or first_query(new)
        self.loaded_changed.emit()
        self.solve()

    def ask(self, query: Query) -> None:
        self.query, self._announce_change = query, False
        self.solve(reuse=True)

    def configure(self, options: Options, overrides: Overrides) -> None:
        if (options, overrides) != (self.options, self.overrides):
            self.options, self.overrides, self.setup = options, overrides, None
            self._announce_change = self.result is not None and query_of(self.result) == self.query
            self.jobs.drop("solve", "queries")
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
            self.jobs.start(
                "solve",
                "Solving",
                lambda control: setup.router(control=control).solve(query),
                lambda result: self._solved(setup, result),
                self._fail,
            )
        self.changed.emit()

    def _solved(self, setup: Setup, result: Result) -> None:
        before = self.result if self._announce_change else None
        self.news, self._announce_change = change(before, result) if before else "", False
        setup.results[query_of(result)] = self.result = result
        self.result_problem = setup.problem
        if result.status != "cancelled" and not self.jobs.is_running("queries"):
            self._solve_the_other_queries(setup)
        self.changed.emit()

    def _solve_the_other_queries(self, setup: Setup) -> None:
        others = [query for query in setup.problem.queries if query not in setup.results]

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
            self.trouble = "Reading was stopped. Press Reload to read the files."
        self.changed.emit()
