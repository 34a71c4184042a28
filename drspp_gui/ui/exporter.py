"""Save reports and collection workbooks in the background."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from drspp_gui.analysis.measurement import MeasurementPlan
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.report.content import Report, Section
from drspp_gui.report.export import export_report
from drspp_gui.report.saving import save
from drspp_gui.report.sentences import query_title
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
        sections: Callable[[bool], list[Section]],
    ) -> None:
        """`sections(True)` is the analysis on show, and `sections(False)` all that have run."""
        super().__init__(parent)
        self._parent, self._session, self._preferences = parent, session, preferences
        self._sections = sections

    def export_report(self, suffix: str) -> None:
        session, is_map = self._session, suffix in (".png", ".svg")
        if not (session.is_fresh and session.basis and session.result):
            return
        # The report is what was on screen, even if the workbook is saved while the dialog is open.
        basis, result = session.basis, session.result
        others = [basis.results.get(q) for q in basis.problem.queries if q != result._query]
        sections = [
            section
            if section.title == "Backtest"
            else replace(section, subject=query_title(result))
            for section in self._sections(is_map)
        ]
        report = Report(basis.problem, [result, *filter(None, others)], sections)
        name = f"{'map' if is_map else 'report'}{suffix}"
        self._save("Export", name, lambda path, control: export_report(report, path, control))

    def export_collection(self, plan: MeasurementPlan) -> None:
        from drspp_gui.report.input_workbooks import collection_workbook

        if problem := self._session.result_problem:
            self._save(
                "Save the collection workbook",
                "to collect.xlsx",
                lambda path, _: save(path, collection_workbook(problem, plan), problem.inputs),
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
