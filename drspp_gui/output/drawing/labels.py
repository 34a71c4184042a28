"""Name as many nodes as there is room for, the important ones first."""

import itertools
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from drspp_gui.model.arrays import Floats
from drspp_gui.model.network import Walk
from drspp_gui.output.drawing.colours import Colours, translucent
from drspp_gui.output.drawing.viewport import Viewport

_ROOM_FOR_ONE = 2_500  # square pixels for each node, before others than the route's are named
_CELL = 4
_SHORTEST_NAMED = 70  # pixels of a street


class _Space:
    """Which parts of the page are taken, on a coarse grid."""

    def __init__(self, view: Viewport) -> None:
        self._page = QRectF(0, 0, *view.size.tolist())
        self._taken = np.zeros((view.size // _CELL + 1).astype(int), bool)

    def _cells(self, box: QRectF) -> tuple[slice, slice]:
        left, top, right, bottom = (max(int(edge // _CELL), 0) for edge in box.getCoords())  # type: ignore[attr-defined]
        return slice(left, right + 1), slice(top, bottom + 1)

    def take(self, box: QRectF) -> None:
        self._taken[self._cells(box)] = True

    def take_line(self, corners: Floats) -> None:
        along = corners[:-1] + np.linspace(0, 1, 40)[:, None, None] * np.diff(corners, axis=0)
        cells = (along.reshape(-1, 2) // _CELL).astype(int)
        self._taken[tuple(cells[((cells >= 0) & (cells < self._taken.shape)).all(axis=1)].T)] = True

    def is_free(self, box: QRectF) -> bool:
        return self._page.contains(box) and not self._taken[self._cells(box)].any()


def paint_labels(
    painter: QPainter,
    view: Viewport,
    important: Sequence[int],
    walks: Sequence[Walk],
    legend: QRectF,
    colours: Colours,
) -> None:
    network = view.layout.network
    space = _Space(view)
    plain = painter.font()
    first = list(dict.fromkeys(important))
    # Of a street map's many nodes, only the user's own places have names.
    is_map = view.layout.streets is not None
    named = (
        np.array([*first, *network.aliases.values()], np.int64)
        if is_map
        else np.arange(len(network.nodes))
    )
    at = view.of_nodes(named)
    is_visible = view.shows(at, at)
    has_room = is_visible.sum() * _ROOM_FOR_ONE <= view.size.prod() or is_visible.sum() <= 40
    shown = is_visible if has_room else is_visible & np.isin(named, first)
    points = dict(zip(named[shown].tolist(), at[shown], strict=True))
    first = [node for node in first if node in points][:300]
    rest = [node for node in points if node not in first] if has_room else []
    space.take(legend)
    for x, y in points.values():
        space.take(QRectF(x - 2, y - 2, 4, 4))
    routes = _Space(view)
    for walk in walks:
        routes.take_line(view.of_nodes(walk.nodes))
    strong = QFont(plain)
    strong.setBold(True)

    def write(text: str, point: Floats, font: QFont, colour: str, gap: float) -> None:
        x, y = point.tolist()
        painter.setFont(font)
        metrics = painter.fontMetrics()
        legible = "".join(c if c.isprintable() else " " for c in text)
        text = metrics.elidedText(legible, Qt.TextElideMode.ElideRight, 150)
        width = metrics.horizontalAdvance(text) + 4
        height = metrics.height()
        spots = [(-width / 2, -height - 8), (-width / 2, 8), (10, -height / 2)]
        spots += [(-width - 10, -height / 2), (-6, -height - 8), (6 - width, -height - 8)]
        spots += [(-6, 8), (6 - width, 8)]
        boxes = [QRectF(x + dx, y + dy, width, height) for dx, dy in spots]
        for box in sorted(boxes, key=lambda box: not routes.is_free(box)):
            if space.is_free(box):
                space.take(box.adjusted(-gap, -gap, gap, gap))
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(translucent(colours.paper, 0.78))
                painter.drawRoundedRect(box, 3, 3)
                painter.setPen(QColor(colour))
                painter.drawText(QPointF(box.left() + 2, box.top() + metrics.ascent()), text)
                return

    for node in first:
        write(network.node_label(node), points[node], strong, colours.ink, 0 if has_room else 14)
    for node in rest:
        if is_map:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.quiet))
            painter.drawEllipse(QPointF(*points[node]), 3, 3)
        write(network.node_label(node), points[node], plain, colours.quiet, 0)
    for street, middle in _streets_to_name(view, walks[0]) if is_map and walks else ():
        write(street, middle, plain, colours.series[0], 6)
    # Parallel arcs differ only in their names.
    for arc in {arc for walk in walks for arc in walk.arcs.tolist()} if has_room else ():
        if network.arc_names[arc] and view.layout.lane[arc]:
            middle = view.of_arcs(np.array([arc]))[1][0]
            write(network.arc_names[arc], middle, plain, colours.series[0], 0)
    painter.setFont(plain)


def _streets_to_name(view: Viewport, walk: Walk) -> list[tuple[str, Floats]]:
    """The route's streets that are long enough on the page, each with its middle."""
    points = view.of_nodes(walk.nodes)
    names = list(map(view.layout.network.street_of, walk.arcs.tolist()))
    found: dict[str, Floats] = {}
    for name, run in itertools.groupby(range(len(names)), names.__getitem__):
        steps = list(run)
        if name and np.hypot(*(points[steps[-1] + 1] - points[steps[0]])) > _SHORTEST_NAMED:
            middle = steps[len(steps) // 2]
            found.setdefault(name, (points[middle] + points[middle + 1]) / 2)
    return list(found.items())
