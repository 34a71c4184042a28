"""A tab for each question. Only those that need more than their parameters' controls are here."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLineEdit,
    QSizePolicy,
    QVBoxLayout,
)

from drspp_gui.content.parts import Section, Table
from drspp_gui.inputs import SavedQuery
from drspp_gui.model.control import Control
from drspp_gui.model.problem import Query
from drspp_gui.questions.advice import advise
from drspp_gui.questions.backtest.answer import Backtest
from drspp_gui.questions.by_hour import ByHour
from drspp_gui.questions.catalogue import QUESTIONS
from drspp_gui.questions.change.answer import Change
from drspp_gui.questions.compare import Comparison
from drspp_gui.questions.lanes.answer import Lanes
from drspp_gui.questions.matrix import Matrix
from drspp_gui.questions.measure_next.question import MeasurementPlan
from drspp_gui.questions.on_time.answer import OnTime
from drspp_gui.questions.plan.answer import Plan
from drspp_gui.questions.question import AnyQuestion, Ask
from drspp_gui.questions.review.answer import Review
from drspp_gui.questions.scenarios.answer import Scenarios
from drspp_gui.questions.trade_off import TradeOff
from drspp_gui.questions.typed_route import typed_walk
from drspp_gui.questions.weak_links import WeakLinks
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.plan_tab import PlanTab
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.tabs.routine_tabs import ChangesTab, LanesTab, ReviewTab
from drspp_gui.ui.tabs.what_if_tabs import ScenariosTab, TradeOffTab, WeakLinksTab
from drspp_gui.ui.widgets import button, tooltip


class CompareTab(QuestionTab):
    """One's own route is typed, or picked on the map. It belongs to one pair of ends."""

    def add_controls(self) -> None:
        super().add_controls()
        route = self.inputs["routes"].widget
        assert isinstance(route, QLineEdit)
        self.route = route
        self._picked: list[int] = []
        self._stops: list[str] = []
        self.route.setMinimumWidth(90)
        self.controls.setStretchFactor(self.route, 1000)
        self.picking = QCheckBox("Pick on map")
        self.picking.setToolTip(
            tooltip("Click places in turn. The gaps are filled the cheapest way.")
        )
        self.picking.toggled.connect(lambda: self._picked.clear())
        self.controls.insertWidget(2, self.picking)
        self.session.changed.connect(self._forget_other_ends)

    def _forget_other_ends(self) -> None:
        problem = self.session.state.files.problem
        query = self.session.state.request.query
        stops = [problem.network.nodes[stop] for stop in query.stops] if problem and query else []
        if stops != self._stops:
            self._stops = stops
            self.route.clear()
            self.picking.setChecked(False)

    def pick(self, node: int) -> None:
        state = self.session.state
        setup = state.setup
        query = state.request.query
        if state.is_fresh and setup and query:
            planner = setup.planner(query)
            own = Query(query.source, query.target, via=(*self._picked, node))
            walk = planner.graph(own).shortest(planner.router.costs.ceiling, own)
            if walk:
                self._picked.append(node)
                self.route.setText(" > ".join(setup.problem.network.nodes[n] for n in walk.nodes))
                self.run()
            else:
                self.lead.setText("No route leads on through that place. Pick another.")


class MatrixTab(QuestionTab):
    """It has the closures and limits of the query on show. A figure's click shows its route."""

    save = Signal(object)

    def add_controls(self) -> None:
        super().add_controls()
        self.controls.setStretchFactor(self.inputs["nodes"].widget, 1000)
        self.save_button = button("Save as CSV…", lambda: self.save.emit(self.answer))
        self.controls.addWidget(self.save_button)
        self.shown.connect(lambda: self.save_button.setEnabled(self.answer is not None))
        self.table.cell_chosen.connect(self._show_pair)

    def ask(self) -> Ask:
        state = self.session.state
        assert state.request.query and state.files.problem
        saved = SavedQuery.of(state.request.query, state.files.problem.network)
        limits = tuple(limit.text for limit in state.request.query.limits)
        return replace(super().ask(), avoid=tuple(saved.avoid), limits=limits)  # type: ignore[call-arg]

    def _show_pair(self, row: int, column: int) -> None:
        table = self.answer
        self.routes = ()
        if table and column and row != column - 1:
            pair = table.routes[row * (len(table.nodes) - 1) + column - 1 - (column - 1 > row)]
            self.more.setText(
                " → ".join(pair.nodes) or f"No route leads from {pair.source} to {pair.target}."
            )
            setup = self.session.state.setup
            query = self.session.state.request.query
            if pair.nodes and setup and query:
                planner = setup.planner(query)
                walk = typed_walk(planner, pair.nodes)
                self.routes = [("Route", planner.describe(walk))]
        self.shown.emit()


class OnTimeTab(QuestionTab):
    """It tells more of the recommended route, and never of another."""

    def work(self) -> Callable[[Control], object]:
        advice = self.session.state.answer.advice
        assert advice is not None
        if advice.outlook:
            return lambda control: advice.outlook and advice.outlook.section
        setup = self.session.state.setup
        best = self.session.state.answer.best
        assert setup and best

        def work_out(control: Control) -> Section:
            outlook = advise(setup.planner(control=control), best, advice.goal).outlook
            return outlook.section if outlook else Section(self.title, ["There is no allowance."])

        return work_out

    def section_of(self, answer: Section) -> Section:
        return answer


class ByHourTab(QuestionTab):
    """The chart of the whole day, beside its table."""

    def __init__(self, session: Session, question: AnyQuestion) -> None:
        super().__init__(session, question)
        self.chart.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        beside = QHBoxLayout()
        beside.addWidget(self.chart, 3)
        beside.addWidget(self.table, 2)
        page = self.layout()
        assert isinstance(page, QVBoxLayout)
        page.insertLayout(page.count() - 1, beside, 1000)
        self.table.setWordWrap(False)

    def _list(self, table: Table) -> None:
        """The chart shows which hours have no trips."""
        brief = table.in_brief()
        self.table.show_table(replace(brief, rows=[r for r in brief.rows if r[1] is not None]))
        self.search.hide()

    def query_for(self, shown: Query) -> Query:
        return replace(shown, when=shown.when and shown.when.without_hours(), arrive_by=None)


class MeasureTab(QuestionTab):
    collect = Signal(object)

    def add_controls(self) -> None:
        super().add_controls()
        self.save_button = button("Save a form to fill in…", lambda: self.collect.emit(self.answer))
        self.controls.addWidget(self.save_button)
        self.shown.connect(
            lambda: self.save_button.setEnabled(bool(self.answer and self.answer.measurements))
        )


class BacktestTab(QuestionTab):
    @property
    def is_about_the_route(self) -> bool:
        """In a dated log of journeys, all lanes are judged and no route is chosen."""
        state = self.session.state
        is_dated = state.files.problem is not None and state.files.problem.is_dated_log
        return not (is_dated and state.kind is Kind.JOURNEYS)


def question_tabs(session: Session) -> dict[str, QuestionTab]:
    special = {
        Comparison: CompareTab,
        MeasurementPlan: MeasureTab,
        Matrix: MatrixTab,
        Lanes: LanesTab,
        Review: ReviewTab,
        Change: ChangesTab,
        OnTime: OnTimeTab,
        ByHour: ByHourTab,
        Scenarios: ScenariosTab,
        TradeOff: TradeOffTab,
        WeakLinks: WeakLinksTab,
        Plan: PlanTab,
        Backtest: BacktestTab,
    }
    return {q.title: special.get(q.answer_type, QuestionTab)(session, q) for q in QUESTIONS}
