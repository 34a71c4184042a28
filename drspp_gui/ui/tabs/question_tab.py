"""A tab that answers one question when it is looked at, and shows its section of the report."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from drspp_gui.content.flags import without_flags
from drspp_gui.content.parts import Section, Table
from drspp_gui.histories.selection import Selection
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Route, query_of
from drspp_gui.questions.on_time.question import DEADLINE, ON_TIME
from drspp_gui.questions.question import AnyQuestion, Ask, Case, Parameter
from drspp_gui.ui.goal_form import DeadlineBox, LevelBox
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.chart_view import ChartView
from drspp_gui.ui.views.parameter_input import ParameterInput
from drspp_gui.ui.views.table_view import SearchBox, TableView
from drspp_gui.ui.widgets import button, label


class _Same:
    """Equal only for the very same thing. A route that is solved again may have other grounds."""

    def __init__(self, thing: object) -> None:
        self.thing = thing

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.thing is self.thing


class QuestionTab(QWidget):
    shown = Signal()
    has_its_own_level = False  # a box for it, as the panel of the route is out of sight

    def __init__(self, session: Session, question: AnyQuestion) -> None:
        super().__init__()
        self.session = session
        self.question = question
        self.title = question.title
        self.inputs: dict[str, ParameterInput] = {}
        self.section: Section | None = None
        self.answer: Any = None
        self.findings: Sequence[Finding] = ()  # of a page that is not about the route
        self._about: object = None  # what the analysis was last started for
        self.controls = QHBoxLayout()
        self.run_button = button("Update", self.run)
        self.lead = label(bold=True)
        self.more = label()
        self.routes: Sequence[tuple[str, Route]] = ()  # for the map
        self.closed_arcs: Sequence[int] = ()  # to cross out on it
        self.chart = ChartView()
        self.table = TableView(self.title, wrap=True)
        self.search = SearchBox(self.table)
        self.add_controls()
        self.controls.addWidget(self.run_button)
        self.controls.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self.controls)
        for widget in (self.lead, self.more, self.chart):
            widget.setMinimumWidth(1)
            column.addWidget(widget)
        column.addWidget(self.search)
        column.addWidget(self.table, 1000)
        self.table.setMinimumHeight(6 * self.fontMetrics().height())
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        column.addStretch(1)
        self._say("")
        session.changed.connect(self._follow_session)

    @property
    def applies(self) -> bool:
        """Whether the open data could answer it."""
        problem = self.session.state.files.problem
        return problem is None or self.question.applies_to(problem)

    @property
    def is_about_the_route(self) -> bool:
        """Or else it is about all the chosen rows, and has the window to itself."""
        return True

    @property
    def is_ready(self) -> bool:
        state = self.session.state
        if self.is_about_the_route:
            return state.is_fresh
        return state.can_solve and state.setup is not None and state.request.query is not None

    def add_controls(self) -> None:
        for name, parameter in self.question.ask.parameters().items():
            if parameter.flag == DEADLINE.flag:
                self.deadline = DeadlineBox(self.session)
                self._add_control(parameter.label, self.deadline)
            elif parameter.flag == ON_TIME.flag and self.has_its_own_level:
                self.level = LevelBox(self.session)
                self._add_control("On time", self.level)
            elif parameter.label and not self._is_of_the_goal(parameter):
                self.inputs[name] = ParameterInput(
                    parameter, getattr(self.question.ask, name), self.run
                )
                self._add_control(parameter.label, self.inputs[name].widget)

    def move_the_search_up(self) -> None:
        """Beside the controls, where the page is wide."""
        self.search.setMaximumWidth(220)
        self.controls.addWidget(self.search)

    def _add_control(self, title: str, widget: QWidget) -> None:
        caption = QLabel(title)
        caption.setBuddy(widget)
        self.controls.addWidget(caption)
        self.controls.addWidget(widget)

    def _is_of_the_goal(self, parameter: Parameter) -> bool:
        """The window has one level and one deadline. Allowances for all pairs take time, so there
        they wait to be asked for."""
        is_level = parameter.flag == ON_TIME.flag and self.question.name != "matrix"
        return is_level or parameter.flag == DEADLINE.flag

    def _of_the_goal(self) -> dict[str, float | None]:
        goal = self.session.state.request.goal
        return {
            name: goal.level if parameter.flag == ON_TIME.flag else goal.deadline
            for name, parameter in self.question.ask.parameters().items()
            if self._is_of_the_goal(parameter)
        }

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_session()

    def depends_on(self) -> object:
        """The answer stands while this stays the same. None while it is being worked out."""
        state = self.session.state
        if not (self.is_ready and state.setup and state.request.query):
            return None
        if self.is_about_the_route:
            return _Same(state.answer.advice if self._of_the_goal() else state.answer.best)
        rows = Selection.of(state.request.query)
        return state.setup.problem, rows, self._of_the_goal()

    def _follow_session(self) -> None:
        self.run_button.setEnabled(self.is_ready)
        if self._about is not None and self._about != self.depends_on():
            self._about = None
            self.session.jobs.drop(self.title)
            what = "route is" if self.is_about_the_route else "files are"
            self._say(f"This follows once the {what} up to date.")
        if self.is_ready and self._about is None and self.isVisible():
            result = self.session.state.answer.result
            if self.is_about_the_route and result and result.status == "cancelled":
                self._say("The search was stopped. Press Update to work this out anyway.")
            else:
                self.run()

    def ask(self) -> Ask:
        typed = {name: given.value() for name, given in self.inputs.items()}
        ask: Ask = self.question.ask(**typed, **self._of_the_goal())
        return ask

    def query_for(self, shown: Query) -> Query:
        return shown

    def work(self) -> Callable[[Control], object]:
        """What answers the question as it now stands. It may run later, in any thread."""
        state = self.session.state
        setup = state.setup
        result = state.answer.best
        goal = state.request.goal
        question = self.question
        ask = self.ask()
        assert setup is not None
        if not self.is_about_the_route:
            rows = state.request.query
            return lambda control: question.answer(Case(setup.planner(rows, control), []), ask)
        assert result is not None
        query = self.query_for(query_of(result))
        queries = (state.queries if question.of_all_queries else []) or [query]
        known = None if question.of_all_queries or result.status == "cancelled" else result
        return lambda control: question.answer(
            Case(setup.planner(query, control), queries, known, goal), ask
        )

    def run(self) -> None:
        if not self.is_ready:
            return
        self._about = self.depends_on()
        self._say("Working…")
        self.run_button.hide()
        work = self.work()

        def answer_and_word(control: Control) -> tuple[object, Section]:
            """Wording a long table would hold up the window's own thread."""
            answer = work(control)
            return answer, self.section_of(answer)

        self.session.jobs.start(
            self.title, self.title, answer_and_word, lambda both: self._show(*both), self._fail
        )

    def _fail(self, error: Exception) -> None:
        self._say(explanation_of(error))

    def section_of(self, answer: Any) -> Section:
        return self.question.section_beside(answer, self.session.state.answer.result)

    def _say(self, message: str) -> None:
        self._show(None, None, message)

    def _show_again(self) -> None:
        self._show(self.answer, self.section)

    def _show(self, answer: object, section: Section | None, message: str = "") -> None:
        self.answer = answer
        self.findings = getattr(answer, "findings", ())
        self.section = section
        self.routes = self.section.routes if self.section else ()
        best = self.session.state.answer.best
        if self.section and best and self.question.is_of_the_average and not self.routes:
            self.routes = [("Best on average", best)]
        self.run_button.setVisible(answer is None)
        lead, tables = (self.section.lead, self.section.tables) if self.section else ([message], ())
        self.lead.setText(without_flags(lead[0]))
        self.more.setText(" ".join(map(without_flags, lead[1:])))
        self.more.setVisible(len(lead) > 1)
        self.chart.show_table(next((table for table in tables if table.chart), None))
        listed = [table for table in tables if table.is_listed]
        self.table.setVisible(bool(listed))
        self._list(listed[0] if listed else Table("", (), ()))
        self.shown.emit()

    def _list(self, table: Table) -> None:
        self.table.show_table(table.in_brief())
