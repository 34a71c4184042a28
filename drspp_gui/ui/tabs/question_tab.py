"""A tab that answers one question when it is looked at, and shows its section of the report."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from drspp_gui.content.parts import Section
from drspp_gui.model.control import Control
from drspp_gui.model.result import Result, query_of
from drspp_gui.questions.question import AnyQuestion, Case
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.chart_view import ChartView
from drspp_gui.ui.views.parameter_input import ParameterInput
from drspp_gui.ui.views.table_view import TableView
from drspp_gui.ui.widgets import button, label


class QuestionTab(QWidget):
    shown = Signal()

    def __init__(self, session: Session, question: AnyQuestion) -> None:
        super().__init__()
        self.session, self.question, self.title = session, question, question.title
        self.inputs: dict[str, ParameterInput] = {}
        self.section: Section | None = None
        self.answer: Any = None
        self._about: Result | None = None  # the result that the analysis was last started for
        self.controls, self.run_button = QHBoxLayout(), button("Update", self.run)
        self.lead, self.more = label(bold=True), label()
        self.chart, self.table = ChartView(), TableView(self.title, wrap=True)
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
        for name, parameter in self.question.ask.parameters().items():
            if parameter.label:
                self.inputs[name] = ParameterInput(
                    parameter, getattr(self.question.ask, name), self.run
                )
                self.controls.addWidget(caption := QLabel(parameter.label))
                self.controls.addWidget(self.inputs[name].widget)
                caption.setBuddy(self.inputs[name].widget)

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
        setup, result = self.session.setup, self.session.result
        if not (self.session.is_fresh and setup and result):
            return
        self._about, question = result, self.question
        ask = question.ask(**{name: given.value() for name, given in self.inputs.items()})
        everything = setup.problem.queries if question.of_all_queries else ()

        def analyse(control: Control) -> object:
            known = None if everything or result.status == "cancelled" else result
            return question.answer(
                Case(setup.router(control=control), everything or [query_of(result)], known), ask
            )

        self._show(None, "Working…")
        self.session.jobs.start(
            self.title,
            self.title,
            analyse,
            lambda answer: self._show(answer, ""),
            lambda error: self._show(None, explanation_of(error)),
        )

    def _show(self, answer: object, message: str) -> None:
        self.answer = answer
        self.section = None if answer is None else self.question.section(answer)
        lead, tables = (self.section.lead, self.section.tables) if self.section else ([message], ())
        self.lead.setText(lead[0])
        self.more.setText(" ".join(lead[1:]))
        self.more.setVisible(len(lead) > 1)
        self.chart.show_table(next((table for table in tables if table.chart), None))
        self.table.setVisible(bool(tables))
        if tables:
            self.table.show_table(tables[0])
        self.shown.emit()
