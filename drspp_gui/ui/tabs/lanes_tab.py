"""The tables of lanes. Choosing a row shows its trips, and makes it the question."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QVBoxLayout

from drspp_gui.content.parts import Table
from drspp_gui.histories.groups import TIME_SPLITS, is_by_time
from drspp_gui.histories.selection import Selection
from drspp_gui.model.problem import Query
from drspp_gui.model.rules import Rule, rule_for
from drspp_gui.questions.lanes.columns import LaneName, stops_of
from drspp_gui.questions.question import AnyQuestion, Ask
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.views.chart_view import ChartView
from drspp_gui.ui.widgets import FittedLabel

_CHART_HEIGHT = 150


class TableOfLanes(QuestionTab):
    def __init__(self, session: Session, question: AnyQuestion) -> None:
        self._grounds: object = None
        self._clicked: Rule | None = None  # for a group, as against one that the user filters by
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

    def about(self, lane: Any) -> tuple[Table | None, Table | None, str]:
        """Two charts of it, and a line."""
        raise NotImplementedError

    def hidden_columns(self, table: Table) -> list[int]:
        return [number for number, column in enumerate(table.columns) if column.is_detail]

    @property
    def lanes(self) -> list[LaneName]:
        """One for each row that is listed."""
        return list(self.answer.lanes) if self.answer else []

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

    @property
    def _column(self) -> str:
        """Of the log, by which the lanes are split. Blank for none."""
        problem = self.session.state.files.problem
        split: str = self.by.currentData() or ""
        return "" if problem is None or is_by_time(problem, split) else split

    def query_for(self, shown: Query) -> Query:
        """The group that was clicked must not push the others out of the table."""
        if self._clicked is None or self._clicked.column != self._column:
            return shown
        return replace(
            shown, where=tuple(rule for rule in shown.where if rule is not self._clicked)
        )

    def depends_on(self) -> object:
        """Not the pair that is asked about, or each click would work the table out anew."""
        state = self.session.state
        if not (state.can_solve and state.setup and state.request.query):
            return None
        rows = Selection.of(self.query_for(state.request.query))
        grounds = state.setup.problem, state.setup.options, rows, self._of_the_goal()
        if grounds != self._grounds:
            self._grounds = grounds
        return self._grounds

    def ask(self) -> Ask:
        by = (self.by.currentData(),) if self.by.currentIndex() > 0 else ()
        return replace(super().ask(), by=by)  # type: ignore[call-arg]

    def _list(self, table: Table) -> None:
        self.table.show_table(table)
        self.table.hide_columns(self.hidden_columns(table))

    def _show_the_lane_asked_about(self) -> None:
        self.chart.hide()  # those of one lane stand below the table
        query = self.session.state.request.query
        asked = (lane for lane in self.lanes if query and list(stops_of(lane)) == query.stops)
        first = next(iter(self.lanes), None)
        self._show_charts(next(asked, first))

    def _show_charts(self, lane: LaneName | None) -> None:
        trips, weeks, line = self.about(lane) if lane else (None, None, "")
        self.trips.show_table(trips)
        self.weeks.show_table(weeks)
        self.why.setText(line)

    def _choose(self, row: int) -> None:
        query = self.session.state.request.query
        if query is None or row >= len(self.lanes):
            return
        lane = self.lanes[row]
        self._show_charts(lane)
        stops = stops_of(lane)
        where = self.query_for(query).where
        rule = rule_for(self._column, lane.group.get(self._column, ""))
        is_a_new_group = self._column in lane.group and rule not in where
        where += (rule,) if is_a_new_group else ()
        if stops and (list(stops), where) != (query.stops, query.where):
            self._clicked = rule if is_a_new_group else None
            asked = Query(stops[0], stops[-1], when=query.when, where=where, via=stops[1:-1])
            self.session.ask(asked)
