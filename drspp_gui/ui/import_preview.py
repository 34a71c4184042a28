"""Show a table's first rows, and let the user say which column is which."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from drspp_gui.inputs import (
    ARCS,
    IGNORE,
    SAMPLES,
    Grid,
    Role,
    Sheet,
    Table,
    columns_of_moments,
    has_cost,
    proposed_roles,
    read_headers,
    sheet_named,
)
from drspp_gui.model.finding import Place
from drspp_gui.model.names import name_key, name_text, quoted
from drspp_gui.model.units import METRES_A_SECOND_IN, METRES_IN, SECONDS_IN
from drspp_gui.ui.views.main_columns import NO_UNIT, MainColumns
from drspp_gui.ui.widgets import fold_button, label, named

_ROWS = 12
_MOST_COLUMNS = 60
_ABOVE = 2
_UNITS = (*SECONDS_IN, *METRES_IN, *METRES_A_SECOND_IN)
_IGNORED = "(ignore)"


def _roles(sheet: Sheet) -> list[str]:
    """A table that may be a network may as well be a log."""
    sheets = (sheet, ARCS, SAMPLES) if sheet in (ARCS, SAMPLES) else (sheet,)
    return list(dict.fromkeys(column.name for each in sheets for column in each.columns))


class ImportPreview(QDialog):
    chosen = Signal(object, object)  # the grid, and its columns' roles

    def __init__(
        self,
        parent: QWidget,
        grids: Sequence[Grid],
        tables: Sequence[Table],
        first: Grid,
        doubt: str,
        is_understood: bool,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Which column is which?")
        self._grids = grids
        self._tables = tables
        self._is_understood = is_understood
        self.sheet = named(QComboBox(), "Table")
        self.sheet.addItems([str(Place(grid.file, grid.name)) for grid in grids])
        self.sheet.setCurrentIndex(grids.index(first))
        self.sheet.setVisible(len(grids) > 1)
        self.cells = named(QTableWidget(), "First rows")
        self.ignored = label(role="quiet")
        self.cells.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.cells.setTabKeyNavigation(False)
        self.cells.setWordWrap(False)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self._accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self.main = MainColumns()
        self.main.chosen.connect(self._take_roles)
        self.main.unit_chosen.connect(self._take_unit)
        self.more = fold_button("More: any role for any column")
        self.more.toggled.connect(self._show_all_roles)
        column = QVBoxLayout(self)
        for widget in (
            label(doubt or "This is how the table is read.", bold=True),
            self.sheet,
            self.main,
            self.more,
            self.cells,
            self.ignored,
            self.buttons,
        ):
            column.addWidget(widget)
        self.sheet.currentIndexChanged.connect(self._show_grid)
        self._show_grid()
        self.resize(QSize(900, 560).boundedTo(parent.window().size()))

    def _show_grid(self) -> None:
        grid = self._grid = self._grids[self.sheet.currentIndex()]
        table = next((table for table in self._tables if table.grid is grid), None)
        sheet = table.sheet if table else sheet_named(grid.name) or ARCS
        titles = table.titles if table else grid.titles
        headers = table.headers if table else read_headers(titles.tolist(), sheet, grid.roles)
        guesses = (
            {index: role for role, index in table.columns.items()}
            if table
            else {i: h.column for i, h in enumerate(headers) if h.column}
        )
        self._titles = titles[:_MOST_COLUMNS]
        self._samples = set(table.others if table and not has_cost(table.columns) else ())
        top = (
            grid.header_row
            if table and grid.header_row is not None
            else grid.row_numbers[grid.filled[:50].sum(axis=1).argmax()]
        )
        below = grid.cells[grid.row_numbers > top]
        is_plain = sheet in (ARCS, SAMPLES)
        if is_plain and not self._is_understood:
            guesses = proposed_roles(titles, below, guesses)
        self.main.setVisible(is_plain)
        self.main.offer(
            [name_text(title) for title in self._titles], columns_of_moments(titles, below)
        )
        self.more.setChecked(self.more.isChecked() or not is_plain)
        body = below[:_ROWS]
        self.cells.clear()
        self.cells.setRowCount(len(body) + _ABOVE)
        self.cells.setColumnCount(len(self._titles))
        self.cells.setHorizontalHeaderLabels([name_text(title) for title in self._titles])
        self.cells.setVerticalHeaderLabels(["Is", "Unit", *[""] * len(body)])
        self.roles: list[QComboBox] = []
        self.units: list[QComboBox] = []
        for index, title in enumerate(self._titles):
            self.roles.append(
                self._choice(
                    0, index, f"Role of {title}", [_IGNORED, *_roles(sheet)], guesses.get(index)
                )
            )
            self.units.append(
                self._choice(1, index, f"Unit of {title}", [NO_UNIT, *_UNITS], headers[index].unit)
            )
            for row, cell in enumerate(body[:, index], _ABOVE):
                self.cells.setItem(row, index, QTableWidgetItem(name_text(cell)[:80]))
            self.cells.setColumnWidth(
                index, max(160, self.fontMetrics().horizontalAdvance(name_text(title)[:30]) + 30)
            )
        self._show_all_roles(self.more.isChecked())
        self._review()

    def _show_all_roles(self, is_shown: bool) -> None:
        for row in range(_ABOVE):
            self.cells.setRowHidden(row, not is_shown)

    def _take_roles(self, roles: dict[int, str | None]) -> None:
        for index, role in roles.items():
            self.roles[index].setCurrentText(role or _IGNORED)

    def _take_unit(self, columns: list[int], unit: str) -> None:
        for index in columns:
            self.units[index].setCurrentText(unit)

    def _choice(
        self, row: int, column: int, name: str, options: list[str], guess: str | None
    ) -> QComboBox:
        box = named(QComboBox(), name)
        box.addItems(options)
        box.setCurrentText(guess or options[0])
        box.currentIndexChanged.connect(self._review)
        self.cells.setCellWidget(row, column, box)
        return box

    def _review(self) -> None:
        roles = [box.currentText() for box in self.roles]
        taken = {index: role for index, role in enumerate(roles) if role != _IGNORED}
        self.main.show_roles(taken, [box.currentText() for box in self.units])
        twice = [
            role for role in roles if role not in (_IGNORED, "status") and roles.count(role) > 1
        ]
        ignored = [
            quoted(title)
            for title, role in zip(self._titles, roles, strict=True)
            if role == _IGNORED
        ]
        message = f"Ignored: {', '.join(ignored)}. " if ignored else ""
        self.ignored.setText(
            f"Two columns are {twice[0]}. Choose one."
            if twice
            else f"{message}The roles are remembered for files with these headers."
        )
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(not twice)

    def _accept(self) -> None:
        roles = {
            name_key(title): Role(
                role.currentText() if role.currentIndex() else IGNORE,
                unit.currentText() if unit.currentIndex() else None,
            )
            for title, role, unit in zip(self._titles, self.roles, self.units, strict=True)
        }
        if not any(
            role.name in ("value", "cost", "min", "max", "arrival", "speed")
            for role in roles.values()
        ):
            roles = {
                key: role
                for index, (key, role) in enumerate(roles.items())
                if role.name != IGNORE or index not in self._samples
            }
        self.chosen.emit(self._grid, roles)
        self.accept()
