"""All that the window shows, as one value. Only the functions in `events.py` make a new one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from drspp_gui.content.advice import Advice
from drspp_gui.content.layout import Layout
from drspp_gui.content.ranking import by_effect
from drspp_gui.histories.selection import Selection
from drspp_gui.inputs import Project, SavedQuery
from drspp_gui.loading import Loaded, LoadedProblem, workings_of
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.goal import Goal
from drspp_gui.model.job_list import JobSheet
from drspp_gui.model.network import Walk
from drspp_gui.model.options import SEARCH_SETTINGS, Options
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result
from drspp_gui.model.settings import Overrides, Settings
from drspp_gui.planning.planner import Planner
from drspp_gui.ui.kinds import Kind

SETTINGS_OF_THE_BOUNDS = ("confidence", "bounds")
# These have a control, and need no new reading.
ADJUSTABLE_SETTINGS = (*SETTINGS_OF_THE_BOUNDS, *SEARCH_SETTINGS, "dependence")


@dataclass(frozen=True, eq=False)
class Files:
    paths: tuple[Path, ...] = ()
    project: Project = field(default_factory=Project)
    project_path: Path | None = None
    loaded: Loaded | None = None
    problem: LoadedProblem | None = None  # the last one that was read without errors
    layout: Layout | None = None
    have_changed: bool = False  # since they were last read
    notices: tuple[Finding, ...] = ()  # the window's own, about how they were read
    as_saved: Project | None = None  # or as it was when the files were opened

    @property
    def settings_for_reading(self) -> dict[str, object]:
        settings = self.project.settings.items()
        return {name: value for name, value in settings if name not in ADJUSTABLE_SETTINGS}


@dataclass(frozen=True, eq=False)
class Request:
    """What the user is asking."""

    query: Query | None = None
    kept: tuple[Query, ...] = ()  # the user's own queries, besides those in the files
    goal: Goal = field(default_factory=Goal)
    overrides: Overrides = field(default_factory=Overrides)
    typing: frozenset[str] = frozenset()  # the boxes whose text is not applied yet


@dataclass(frozen=True, eq=False)
class Setup:
    """The data and settings that results are worked out from, and the results so far."""

    problem: LoadedProblem
    results: Mapping[Query, Result] = field(default_factory=dict)  # the best on average
    advice: Mapping[tuple[Query, Goal], Advice] = field(default_factory=dict)
    stopped: frozenset[str] = frozenset()  # the jobs that the user cancelled, by their names

    @property
    def options(self) -> Options:
        return Options.of(self.problem.settings)

    def planner(self, query: Query | None = None, control: Control | None = None) -> Planner:
        """For the query's rows."""
        selection = Selection.of(query) if query else None
        return Planner(workings_of(self.problem), self.options, control, selection)


class BestSoFar(NamedTuple):
    """The best route of a search that goes on."""

    query: Query
    walk: Walk
    worst_case: float
    lower_bound: float


@dataclass(frozen=True, eq=False)
class Answer:
    """It stays on show while the next one is worked out."""

    best: Result | None = None  # on average
    advice: Advice | None = None
    problem: Problem | None = None  # that they are of
    best_so_far: BestSoFar | None = None
    news: str = ""  # how it differs from the answer before the last edit
    compare_with_next: bool = False

    @property
    def result(self) -> Result | None:
        """The recommended route."""
        return self.advice.result if self.advice else None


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
    def kind(self) -> Kind:
        return Kind.of(self.files.problem)

    @property
    def job_sheet(self) -> JobSheet | None:
        """The list that was added, or else the first among the files."""
        in_the_files = self.files.problem.job_sheets if self.files.problem else ()
        return self.files.project.jobs or next(iter(in_the_files), None)

    @property
    def settings(self) -> Settings:
        """Those of the files, with what was chosen in the window."""
        of_files = self.files.problem.settings if self.files.problem else Settings()
        return replace(of_files, **self.request.overrides)

    @property
    def results(self) -> Mapping[Query, Result]:
        """Those that hold for the files and options as they now stand."""
        return self.setup.results if self.setup and self.can_solve else {}

    @property
    def is_fresh(self) -> bool:
        """Whether the result on show answers the question as it now stands."""
        if self.request.typing or self.request.query is None or self.answer.advice is None:
            return False
        if self.setup is None or self.answer.problem is not self.setup.problem:
            return False
        is_for_this_goal = self.answer.advice.goal == self.request.goal
        return is_for_this_goal and self.results.get(self.request.query) is self.answer.best

    @property
    def findings(self) -> tuple[Finding, ...]:
        """With those of the route."""
        of_answer = self.answer.advice.findings if self.answer.advice and self.is_fresh else ()
        return self._findings_with(self.failures.findings, of_answer)

    def findings_beside(self, of_a_page: Collection[Finding]) -> tuple[Finding, ...]:
        return self._findings_with((), of_a_page)

    def _findings_with(
        self, failures: Collection[Finding], of_answer: Collection[Finding]
    ) -> tuple[Finding, ...]:
        of_files = self.files.loaded.findings if self.files.loaded else ()
        return tuple(by_effect([*of_files, *self.files.notices, *failures], of_answer))

    @property
    def queries(self) -> list[Query]:
        listed = self.files.problem.queries if self.files.problem else ()
        return [*listed, *(query for query in self.request.kept if query not in listed)]

    def as_listed(self, query: Query) -> Query:
        """With the name that it has in the list, if it is there."""
        unnamed = replace(query, name="")
        return next((each for each in self.queries if replace(each, name="") == unnamed), unnamed)

    @property
    def is_blank(self) -> bool:
        """Whether the files are a template that is still to be filled in."""
        kinds = [(finding.sheet, finding.code) for finding in self.findings]
        return kinds == [("Arcs", Code.NO_ARCS)]

    @property
    def document(self) -> Project | None:
        """What a project file would hold. The query on show is kept too."""
        files = self.files
        request = self.request
        if files.problem is None or request.query is None:
            return None
        queries = self.queries if request.query in self.queries else [*self.queries, request.query]
        own = queries[len(files.problem.queries) :]
        # A deadline is a bare number, and the unit may have been fitted to the trips.
        is_in_days = request.goal.deadline is not None and files.problem.settings.unit == "days"
        unit: dict[str, object] = {"unit": "days"} if is_in_days else {}
        shown = SavedQuery.of(request.query, files.problem.network)
        rows = {"when": shown.when, "where": shown.where}
        return Project(
            files.paths,
            files.project.columns,
            unit | files.settings_for_reading | request.overrides,
            [SavedQuery.of(query, files.problem.network) for query in own],
            queries.index(request.query),
            request.goal,
            {key: text for key, text in rows.items() if text},
            files.project.jobs,
            files.project.uses,
        )

    @property
    def is_unsaved(self) -> bool:
        """Without a project, only kept queries and chosen settings are worth asking about."""
        if self.files.project_path is None:
            return bool(self.request.kept or self.files.settings_for_reading)
        now = self.document
        saved = self.files.as_saved
        return (
            now is not None
            and saved is not None
            and replace(now, shown=saved.shown, rows=saved.rows) != saved
        )
