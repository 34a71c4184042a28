"""Save reports and collection workbooks in the background."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from drspp_gui import assets
from drspp_gui.content.advice import Advice
from drspp_gui.content.parts import Section
from drspp_gui.content.report import usual_title
from drspp_gui.inputs import SUFFIX, project_bytes
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.finding import InputError
from drspp_gui.model.problem import Query
from drspp_gui.output.files import MODEL_SUFFIXES, export_report
from drspp_gui.output.saving import ExportError, save
from drspp_gui.questions.advice import advise
from drspp_gui.questions.catalogue import assemble
from drspp_gui.questions.measure_next.question import MeasurementPlan
from drspp_gui.ui import events, file_dialogs
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.places import Places
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.report_dialog import ReportDialog
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.tabs.special_tabs import OnTimeTab
from drspp_gui.ui.widgets import tell

_OTHER_QUERIES = "The other queries"
_SAVING = "save "
_REPORTS = ".xlsx", ".pdf"
_MAPS = ".png", ".svg", ".geojson"


class _Contents(NamedTuple):
    page: QuestionTab | None = None  # that it opens with; None for the route
    further: Sequence[QuestionTab] = ()
    other_queries: bool = False
    title: str = ""


def _file_name(page: QuestionTab | None, suffix: str) -> str:
    return f"{page.title.lower() if page else 'report'}{suffix}"


class Exporter(QObject):
    saved = Signal(object)

    def __init__(
        self, parent: QWidget, session: Session, preferences: Preferences, places: Places
    ) -> None:
        super().__init__(parent)
        self._parent = parent
        self._session = session
        self._preferences = preferences
        self._places = places

    @property
    def is_writing(self) -> bool:
        return any(name.startswith(_SAVING) for name in self._session.jobs.running)

    @property
    def _tabs(self) -> list[QuestionTab]:
        pages = (self._places.pages[title] for title in self._places.offered)
        return [page for page in pages if isinstance(page, QuestionTab)]

    @property
    def _page(self) -> QuestionTab | None:
        """That a report would be about. None for the route itself."""
        page = self._places.current
        if isinstance(page, QuestionTab):
            was_stopped = (
                page.is_about_the_route and page.answer is None and self._stopped(page.title)
            )
            return None if was_stopped or isinstance(page, OnTimeTab) else page
        return self._tabs[0] if self._session.state.kind is Kind.JOURNEYS else None

    @property
    def suffixes(self) -> list[str]:
        """Of the files that could be written now."""
        page = self._page
        state = self._session.state
        if page and not page.is_about_the_route:
            return [*_REPORTS, ".csv"] if page.is_ready else []
        if not state.is_fresh:
            return []
        return [*_REPORTS] if state.kind is Kind.JOURNEYS else [*_REPORTS, *_MAPS, *MODEL_SUFFIXES]

    def export_report(self, suffix: str) -> None:
        page = self._page
        if suffix not in self.suffixes:
            tell(self._parent, "Not saved", "The answer is out of date. Solve, and then export.")
        elif suffix in _REPORTS:
            self._ask_what_to_hold(suffix)
        elif suffix in MODEL_SUFFIXES:
            self._export(f"model{suffix}", _Contents())
        elif suffix in _MAPS:
            drawn = [page] if page and page.routes and page.answer is not None else []
            self._export(
                f"map{suffix}", _Contents(further=drawn, other_queries=suffix == ".geojson")
            )
        else:
            self.export_page(suffix)

    def export_page(self, suffix: str) -> None:
        """With no questions asked."""
        page = self._page
        self._export(_file_name(page, suffix), _Contents(page))

    def _ask_what_to_hold(self, suffix: str) -> None:
        state = self._session.state
        page = self._page
        has_the_route = page is None or page.is_about_the_route
        others = [tab for tab in self._tabs if tab is not page and tab.is_ready]
        others = [tab for tab in others if has_the_route or not tab.is_about_the_route]
        key = f"report/{page.title if page else 'Route'}"
        ticked = self._preferences.text(key, "" if page else "On time").split(",")
        further = {tab.title: tab.title in ticked for tab in others}
        stopped = [tab.title for tab in others if tab.answer is None and self._stopped(tab.title)]
        if has_the_route and set(state.queries) - {state.request.query}:
            further[_OTHER_QUERIES] = page is None
            stopped += [] if self._other_queries() else [_OTHER_QUERIES]
        subject = f"the page {page.title}" if page else "the route"
        own = [page.section.source] if page and page.section and page.section.source else []
        files = [path.name for path in own or state.files.paths]
        title = usual_title(page.title if page else "", files)
        dialog = ReportDialog(self._parent, subject, title, further, stopped)

        def export() -> None:
            titles = dialog.ticked
            kept = [title for title in stopped if title in ticked]
            self._preferences.remember(key, ",".join([*titles, *kept]))
            tabs = [tab for tab in others if tab.title in titles]
            contents = _Contents(page, tabs, _OTHER_QUERIES in titles, dialog.title.text().strip())
            self._export(_file_name(page, suffix), contents)

        dialog.accepted.connect(export)
        dialog.open()

    def _stopped(self, job: str) -> bool:
        """Whether the user stopped it, or the search for the route, which it would repeat."""
        state = self._session.state
        best = state.answer.best
        is_cut_short = best is not None and best.status == "cancelled"
        return is_cut_short or (state.setup is not None and job in state.setup.stopped)

    def _other_queries(self) -> list[Query]:
        state = self._session.state
        others = [query for query in state.queries if query != state.request.query]
        return [query for query in others if query in state.results or not self._stopped("queries")]

    def _export(self, name: str, contents: _Contents) -> None:
        """The report is of what is on screen now, even if the workbook is saved meanwhile."""
        state = self._session.state
        setup = state.setup
        query = state.request.query
        goal = state.request.goal
        page = contents.page
        has_the_route = page is None or page.is_about_the_route
        if not (self.suffixes and setup and query):
            tell(self._parent, "Not saved", "The files have changed. Export the new answer.")
            return
        tabs = filter(None, [page, *contents.further])
        analyses = [(tab.title, tab.answer, tab.work()) for tab in tabs]
        others = self._other_queries() if contents.other_queries else []
        on_screen = state.answer.advice if self._stopped("advice") else None
        may_advise_others = not self._stopped("queries")

        def advice_for(own: Query, control: Control) -> Advice:
            known = setup.advice.get((own, goal)) or (on_screen if own == query else None)
            if known:
                return known
            planner = setup.planner(control=control)
            best = setup.results.get(own) or planner.solve(own)
            may_advise = best.status != "cancelled" and (own == query or may_advise_others)
            return advise(planner, best, goal) if may_advise else Advice(best, goal)

        def write(path: Path, control: Control) -> str:
            answers: list[object] = [advice_for(query, control)] if has_the_route else []
            for title, answer, work in analyses:
                control.step(title)
                try:
                    answers.append(work(control) if answer is None else answer)
                except InputError as error:
                    answers.append(Section(title, [explanation_of(error)]))
            for other in others:
                control.check()
                answers.append(advice_for(other, control))
            report = assemble(setup.problem, answers)
            report = replace(report, own_title=contents.title, about=page.title if page else "")
            return export_report(report, path, control)

        self._save("Export", name, write)

    def export_matrix(self, table: object) -> None:
        problem = self._session.state.answer.problem
        if problem:
            self._save(
                "Save the table", "pairs.csv", partial(export_report, assemble(problem, [table]))
            )

    def save_project(self, ask_where: bool = False) -> bool:
        """Whether it was saved."""
        session = self._session
        files = session.state.files
        if not (files.problem and session.state.request.query):
            return False
        path = files.project_path
        if path is None or ask_where:
            start = path or files.paths[0].with_suffix(SUFFIX)
            name = start.name if assets.is_shipped(start) else str(start)
            path = file_dialogs.ask_to_save(
                self._parent, self._preferences, "Save the project", name
            )
        if path is None:
            return False
        try:
            save(path, project_bytes(session.as_project(), path), files.problem.inputs)
        except ExportError as error:
            self._failed(path, error)
            return False
        session.apply(events.project_saved, path)
        self.saved.emit(path)
        return True

    def export_collection(self, plan: MeasurementPlan) -> None:
        from drspp_gui.output.forms import collection_form  # openpyxl is slow to import

        problem = self._session.state.answer.problem
        if problem:
            self._save(
                "Save the collection workbook",
                "to collect.xlsx",
                lambda path, _: save(path, collection_form(problem, [plan]), problem.inputs),
            )

    def _save(self, title: str, name: str, write: Callable[[Path, Control], str | None]) -> None:
        name = f"{self._session.state.files.paths[0].stem} {name}"
        path = file_dialogs.ask_to_save(self._parent, self._preferences, title, name)
        if path:
            self._session.jobs.start(
                f"{_SAVING}{path}",
                f"Writing {path.name}",
                lambda control: write(path, control),
                partial(self._written, path),
                partial(self._failed, path),
            )

    def _written(self, path: Path, warning: str | None) -> None:
        self.saved.emit(path)
        if warning:
            tell(self._parent, "Saved, with gaps", warning)

    def _failed(self, path: Path, error: Exception) -> None:
        is_stopped = isinstance(error, CancelledError)
        stopped = f"You stopped the export, so {path.name} was not written."
        tell(self._parent, "Not saved", stopped if is_stopped else explanation_of(error))
