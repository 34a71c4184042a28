"""One of the report's tables."""

import textwrap
from collections.abc import Collection
from typing import Any

from PySide6.QtCore import QModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QStyleOptionViewItem

from drspp_gui.content.parts import Column, Table
from drspp_gui.output.drawing.chart_painter import side_of
from drspp_gui.output.drawing.colours import translucent
from drspp_gui.ui.theme import colours
from drspp_gui.ui.views.cell_view import CellModel, CellView, Index, Role
from drspp_gui.ui.widgets import tooltip

_LONG = 15
_NARROWEST_TEXT = 90
_MOST_WRAPPED_ROWS = 300
_MOST_LINES = 4
_ROOM_FOR_A_SHARE = 58
_BAR = 60
_PADDING = 18
_ROOMY = 70  # of further padding for each column, where there is width to spare


class TableModel(CellModel):
    table = Table("", (), ())
    needle = ""
    _largest = 0.0

    def load(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.rows = table.rows
        self.order = list(range(len(table.rows)))
        self.titles = [column.title for column in table.columns]
        figures = (v for row in table.rows for v in row if isinstance(v, float))
        self._largest = max(figures, default=0) if table.is_grid else 0
        self.endResetModel()

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.BackgroundRole and self._largest:
            value = self.rows[self.order[index.row()]][index.column()]
            share = value / self._largest if isinstance(value, float) else 0
            return translucent(colours().quiet, 0.45 * share)
        if role in (Role.ForegroundRole, Role.FontRole) and self._is_urgent(index):
            bold = QFont()
            bold.setBold(True)
            return bold if role == Role.FontRole else QColor(colours().warning)
        return super().data(index, role)

    def _is_urgent(self, index: Index) -> bool:
        value = self.rows[self.order[index.row()]][index.column()]
        return value in self.table.columns[index.column()].urgent

    def share_at(self, index: Index) -> float | None:
        """For a bar behind a percentage."""
        column = self.table.columns[index.column()]
        value = self.rows[self.order[index.row()]][index.column()]
        is_a_share = column.has_bars and column.style == "percent"
        return value if is_a_share and isinstance(value, float | int) else None

    def text(self, row: int, column: int) -> str:
        return self.table.columns[column].show(self.rows[row][column])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.titles):
            return None
        column = self.table.columns[section]
        if role == Role.DisplayRole:
            width = max(8, len(column.heading) // 2 + 3) if column.style != "text" else 40
            return textwrap.fill(
                column.heading, width, break_long_words=False, break_on_hyphens=False
            )
        if role == Role.TextAlignmentRole:
            return side_of(column) | Qt.AlignmentFlag.AlignVCenter
        return tooltip(column.help) if role == Role.ToolTipRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        rows = [
            index
            for index, row in enumerate(self.rows)
            if not self.needle or self.needle in " ".join(self.table.shown(row)).casefold()
        ]
        self.order = self.sorted_rows(rows, column, order)
        self.endResetModel()


def _padding(column: Column) -> int:
    has_a_bar = column.has_bars and column.style == "percent"
    return _PADDING + _BAR * has_a_bar + _PADDING * bool(column.urgent)


class _Bars(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        model = index.model()
        share = model.share_at(index) if isinstance(model, TableModel) else None
        if share is not None:
            bar = QRectF(option.rect).adjusted(4, 5, -_ROOM_FOR_A_SHARE, -5)
            painter.fillRect(bar, QColor(colours().faint))
            bar.setWidth(bar.width() * share)
            painter.fillRect(bar, QColor(colours().network))


class TableView(CellView):
    row_chosen = Signal(int)  # its place in the table, however it is sorted
    cell_chosen = Signal(int, int)
    loaded = Signal()
    cells: TableModel

    def __init__(self, name: str, wrap: bool = False) -> None:
        super().__init__(name)
        self._is_selecting = False
        self._natural: list[int] = []
        self.cells = TableModel(self)
        self.setModel(self.cells)
        self.setWordWrap(wrap)
        self.setItemDelegate(_Bars(self))
        self.setVerticalScrollMode(CellView.ScrollMode.ScrollPerPixel)
        self.setSelectionBehavior(CellView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.verticalHeader().defaultSectionSize())
        self.selectionModel().selectionChanged.connect(self._selection_changed)
        self.clicked.connect(self._announce)
        self.selectionModel().currentChanged.connect(self._announce_cell)
        self.horizontalHeader().sectionClicked.connect(lambda: self._fit_columns())

    def show_table(self, table: Table, keep_place: bool = False) -> None:
        header = self.horizontalHeader()
        position = self.verticalScrollBar().value()
        self._natural = []
        self.cells.load(table)
        if not keep_place:
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.search(self.cells.needle)
        behaviour = CellView.SelectionBehavior
        self.setSelectionBehavior(behaviour.SelectItems if table.is_grid else behaviour.SelectRows)
        self.loaded.emit()
        self.verticalScrollBar().setValue(position if keep_place else 0)
        metrics = self.fontMetrics()
        sample = range(min(len(table.rows), 1 + 2000 // (1 + len(table.columns))))
        for column in range(len(table.columns)):
            lines = self.cells.headerData(column, Qt.Orientation.Horizontal).split("\n")
            lines += [self.cells.text(row, column)[:200] for row in sample]
            self._natural.append(
                _padding(table.columns[column]) + max(map(metrics.horizontalAdvance, lines))
            )
        self._fit_columns()

    def hide_columns(self, hidden: Collection[int]) -> None:
        for column in range(self.cells.columnCount()):
            self.setColumnHidden(column, column in hidden)
        self._fit_columns()

    def search(self, needle: str) -> None:
        header = self.horizontalHeader()
        self.cells.needle = needle.strip().casefold()
        self.cells.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        self._fit_columns()

    def _announce_cell(self, index: QModelIndex) -> None:
        if index.isValid():
            self.cell_chosen.emit(self.cells.order[index.row()], index.column())

    def _fit_columns(self) -> None:
        """Numbers get the width they need. Text shares the rest, and the widest takes any spare."""
        columns = self.cells.table.columns
        widths = [0 if self.isColumnHidden(c) else width for c, width in enumerate(self._natural)]
        shown = sum(map(bool, widths))
        spare = min(max(self.viewport().width() - sum(widths), 0) // max(shown, 1), _ROOMY)
        widths = [width + spare if width else 0 for width in widths]
        texts = [c for c, width in enumerate(widths) if width and columns[c].style == "text"]
        texts.sort(key=widths.__getitem__)
        left = self.viewport().width() - sum(w for c, w in enumerate(widths) if c not in texts)
        for done, column in enumerate(texts):
            share = max(left // (len(texts) - done), _NARROWEST_TEXT)
            widths[column] = share if column == texts[-1] else min(widths[column], share)
            left -= widths[column]
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        if (
            self.wordWrap()
            and not self.cells.table.is_grid
            and len(self.cells.order) <= _MOST_WRAPPED_ROWS
        ):
            tallest = _MOST_LINES * self.fontMetrics().lineSpacing() + 2  # the tooltip has the rest
            for row in range(len(self.cells.order)):
                self.setRowHeight(row, min(self.sizeHintForRow(row), tallest) + 6)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()
        if event.size().height() < event.oldSize().height() and self.selectedIndexes():
            self.scrollTo(self.currentIndex().siblingAtColumn(max(self.columnAt(0), 0)))

    def select(self, row: int | None) -> None:
        """Without announcing it."""
        self._is_selecting = True
        place = self.cells.order.index(row) if row is not None and row in self.cells.order else None
        if place is None:
            self.clearSelection()
        elif not self.selectionModel().isRowSelected(place):
            self.setCurrentIndex(self.cells.index(place, 0))
            self.selectRow(place)
        self._is_selecting = False

    def _selection_changed(self) -> None:
        rows = self.selectionModel().selectedRows()
        if len(rows) == 1 and not self._is_selecting:
            self._announce(rows[0])

    def _announce(self, index: QModelIndex) -> None:
        if index.isValid() and len(self.selectionModel().selectedRows()) == 1:
            self.row_chosen.emit(self.cells.order[index.row()])


class SearchBox(QLineEdit):
    """Shows itself while its table is long."""

    def __init__(self, table: TableView) -> None:
        super().__init__(placeholderText="Search", clearButtonEnabled=True)
        self.setAccessibleName(f"Search {table.accessibleName()}")
        self._table = table
        self.textChanged.connect(table.search)
        table.loaded.connect(self._follow)
        self.hide()

    @property
    def is_needed(self) -> bool:
        return len(self._table.cells.rows) > _LONG

    def _follow(self) -> None:
        self.setVisible(self.is_needed)
        if not self.is_needed:
            self.clear()
