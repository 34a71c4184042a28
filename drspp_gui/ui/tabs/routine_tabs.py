"""The three tables of lanes: what to allow, the review of promises, and what has changed."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QLineEdit

from drspp_gui.content.parts import Section, Table
from drspp_gui.content.steps import sum_sentence
from drspp_gui.inputs import read_cost
from drspp_gui.questions.change import answer as change
from drspp_gui.questions.change.section import about_one
from drspp_gui.questions.lanes.answer import Lane, trips_of
from drspp_gui.questions.lanes.columns import LaneName
from drspp_gui.questions.lanes.section import FEDERAL, distribution, explanation, weekly_course
from drspp_gui.questions.question import Ask
from drspp_gui.questions.review.answer import Review, ReviewedLane
from drspp_gui.questions.review.section import STOPS, against_the_promise, kept_by_week
from drspp_gui.ui.tabs.lanes_tab import TableOfLanes
from drspp_gui.ui.widgets import tell, tooltip

_MOST_WARNINGS = 3
_Charts = tuple[Table | None, Table | None, str]


class LanesTab(TableOfLanes):
    def hidden_columns(self, table: Table) -> list[int]:
        """The page is wide enough for the figures among the details."""
        return [
            number
            for number, column in enumerate(table.columns)
            if column.is_detail and (column.style == "text" or column in FEDERAL)
        ]

    def about(self, lane: Lane) -> _Charts:
        unit = self.answer.unit
        weeks = weekly_course(trips_of(lane), unit)
        return distribution(lane, unit), weeks, explanation(lane, self.answer)


class ReviewTab(TableOfLanes):
    def add_controls(self) -> None:
        super().add_controls()
        self.grace = QLineEdit(placeholderText="None")
        self.grace.setAccessibleName("Grace")
        self.grace.setMaximumWidth(90)
        self.grace.setToolTip(tooltip("So much over a promise still counts as kept, as in 5 min."))
        self.grace.editingFinished.connect(self._take_the_grace)
        self._add_control("Grace", self.grace)
        self.by_stop = QCheckBox("Stop by stop")
        self.by_stop.toggled.connect(lambda: self._show(self.answer, ""))
        self.controls.addWidget(self.by_stop)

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

    def section_of(self, answer: Review) -> Section:
        """The list of problems knows nothing of those with the sheet Promises."""
        section = super().section_of(answer)
        warnings = [str(each) for each in answer.findings if each.severity == "warning"]
        return replace(section, lead=[*section.lead, *warnings[:_MOST_WARNINGS]])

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

    def about(self, lane: ReviewedLane) -> _Charts:
        review = self.answer
        why = sum_sentence(lane.steps, review.unit) if lane.steps else ""
        return against_the_promise(lane, review.unit), kept_by_week(lane, review.grace), why


class ChangesTab(TableOfLanes):
    def about(self, lane: change.LaneChange) -> _Charts:
        weeks = weekly_course(change.trips_of(lane), self.answer.unit)
        return None, weeks, about_one(lane, self.answer)
