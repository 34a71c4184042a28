"""A table's chart as one of Excel's own, linked to the cells."""

from collections.abc import Callable
from typing import Any

from openpyxl.chart import BarChart, LineChart, Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties

from drspp_gui.content.parts import Chart, Table
from drspp_gui.model.names import amount
from drspp_gui.output.drawing.axes import ticks_for
from drspp_gui.output.terminal import printable

_COLOURS = ("5B6675", "AAB3BF")
_LINE_COLOURS = ("0072B2", "E69F00", "009E73")
_MOST_BARS = 60


def native_chart(table: Table, sheet: Any, first_column: int) -> Any:
    """The table starts in row 1 of the sheet, with its header."""
    assert table.chart is not None
    plan = table.chart
    count = min(len(table.rows), _MOST_BARS)

    def cells(column: int, first_row: int) -> Reference:
        return Reference(sheet, first_column + column, first_row, max_row=count + 1)

    chart: Any
    is_upright = plan.kind in ("day", "spread")
    if plan.kind in ("line", "front"):
        chart = ScatterChart(varyColors=False)
        series = Series(cells(plan.values[0], 1), cells(plan.label, 2), title_from_data=True)
        series.marker.symbol = "circle"
        series.smooth = False
        series.graphicalProperties.line.solidFill = _COLOURS[0]
        chart.series.append(series)
        if plan.kind == "line":
            chart.x_axis.scaling.min = table.rows[0][plan.label]
            chart.x_axis.scaling.max = 1
        else:  # nothing lies between two routes
            series.graphicalProperties.line = LineProperties(noFill=True)
            series.marker.graphicalProperties = GraphicalProperties(solidFill=_COLOURS[0])
            chart.x_axis.title = printable(table.columns[plan.label].title)
    elif plan.kind == "course":
        chart = _lines(plan, cells)
        chart.y_axis.scaling.min = _somewhat_below(table, plan)
    else:
        chart = BarChart(barDir="col" if is_upright else "bar", gapWidth=60, varyColors=False)
        shown = (plan.values[4], plan.values[2]) if plan.kind == "range" else plan.values
        shown = shown[:1] if plan.kind == "spread" else shown
        for column, colour in zip(shown, _COLOURS, strict=False):
            chart.add_data(cells(column, 1), titles_from_data=True)
            chart.series[-1].graphicalProperties.solidFill = colour
        chart.set_categories(cells(plan.label, 2))
        chart.x_axis.scaling.orientation = "minMax" if is_upright else "maxMin"
        chart.y_axis.scaling.min = 0
    title = printable("; ".join([plan.title, *(f"{n} {amount(v)}" for n, v in plan.marks)]))
    chart.title = title if count == len(table.rows) else f"{title}, the first {count}"
    chart.title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=1200, b=True)
    for axis in (chart.x_axis, chart.y_axis):
        if axis.majorGridlines:
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="DDDDDD"))
    chart.title.overlay = chart.roundedCorners = False
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.legend.position = "b"
    chart.width = 15
    chart.height = min(max(8, 3 + 0.5 * count), 14)
    return chart


def _lines(plan: Chart, cells: Callable[[int, int], Reference]) -> Any:
    chart: Any = LineChart()
    for column, colour in zip(plan.values, _LINE_COLOURS, strict=False):
        chart.add_data(cells(column, 1), titles_from_data=True)
        series = chart.series[-1]
        series.smooth = False
        series.graphicalProperties.line = LineProperties(solidFill=colour, w=22_000)
        if column == plan.guide:
            series.graphicalProperties.line = LineProperties(solidFill="1C2430", prstDash="dash")
    chart.set_categories(cells(plan.label, 2))
    return chart


def _somewhat_below(table: Table, plan: Chart) -> float:
    """Left alone, the axis would start at 0 and hide a change of a few per cent."""
    values = (row[column] for row in table.rows for column in plan.values)
    figures = [value for value in values if isinstance(value, float | int)]
    return ticks_for(table.columns[plan.values[0]], min(figures), max(figures))[0]
