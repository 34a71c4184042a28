"""The map: pan, zoom, hover and click."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6 import QtGui
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QToolTip, QWidget

from drspp_gui.content.layout import Layout
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.output.drawing.colours import Colours
from drspp_gui.output.drawing.map_image import SHOWN_WHOLE
from drspp_gui.output.drawing.map_painter import Overlay, network_image, paint_overlay
from drspp_gui.output.drawing.street_painter import pieces_in_view
from drspp_gui.output.drawing.viewport import Viewport
from drspp_gui.ui.theme import colours
from drspp_gui.ui.widgets import tooltip

_REDRAWN_LIVE = 1_500  # arcs; a larger network moves as a picture, and is redrawn at rest
_MILLISECONDS_TO_REST = 120
_REACH = 8
_STEP = 60
_KEY_MOVES = {
    Qt.Key.Key_Left: (_STEP, 0),
    Qt.Key.Key_Right: (-_STEP, 0),
    Qt.Key.Key_Up: (0, _STEP),
    Qt.Key.Key_Down: (0, -_STEP),
}


def _distances(point: Floats, start: Floats, end: Floats) -> Floats:
    along = end - start
    share = ((point - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9)
    distances: Floats = np.hypot(*(start + along * share.clip(0, 1)[:, None] - point).T)
    return distances


class MapView(QWidget):
    node_clicked = Signal(int, QPoint)
    arc_clicked = Signal(int, QPoint)
    street_clicked = Signal(int, int, QPoint)  # the nearest junction, and the arc

    def __init__(self, describe_arc: Callable[[int], str]) -> None:
        super().__init__(accessibleName="Map", minimumWidth=200, minimumHeight=140)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._describe_arc = describe_arc
        self.overlay = Overlay()
        self.view: Viewport | None = None
        self._picture: tuple[QImage, Viewport, Colours] | None = None
        self._pressed: QPointF | None = None
        self._is_fitted = True
        self._was_dragged = False
        self._fitted_to: Ints | None = None
        self._resting = QTimer(self, singleShot=True, interval=_MILLISECONDS_TO_REST)
        self._resting.timeout.connect(self.update)

    def show_layout(self, layout: Layout | None) -> None:
        """After an edit that moves no node, the view stays where the user put it."""
        old = self.view
        self.overlay = Overlay()
        self._picture = None
        if layout and old and np.array_equal(layout.points, old.layout.points):
            self.view = replace(old, layout=layout)
        else:
            self.view = Viewport.fitting(layout, self.width(), self.height()) if layout else None
            self._is_fitted = True
            self._fitted_to = None
        self.update()

    def show_overlay(self, overlay: Overlay) -> None:
        """A large map follows the route, until the user moves it."""
        before = self.overlay
        self.overlay = overlay
        drawn = [[walk.arcs.tobytes() for _, walk in each.routes] for each in (before, overlay)]
        if (
            self.view
            and self._is_fitted
            and drawn[0] != drawn[1]
            and len(self.view.layout.points) > SHOWN_WHOLE
        ):
            self.fit_route()
        self.update()

    def _look(self, view: Viewport, is_fitted: bool = False) -> None:
        self.view = view
        self._is_fitted = is_fitted
        if view.layout.network.arc_count > _REDRAWN_LIVE:
            self._resting.start()
        self.update()

    def fit(self, nodes: Ints | None = None) -> None:
        if self.view:
            self._fitted_to = nodes
            self._look(Viewport.fitting(self.view.layout, self.width(), self.height(), nodes), True)

    def fit_route(self) -> None:
        if any(len(walk.arcs) for _, walk in self.overlay.routes):
            self.fit(np.concatenate([walk.nodes for _, walk in self.overlay.routes]))

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        if self.view:
            at = QPointF(self.rect().center()) if at is None else at
            extent = np.abs(self.view.layout.span * self.view.scale).max() * factor
            if (extent > 60 or factor > 1) and (extent < 1e7 or factor < 1):
                self._look(self.view.zoomed(factor, at.x(), at.y()))

    def _network_picture(self, view: Viewport) -> tuple[QImage, Viewport, Colours]:
        picture = self._picture
        if picture and picture[2] is colours() and (picture[1] is view or self._resting.isActive()):
            return picture
        self._picture = network_image(view, colours(), self.devicePixelRatioF()), view, colours()
        return self._picture

    def paintEvent(self, event: QtGui.QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().paper))
            view = self.view
            if view:
                image, drawn, _ = self._network_picture(view)
                stretch = view.scale / drawn.scale
                painter.translate(*(view.shift - drawn.shift * stretch).tolist())
                painter.scale(*stretch.tolist())
                painter.drawImage(0, 0, image)
                painter.resetTransform()
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                paint_overlay(painter, view, self.overlay, colours())
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(QColor(colours().series[0] if self.hasFocus() else colours().faint))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def resizeEvent(self, event: QtGui.QResizeEvent) -> None:
        if self._is_fitted:
            self.fit(self._fitted_to)
        elif self.view:
            self._look(replace(self.view, size=np.array([self.width(), self.height()], float)))

    def item_at(self, position: QPointF) -> tuple[int | None, int | None]:
        """The node, or else the arc, that is within reach. The route's arcs come first."""
        if self.view is None:
            return None, None
        here = np.array([position.x(), position.y()])
        if self.view.layout.streets:
            return self._on_streets(self.view, here)
        to_nodes = np.hypot(*(self.view.of_nodes() - here).T)
        if to_nodes.min() <= _REACH:
            return int(to_nodes.argmin()), None
        start, middle, end = self.view.of_arcs()
        to_arcs = np.minimum(_distances(here, middle, start), _distances(here, middle, end))
        for _, walk in self.overlay.routes[:1]:
            to_arcs[walk.arcs] -= 2.5
        return None, int(to_arcs.argmin()) if to_arcs.min() <= _REACH else None

    def _on_streets(self, view: Viewport, here: Floats) -> tuple[int | None, int | None]:
        """A click anywhere means the nearest junction. The street under it comes too."""
        network = view.layout.network
        assert network.junctions and network.degree_of_longitude and view.layout.streets
        x, y = (here - view.shift) / view.scale
        (node,), _ = network.junctions.nearest(y, x / network.degree_of_longitude)
        around = replace(view.moved(*(_REACH - here)), size=np.full(2, 2.0 * _REACH))
        pieces, ends = pieces_in_view(view.layout.streets, around)
        distances = _distances(np.full(2, _REACH), ends[:, :2], ends[:, 2:])
        if not len(pieces) or distances.min() > _REACH:
            return int(node), None
        arc = int(view.layout.streets.arc[pieces[distances.argmin()]])
        # Both directions share a line. The route's own is meant.
        back = network.arcs_between(network.head[arc], network.tail[arc])
        taken = (own for own in back for _, walk in self.overlay.routes[:1] if own in walk.arcs)
        return int(node), next(taken, arc)

    def event(self, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.ToolTip
            and isinstance(event, QtGui.QHelpEvent)
            and self.view
        ):
            node, arc = self.item_at(QPointF(event.pos()))
            text = "" if node is None else self.view.layout.network.node_label(node)
            text = text if arc is None else self._describe_arc(arc)
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QtGui.QMouseEvent) -> None:
        self._pressed = event.position()
        self._was_dragged = False

    def mouseMoveEvent(self, event: QtGui.QMouseEvent) -> None:
        if self.view and self._pressed is not None:
            moved = event.position() - self._pressed
            if self._was_dragged or moved.manhattanLength() > 4:
                self._pressed = event.position()
                self._was_dragged = True
                self.setCursor(Qt.CursorShape.ClosedHandCursor)
                self._look(self.view.moved(moved.x(), moved.y()))

    def mouseReleaseEvent(self, event: QtGui.QMouseEvent) -> None:
        self._pressed = None
        self.unsetCursor()
        node, arc = (None, None) if self._was_dragged else self.item_at(event.position())
        if node is not None and arc is not None:
            self.street_clicked.emit(node, arc, event.globalPosition().toPoint())
        elif node is not None:
            self.node_clicked.emit(node, event.globalPosition().toPoint())
        elif arc is not None:
            self.arc_clicked.emit(arc, event.globalPosition().toPoint())

    def wheelEvent(self, event: QtGui.QWheelEvent) -> None:
        self.zoom(1.002 ** event.angleDelta().y(), event.position())

    def keyPressEvent(self, event: QtGui.QKeyEvent) -> None:
        if self.view and event.key() in _KEY_MOVES:
            self._look(self.view.moved(*_KEY_MOVES[Qt.Key(event.key())]))
        elif event.text() in ("+", "=", "-"):
            self.zoom(1 / 1.5 if event.text() == "-" else 1.5)
        elif event.key() == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)
