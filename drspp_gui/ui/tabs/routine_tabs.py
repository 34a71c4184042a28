"""The three tables of lanes: what to allow, the review of promises, and what has changed."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit

from drspp_gui.content.parts import Table
from drspp_gui.inputs import read_cost
from drspp_gui.questions.change import section as change
from drspp_gui.questions.change.answer import LaneChange
from drspp_gui.questions.lanes import section as lanes
from drspp_gui.questions.lanes.answer import Lane
from drspp_gui.questions.lanes.columns import LaneName
from drspp_gui.questions.lanes.portrait import Portrait
from drspp_gui.questions.question import Ask
from drspp_gui.questions.review.answer import ReviewedLane
from drspp_gui.questions.review.portrait import portrait
from drspp_gui.questions.review.section import STOPS
from drspp_gui.ui.tabs.lanes_tab import TableOfLanes
from drspp_gui.ui.widgets import button, tell, tooltip

_DETAILS_ON_SHOW = "Average", "90% within", "That hour"
_OF_EARLIER_PROMISES = (
    "Add the Excel report of an earlier review, or your own table of promised times. The trips "
    "since then are held against those."
)


class PromisingTab(TableOfLanes):
    """Its report holds times that can be checked against a later log."""

    check = Signal()

    def add_check_button(self) -> None:
        self.check_button = button("Check earlier suggestions…", self.check.emit, "link")
        self.check_button.setToolTip(tooltip(_OF_EARLIER_PROMISES))
        self.controls.addWidget(self.check_button)


class LanesTab(PromisingTab):
    def add_controls(self) -> None:
        super().add_controls()
        self.add_check_button()

    def hidden_columns(self, table: Table) -> list[int]:
        """Without a map the page is wide enough for some details. An empty column says nothing."""
        problem = self.session.state.files.problem
        shown: list[str] = []
        if problem and not problem.network.is_known_by_streets:
            is_of_roads = problem.network.has_roads or not problem.network.has_places
            shown = [*_DETAILS_ON_SHOW, *(column.title for column in lanes.FEDERAL if is_of_roads)]
        return [
            number
            for number, column in enumerate(table.columns)
            if (column.is_detail and column.title not in shown)
            or all(row[number] is None for row in table.rows)
        ]

    def portrait_of(self, lane: Lane) -> Portrait:
        return lanes.portrait(lane, self.answer)


class ReviewTab(PromisingTab):
    def add_controls(self) -> None:
        super().add_controls()
        self.grace = QLineEdit(placeholderText="None")
        self.grace.setAccessibleName("Grace")
        self.grace.setMaximumWidth(90)
        self.grace.setToolTip(tooltip("So much over a promise still counts as kept, as in 5 min."))
        self.grace.editingFinished.connect(self._take_the_grace)
        self._add_control("Grace", self.grace)
        self.by_stop = QCheckBox("Stop by stop")
        self.by_stop.toggled.connect(self._show_again)
        self.controls.addWidget(self.by_stop)
        self.add_check_button()

    @property
    def _typed_grace(self) -> float | None:
        return read_cost(self.grace.text() or "0", self.session.state.settings.unit)

    def _take_the_grace(self) -> None:
        if not self.grace.isModified():
            return
        self.grace.setModified(False)
        if self._typed_grace is None:
            self.grace.clear()
            tell(self, "Not a grace", "Give a time, such as 5 min or 1 day.")
        self.run()

    def ask(self) -> Ask:
        return replace(super().ask(), grace=self._typed_grace or 0)  # type: ignore[call-arg]

    @property
    def _stops(self) -> Table | None:
        tables = self.section.tables if self.section else ()
        return next((table for table in tables if table.title == STOPS), None)

    @property
    def lanes(self) -> list[LaneName]:
        return [] if self._stops and self.by_stop.isChecked() else super().lanes

    def _list(self, table: Table) -> None:
        self.by_stop.setVisible(self._stops is not None)
        super()._list(self._stops if self._stops and self.by_stop.isChecked() else table)

    def portrait_of(self, lane: ReviewedLane) -> Portrait:
        return portrait(lane, self.answer)


class ChangesTab(TableOfLanes):
    def portrait_of(self, lane: LaneChange) -> Portrait:
        return change.portrait(lane, self.answer)
