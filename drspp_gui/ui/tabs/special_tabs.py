"""A tab for each question. Only those that need more than their parameters' controls are here."""

from PySide6.QtCore import Signal

from drspp_gui.questions.catalogue import QUESTIONS
from drspp_gui.questions.compare import Comparison
from drspp_gui.questions.measure_next.question import MeasurementPlan
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.widgets import button


class CompareTab(QuestionTab):
    def add_controls(self) -> None:
        super().add_controls()
        self.route = self.inputs["routes"].widget
        self.controls.setStretchFactor(self.route, 1000)


class MeasureTab(QuestionTab):
    collect = Signal(object)

    def add_controls(self) -> None:
        super().add_controls()
        self.save_button = button("Save a form to fill in…", lambda: self.collect.emit(self.answer))
        self.controls.addWidget(self.save_button)
        self.shown.connect(
            lambda: self.save_button.setEnabled(bool(self.answer and self.answer.measurements))
        )


def question_tabs(session: Session) -> dict[str, QuestionTab]:
    special = {Comparison: CompareTab, MeasurementPlan: MeasureTab}
    return {q.title: special.get(q.answer_type, QuestionTab)(session, q) for q in QUESTIONS}
