"""The sheets as they were read, with the cells that findings name."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from drspp_gui.content.flags import without_flags
from drspp_gui.inputs import Grid
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted, figure, name_text
from drspp_gui.model.origin import cell_position, column_letters
from drspp_gui.output.drawing.colours import translucent
from drspp_gui.ui.theme import colours
from drspp_gui.ui.views.cell_view import CellModel, CellView, Index, Role
from drspp_gui.ui.widgets import label, named, tooltip

_NOTHING = Grid.from_rows([])


def _shown(cell: object) -> str:
    return figure(cell) if isinstance(cell, float) else name_text(cell)


class GridModel(CellModel):
    """Rows down to the header stay on top, however the rest is sorted or filtered."""

    def __init__(self, parent: CellView) -> None:
        super().__init__(parent)
        self.grid = _NOTHING
        self.marks: dict[tuple[int, int], Finding] = {}
        self._needle = ""
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)
        self._pinned = 0

    def load(self, grid: Grid, needle: str) -> None:
        self.beginResetModel()
        self.grid = grid
        self.rows = grid.cells
        self._needle = needle.strip().casefold()
        self.titles = [""] * grid.cells.shape[1]
        self._pinned = int(np.searchsorted(grid.row_numbers, grid.header_row or 0, side="right"))
        body = np.arange(self._pinned, len(grid.cells))
        if self._needle:
            found = np.zeros(len(body), bool)
            for column in grid.cells[self._pinned :].T.tolist():
                matching = {cell for cell in set(column) if self._needle in _shown(cell).casefold()}
                found |= np.fromiter(map(matching.__contains__, column), bool, len(column))
            body = body[found]
        self.order = [*range(self._pinned), *self.sorted_rows(body.tolist(), *self._sorting)]
        self.endResetModel()

    @property
    def body_count(self) -> int:
        return len(self.order) - self._pinned

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self.load(self.grid, self._needle)

    def text(self, row: int, column: int) -> str:
        return _shown(self.rows[row, column])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.order[index.row()]
        if role == Role.FontRole and row == self._pinned - 1:
            bold = QFont()
            bold.setBold(True)
            return bold
        if role in (Role.BackgroundRole, Role.ToolTipRole) and self.marks:
            column = int(self.grid.column_numbers[index.column()])
            finding = self.marks.get((int(self.grid.row_numbers[row]), column))
            if finding:
                shade = translucent(colours().warning, 0.4 if finding.severity == "error" else 0.15)
                return (
                    tooltip(without_flags(finding.message)) if role == Role.ToolTipRole else shade
                )
        return super().data(index, role)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            exists = section < len(self.order)
            return str(self.grid.row_numbers[self.order[section]]) if exists else None
        if section >= len(self.titles):
            return None
        title = self.text(self._pinned - 1, section)[:24] if self._pinned else ""
        return f"{column_letters(int(self.grid.column_numbers[section]))}  {title}".strip()


class DataTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._grids: Sequence[Grid] = ()
        self._findings: Sequence[Finding] = ()
        self.sheet = named(QComboBox(minimumContentsLength=20), "Sheet")
        self.filter = QLineEdit(placeholderText="Filter the rows", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter")
        self._count = label(role="quiet")
        self.view = CellView("Cells")
        self.model = self.view.cells = GridModel(self.view)
        self.view.setModel(self.model)
        typing = QTimer(self, singleShot=True, interval=200)
        typing.timeout.connect(self._show_rows)
        self._typing = typing
        self.filter.textChanged.connect(lambda: typing.start())
        self.sheet.currentIndexChanged.connect(self._show_sheet)
        top = QHBoxLayout()
        top.addWidget(self.sheet)
        top.addWidget(self.filter, 1)
        top.addWidget(self._count, 2)
        self.summary = label()
        self.columns_button = QPushButton("Columns…")
        top.addWidget(self.columns_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.summary)
        column.addLayout(top)
        column.addWidget(self.view)

    def show_grids(self, grids: Sequence[Grid]) -> None:
        before = self.sheet.currentText()
        several = len({grid.file for grid in grids}) > 1
        self._grids = grids
        self.sheet.blockSignals(True)
        self.sheet.clear()
        self.sheet.addItems([f"{g.name} ({g.file})" if several else g.name for g in grids])
        self.sheet.setCurrentText(before)
        self.sheet.blockSignals(False)
        self._show_sheet()

    def _show_sheet(self) -> None:
        self.model.load(_NOTHING, "")
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._show_rows()
        for column in range(min(self.model.columnCount(), 12)):
            cells = self.model.rows[self.model.order[:60], column]
            widest = max(map(self.fontMetrics().horizontalAdvance, map(_shown, cells)), default=0)
            self.view.setColumnWidth(column, min(max(widest + 30, 100), 420))

    def _show_rows(self) -> None:
        self._typing.stop()
        self.model.load(
            self._grids[self.sheet.currentIndex()] if self._grids else _NOTHING, self.filter.text()
        )
        rows = counted(self.model.body_count, "row")
        is_head = self.model.grid.bulk is not None
        self._count.setText(
            f"{rows} from the top of a longer log."
            if is_head
            else f"{rows}. Edit them in your spreadsheet."
        )
        self.mark(self._findings)

    def mark(self, findings: Sequence[Finding]) -> None:
        self._findings = findings
        grid = self.model.grid
        own = (f for f in reversed(findings) if (f.file, f.sheet) == (grid.file, grid.name))
        self.model.marks = {cell_position(f.cell): f for f in own if f.cell}
        self.view.viewport().update()

    def go_to(self, finding: Finding) -> bool:
        """False if the finding is about no sheet that is on show here."""
        places = [(grid.file, grid.name) for grid in self._grids]
        if (finding.file, finding.sheet) not in places:
            return False
        self.filter.clear()
        self.sheet.setCurrentIndex(places.index((finding.file, finding.sheet or "")))
        self._show_rows()
        grid = self.model.grid
        if finding.cell and not grid.is_empty:
            row, column = cell_position(finding.cell)
            if grid.bulk and row > grid.row_numbers[-1]:
                return False
            nearest = int(np.abs(grid.row_numbers - row).argmin())
            across = int(np.abs(grid.column_numbers - column).argmin())
            index = self.model.index(self.model.order.index(nearest), across)
            self.view.setCurrentIndex(index)
            self.view.scrollTo(index, CellView.ScrollHint.PositionAtCenter)
        return True
