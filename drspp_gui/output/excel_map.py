"""The map as one of Excel's own charts, so that a workbook needs neither Qt nor fonts."""

from typing import Any

import numpy as np
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.series import SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.text import CharacterProperties

from drspp_gui.content.layout import lay_out
from drspp_gui.model.arrays import Floats
from drspp_gui.model.network import Network
from drspp_gui.model.result import Result, query_of, walk_of
from drspp_gui.output.text_cell import storable

_WIDTH = 17.5  # cm
_HEIGHT = 10.5  # cm
_MOST_ARCS = 400
_MOST_LABELS = 12
_EMU_A_POINT = 12_700


def map_chart(sheet: Any, network: Network, result: Result) -> Any:
    """`sheet` takes the chart's points. A blank row parts two lines."""
    layout = lay_out(network)
    walk = walk_of(result, network)
    points = layout.points
    route = network.line_along(walk, layout.points)
    is_whole = network.arc_count <= _MOST_ARCS
    low, high = _frame(points if is_whole else route, layout.may_stretch)
    ends = np.stack([points[network.tail], points[network.head]], axis=1)
    ends = ends[((ends >= low) & (ends <= high)).all(axis=(1, 2))]
    if len(ends) > _MOST_ARCS:
        middles = ends.mean(axis=1) @ (1, 1j)
        marks = route[:: 1 + len(route) // 50] @ (1, 1j)
        ends = ends[np.argsort(np.abs(middles[:, None] - marks).min(axis=1))[:_MOST_ARCS]]
    streets = [row for first, last in ends.tolist() for row in (first, last, [None, None])]
    stops = (
        walk.nodes.tolist()
        if len(walk.nodes) <= _MOST_LABELS and not network.streets
        else query_of(result).stops
    )

    chart: Any = ScatterChart(varyColors=False)
    first = 2
    sheet.sheet_state = "hidden"
    sheet.append(["x", "y"])
    parts = [("Network", streets, "AAB3BF", 0.75), ("Route", route.tolist(), "0072B2", 3)]
    parts += [
        (network.node_label(stop), [points[stop].tolist()], "", 0) for stop in dict.fromkeys(stops)
    ]
    for name, rows, colour, width in filter(lambda part: part[1], parts):
        for row in rows:
            sheet.append(row)
        x = Reference(sheet, 1, first, max_row=first + len(rows) - 1)
        y = Reference(sheet, 2, first, max_row=first + len(rows) - 1)
        chart.series.append(_series(Series(y, x), name, colour, width))
        first += len(rows)
    for axis, least, most in zip(
        (chart.x_axis, chart.y_axis), low.tolist(), high.tolist(), strict=True
    ):
        axis.scaling.min = least
        axis.scaling.max = most
        axis.delete = True
        axis.majorGridlines = None
    chart.title = layout.caption or (network.streets and network.streets.credit) or "The route"
    chart.title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=1000, b=False)
    chart.title.overlay = chart.roundedCorners = chart.visible_cells_only = False
    chart.legend = None
    chart.display_blanks = "gap"
    chart.width = _WIDTH
    chart.height = _HEIGHT
    return chart


def _frame(points: Floats, may_stretch: bool) -> tuple[Floats, Floats]:
    span = np.ptp(points, axis=0)
    shape = np.array([_WIDTH, _HEIGHT - 1])
    span = np.maximum(span, (span.max() or 1) / 100)
    half = 0.6 * (span if may_stretch else shape * (span / shape).max())
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    return centre - half, centre + half


def _series(series: Any, name: str, colour: str, width: float) -> Any:
    """A line, or without a colour a named point."""
    series.tx = SeriesLabel(v=storable(name))
    series.smooth = False
    series.marker.symbol = "none" if colour else "circle"
    if colour:
        line = series.graphicalProperties.line
        line.solidFill = colour
        line.width = int(width * _EMU_A_POINT)
    else:
        series.marker.graphicalProperties = GraphicalProperties(solidFill="1C2430")
        hidden = ("showVal", "showCatName", "showLegendKey", "showPercent", "showBubbleSize")
        series.dLbls = DataLabelList(showSerName=True, dLblPos="t", **dict.fromkeys(hidden, False))
    return series
