"""A tab that works out one analysis when it is looked at, and shows its section of the report."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractSpinBox, QHBoxLayout, QLabel, QLineEdit, QVBoxLayout, QWidget

from drspp_gui.model.control import Control
from drspp_gui.model.result import Result
from drspp_gui.report.content import Section
from drspp_gui.report.sections import Analysis, section_of
from drspp_gui.solvers.router import Router
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.chart_view import ChartView
from drspp_gui.ui.views.table_view import TableView
from drspp_gui.ui.widgets import button, label

Work = Callable[[Router, Result], Result | Analysis]


class AnalysisTab(QWidget):
    shown = Signal()

    def __init__(self, session: Session, title: str) -> None:
        super().__init__()
        self.session, self.title = session, title
        self.section: Section | None = None
        self.answer: Any = None
        self._about: Result | None = None  # the result that the analysis was last started for
        self.controls, self.run_button = QHBoxLayout(), button("Update", self.run)
        self.lead, self.more = label(bold=True), label()
        self.chart, self.table = ChartView(), TableView(title, wrap=True)
        self.add_controls()
        self.controls.addWidget(self.run_button)
        self.controls.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self.controls)
        for widget in (self.lead, self.more, self.chart):
            widget.setMinimumWidth(1)
            column.addWidget(widget)
        column.addWidget(self.table, 1000)
        column.addStretch(1)
        self._show(None, "")
        session.changed.connect(self._follow_session)

    def add_controls(self) -> None:
        """Subclasses call `add_control` here."""

    def work(self) -> Work:
        """Read the controls now, and return what to do with them in the background."""
        raise NotImplementedError

    def add_control(
        self, title: str, control: QAbstractSpinBox | QLineEdit, stretch: int = 0
    ) -> None:
        caption = QLabel(title)
        caption.setBuddy(control)
        control.setAccessibleName(title)
        self.controls.addWidget(caption)
        self.controls.addWidget(control, stretch)
        if isinstance(control, QLineEdit):
            control.returnPressed.connect(self.run)
        else:
            control.setKeyboardTracking(False)
            control.valueChanged.connect(lambda: self.run())  # type: ignore[attr-defined]

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_session()

    def _follow_session(self) -> None:
        current = self.session.result if self.session.is_fresh else None
        self.run_button.setEnabled(current is not None)
        if self._about is not None and self._about is not current:
            self._about = None
            self.session.jobs.drop(self.title)
            self._show(None, "This follows once the route is up to date.")
        if current and self._about is None and self.isVisible():
            if current.status == "cancelled":
                self._show(None, "The search was stopped. Press Update to work this out anyway.")
            else:
                self.run()

    def run(self) -> None:
        basis, result = self.session.basis, self.session.result
        if not (self.session.is_fresh and basis and result):
            return
        self._about, work = result, self.work()

        def analyse(control: Control) -> Result | Analysis:
            return work(Router(basis.problem, basis.options, control), result)

        self._show(None, "Working…")
        self.session.jobs.start(
            self.title,
            self.title,
            analyse,
            lambda answer: self._show(answer, ""),
            lambda error: self._show(None, explanation_of(error)),
        )

    def _show(self, answer: Result | Analysis | None, message: str) -> None:
        self.answer, self.section = answer, None if answer is None else section_of(answer)
        lead, tables = (self.section.lead, self.section.tables) if self.section else ([message], ())
        self.lead.setText(lead[0])
        self.more.setText(" ".join(lead[1:]))
        self.more.setVisible(len(lead) > 1)
        self.chart.show_table(next((table for table in tables if table.chart), None))
        self.table.setVisible(bool(tables))
        if tables:
            self.table.show_table(tables[0])
        self.shown.emit()
