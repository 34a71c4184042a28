"""Range, bar and line charts of a table's columns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPolygonF

from drspp_gui.content.parts import Column, Table, Value
from drspp_gui.model.names import percent
from drspp_gui.model.spoken import handy_unit
from drspp_gui.output.drawing.colours import Colours, pen, translucent

MOST_BARS = 12
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _number(value: Value) -> float:
    return math.nan if value is None or isinstance(value, str) else value


def charted_rows(table: Table) -> list[int]:
    assert table.chart is not None
    first = table.chart.values[0]
    rows = [index for index, row in enumerate(table.rows) if math.isfinite(_number(row[first]))]
    return rows[:MOST_BARS] if table.chart.kind == "bars" else rows


def natural_height(table: Table, line: float) -> float:
    """The height at which every label fits, for text lines this high."""
    assert table.chart is not None
    if table.chart.kind in ("line", "layers", "day", "front", "spread"):
        return 13 * line
    per_row = 1.9 if table.chart.kind == "bars" and len(table.chart.values) > 1 else 1.35
    return line * (4.6 + per_row * len(charted_rows(table)))


def _ticks(column: Column, low: float, high: float) -> list[float]:
    """Round numbers that span the range, in a unit that suits it."""
    unit, _ = handy_unit(high, column.spoken_unit or "")
    low /= unit
    high /= unit
    span = (high - low) or abs(high) or 1
    size = 10 ** math.floor(math.log10(span / 5))
    step = next(size * factor for factor in (1, 2, 5, 10) if span / (size * factor) <= 6)
    first = math.floor(low / step)
    return [n * step * unit for n in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _tick_text(column: Column, tick: float, ticks: list[float]) -> str:
    if column.style == "percent":
        return percent(tick)
    size, name = handy_unit(ticks[-2] + (ticks[-1] - ticks[-2]) / 2, column.spoken_unit or "")
    return f"{tick / size:,.4g} {name}" if name else f"{tick:,.10g}"


class ChartPainter:
    def __init__(self, painter: QPainter, box: QRectF, table: Table, colours: Colours) -> None:
        assert table.chart is not None
        self.painter = painter
        self.box = box
        self.table = table
        self.colours = colours
        self.chart = table.chart
        self.rows = charted_rows(table)
        self.values = [[_number(table.rows[r][c]) for c in self.chart.values] for r in self.rows]
        self._column = table.columns[self.chart.values[0]]
        self.metrics = painter.fontMetrics()
        self.line = self.metrics.height()
        self.bands: dict[int, QRectF] = {}  # where each row of the table was drawn

    def paint(self, selected: int | None = None) -> None:
        if not self.rows:
            return
        self.painter.save()
        plain = self.painter.font()
        strong = QFont(self.painter.font())
        strong.setBold(True)
        self.painter.setFont(strong)
        top = QRectF(self.box.left(), self.box.top(), self.box.width(), self.line)
        title = self.chart.title
        for column in self.table.columns:
            title = title.removesuffix(f" ({column.spoken_unit})")
        self._text(top, title, _LEFT, self.colours.ink)
        self.painter.setFont(plain)
        if self.chart.kind == "line":
            self._paint_line()
        elif self.chart.kind in ("layers", "day"):
            self._paint_layers()
        elif self.chart.kind == "front":
            self._paint_front(selected)
        elif self.chart.kind == "spread":
            self._paint_spread()
        else:
            self._paint_rows(selected)
        self.painter.restore()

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
            self._text(QRectF(x + width + 4, y, room, self.line), text, _LEFT)
            x += width + room + 14

    def _paint_rows(self, selected: int | None) -> None:
        table = self.table
        box = self.box
        is_range = self.chart.kind == "range"
        column = table.columns[self.chart.values[0]]
        colours = self.colours
        labels = [table.shown(table.rows[row])[self.chart.label] for row in self.rows]
        margin = min(max(map(self.metrics.horizontalAdvance, labels)) + 10, box.width() * 0.42)
        has_key = len(self.chart.values) > 1
        above = self.line * (2.7 if has_key else 1.5)
        right = 16 if is_range else 52
        plot = box.adjusted(margin, above, -right, -1.4 * self.line)
        step = min(plot.height() / len(self.rows), 2.6 * self.line)
        plot.setHeight(step * len(self.rows))
        ticks = _ticks(
            column, 0, max(v for values in self.values for v in values if math.isfinite(v))
        )

        def x_of(value: float) -> float:
            return plot.left() + plot.width() * value / ticks[-1]

        widest = self.metrics.horizontalAdvance(_tick_text(column, ticks[-1], ticks)) + 8
        for index, tick in enumerate(ticks):
            self.painter.setPen(pen(colours.faint, 1))
            self.painter.drawLine(QLineF(x_of(tick), plot.top(), x_of(tick), plot.bottom()))
            if not index % math.ceil(widest * len(ticks) / max(plot.width(), 1)):
                self._tick_label(x_of(tick), plot.bottom(), _tick_text(column, tick, ticks))
        for index, (row, values) in enumerate(zip(self.rows, self.values, strict=True)):
            band = self.bands[row] = QRectF(
                box.left(), plot.top() + index * step, box.width(), step
            )
            if row == selected:
                self.painter.fillRect(band, translucent(colours.selection, 0.35))
            if not index % math.ceil(0.9 * self.line / max(step, 0.01)):
                beside = QRectF(box.left(), band.top(), margin - 8, step)
                self._text(beside, labels[index], _RIGHT, colours.ink)
            if is_range:
                self._paint_range(band, values, x_of)
            else:
                self._paint_bars(band, values, x_of, column)
        if is_range:
            one_trip = QColor(colours.network)
            mean = colours.of_series(0)
            worst = ("Worst case", QColor(colours.ink), 3)
            self._key([("Single trips", one_trip, 12), ("Possible averages", mean, 12), worst])
        elif has_key:
            titles = [table.columns[index].heading for index in self.chart.values]
            self._key([(title, colours.of_figure(i), 12) for i, title in enumerate(titles)])

    def _paint_range(
        self, band: QRectF, values: list[float], x_of: Callable[[float], float]
    ) -> None:
        least, most, low, high, worst = map(x_of, values)
        y = band.center().y()
        height = min(band.height() * 0.62, 12)
        for left, right, thickness, colour in (
            (least, most, height / 3, self.colours.network),
            (low, high, height, self.colours.series[0]),
            (worst - 1, worst + 1, min(height * 1.4, band.height()), self.colours.ink),
        ):
            self.painter.fillRect(
                QRectF(left, y - thickness / 2, right - left, thickness), QColor(colour)
            )

    def _paint_bars(
        self, band: QRectF, values: list[float], x_of: Callable[[float], float], column: Column
    ) -> None:
        height = min(band.height() * 0.8 / len(values), self.line)
        for series, value in enumerate(values):
            if math.isfinite(value):
                y = band.center().y() + height * (series - len(values) / 2)
                bar = QRectF(x_of(0), y, x_of(value) - x_of(0), height - 1)
                self.painter.fillRect(bar, self.colours.of_figure(series))
                if height >= 0.68 * self.line:
                    self._text(QRectF(bar.right() + 4, y, 120, height), column.show(value), _LEFT)

    def _paint_value_axis(self, ticks: list[float]) -> QRectF:
        """Returns the room that is left for the data."""
        texts = [_tick_text(self._column, tick, ticks) for tick in ticks]
        margin = max(map(self.metrics.horizontalAdvance, texts)) + 12
        below = 2.7 if self.chart.kind == "day" else 1.6
        plot = self.box.adjusted(margin, 2.9 * self.line, -24, -below * self.line)
        for index, label in enumerate(texts):
            y = plot.bottom() - plot.height() * index / (len(ticks) - 1)
            self.painter.setPen(pen(self.colours.faint, 1))
            self.painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
            self._text(QRectF(self.box.left(), y - 10, margin - 8, 20), label, _RIGHT)
        return plot

    def _paint_upright_axes(self) -> float:
        """Each row gets its band, even one without a value. Returns the value at the top."""
        rows = self.table.rows
        ticks = _ticks(self._column, 0, max(values[0] for values in self.values))
        plot = self._paint_value_axis(ticks)
        step = plot.width() / len(rows)
        labels = [str(row[self.chart.label]) for row in rows]
        widest = max(map(self.metrics.horizontalAdvance, labels))
        for index, label in enumerate(labels):
            band = QRectF(plot.left() + index * step, plot.top(), step, plot.height())
            self.bands[index] = band
            if not index % math.ceil((widest + 10) / max(step, 1)):
                self._tick_label(band.center().x(), plot.bottom() + 3, label)
        return ticks[-1]

    def _paint_upright_bar(self, row: int, share: float, colour: QColor) -> None:
        band = self.bands[row]
        gap = max(band.width() * 0.12, (band.width() - 70) / 2)
        self.painter.fillRect(band.adjusted(gap, band.height() * (1 - share), -gap, 0), colour)

    def _paint_layers(self) -> None:
        top = self._paint_upright_axes()
        colours = [QColor(self.colours.network), self.colours.of_series(0)]
        colours = colours[-len(self.chart.values) :]
        for row, values in zip(self.rows, self.values, strict=True):
            for value, colour in zip(values, colours, strict=False):
                if math.isfinite(value):
                    self._paint_upright_bar(row, value / top, colour)
        if self.chart.kind == "day":
            self._paint_counts()
        titles = (self.table.columns[index].heading for index in self.chart.values[:2])
        self._key([(title, colour, 12) for title, colour in zip(titles, colours, strict=True)])

    def _paint_counts(self) -> None:
        """Under the labels, in a smaller font so that each bar has room for its own."""
        first = self.bands[0]
        y = first.bottom() + 3 + 1.1 * self.line
        name = self.table.columns[self.chart.values[2]].heading
        self._text(
            QRectF(self.box.left(), y + 2, first.left() - self.box.left(), self.line), name, _LEFT
        )
        self.painter.save()
        small = QFont(self.painter.font())
        small.setPixelSize(int(min(0.72 * self.line, max(first.width() / 2.5, 7))))
        self.painter.setFont(small)
        for row, (*_, count) in zip(self.rows, self.values, strict=True):
            text = f"{count / 1000:.0f}k" if count >= 1000 else f"{count:.0f}"
            self._tick_label(self.bands[row].center().x(), y, text)
        self.painter.restore()

    def _paint_spread(self) -> None:
        shares = _ticks(self._column, 0, max(share for share, _ in self.values))
        plot = self._paint_value_axis(shares)
        marks = self.chart.marks
        starts = [_number(self.table.rows[row][self.chart.label]) for row in self.rows]
        ends = [starts[0], self.values[-1][1], *(cost for _, cost in marks)]
        column = self.table.columns[self.chart.label]
        ticks = _ticks(column, min(ends), max(ends))

        def x_of(cost: float) -> float:
            return plot.left() + plot.width() * (cost - ticks[0]) / (ticks[-1] - ticks[0])

        for tick in ticks:
            self._tick_label(x_of(tick), plot.bottom() + 3, _tick_text(column, tick, ticks))
        for row, start, (share, end) in zip(self.rows, starts, self.values, strict=True):
            band = QRectF(x_of(start), plot.top(), x_of(end) - x_of(start), plot.height())
            self.bands[row] = band
            top = plot.height() * (1 - share / shares[-1])
            self.painter.fillRect(band.adjusted(0.4, top, -0.4, 0), QColor(self.colours.network))
        colours = self.colours.quiet, self.colours.ink, self.colours.warning
        key = []
        for (name, cost), colour in zip(marks, colours, strict=False):
            self.painter.setPen(pen(colour, 2))
            self.painter.drawLine(QLineF(x_of(cost), plot.top(), x_of(cost), plot.bottom()))
            shown = replace(column, rounds=int(name == "Allowance")).show(cost)
            key.append((f"{name} {shown}", QColor(colour), 3))
        self._key(key)

    def _paint_front(self, selected: int | None) -> None:
        """Each step is the best that a limit of this much allows."""
        column = self.table.columns[self.chart.label]
        totals = [_number(self.table.rows[row][self.chart.label]) for row in self.rows]
        costs = [values[0] for values in self.values]
        across = _ticks(column, min(totals), max(totals))
        upwards = _ticks(self._column, min(costs), max(costs))
        plot = self._paint_value_axis(upwards)

        def at(total: float, cost: float) -> QPointF:
            right = (total - across[0]) / (across[-1] - across[0])
            up = (cost - upwards[0]) / (upwards[-1] - upwards[0])
            return QPointF(plot.left() + right * plot.width(), plot.bottom() - up * plot.height())

        for tick in across:
            self._tick_label(at(tick, 0).x(), plot.bottom() + 3, _tick_text(column, tick, across))
        points = list(map(at, totals, costs))
        steps = points[:1]
        for point in points[1:]:
            steps += [QPointF(steps[-1].x(), point.y()), point]
        colour = self.colours.of_series(0)
        self.painter.setPen(pen(self.colours.network, 1.5))
        self.painter.drawPolyline(QPolygonF(steps))
        self.painter.setBrush(colour)
        for row, point in zip(self.rows, points, strict=True):
            self.bands[row] = QRectF(point.x() - 8, point.y() - 8, 16, 16)
            self.painter.setPen(pen(self.colours.ink, 3) if row == selected else pen(colour, 1))
            self.painter.drawEllipse(point, 4, 4)
        self._key([(f"A route, by its {column.heading.replace('Total', 'total', 1)}", colour, 12)])

    def _paint_line(self) -> None:
        """Confidence runs on a scale of log risk, so that 90%, 99% and 99.9% lie evenly."""
        table = self.table
        colours = self.colours
        risks = [-math.log(1 - _number(table.rows[row][self.chart.label])) for row in self.rows]
        costs = [values[0] for values in self.values]
        ticks = _ticks(self._column, min(costs), max(costs))
        plot = self._paint_value_axis(ticks)

        def at(risk: float, cost: float) -> QPointF:
            across = (risk - risks[0]) / ((risks[-1] - risks[0]) or 1)
            up = (cost - ticks[0]) / (ticks[-1] - ticks[0])
            return QPointF(plot.left() + across * plot.width(), plot.bottom() - up * plot.height())

        for level in (0.5, 0.8, 0.9, 0.95, 0.99, 0.999):
            risk = -math.log(1 - level)
            if risks[0] <= risk <= risks[-1]:
                self._tick_label(at(risk, 0).x(), plot.bottom() + 3, percent(level))
        points = [at(risk, cost) for risk, cost in zip(risks, costs, strict=True)]
        self.painter.setPen(pen(colours.series[0], 2))
        self.painter.drawPolyline(QPolygonF(points))
        self.painter.setBrush(colours.of_series(0))
        key = [("Guarantee by confidence", colours.of_series(0), 12)]
        for row, point in zip(self.rows, points, strict=True):
            self.bands[row] = QRectF(point.x() - 6, plot.top(), 12, plot.height())
            if table.rows[row][self.chart.values[1]]:
                self.painter.setPen(pen(colours.ink, 2, Qt.PenStyle.DashLine))
                self.painter.drawLine(QLineF(point.x(), plot.top(), point.x(), plot.bottom()))
                key[1:] = [("The route changes", QColor(colours.ink), 3)]
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.drawEllipse(point, 3, 3)
        self._key(key)


def side_of(column: Column) -> Qt.AlignmentFlag:
    return Qt.AlignmentFlag.AlignLeft if column.style == "text" else Qt.AlignmentFlag.AlignRight
