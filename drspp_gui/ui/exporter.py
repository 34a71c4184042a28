"""Save reports and collection workbooks in the background."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from drspp_gui import assets
from drspp_gui.content.advice import Advice
from drspp_gui.content.parts import Section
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
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.widgets import label, tell

_OTHER_QUERIES = "The other queries"
_LEFT_OUT = "Grey parts need a search that you stopped. To include one, work it out first."
_SAVING = "save "


class Checklist(QDialog):
    def __init__(self, parent: QWidget, items: dict[str, bool], stopped: Collection[str]) -> None:
        """Those that were `stopped` are listed, but cannot be ticked."""
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.boxes = {title: QCheckBox(title) for title in items}
        column = QVBoxLayout(self)
        column.addWidget(label("The report has the route and its map. What else should it hold?"))
        for title, box in self.boxes.items():
            box.setChecked(items[title] and title not in stopped)
            box.setEnabled(title not in stopped)
            column.addWidget(box)
        if stopped:
            column.addWidget(label(_LEFT_OUT, role="quiet"))
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        column.addWidget(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    @property
    def ticked(self) -> list[str]:
        return [title for title, box in self.boxes.items() if box.isChecked()]


class Exporter(QObject):
    saved = Signal(object)

    def __init__(
        self, parent: QWidget, session: Session, preferences: Preferences, tabs: list[QuestionTab]
    ) -> None:
        super().__init__(parent)
        self._parent = parent
        self._session = session
        self._preferences = preferences
        self._tabs = tabs

    @property
    def is_writing(self) -> bool:
        return any(name.startswith(_SAVING) for name in self._session.jobs.running)

    def export_report(self, suffix: str) -> None:
        state = self._session.state
        if not state.is_fresh:
            tell(self._parent, "Not saved", "The answer is out of date. Solve, and then export.")
        elif suffix in MODEL_SUFFIXES:
            self._export(f"model{suffix}", [], with_other_queries=False)
        elif suffix in (".xlsx", ".pdf"):
            self._ask_what_to_hold(suffix)
        else:
            shown = [tab for tab in self._tabs if tab.isVisible() and tab.routes]
            answered = [tab for tab in shown if tab.answer is not None]
            self._export(f"map{suffix}", answered, with_other_queries=suffix == ".geojson")

    def _ask_what_to_hold(self, suffix: str) -> None:
        state = self._session.state
        ticked = self._preferences.text("report", "On time,Alternatives").split(",")
        offered = [tab for tab in self._tabs if tab.applies]
        items = {tab.title: tab.title in ticked or tab.answer is not None for tab in offered}
        stopped = [tab.title for tab in offered if tab.answer is None and self._stopped(tab.title)]
        if set(state.queries) - {state.request.query}:
            items[_OTHER_QUERIES] = True
            stopped += [] if self._other_queries() else [_OTHER_QUERIES]
        checklist = Checklist(self._parent, items, stopped)

        def export() -> None:
            titles = checklist.ticked
            kept = [title for title in stopped if title in ticked]
            self._preferences.remember("report", ",".join([*titles, *kept]))
            tabs = [tab for tab in self._tabs if tab.title in titles]
            self._export(f"report{suffix}", tabs, _OTHER_QUERIES in titles)

        checklist.accepted.connect(export)
        checklist.open()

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

    def _export(self, name: str, tabs: list[QuestionTab], with_other_queries: bool) -> None:
        """The report is of what is on screen now, even if the workbook is saved meanwhile."""
        state = self._session.state
        setup = state.setup
        query = state.request.query
        goal = state.request.goal
        if not (state.is_fresh and setup and query):
            tell(self._parent, "Not saved", "The files have changed. Export the new answer.")
            return
        analyses = [(t.title, t.answer, t.work()) for t in tabs]
        others = self._other_queries() if with_other_queries else []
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
            answers: list[object] = [advice_for(query, control)]
            for title, answer, work in analyses:
                control.step(title)
                try:
                    answers.append(work(control) if answer is None else answer)
                except InputError as error:
                    answers.append(Section(title, [explanation_of(error)]))
            for other in others:
                control.check()
                answers.append(advice_for(other, control))
            return export_report(assemble(setup.problem, answers), path, control)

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
