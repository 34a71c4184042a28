"""A table's chart."""

from PySide6.QtCore import QRectF, QSize, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from drspp_gui.content.parts import Table
from drspp_gui.output.drawing.canvas import natural_height
from drspp_gui.output.drawing.chart_painter import ChartPainter
from drspp_gui.ui.theme import colours

_MARGIN = 8


class ChartView(QWidget):
    row_chosen = Signal(int)

    def __init__(self, tallest: int = 250) -> None:
        super().__init__()
        self._table: Table | None = None
        self._selected: int | None = None
        self._bands: dict[int, QRectF] = {}
        self._tallest = tallest
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def show_table(self, table: Table | None) -> None:
        self._table = table if table and table.chart and table.rows else None
        self._selected = None
        self.setVisible(self._table is not None)
        self.setAccessibleName(table.chart.title if table and table.chart else "Chart")
        self.updateGeometry()
        self.update()

    def select(self, row: int | None) -> None:
        self._selected = row
        self.update()

    def sizeHint(self) -> QSize:
        height = natural_height(self._table, self.fontMetrics().height()) if self._table else 0
        return QSize(240, int(min(height + _MARGIN, self._tallest)))

    def minimumSizeHint(self) -> QSize:
        return QSize(160, min(self.sizeHint().height(), 110))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().paper))
            painter.setPen(QColor(colours().faint))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if self._table:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                box = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN - 2, -_MARGIN, -2)
                chart = ChartPainter(painter, box, self._table, colours())
                chart.paint(self._selected)
                self._bands = chart.bands

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for row, band in self._bands.items():
            if band.contains(event.position()):
                self.row_chosen.emit(row)
                return
