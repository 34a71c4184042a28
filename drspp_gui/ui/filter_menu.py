"""Choose a log's rows: by a column's values, by a typed rule, or by what to leave out."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton

from drspp_gui.inputs import checked_settings, read_rules
from drspp_gui.model.columns import WholeColumn
from drspp_gui.model.names import compact
from drspp_gui.model.rules import Rules, rule_for
from drspp_gui.ui.jobs import explanation_of
from drspp_gui.ui.session import Session
from drspp_gui.ui.widgets import menu_text, tell

_MOST_COLUMNS = 30
_MOST_VALUES = 40
_A_RULE = "A header, a sign and a value, such as Tonnes>=9 or Carrier=Alder|Birch:"
_TO_LEAVE_OUT = "Dates or a rule, such as 2026-06-01..2026-06-07. They then count for nothing:"
_A_REGION = "A country or a part of one, such as DE or US-CA:"


def with_value_toggled(rules: Rules, title: str, label: str) -> Rules:
    """Values of one column add up, as the ticks of Excel's filter do."""
    ticked = _ticked(rules, title)
    labels = [each for each in ticked if each != label] if label in ticked else [*ticked, label]
    return _without_column(rules, title) + ((rule_for(title, *labels),) if labels else ())


def _without_column(rules: Rules, title: str) -> Rules:
    """But for those that do more than name its values."""
    return tuple(r for r in rules if r.sign != "=" or compact(r.column) != compact(title))


def _ticked(rules: Rules, title: str) -> list[str]:
    others = _without_column(rules, title)
    return [term.text for rule in rules if rule not in others for term in rule.terms]


class FilterButton(QPushButton):
    chosen = Signal(object)  # all the rules that now hold

    def __init__(self, session: Session) -> None:
        super().__init__("Filter")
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
        for title in problem.columns.offered[:_MOST_COLUMNS] if problem else ():
            values = menu.addMenu(menu_text(title))
            values.aboutToShow.connect(partial(self._fetch, title, values))
        menu.addSeparator()
        menu.addAction("By a rule…", partial(self._ask, "Filter", _A_RULE, self._add_rules))
        menu.addAction("Leave out…", partial(self._ask, "Leave out", _TO_LEAVE_OUT, self._exclude))
        menu.addAction("Holidays…", partial(self._ask, "Holidays", _A_REGION, self._set_holidays))

    def _fetch(self, title: str, menu: QMenu) -> None:
        """A long log takes a while to read again."""
        problem = self._session.state.files.problem
        assert problem is not None
        _say(menu, "Reading…")
        self._session.jobs.start(
            "filter",
            f"Reading {title}",
            partial(problem.columns.whole, title),
            partial(self._list_values, title, menu),
            lambda error: _say(menu, explanation_of(error)),
        )

    def _list_values(self, title: str, menu: QMenu, column: WholeColumn) -> None:
        menu.clear()
        ticked = _ticked(self._rules, title)
        for label in column.labels[1:] if len(column.labels) <= _MOST_VALUES else ticked:
            action = menu.addAction(menu_text(label), partial(self._toggle, title, label))
            action.setCheckable(True)
            action.setChecked(label in ticked)
        ask = partial(self._ask, "Filter", _A_RULE, self._add_rules, f"{title}=")
        menu.addAction("By a rule…", ask)

    def _toggle(self, title: str, label: str) -> None:
        self.chosen.emit(with_value_toggled(self._rules, title, label))

    def _ask(self, title: str, prompt: str, use: Callable[[str], None], start: str = "") -> None:
        def take(text: str) -> None:
            try:
                use(text)
            except ValueError as error:
                tell(self, title, str(error))

        dialog = QInputDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(title)
        dialog.setLabelText(prompt)
        dialog.setTextValue(start)
        dialog.textValueSelected.connect(take)
        dialog.open()

    def _add_rules(self, text: str) -> None:
        self.chosen.emit(tuple(dict.fromkeys(self._rules + read_rules(text))))

    def _exclude(self, text: str) -> None:
        checked_settings({"exclude": text})
        self._session.exclude(text)

    def _set_holidays(self, text: str) -> None:
        self._session.choose_setting("holidays", checked_settings({"holidays": text})["holidays"])


def _say(menu: QMenu, message: str) -> None:
    menu.clear()
    menu.addAction(menu_text(message)).setEnabled(False)
