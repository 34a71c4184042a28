"""Save reports and collection workbooks in the background."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.result import query_of
from drspp_gui.output.files import export_report
from drspp_gui.output.saving import save
from drspp_gui.questions.catalogue import assemble
from drspp_gui.questions.measure_next.question import MeasurementPlan, collection_form
from drspp_gui.ui import file_dialogs
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.preferences import Preferences
from drspp_gui.ui.session import Session
from drspp_gui.ui.widgets import tell


class Exporter(QObject):
    saved = Signal(object)

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        preferences: Preferences,
        answers: Callable[[bool], list[object]],
    ) -> None:
        """`answers(True)` is the one on show, and `answers(False)` all that there are."""
        super().__init__(parent)
        self._parent, self._session, self._preferences = parent, session, preferences
        self._answers = answers

    def export_report(self, suffix: str) -> None:
        session, is_map = self._session, suffix in (".png", ".svg")
        if not (session.is_fresh and session.setup and session.result):
            return
        # The report is what was on screen, even if the workbook is saved while the dialog is open.
        setup, result = session.setup, session.result
        others = [setup.results.get(q) for q in setup.problem.queries if q != query_of(result)]
        report = assemble(setup.problem, [result, *self._answers(is_map), *filter(None, others)])
        name = f"{'map' if is_map else 'report'}{suffix}"
        self._save("Export", name, lambda path, control: export_report(report, path, control))

    def export_collection(self, plan: MeasurementPlan) -> None:
        if problem := self._session.result_problem:
            self._save(
                "Save the collection workbook",
                "to collect.xlsx",
                lambda path, _: save(path, collection_form(problem, [plan]), problem.inputs),
            )

    def _save(self, title: str, name: str, write: Callable[[Path, Control], None]) -> None:
        name = f"{self._session.files[0].stem} {name}"
        if path := file_dialogs.ask_to_save(self._parent, self._preferences, title, name):
            self._session.jobs.start(
                f"save {path}",
                f"Writing {path.name}",
                lambda control: write(path, control),
                lambda _: self.saved.emit(path),
                self._failed,
            )

    def _failed(self, error: Exception) -> None:
        if not isinstance(error, CancelledError):
            tell(self._parent, "Not saved", explanation_of(error))
