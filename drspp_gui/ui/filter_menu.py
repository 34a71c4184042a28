"""Choose a log's rows: by a column's values, by a typed rule, or by what to leave out."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton

from drspp_gui.inputs import checked_settings, read_rules
from drspp_gui.model.control import Control
from drspp_gui.model.names import compact
from drspp_gui.model.problem import Problem
from drspp_gui.model.rules import Rules, rule_for
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.session import Session
from drspp_gui.ui.settings_dialog import HolidaysDialog
from drspp_gui.ui.views.date_picker import DatePicker, Days
from drspp_gui.ui.views.value_list import ValueList
from drspp_gui.ui.widgets import menu_text, tell

_MOST_COLUMNS = 30
_A_RULE = "A header, a sign and a value, such as Tonnes>=9 or Carrier=Alder|Birch:"
_TO_LEAVE_OUT = "Dates or a rule, such as Fri or Carrier=Alder. Those rows then count for nothing:"
_WHICH_DATES = "Leave out these dates, such as the week of a storm"
_HOLIDAYS = "holidays"


def _with_values(rules: Rules, title: str, values: list[str]) -> Rules:
    return _without_column(rules, title) + ((rule_for(title, *values),) if values else ())


def _without_column(rules: Rules, title: str) -> Rules:
    """But for those that do more than name its values."""
    return tuple(r for r in rules if r.sign != "=" or compact(r.column) != compact(title))


def _ticked(rules: Rules, title: str) -> list[str]:
    others = _without_column(rules, title)
    return [term.text for rule in rules if rule not in others for term in rule.terms]


class FilterButton(QPushButton):
    chosen = Signal(object)  # all the rules that now hold

    def __init__(self, session: Session) -> None:
        super().__init__("+ Filter")
        self._session = session
        self.choices = QMenu(self)
        self.setMenu(self.choices)
        session.loaded_changed.connect(self._offer)

    @property
    def _rules(self) -> Rules:
        query = self._session.state.request.query
        return query.where if query else ()

    def _offer(self) -> None:
        problem = self._session.state.files.problem
        menu = self.choices
        self._session.jobs.drop("filter")
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        menu.clear()
        if problem is None:
            return
        offered = problem.columns.offered[:_MOST_COLUMNS]
        others = [title for title in problem.columns.titles if title not in offered]
        further = menu.addMenu("Other columns") if offered and others else menu
        for titles, own in ((offered, menu), (others[:_MOST_COLUMNS], further)):
            for title in titles:
                own.addAction(f"{menu_text(title)}…", partial(self._fetch, title))
        if further is not menu:
            menu.addMenu(further)  # it moves below them
        menu.addAction("By a rule…", partial(self._ask, "Filter", _A_RULE, self._add_rules))
        menu.addSeparator()
        if problem.days_covered:
            menu.addAction("Leave out holidays", self._leave_out_holidays)
            menu.addAction("Leave out dates…", partial(self._leave_out_dates, problem.days_covered))
        menu.addAction("Leave out…", partial(self._ask, "Leave out", _TO_LEAVE_OUT, self._exclude))

    def _fetch(self, title: str) -> None:
        """A long log takes a while to read again."""
        problem = self._session.state.files.problem
        assert problem is not None
        self._session.jobs.start(
            "filter",
            f"Reading {title}",
            partial(_counts_of_values, problem, title),
            partial(self._list_values, title),
            lambda error: tell(self, "Filter", explanation_of(error)),
        )

    def _list_values(self, title: str, counts: dict[str, int]) -> None:
        def use(values: list[str]) -> None:
            self.chosen.emit(_with_values(self._rules, title, values))

        ValueList(self.window(), title, counts, _ticked(self._rules, title), use).open()

    def _leave_out_holidays(self) -> None:
        state = self._session.state
        if state.files.problem and state.files.problem.almanac.holidays:
            self._session.exclude(_HOLIDAYS)
        else:
            HolidaysDialog(
                self.window(), lambda region: self._session.exclude(_HOLIDAYS, holidays=region)
            ).open()

    def _leave_out_dates(self, covered: Days) -> None:
        last_week = covered[1] - 6, covered[1]
        DatePicker(self.window(), _WHICH_DATES, covered, last_week, self._exclude).open()

    def _ask(self, title: str, prompt: str, use: Callable[[str], None]) -> None:
        def take(text: str) -> None:
            try:
                use(text)
            except ValueError as error:
                tell(self, title, str(error))

        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(title)
        dialog.setLabelText(prompt)
        dialog.textValueSelected.connect(take)
        dialog.open()

    def _add_rules(self, text: str) -> None:
        self.chosen.emit(tuple(dict.fromkeys(self._rules + read_rules(text))))

    def _exclude(self, text: str) -> None:
        checked_settings({"exclude": text})
        self._session.exclude(text)


def _counts_of_values(problem: Problem, title: str, control: Control) -> dict[str, int]:
    """In their natural order, and only those that some trip has."""
    series = problem.arc_samples, problem.path_samples
    columns = [problem.columns.coded(title, rows, control) for rows in series]
    labels = columns[0].labels
    counts = np.bincount(np.concatenate([each.code for each in columns]), minlength=len(labels))
    return {label: count for label, count in zip(labels, counts.tolist(), strict=True) if count}
