"""All that the window shows, as one value. Only the functions in `events.py` make a new one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from drspp_gui.content.headline import Outlook
from drspp_gui.content.layout import Layout
from drspp_gui.inputs import Project
from drspp_gui.loading import Loaded, planner_of
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, gravest_first
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result
from drspp_gui.model.settings import Overrides
from drspp_gui.model.window import Window
from drspp_gui.solvers.router import Router

ADJUSTABLE_SETTINGS = ("confidence", "bounds")  # these have a control, and need no new reading


@dataclass(frozen=True, eq=False)
class Files:
    paths: tuple[Path, ...] = ()
    project: Project = field(default_factory=Project)
    project_path: Path | None = None
    loaded: Loaded | None = None
    problem: Problem | None = None  # the last one that was read without errors
    layout: Layout | None = None
    have_changed: bool = False  # since they were last read

    @property
    def settings_for_reading(self) -> dict[str, object]:
        settings = self.project.settings.items()
        return {name: value for name, value in settings if name not in ADJUSTABLE_SETTINGS}


@dataclass(frozen=True, eq=False)
class Request:
    """What the user is asking."""

    query: Query | None = None
    kept: tuple[Query, ...] = ()  # the user's own queries, besides those in the files
    options: Options = field(default_factory=Options)
    overrides: Overrides = field(default_factory=Overrides)
    typing: frozenset[str] = frozenset()  # the boxes whose text is not applied yet


@dataclass(frozen=True, eq=False)
class Setup:
    """The data and options that results are worked out from, and the results so far."""

    problem: Problem
    options: Options
    results: Mapping[Query, Result] = field(default_factory=dict)

    def router(self, when: Window | None = None, control: Control | None = None) -> Router:
        return Router(planner_of(self.problem), self.options, control, when)


class BestSoFar(NamedTuple):
    """The best route of a search that goes on."""

    query: Query
    walk: Walk
    worst_case: float
    lower_bound: float


@dataclass(frozen=True, eq=False)
class Answer:
    """It stays on show while the next one is worked out."""

    result: Result | None = None
    problem: Problem | None = None  # that the result is of
    outlook: Outlook | None = None
    best_so_far: BestSoFar | None = None
    news: str = ""  # how it differs from the answer before the last edit
    compare_with_next: bool = False


@dataclass(frozen=True)
class Failures:
    trouble: str = ""  # why there is no answer
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, eq=False)
class State:
    files: Files = field(default_factory=Files)
    request: Request = field(default_factory=Request)
    setup: Setup | None = None  # None until the present data and options are first solved
    answer: Answer = field(default_factory=Answer)
    failures: Failures = field(default_factory=Failures)

    @property
    def can_solve(self) -> bool:
        loaded = self.files.loaded
        return loaded is not None and loaded.problem is not None and not self.files.have_changed

    @property
    def results(self) -> Mapping[Query, Result]:
        """Those that hold for the files and options as they now stand."""
        return self.setup.results if self.setup and self.can_solve else {}

    @property
    def is_fresh(self) -> bool:
        """Whether the result on show answers the question as it now stands."""
        if self.request.typing or self.request.query is None or self.answer.result is None:
            return False
        return self.results.get(self.request.query) is self.answer.result

    @property
    def findings(self) -> tuple[Finding, ...]:
        of_files = self.files.loaded.findings if self.files.loaded else ()
        of_result = self.answer.result.findings if self.answer.result and self.is_fresh else ()
        of_outlook = self.answer.outlook.findings if self.answer.outlook and self.is_fresh else ()
        return gravest_first([*of_files, *self.failures.findings, *of_result, *of_outlook])

    @property
    def queries(self) -> list[Query]:
        listed = self.files.problem.queries if self.files.problem else ()
        return [*listed, *(query for query in self.request.kept if query not in listed)]

    @property
    def is_blank(self) -> bool:
        """Whether the files are a template that is still to be filled in."""
        kinds = [(finding.sheet, finding.code) for finding in self.findings]
        return kinds == [("Arcs", Code.NO_ARCS)]
