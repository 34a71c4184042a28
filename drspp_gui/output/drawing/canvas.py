"""What all charts share: the figures, the title, the key and the axes."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from drspp_gui.content.parts import Table, Value
from drspp_gui.output.drawing.axes import tick_text
from drspp_gui.output.drawing.colours import Colours, pen

MOST_BARS = 12
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def number_in(value: Value) -> float:
    return value if isinstance(value, float | int) else math.nan


def charted_rows(table: Table) -> list[int]:
    assert table.chart is not None
    first = table.chart.values[0]
    rows = [index for index, row in enumerate(table.rows) if math.isfinite(number_in(row[first]))]
    return rows[:MOST_BARS] if table.chart.kind == "bars" else rows


def natural_height(table: Table, line: float) -> float:
    """The height at which every label fits, for text lines this high."""
    assert table.chart is not None
    if table.chart.kind in ("line", "course", "day", "front", "spread"):
        return 13 * line
    per_row = 1.9 if table.chart.kind == "bars" and len(table.chart.values) > 1 else 1.35
    return line * (4.6 + per_row * len(charted_rows(table)))


class Canvas:
    def __init__(self, painter: QPainter, box: QRectF, table: Table, colours: Colours) -> None:
        assert table.chart is not None
        self.painter = painter
        self.box = box
        self.table = table
        self.colours = colours
        self.chart = table.chart
        self.rows = charted_rows(table)
        self.values = [[number_in(table.rows[r][c]) for c in self.chart.values] for r in self.rows]
        self._column = table.columns[self.chart.values[0]]
        self.metrics = painter.fontMetrics()
        self.line = self.metrics.height()
        self.bands: dict[int, QRectF] = {}  # where each row of the table was drawn

    def _paint_title(self) -> None:
        plain = self.painter.font()
        strong = QFont(self.painter.font())
        strong.setBold(True)
        self.painter.setFont(strong)
        top = QRectF(self.box.left(), self.box.top(), self.box.width(), self.line)
        title = self.chart.title
        for column in self.table.columns:
            title = title.removesuffix(f" ({column.spoken_unit})")
        self._text(top, title, LEFT, self.colours.ink)
        self.painter.setFont(plain)

    def _text(self, box: QRectF, text: str, align: Qt.AlignmentFlag, colour: str = "") -> None:
        fitted = self.painter.fontMetrics().elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideMiddle, math.ceil(box.width()) + 1
        )
        self.painter.setPen(QColor(colour or self.colours.quiet))
        self.painter.drawText(box, int(align) | int(Qt.TextFlag.TextDontClip), fitted)

    def _tick_label(self, x: float, y: float, text: str) -> None:
        self._text(QRectF(x - 60, y + 2, 120, self.line), text, Qt.AlignmentFlag.AlignCenter)

    def _key(self, entries: Sequence[tuple[str, QColor, float]]) -> None:
        x = self.box.left()
        y = self.box.top() + 1.25 * self.line
        for text, colour, width in entries:
            self.painter.fillRect(QRectF(x, y + self.line * 0.2, width, self.line * 0.6), colour)
            room = self.metrics.horizontalAdvance(text) + 2
            self._text(QRectF(x + width + 4, y, room, self.line), text, LEFT)
            x += width + room + 14

    def _paint_value_axis(self, ticks: list[float]) -> QRectF:
        """Returns the room that is left for the data."""
        texts = [tick_text(self._column, tick, ticks) for tick in ticks]
        margin = max(map(self.metrics.horizontalAdvance, texts)) + 12
        below = 2.7 if self.chart.kind == "day" else 1.6
        plot = self.box.adjusted(margin, 2.9 * self.line, -24, -below * self.line)
        for index, label in enumerate(texts):
            y = plot.bottom() - plot.height() * index / (len(ticks) - 1)
            self.painter.setPen(pen(self.colours.faint, 1))
            self.painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            if not index % math.ceil(0.9 * self.line * (len(ticks) - 1) / max(plot.height(), 1)):
                self._text(QRectF(self.box.left(), y - 10, margin - 8, 20), label, RIGHT)
        return plot

    def _paint_upright_axes(self, ticks: list[float]) -> None:
        """Each row gets its band, even one without a value."""
        rows = self.table.rows
        plot = self._paint_value_axis(ticks)
        step = plot.width() / len(rows)
        labels = [str(row[self.chart.label]) for row in rows]
        widest = max(map(self.metrics.horizontalAdvance, labels))
        for index, label in enumerate(labels):
            band = QRectF(plot.left() + index * step, plot.top(), step, plot.height())
            self.bands[index] = band
            fits = band.center().x() + widest / 2 <= self.box.right() + 4
            if fits and not index % math.ceil((widest + 10) / max(step, 1)):
                self._tick_label(band.center().x(), plot.bottom() + 3, label)
