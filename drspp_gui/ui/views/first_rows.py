"""A table's first rows as the file has them. Above each column, its role and unit may be set."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from drspp_gui.inputs import ARCS, SAMPLES, Draft
from drspp_gui.model.names import name_text
from drspp_gui.model.units import METRES_A_SECOND_IN, METRES_IN, SECONDS_IN
from drspp_gui.ui.views.main_columns import NO_UNIT

_ROWS = 12
_MOST_COLUMNS = 60
_ABOVE = 2  # rows of choices
_UNITS = (*SECONDS_IN, *METRES_IN, *METRES_A_SECOND_IN)
_IGNORED = "(ignore)"


def _roles(draft: Draft) -> list[str]:
    """A table that may be a network may as well be a log."""
    sheets = (draft.sheet, ARCS, SAMPLES) if draft.is_plain else (draft.sheet,)
    return list(dict.fromkeys(column.name for sheet in sheets for column in sheet.columns))


def make_read_only(table: QTableWidget) -> None:
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    table.setWordWrap(False)


class FirstRows(QTableWidget):
    changed = Signal()

    def __init__(self, draft: Draft) -> None:
        titles = list(map(name_text, draft.titles[:_MOST_COLUMNS]))
        body = draft.body[:_ROWS]
        super().__init__(len(body) + _ABOVE, len(titles))
        self._draft = draft
        self.setAccessibleName("First rows")
        make_read_only(self)
        self.setHorizontalHeaderLabels(titles)
        self.setVerticalHeaderLabels(["Is", "Unit", *[""] * len(body)])
        self.roles: list[QComboBox] = []
        self.units: list[QComboBox] = []
        for index, title in enumerate(titles):
            self.roles.append(self._box(0, index, f"Role of {title}", [_IGNORED, *_roles(draft)]))
            self.units.append(self._box(1, index, f"Unit of {title}", [NO_UNIT, *_UNITS]))
            for row, cell in enumerate(body[:, index], _ABOVE):
                self.setItem(row, index, QTableWidgetItem(name_text(cell)[:80]))
            width = self.fontMetrics().horizontalAdvance(title[:30]) + 30
            self.setColumnWidth(index, max(width, 150))
        self.show_roles()

    def _box(self, row: int, column: int, name: str, options: list[str]) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(name)
        box.addItems(options)
        choose = self._choose_unit if row else self._choose_role
        box.activated.connect(lambda: choose(column))
        self.setCellWidget(row, column, box)
        return box

    def offer_choices(self, are_offered: bool) -> None:
        for row in range(_ABOVE):
            self.setRowHidden(row, not are_offered)

    def show_roles(self) -> None:
        for index, (role, unit) in enumerate(zip(self.roles, self.units, strict=True)):
            role.setCurrentText(self._draft.roles.get(index, _IGNORED))
            unit.setCurrentText(self._draft.units[index] or NO_UNIT)

    def _choose_role(self, column: int) -> None:
        self._draft.roles.pop(column, None)
        if self.roles[column].currentIndex():
            self._draft.give(self.roles[column].currentText(), column)
        self.changed.emit()

    def _choose_unit(self, column: int) -> None:
        box = self.units[column]
        self._draft.units[column] = box.currentText() if box.currentIndex() else None
        self.changed.emit()
