"""The tables of lanes. The row that is selected is the subject of a headline and of charts."""

from dataclasses import replace
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout

from drspp_gui.content.parts import Table
from drspp_gui.histories.groups import TIME_SPLITS
from drspp_gui.model.problem import Query
from drspp_gui.questions.lanes.columns import LaneName, stops_of, title_of
from drspp_gui.questions.lanes.portrait import Portrait
from drspp_gui.questions.question import AnyQuestion, Ask
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.session import Session
from drspp_gui.ui.tabs.question_tab import QuestionTab
from drspp_gui.ui.views.chart_view import ChartView
from drspp_gui.ui.widgets import FittedLabel, label, named

_CHART_HEIGHT = 165
_MOST_CHARTS = 3
_NEED_A_CLOCK = "hour", "period"


class TableOfLanes(QuestionTab):
    subject_changed = Signal()
    has_its_own_level = True

    def __init__(self, session: Session, question: AnyQuestion) -> None:
        self.subject: LaneName | None = None
        self._chosen = ""  # the title of the row that was last clicked
        super().__init__(session, question)
        self.headline = label(scale=1.15, bold=True)
        self.headline.setMinimumWidth(1)
        self.charts = [ChartView(_CHART_HEIGHT) for _ in range(_MOST_CHARTS)]
        self.why = FittedLabel(1, role="quiet")
        charts = QHBoxLayout()
        for chart in self.charts:
            charts.addWidget(chart, 1)
        page = self.layout()
        assert isinstance(page, QVBoxLayout)
        page.insertWidget(page.count() - 1, self.headline)
        page.insertLayout(page.count() - 1, charts)
        page.insertWidget(page.count() - 1, self.why)
        self.move_the_search_up()
        self._show_subject(None)
        self.table.row_chosen.connect(self._choose)
        self.shown.connect(self._select_a_subject)
        session.loaded_changed.connect(self._offer_splits)

    @property
    def is_about_the_route(self) -> bool:
        return False

    def portrait_of(self, lane: Any) -> Portrait:
        raise NotImplementedError

    def hidden_columns(self, table: Table) -> list[int]:
        return [number for number, column in enumerate(table.columns) if column.is_detail]

    @property
    def lanes(self) -> list[LaneName]:
        """One for each row that is listed."""
        return list(self.answer.lanes) if self.answer else []

    def add_controls(self) -> None:
        self.by = named(QComboBox(), "Split by")
        self.by.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.by.setMaximumWidth(200)
        self.by.currentIndexChanged.connect(lambda: self.run())
        self._add_control("Split by", self.by)
        super().add_controls()

    def _offer_splits(self) -> None:
        problem = self.session.state.files.problem
        splits = list(problem.columns.offered) if problem else []
        if problem and problem.has_timestamps:
            has_clock = problem.has_clock_times
            splits += [each for each in TIME_SPLITS if has_clock or each not in _NEED_A_CLOCK]
        chosen = self.by.currentData() or (problem and problem.columns.group)
        with QSignalBlocker(self.by):
            self.by.clear()
            self.by.addItem("Nothing")
            for split in dict.fromkeys(filter(None, splits)):
                self.by.addItem(split, split)
            self.by.setCurrentIndex(max(self.by.findData(chosen), 0))

    def ask(self) -> Ask:
        by = (self.by.currentData(),) if self.by.currentIndex() > 0 else ()
        return replace(super().ask(), by=by)  # type: ignore[call-arg]

    def _list(self, table: Table) -> None:
        self.table.show_table(table)
        self.table.hide_columns(self.hidden_columns(table))

    def _select_a_subject(self) -> None:
        titles = list(map(title_of, self.lanes))
        row = titles.index(self._chosen) if self._chosen in titles else 0
        self.table.select(row if titles else None)
        self._show_subject(self.lanes[row] if titles else None)

    def _show_subject(self, lane: LaneName | None) -> None:
        self.subject = lane
        portrait = self.portrait_of(lane) if lane else Portrait("", [])
        self.headline.setText(portrait.headline)
        self.why.setText(portrait.explanation)
        for view, chart in zip_longest(self.charts, portrait.charts):
            view.show_table(chart)
        self.subject_changed.emit()

    def _choose(self, row: int) -> None:
        """In a log of journeys, the pages about one lane follow it too."""
        if row >= len(self.lanes):
            return
        lane = self.lanes[row]
        self._chosen = title_of(lane)
        self._show_subject(lane)
        state = self.session.state
        query = state.request.query
        stops = stops_of(lane)
        if state.kind is Kind.JOURNEYS and query and stops and list(stops) != query.stops:
            asked = Query(stops[0], stops[-1], when=query.when, where=query.where, via=stops[1:-1])
            self.session.ask(asked)
