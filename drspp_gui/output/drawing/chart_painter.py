"""Each kind of chart of a table's columns."""

import math
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPolygonF

from drspp_gui.content.parts import Column
from drspp_gui.model.names import percent
from drspp_gui.output.drawing.axes import tick_text, ticks_for
from drspp_gui.output.drawing.canvas import LEFT, RIGHT, Canvas, number_in
from drspp_gui.output.drawing.colours import pen, translucent


class ChartPainter(Canvas):
    def paint(self, selected: int | None = None) -> None:
        if not self.rows:
            return
        self.painter.save()
        self._paint_title()
        if self.chart.kind == "line":
            self._paint_line()
        elif self.chart.kind == "day":
            self._paint_day()
        elif self.chart.kind == "course":
            self._paint_course()
        elif self.chart.kind == "front":
            self._paint_front(selected)
        elif self.chart.kind == "spread":
            self._paint_spread()
        else:
            self._paint_rows(selected)
        self.painter.restore()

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
        ticks = ticks_for(
            column, 0, max(v for values in self.values for v in values if math.isfinite(v))
        )

        def x_of(value: float) -> float:
            return plot.left() + plot.width() * value / ticks[-1]

        widest = self.metrics.horizontalAdvance(tick_text(column, ticks[-1], ticks)) + 8
        for index, tick in enumerate(ticks):
            self.painter.setPen(pen(colours.faint, 1))
            self.painter.drawLine(QLineF(x_of(tick), plot.top(), x_of(tick), plot.bottom()))
            if not index % math.ceil(widest * len(ticks) / max(plot.width(), 1)):
                self._tick_label(x_of(tick), plot.bottom(), tick_text(column, tick, ticks))
        for index, (row, values) in enumerate(zip(self.rows, self.values, strict=True)):
            band = self.bands[row] = QRectF(
                box.left(), plot.top() + index * step, box.width(), step
            )
            if row == selected:
                self.painter.fillRect(band, translucent(colours.selection, 0.35))
            if not index % math.ceil(0.9 * self.line / max(step, 0.01)):
                beside = QRectF(box.left(), band.top(), margin - 8, step)
                self._text(beside, labels[index], RIGHT, colours.ink)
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
                    self._text(QRectF(bar.right() + 4, y, 120, height), column.show(value), LEFT)

    def _paint_upright_bar(self, row: int, share: float, colour: QColor) -> None:
        band = self.bands[row]
        gap = max(band.width() * 0.12, (band.width() - 70) / 2)
        self.painter.fillRect(band.adjusted(gap, band.height() * (1 - share), -gap, 0), colour)

    def _paint_course(self) -> None:
        """The axis fits the figures, or a change of a few per cent would not show."""
        figures = [value for values in self.values for value in values if math.isfinite(value)]
        ticks = ticks_for(self._column, min(figures), max(figures))
        self._paint_upright_axes(ticks)
        key = []
        for series, column in enumerate(self.chart.values):
            points = {
                row: self._point(row, (values[series] - ticks[0]) / (ticks[-1] - ticks[0]))
                for row, values in zip(self.rows, self.values, strict=True)
                if math.isfinite(values[series])
            }
            is_a_guide = column == self.chart.guide
            colour = QColor(self.colours.ink) if is_a_guide else self.colours.of_series(series)
            self._paint_series(list(points.values()), colour, is_a_guide)
            key.append((self.table.columns[column].heading, colour, 12))
        if self.chart.turn in self.bands:
            band = self.bands[self.chart.turn]
            self.painter.setPen(pen(self.colours.warning, 1.5))
            self.painter.drawLine(QLineF(band.topLeft(), band.bottomLeft()))
            key.append(("The change", QColor(self.colours.warning), 3))
        self._key(key)

    def _point(self, row: int, share: float) -> QPointF:
        band = self.bands[row]
        return QPointF(band.center().x(), band.bottom() - share * band.height())

    def _paint_series(self, points: list[QPointF], colour: QColor, is_a_guide: bool) -> None:
        style = Qt.PenStyle.DashLine if is_a_guide else Qt.PenStyle.SolidLine
        self.painter.setPen(pen(colour, 1.5 if is_a_guide else 2, style))
        self.painter.drawPolyline(QPolygonF(points))
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(colour)
        for point in points if len(points) == 1 or not is_a_guide else ():
            self.painter.drawEllipse(point, 2.2, 2.2)

    def _paint_day(self) -> None:
        ticks = ticks_for(self._column, 0, max(values[0] for values in self.values))
        self._paint_upright_axes(ticks)
        top = ticks[-1]
        colours = [QColor(self.colours.network), self.colours.of_series(0)]
        for row, values in zip(self.rows, self.values, strict=True):
            for value, colour in zip(values, colours, strict=False):
                if math.isfinite(value):
                    self._paint_upright_bar(row, value / top, colour)
        self._paint_counts()
        titles = (self.table.columns[index].heading for index in self.chart.values[:2])
        self._key([(title, colour, 12) for title, colour in zip(titles, colours, strict=True)])

    def _paint_counts(self) -> None:
        """Under the labels, in a smaller font so that each bar has room for its own."""
        first = self.bands[0]
        y = first.bottom() + 3 + 1.1 * self.line
        name = self.table.columns[self.chart.values[2]].heading
        self._text(
            QRectF(self.box.left(), y + 2, first.left() - self.box.left(), self.line), name, LEFT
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
        shares = ticks_for(self._column, 0, max(share for share, _ in self.values))
        plot = self._paint_value_axis(shares)
        marks = self.chart.marks
        starts = [number_in(self.table.rows[row][self.chart.label]) for row in self.rows]
        ends = [starts[0], self.values[-1][1], *(cost for _, cost in marks)]
        column = self.table.columns[self.chart.label]
        ticks = ticks_for(column, min(ends), max(ends))

        def x_of(cost: float) -> float:
            return plot.left() + plot.width() * (cost - ticks[0]) / (ticks[-1] - ticks[0])

        labels = [tick_text(column, tick, ticks) for tick in ticks]
        widest = max(map(self.metrics.horizontalAdvance, labels)) + 8
        every = math.ceil(widest * (len(ticks) - 1) / max(plot.width(), 1))
        for tick, label in zip(ticks[::every], labels[::every], strict=True):
            self._tick_label(x_of(tick), plot.bottom() + 3, label)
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
            shown = replace(column, rounds=int(name in ("Allowance", "Add to each"))).show(cost)
            key.append((f"{name} {shown}", QColor(colour), 3))
        self._key(key)

    def _paint_front(self, selected: int | None) -> None:
        """Each step is the best that a limit of this much allows."""
        column = self.table.columns[self.chart.label]
        totals = [number_in(self.table.rows[row][self.chart.label]) for row in self.rows]
        costs = [values[0] for values in self.values]
        across = ticks_for(column, min(totals), max(totals))
        upwards = ticks_for(self._column, min(costs), max(costs))
        plot = self._paint_value_axis(upwards)

        def at(total: float, cost: float) -> QPointF:
            right = (total - across[0]) / (across[-1] - across[0])
            up = (cost - upwards[0]) / (upwards[-1] - upwards[0])
            return QPointF(plot.left() + right * plot.width(), plot.bottom() - up * plot.height())

        for tick in across:
            self._tick_label(at(tick, 0).x(), plot.bottom() + 3, tick_text(column, tick, across))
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
        risks = [-math.log(1 - number_in(table.rows[row][self.chart.label])) for row in self.rows]
        costs = [values[0] for values in self.values]
        ticks = ticks_for(self._column, min(costs), max(costs))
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
    return Qt.AlignmentFlag.AlignLeft if column.is_worded else Qt.AlignmentFlag.AlignRight
