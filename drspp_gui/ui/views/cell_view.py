"""A read-only grid that sorts and copies."""

import datetime
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QTableView

from drspp_gui.ui.views.clipboard import copy_cells
from drspp_gui.ui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole


def sort_key(value: object) -> tuple[int, float, str]:
    """Numbers, then text, then blanks."""
    if isinstance(value, int | float) and value == value:
        return 0, value, ""
    if isinstance(value, datetime.date | datetime.time):
        return 0, 0, value.isoformat()
    return (1, 0, value.casefold()) if isinstance(value, str) and value else (2, 0, str(value))


class CellModel(QAbstractTableModel):
    """`order` lists the rows of `rows` that are on show."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.titles: Sequence[str] = ()
        self.rows: Any = ()
        self.order: list[int] = []

    def text(self, row: int, column: int) -> str:
        raise NotImplementedError

    def is_number(self, row: int, column: int) -> bool:
        return isinstance(self.rows[row][column], int | float | datetime.date)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self.order[index.row()], index.column()
        if role == Role.DisplayRole:
            return self.text(*cell)
        if role == Role.ToolTipRole:
            text = self.text(*cell)
            return tooltip(text[:2000]) if len(text) > 14 else None
        if role == Role.TextAlignmentRole and self.is_number(*cell):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def sorted_rows(self, rows: Sequence[int], column: int, order: Qt.SortOrder) -> list[int]:
        if not 0 <= column < len(self.titles):
            return list(rows)
        keys = {row: sort_key(self.rows[row][column]) for row in rows}
        ranked = sorted(rows, key=keys.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
        return sorted(ranked, key=lambda row: keys[row][0] == 2)


class CellView(QTableView):
    cells: CellModel

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(60)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        copy = QAction("&Copy", self)
        copy_all = QAction("Copy the &whole table", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(lambda: self.copy())
        copy_all.triggered.connect(lambda: self.copy(everything=True))
        self.addActions([copy, copy_all])

    def copy(self, everything: bool = False) -> None:
        """The selection, or with none the whole table. A whole table comes with its titles."""
        model = self.cells
        selection = self.selectionModel().selection()
        spans = [] if everything else [selection.at(i) for i in range(selection.count())]
        rows = sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})
        columns = sorted({c for span in spans for c in range(span.left(), span.right() + 1)})
        rows = rows or list(range(len(model.order)))
        columns = columns or list(range(len(model.titles)))
        titles = [[model.titles[c] for c in columns]] if len(rows) == len(model.order) else []
        values = [[model.rows[model.order[row]][column] for column in columns] for row in rows]
        copy_cells([*(titles if any(model.titles) else []), *values])
