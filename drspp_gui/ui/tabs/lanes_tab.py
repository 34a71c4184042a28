"""The table of lanes. Choosing one shows its trips, and makes it the question."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QVBoxLayout

from drspp_gui.content.parts import Table
from drspp_gui.histories.groups import TIME_SPLITS
from drspp_gui.model.problem import Query
from drspp_gui.questions.lanes.answer import stops_of
from drspp_gui.questions.lanes.section import FEDERAL, distribution, explanation, weekly_course
from drspp_gui.questions.question import AnyQuestion, Ask
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.views.chart_view import ChartView
from drspp_gui.ui.widgets import FittedLabel

_CHART_HEIGHT = 150


class LanesTab(QuestionTab):
    def __init__(self, session: Session, question: AnyQuestion) -> None:
        self._grounds: object = None
        super().__init__(session, question)
        self.trips = ChartView(_CHART_HEIGHT)
        self.weeks = ChartView(_CHART_HEIGHT)
        charts = QHBoxLayout()
        for chart in (self.trips, self.weeks):
            charts.addWidget(chart, 1)
            chart.show_table(None)
        page = self.layout()
        assert isinstance(page, QVBoxLayout)
        page.insertLayout(page.count() - 1, charts)
        self.why = FittedLabel(1)
        page.insertWidget(page.count() - 1, self.why)
        page.removeWidget(self.search)
        self.controls.addWidget(self.search, 1)
        self.table.row_chosen.connect(self._choose)
        self.shown.connect(self._show_the_lane_asked_about)
        session.loaded_changed.connect(self._offer_splits)

    def add_controls(self) -> None:
        self.by = QComboBox()
        self.by.setAccessibleName("Split by")
        self.by.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.by.setMaximumWidth(200)
        self.by.currentIndexChanged.connect(lambda: self.run())
        caption = QLabel("Split by")
        caption.setBuddy(self.by)
        self.controls.addWidget(caption)
        self.controls.addWidget(self.by)
        super().add_controls()

    def _offer_splits(self) -> None:
        problem = self.session.state.files.problem
        splits = list(problem.columns.offered) if problem else []
        if problem and problem.has_timestamps:
            splits = [*TIME_SPLITS, *splits]
        chosen = self.by.currentData() or (problem and problem.columns.group)
        with QSignalBlocker(self.by):
            self.by.clear()
            self.by.addItem("Nothing")
            for split in dict.fromkeys(filter(None, splits)):
                self.by.addItem(split, split)
            self.by.setCurrentIndex(max(self.by.findData(chosen), 0))

    def depends_on(self) -> object:
        """Not the pair that is asked about, or each click would work the table out anew."""
        state = self.session.state
        if not (state.can_solve and state.setup and state.request.query):
            return None
        grounds = (
            state.setup.problem,
            state.setup.options,
            state.request.query.when,
            self._of_the_goal(),
        )
        if grounds != self._grounds:
            self._grounds = grounds
        return self._grounds

    def ask(self) -> Ask:
        by = (self.by.currentData(),) if self.by.currentIndex() > 0 else ()
        return replace(super().ask(), by=by)  # type: ignore[call-arg]

    def _list(self, table: Table) -> None:
        """The page is wide enough for the details."""
        self.table.show_table(table)

    def _show_the_lane_asked_about(self) -> None:
        query = self.session.state.request.query
        lanes = self.answer.lanes if self.answer else []
        asked = (n for n, lane in enumerate(lanes) if query and list(stops_of(lane)) == query.stops)
        row = next(asked, 0) if lanes else None
        self._show_charts(row)
        columns = enumerate(self.table.cells.table.columns)
        self.table.hide_columns(
            [
                n
                for n, each in columns
                if each.is_detail and (each.style == "text" or each in FEDERAL)
            ]
        )

    def _show_charts(self, row: int | None) -> None:
        if row is None:
            self.trips.show_table(None)
            self.weeks.show_table(None)
            self.why.setText("")
            return
        self.why.setText(explanation(self.answer.lanes[row], self.answer))
        self.trips.show_table(distribution(self.answer.lanes[row], self.answer.unit))
        self.weeks.show_table(weekly_course(self.answer.lanes[row], self.answer.unit))

    def _choose(self, row: int) -> None:
        self._show_charts(row)
        query = self.session.state.request.query
        stops = stops_of(self.answer.lanes[row])
        if query and stops and list(stops) != query.stops:
            self.session.ask(Query(stops[0], stops[-1], when=query.when, via=stops[1:-1]))
