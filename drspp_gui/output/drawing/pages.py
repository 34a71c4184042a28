"""Flow paragraphs, figures and tables down PDF pages. All text is drawn as plain text."""

import textwrap
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPdfWriter

from drspp_gui.content.parts import Table
from drspp_gui.model.bidi import isolated
from drspp_gui.model.control import Control
from drspp_gui.output.drawing.chart_painter import side_of
from drspp_gui.output.drawing.colours import LIGHT, pen, translucent
from drspp_gui.output.drawing.map_image import page_font

_WRAP = int(Qt.TextFlag.TextWordWrap)
_FOOTER = 28
_PADDING = 4
_LONGEST_CELL = 900
_NARROWEST_WORDS = 120
_SIZES_OF_TABLES = 10, 9, 8  # a wide one is set smaller
_LAST_ROWS = 3  # these stay together, so that no row is alone on a page


class Pages:
    def __init__(
        self, writer: QPdfWriter, painter: QPainter, footer: str, control: Control
    ) -> None:
        self.writer = writer
        self.painter = painter
        self._footer = footer
        self._control = control
        self.width = float(writer.width())
        self._bottom = float(writer.height() - _FOOTER)
        self._y = 0.0
        self._number = 1
        self._size = _SIZES_OF_TABLES[0]
        self._write_footer()

    def _write_footer(self) -> None:
        font = self.painter.font()
        self.painter.setFont(page_font(9))
        self.painter.setPen(QColor(LIGHT.quiet))
        box = QRectF(0, self._bottom + 14, self.width, 14)
        metrics = self.painter.fontMetrics()
        footer = metrics.elidedText(self._footer, Qt.TextElideMode.ElideRight, int(self.width - 70))
        self.painter.drawText(box, int(Qt.AlignmentFlag.AlignLeft), footer)
        self.painter.drawText(box, int(Qt.AlignmentFlag.AlignRight), f"Page {self._number}")
        self.painter.setFont(font)

    def keep_together(self, height: float) -> bool:
        """Turn the page unless this much fits. True if it was turned."""
        self._control.check()
        if self._y == 0 or self._y + height <= self._bottom:
            return False
        self.writer.newPage()
        self._y = 0.0
        self._number = self._number + 1
        self._write_footer()
        return True

    def claim(self, height: float, gap: float = 12) -> QRectF:
        self.keep_together(height)
        box = QRectF(0, self._y, self.width, height)
        self._y += height + gap
        return box

    def _flags(self, text: str, width: float) -> int:
        """Words stay whole, unless one is wider than its place."""
        if self.painter.fontMetrics().horizontalAdvance(text) <= width:
            return _WRAP
        widest = max(map(self.painter.fontMetrics().horizontalAdvance, text.split()), default=0)
        return _WRAP if widest <= width + 1 else int(Qt.TextFlag.TextWrapAnywhere)

    def _height(self, text: str, width: float) -> float:
        room = QRectF(0, 0, width, 1e6)
        return self.painter.boundingRect(room, self._flags(text, width), text or " ").height()

    def paragraph(
        self, text: str, size: int = 12, bold: bool = False, colour: str = LIGHT.ink
    ) -> None:
        self.painter.setFont(page_font(size, bold))
        text = isolated(text)
        box = self.claim(self._height(text, self.width), gap=5)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(box, self._flags(text, self.width), text)

    def heading(self, text: str, followed_by: float = 80) -> None:
        self._y += 12 if self._y else 0
        self.keep_together(30 + followed_by)
        self.paragraph(text, 15, True, LIGHT.series[0])

    def figures(self, figures: Sequence[tuple[str, str]]) -> None:
        """Side by side, each large under its title."""
        box = self.claim(44 * bool(figures), gap=4)
        for index, (title, value) in enumerate(figures):
            left = index * self.width / 3
            for text, size, colour, drop in (
                (title, 11, LIGHT.quiet, 14),
                (value, 20, LIGHT.ink, 37),
            ):
                self.painter.setFont(page_font(size, bold=size > 11))
                self.painter.setPen(QColor(colour))
                self.painter.drawText(QPointF(left, box.top() + drop), text)

    def table(self, table: Table) -> None:
        if not table.rows:
            return
        titles = [column.heading for column in table.columns]
        rows = [[_shortened(cell) for cell in table.shown(row)] for row in table.rows]
        for size in _SIZES_OF_TABLES:
            self._size = size
            wanted = self._wanted_widths(titles, rows)
            if self._has_room_for_figures(table, wanted):
                break
        widths = self._column_widths(table, wanted)
        self._y += 4
        self.keep_together(min(40 + 20 * len(rows), 130))
        self._row(table, titles, widths, is_header=True)
        for index, row in enumerate(rows):
            self.painter.setFont(page_font(self._size))
            group = rows[index:] if 0 < index == len(rows) - _LAST_ROWS else [row]
            if self.keep_together(sum(self._row_height(each, widths) for each in group)):
                self._row(table, titles, widths, is_header=True)
            self._row(table, row, widths)
        self._y += 12

    def _wanted_widths(self, titles: list[str], rows: list[list[str]]) -> list[float]:
        self.painter.setFont(page_font(self._size, bold=True))
        wanted = [max(map(self._width, _lines_of(title)), default=0) for title in titles]
        self.painter.setFont(page_font(self._size))
        for index, cells in enumerate(zip(*rows, strict=True)):
            wanted[index] = max(wanted[index], *map(self._width, set(cells)))
        return wanted

    def _has_room_for_figures(self, table: Table, wanted: list[float]) -> bool:
        """Each on one line, with a little left for every column of words."""
        pairs = zip(table.columns, wanted, strict=True)
        least = (
            min(want, _NARROWEST_WORDS) if column.is_worded else want for column, want in pairs
        )
        return sum(least) <= self.width

    def _column_widths(self, table: Table, wanted: list[float]) -> list[float]:
        """Figures and narrow columns get what they need, and wide ones share the rest."""
        figures = [index for index, column in enumerate(table.columns) if not column.is_worded]
        figures = figures if self._has_room_for_figures(table, wanted) else []
        widths = [want if index in figures else 0.0 for index, want in enumerate(wanted)]
        left = self.width - sum(widths)
        others = sorted(set(range(len(wanted))) - set(figures), key=wanted.__getitem__)
        for done, index in enumerate(others):
            widths[index] = min(wanted[index], left / (len(others) - done))
            left -= widths[index]
        return [width + left / len(widths) for width in widths]

    def _width(self, text: str) -> float:
        return 2 * _PADDING + 3 + self.painter.fontMetrics().horizontalAdvance(text)

    def _row_height(self, cells: Sequence[str], widths: Sequence[float]) -> float:
        heights = (self._height(c, w - 2 * _PADDING) for c, w in zip(cells, widths, strict=True))
        return max(heights) + 6

    def _row(
        self, table: Table, cells: list[str], widths: list[float], is_header: bool = False
    ) -> None:
        self.painter.setFont(page_font(self._size, is_header))
        box = self.claim(self._row_height(cells, widths), gap=0)
        x = 0.0
        if is_header:
            self.painter.fillRect(box, QColor(LIGHT.faint))
        self.painter.setPen(pen(LIGHT.faint, 0.7))
        self.painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()))
        for column, text, width in zip(table.columns, cells, widths, strict=True):
            is_urgent = text in column.urgent and not is_header
            if is_urgent:
                shade = translucent(LIGHT.warning, 0.12)
                self.painter.fillRect(QRectF(x, box.top(), width, box.height()), shade)
            self.painter.setPen(QColor(LIGHT.warning if is_urgent else LIGHT.ink))
            cell = QRectF(x + _PADDING, box.top() + 3, width - 2 * _PADDING, box.height())
            self.painter.drawText(
                cell, int(side_of(column)) | self._flags(text, cell.width()), text
            )
            x += width


def _lines_of(title: str) -> list[str]:
    return textwrap.wrap(title, len(title) // 2 + 2, break_long_words=False)


def _shortened(text: str) -> str:
    """A row has to fit on one page."""
    half = _LONGEST_CELL // 2
    return text if len(text) <= _LONGEST_CELL else f"{text[:half]} … {text[-half:]}"
