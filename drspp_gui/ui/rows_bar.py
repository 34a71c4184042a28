"""The rows that all pages are about: their times, their filters, and how many they are."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from drspp_gui.histories.selection import Selection
from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.names import counted
from drspp_gui.model.rules import Rule
from drspp_gui.model.window import Window
from drspp_gui.ui import events
from drspp_gui.ui.filter_menu import FilterButton
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.chips import Chips
from drspp_gui.ui.views.when_box import WhenBox
from drspp_gui.ui.widgets import FittedLabel

_SETTINGS_IN_WORDS = {
    "exclude": "Without {}",
    "horizon": "{} days ahead",
    "unit": "In {}",
}


def _rule_in_words(rule: Rule) -> str:
    values = ", ".join(term.text or "(blank)" for term in rule.terms)
    return f"{rule.column}: {values}" if rule.sign == "=" else rule.text


def _setting_in_words(name: str, value: object) -> str:
    words = _SETTINGS_IN_WORDS.get(name, f"{name.replace('_', ' ').capitalize()}: {{}}")
    return words.format(value)


class RowsBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._counted: object = None
        self.when = WhenBox()
        self.when.chosen.connect(self._set_window)
        self.when.typing.connect(
            lambda is_typed: session.apply(events.text_typed, "When", is_typed)
        )
        self.chips = Chips(self.when, in_a_row=True)
        self.filter = FilterButton(session)
        self.filter.chosen.connect(lambda rules: session.edit(where=rules))
        self.count = FittedLabel(1, role="quiet")
        self.count.setAlignment(Qt.AlignmentFlag.AlignRight)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.when, self.chips, self.filter):
            row.addWidget(widget)
        row.addWidget(self.count, 1)
        session.loaded_changed.connect(lambda: self.when.offer(session.state.files.problem))
        session.changed.connect(self._show_state)
        self.hide()

    def _set_window(self, window: Window | None) -> None:
        """Hours of leaving take the place of a time to arrive by."""
        if window and window.hours:
            self._session.edit(when=window, arrive_by=None)
        else:
            self._session.edit(when=window)

    def _choices(self) -> Iterator[tuple[str, Callable[[], None]]]:
        session = self._session
        query = session.state.request.query
        rules = query.where if query else ()
        for rule in rules:
            rest = tuple(other for other in rules if other != rule)
            yield _rule_in_words(rule), partial(session.edit, where=rest)
        for name, value in session.state.files.settings_for_reading.items():
            yield _setting_in_words(name, value), partial(session.choose_settings, **{name: None})

    def _show_state(self) -> None:
        state = self._session.state
        problem = state.files.problem
        query = state.request.query
        window = query.when if query else None
        self.when.show_window(window)
        choices = list(self._choices())
        self.chips.show_choices(query and query.where, choices)
        has_times = bool(window or (problem and problem.varies_with_time))
        has_columns = bool(problem and problem.account.total)
        self.when.setVisible(has_times)
        self.filter.setVisible(has_columns)
        self.setVisible(has_times or has_columns or bool(choices))
        self._count_the_rows()

    def _count_the_rows(self) -> None:
        state = self._session.state
        setup = state.setup
        query = state.request.query
        is_ready = state.can_solve and state.kind is not Kind.RANGES
        rows = (setup.problem, Selection.of(query)) if is_ready and setup and query else None
        if rows == self._counted:
            return
        self._counted = rows
        self.count.setText("")
        self._session.jobs.drop("rows")
        if rows and setup:
            self._session.jobs.start(
                "rows",
                "Choosing the rows",
                lambda control: setup.planner(query, control).chosen,
                self._show_count,
                lambda _: None,  # the page says why there are none
            )

    def _show_count(self, chosen: ChosenRows | None) -> None:
        if chosen:
            noun = "trip" if self._session.state.kind is Kind.JOURNEYS else "leg"
            share = "" if chosen.trips == chosen.of else f"{chosen.trips:,} of "
            dates = f", {chosen.first} to {chosen.last}" if chosen.first else ""
            self.count.setText(f"{share}{counted(chosen.of, noun)}{dates}")
