"""The network, and what is drawn over it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query
from drspp_gui.output.drawing.colours import Colours, pen, translucent
from drspp_gui.output.drawing.labels import paint_labels
from drspp_gui.output.drawing.street_painter import (
    paint_grades,
    paint_scale_and_credit,
    paint_streets,
)
from drspp_gui.output.drawing.viewport import Viewport

_MOST_LINES = 60_000
_MOST_ARROWS = 400
_MOST_DOTS = 1_500
_MOST_TO_KEEP_CLEAR = 50  # places, beyond which the legend minds only the routes
_BENDS_SHOW = 6  # pixels between an arc's ends
MOST_ROUTES = 6
_DASHES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)


@dataclass(frozen=True, eq=False)
class Overlay:
    routes: Sequence[tuple[str, Walk]] = ()
    query: Query | None = None
    observed: Ints | None = None  # the arcs of observed paths
    selected: int | None = None
    closed: Sequence[int] = ()  # arcs, besides those that the query avoids
    changed: Sequence[int] = ()  # arcs whose costs are supposed


def _lines(painter: QPainter, start: Floats, end: Floats) -> None:
    if len(start):
        painter.drawLines([QLineF(*line) for line in np.hstack([start, end]).tolist()])


def _arcs(painter: QPainter, view: Viewport, arcs: Ints) -> None:
    start, middle, end = view.of_arcs(arcs)
    has_bends = (view.layout.network.shapes.counts(arcs) > 0) & (
        np.hypot(*(end - start).T) > _BENDS_SHOW
    )
    for arc, first, last in zip(
        arcs[has_bends].tolist(), start[has_bends], end[has_bends], strict=True
    ):
        corners = np.vstack([first, view.of_shape(arc), last]).tolist()
        painter.drawPolyline(QPolygonF([QPointF(*corner) for corner in corners]))
    start = start[~has_bends]
    middle = middle[~has_bends]
    end = end[~has_bends]
    bent = np.abs(start + end - 2 * middle).sum(axis=1) > 0.5
    _lines(painter, start, np.where(bent[:, None], middle, end))
    _lines(painter, middle[bent], end[bent])


def _arrows(painter: QPainter, start: Floats, end: Floats, size: float, colour: QColor) -> None:
    """One for each line that has room, a third of the way along."""
    along = end - start
    length = np.hypot(*along.T)
    roomy = length > 3 * size
    forward = along[roomy] / length[roomy, None] * size
    base = start[roomy] + along[roomy] / 3 - forward
    aside = forward[:, ::-1] * (0.6, -0.6)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for corners in np.stack([base + 1.5 * forward, base + aside, base - aside], axis=1).tolist():
        painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))


def _dots(painter: QPainter, points: Floats, radius: float, fill: QColor, rim: QPen) -> None:
    painter.setPen(rim)
    painter.setBrush(fill)
    for x, y in points.tolist():
        painter.drawEllipse(QPointF(x, y), radius, radius)


def paint_network(painter: QPainter, view: Viewport, colours: Colours) -> None:
    if view.layout.streets:
        paint_streets(painter, view, colours)
        return
    network = view.layout.network
    start, middle, end = view.of_arcs()
    arcs = np.flatnonzero(view.shows(start, end))
    arcs = arcs[~np.isin(arcs, list(network.absent))]
    if len(arcs) > _MOST_ARROWS:  # many lines cover the very same pixels
        pixels = np.sort(np.stack([start[arcs], end[arcs]]).round() @ (1, 1j), axis=0)
        arcs = arcs[np.unique(pixels[0] + pixels[1] * 8191.5, return_index=True)[1]]
        arcs = arcs[:: 1 + len(arcs) // _MOST_LINES]
    ink = np.minimum(np.hypot(*(end - start)[arcs].T), view.size.max()).sum() / view.size.prod()
    line = pen(translucent(colours.network, float(np.clip(0.16 / (ink + 1e-9), 0.12, 1))), 1.4)
    if len(arcs) > _MOST_ARROWS:
        line.setWidthF(0.99 / max(painter.device().devicePixelRatioF(), 1))  # hairlines are quick
    painter.setPen(line)
    _arcs(painter, view, arcs)
    if len(arcs) <= _MOST_ARROWS:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for x, y in start[arcs[(network.tail == network.head)[arcs]]].tolist():
            painter.drawEllipse(QPointF(x, y - 9), 7, 9)
        one_way = arcs[~network.two_way[arcs] & (network.shapes.counts(arcs) == 0)]
        _arrows(painter, middle[one_way], end[one_way], 5.5, QColor(colours.network))
    points = view.of_nodes()
    points = points[view.shows(points, points)]
    if len(points) <= _MOST_DOTS:
        radius = 4 if len(points) < 100 else 2.5 if len(points) < 400 else 1.3
        _dots(painter, points, radius, QColor(colours.paper), pen(colours.quiet, radius / 3))


def network_image(view: Viewport, colours: Colours, sharpness: float) -> QImage:
    width, height = np.ceil(view.size * sharpness).astype(int).tolist()
    image = QImage(width, height, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(sharpness)
    image.fill(QColor(colours.paper))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_network(painter, view, colours)
    return image


def paint_overlay(painter: QPainter, view: Viewport, overlay: Overlay, colours: Colours) -> None:
    legend = []
    routes = overlay.routes[:MOST_ROUTES]
    if overlay.observed is not None:
        painter.setPen(pen(translucent(colours.observed, 0.35), 9))
        _arcs(painter, view, overlay.observed)
        legend.append(("Observed paths", painter.pen()))
    if overlay.changed:
        painter.setPen(pen(translucent(colours.warning, 0.3), 11))
        _arcs(painter, view, np.array(overlay.changed))
        legend.append(("Changed", painter.pen()))
    if overlay.selected is not None:
        painter.setPen(pen(translucent(colours.selection, 0.7), 13))
        _arcs(painter, view, np.array([overlay.selected]))
    pens = [_paint_route(painter, view, routes[i][1], i, colours) for i in range(len(routes))[::-1]]
    if len(routes) > 1:
        legend = [*zip((label for label, _ in routes), pens[::-1], strict=True), *legend]
    ends = []
    query = overlay.query
    if query:
        ends = [query.source, query.target, *query.via]
        rim = pen(colours.ink, 2)
        _dots(painter, view.of_nodes(np.array(ends)), 7, QColor(colours.paper), rim)
        _dots(painter, view.of_nodes(np.array(ends[1:2])), 7, QColor(colours.ink), rim)
        _number_stops(painter, view, query.via, colours)
    painter.setPen(QColor(colours.quiet))
    painter.drawText(QPointF(8, painter.fontMetrics().height() + 2), view.layout.caption)
    taken = _paint_legend(painter, legend, view, [walk for _, walk in routes], colours)
    paint_grades(painter, view, colours)
    paint_scale_and_credit(painter, view, colours)
    on_routes = [node for _, walk in routes for node in walk.nodes.tolist()]
    if view.layout.streets:
        on_routes = []
    paint_labels(painter, view, [*ends, *on_routes], [w for _, w in routes], taken, colours)
    if query:
        _cross_out(painter, view, query.without_arcs(overlay.closed), colours)


def _cross_out(painter: QPainter, view: Viewport, query: Query, colours: Colours) -> None:
    nodes = np.array([*query.avoided_nodes], np.int64)
    arcs = np.array([*query.avoided_arcs], np.int64)
    closed = np.vstack([view.of_nodes(nodes), view.of_arcs(arcs)[1]])
    painter.setPen(pen(colours.warning, 3))
    for diagonal in np.array([[6, 6], [6, -6]]):
        _lines(painter, closed - diagonal, closed + diagonal)


def _number_stops(
    painter: QPainter, view: Viewport, stops: Sequence[int], colours: Colours
) -> None:
    """A place that is called at twice has both numbers."""
    numbers = defaultdict(list)
    for number, stop in enumerate(stops, 1):
        numbers[stop].append(str(number))
    metrics = painter.fontMetrics()
    for stop, own in numbers.items():
        text = ",".join(own)
        height = metrics.height() + 1
        box = QRectF(0, 0, max(metrics.horizontalAdvance(text) + 6, height), height)
        box.moveCenter(QPointF(*view.of_nodes(np.array([stop]))[0]))
        painter.setPen(pen(colours.ink, 1.5))
        painter.setBrush(QColor(colours.paper))
        painter.drawRoundedRect(box, height / 2, height / 2)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _paint_route(
    painter: QPainter, view: Viewport, walk: Walk, rank: int, colours: Colours
) -> QPen:
    """Later routes run beside the first, and differ from it in pattern as well as in colour."""
    points = view.of_nodes(walk.nodes)
    colour = colours.of_series(rank)
    forwards = (view.layout.network.tail[walk.arcs] == walk.nodes[:-1]).tolist()
    bends = [
        view.of_shape(arc)[:: 1 if ahead else -1]
        for arc, ahead in zip(walk.arcs.tolist(), forwards, strict=True)
    ]
    path = np.vstack([points[:1], *(np.vstack(leg) for leg in zip(bends, points[1:], strict=True))])
    line = pen(colour, 2.5 if rank else 4.5, _DASHES[(rank + 1) // 2 % 3])
    if rank and len(path) > 1:
        along = np.asarray(np.gradient(path, axis=0))
        along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
        path += along[:, ::-1] * (1, -1) * (-1) ** rank * (1.5 + 3.5 * ((rank + 1) // 2))
    corners = QPolygonF([QPointF(*point) for point in path.tolist()])
    if view.layout.streets and not rank:  # a rim sets it off from the coloured streets
        painter.setPen(pen(colours.paper, 8))
        painter.drawPolyline(corners)
    painter.setPen(line)
    painter.drawPolyline(corners)
    if not rank and len(path) > 1 and not view.layout.streets:
        _arrows(painter, np.array([leg[-1] for leg in bends]), points[1:], 8, colour)
        if np.median(np.hypot(*np.diff(points, axis=0).T)) > 14:
            _dots(painter, points, 4.5, QColor(colours.paper), pen(colour, 2.2))
    return line


def _paint_legend(
    painter: QPainter,
    entries: Sequence[tuple[str, QPen]],
    view: Viewport,
    walks: list[Walk],
    colours: Colours,
) -> QRectF:
    if not entries:
        return QRectF()
    metrics = painter.fontMetrics()
    step = metrics.height() + 2
    width = max(metrics.horizontalAdvance(text) for text, _ in entries)
    box = QRectF(6, view.size[1] - 14 - step * len(entries), width + 52, step * len(entries) + 8)
    if view.layout.streets and 2 * box.width() > view.size[0]:  # the credit needs its corner
        box.translate(0, -step)
    box = _clear_of(walks, box, view, step + 8)
    painter.setPen(pen(colours.faint, 1))
    painter.setBrush(translucent(colours.paper, 0.9))
    painter.drawRoundedRect(box, 4, 4)
    for index, (text, line) in enumerate(entries):
        y = box.top() + 4 + step * (index + 0.5)
        painter.setPen(line)
        painter.drawLine(QLineF(box.left() + 10, y, box.left() + 36, y))
        painter.setPen(QColor(colours.ink))
        painter.drawText(QPointF(box.left() + 45, y + metrics.capHeight() / 2), text)
    return box


def _clear_of(walks: list[Walk], box: QRectF, view: Viewport, margin: float) -> QRectF:
    """In the corner where it hides least of the routes, and above all not their ends."""
    right = view.size[0] - box.right() - box.left()
    up = margin - box.top()
    corners = [box.translated(*move) for move in ((0, 0), (0, up), (right, up), (right, -margin))]

    count = len(view.layout.points)
    places = view.of_nodes(np.arange(count)).tolist() if count <= _MOST_TO_KEEP_CLEAR else []

    def hidden(corner: QRectF) -> float:
        around = corner.adjusted(-12, -12, 12, 12)
        inside = [[around.contains(*p) for p in view.of_nodes(w.nodes).tolist()] for w in walks]
        others = sum(around.contains(*p) for p in places)
        return sum(sum(own) + 100 * (own[0] + own[-1]) for own in inside) + others / 2

    return min(corners, key=hidden)
