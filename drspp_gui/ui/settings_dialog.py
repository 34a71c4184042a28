"""The settings that a log has no sheet for: its unit, the horizon, holidays, and what a row is."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from drspp_gui.inputs import checked_settings, countries_with_holidays
from drspp_gui.ui.kinds import Kind
from drspp_gui.ui.session import Session
from drspp_gui.ui.views.form import Form
from drspp_gui.ui.widgets import label, named

_UNITS = "s", "min", "h", "days", "working days"
_ROUTINGS = {"auto": "Tell by the log", "direct": "Whole journeys", "chain": "Legs that join up"}
_OF_THE_UNIT = (
    "Times between two dates are counted in it. A column of bare numbers is taken to be in it."
)
_OF_THE_HORIZON = "Allowances are meant to hold this long after the log ends."
_OF_HOLIDAYS = "A country, or a part of one such as US-CA. Workdays and working days go by it."
_LONGEST_HORIZON = 3650


def _editable(name: str, choices: list[str], text: str) -> QComboBox:
    box = named(QComboBox(editable=True), name)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.addItems(choices)
    box.setCurrentText(text)
    return box


def _region_box(region: str) -> QComboBox:
    box = _editable("Holidays", ["", *countries_with_holidays()], region)
    completer = box.completer()
    if completer:
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
    return box


def _trouble_with(settings: dict[str, object]) -> str:
    try:
        checked_settings(settings)
    except ValueError as error:
        return str(error)
    return ""


class HolidaysDialog(Form):
    def __init__(self, parent: QWidget, use: Callable[[str], None]) -> None:
        super().__init__(parent, "Holidays", "Whose public holidays?")
        self.region = _region_box("")
        self.region.currentTextChanged.connect(self._check)
        self.form.addRow("&Country", self.region)
        self.add_buttons()
        self._check()
        self.accepted.connect(lambda: use(self.region.currentText().strip()))

    def _check(self) -> None:
        region = self.region.currentText().strip()
        self.ok.setEnabled(bool(region) and not _trouble_with({"holidays": region}))
        self.note.setText("Pick a country, or type a part of one, such as US-CA.")


class SettingsDialog(Form):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Settings", "How the files are read")
        self.setMinimumWidth(470)
        self._session = session
        settings = session.state.settings
        self.unit = _editable("Unit", ["", *_UNITS], settings.unit)
        self.horizon = named(QSpinBox(minimum=1, maximum=_LONGEST_HORIZON), "Plan ahead for")
        self.horizon.setSuffix(" days")
        self.horizon.setValue(settings.horizon)
        self.holidays = _region_box(settings.holidays)
        self.routing = named(QComboBox(), "The rows are")
        for value, words in _ROUTINGS.items():
            self.routing.addItem(words, value)
        self.routing.setCurrentIndex(self.routing.findData(settings.routing))
        self._add("&Unit", self.unit, _OF_THE_UNIT)
        if session.state.kind is not Kind.RANGES:
            self._add("&Plan ahead for", self.horizon, _OF_THE_HORIZON)
            self._add("&Holidays", self.holidays, _OF_HOLIDAYS)
            self.form.addRow("The &rows are", self.routing)
        self.add_buttons()
        self._at_first = self._shown()

    def _add(self, title: str, box: QWidget, help: str) -> None:
        self.form.addRow(title, box)
        self.form.addRow("", label(help, role="quiet"))

    def _shown(self) -> dict[str, object]:
        return {
            "unit": self.unit.currentText().strip(),
            "horizon": self.horizon.value(),
            "holidays": self.holidays.currentText().strip(),
            "routing": self.routing.currentData(),
        }

    def accept(self) -> None:
        changed = {name: own for name, own in self._shown().items() if own != self._at_first[name]}
        trouble = _trouble_with({name: value for name, value in changed.items() if value})
        if trouble:
            self.note.setText(trouble)
            return
        if changed:
            self._session.choose_settings(**changed)
        super().accept()
