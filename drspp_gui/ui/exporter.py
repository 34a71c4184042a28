"""Save reports and collection workbooks in the background."""

from collections.abc import Callable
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
from drspp_gui.model.result import query_of
from drspp_gui.output.files import export_report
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


class Checklist(QDialog):
    def __init__(self, parent: QWidget, items: dict[str, bool]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.boxes = {title: QCheckBox(title) for title in items}
        column = QVBoxLayout(self)
        column.addWidget(label("The report has the route and its map. What else should it hold?"))
        for title, box in self.boxes.items():
            box.setChecked(items[title])
            column.addWidget(box)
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

    def export_report(self, suffix: str) -> None:
        state = self._session.state
        if not state.is_fresh:
            return
        if suffix not in (".xlsx", ".pdf"):
            on_show = [tab for tab in self._tabs if tab.isVisible() and tab.routes]
            self._export(f"map{suffix}", on_show, with_other_queries=suffix == ".geojson")
            return
        ticked = self._preferences.text("report", "On time,Alternatives").split(",")
        items = {tab.title: tab.title in ticked or tab.answer is not None for tab in self._tabs}
        items |= {_OTHER_QUERIES: True} if set(state.queries) - {state.request.query} else {}
        checklist = Checklist(self._parent, items)
        checklist.accepted.connect(lambda: self._export_ticked(suffix, checklist.ticked))
        checklist.open()

    def _export_ticked(self, suffix: str, titles: list[str]) -> None:
        self._preferences.remember("report", ",".join(titles))
        tabs = [tab for tab in self._tabs if tab.title in titles]
        self._export(f"report{suffix}", tabs, _OTHER_QUERIES in titles)

    def _export(self, name: str, tabs: list[QuestionTab], with_other_queries: bool) -> None:
        """The report is of what is on screen now, even if the workbook is saved meanwhile."""
        state = self._session.state
        setup = state.setup
        result = state.answer.best
        goal = state.request.goal
        if not (state.is_fresh and setup and result):
            tell(self._parent, "Not saved", "The files have changed. Export the new answer.")
            return
        analyses = [(t.title, t.answer, t.work()) for t in tabs]
        others = [q for q in state.queries if with_other_queries and q != query_of(result)]

        def advice_for(query: Query, control: Control) -> Advice:
            planner = setup.planner(control=control)
            known = setup.advice.get((query, goal))
            return known or advise(planner, setup.results.get(query) or planner.solve(query), goal)

        def write(path: Path, control: Control) -> str:
            answers: list[object] = [advice_for(query_of(result), control)]
            for title, answer, work in analyses:
                control.step(title)
                try:
                    answers.append(work(control) if answer is None else answer)
                except InputError as error:
                    answers.append(Section(title, [explanation_of(error)]))
            answers += [advice_for(query, control) for query in others]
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
            self._failed(error)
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
                f"save {path}",
                f"Writing {path.name}",
                lambda control: write(path, control),
                partial(self._written, path),
                self._failed,
            )

    def _written(self, path: Path, warning: str | None) -> None:
        self.saved.emit(path)
        if warning:
            tell(self._parent, "Saved, with gaps", warning)

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, CancelledError):
            tell(self._parent, "Not saved", explanation_of(error))
