"""A still map: on a page, or alone as PNG or SVG."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from drspp_gui.content.layout import Layout, lay_out
from drspp_gui.content.report import Report
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.result import Result, Route, as_ordered, walk_of
from drspp_gui.model.scenarios import Supposition
from drspp_gui.output.drawing.colours import LIGHT
from drspp_gui.output.drawing.fonts import own_font
from drspp_gui.output.drawing.map_painter import (
    Overlay,
    network_image,
    paint_network,
    paint_overlay,
)
from drspp_gui.output.drawing.viewport import Viewport
from drspp_gui.output.saving import ExportError

_SIZE = QSize(1000, 700)
_SHARPNESS = 2
_MOST_PDF_LINES = 5_000  # beyond this, a picture of them makes a much smaller file
SHOWN_WHOLE = 100  # nodes; of a larger network, the routes' surroundings are shown


def page_font(pixels: int, bold: bool = False) -> QFont:
    font = QFont(own_font())
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # or a search for "fi" fails in the PDF
    return font


def overlay_of(problem: Problem, routes: Sequence[tuple[str, Route]]) -> Overlay:
    query = next((as_ordered(route) for _, route in routes if isinstance(route, Result)), None)
    walks = [(label, walk_of(route, problem.network)) for label, route in routes if route.nodes]
    if query is None and walks:
        query = Query(*walks[0][1].nodes[[0, -1]].tolist())
    return with_query(Overlay(walks), problem, query)


def with_query(overlay: Overlay, problem: Problem, query: Query | None) -> Overlay:
    """And with the arcs that its scenario closes or changes."""
    scenario = query.scenario if query else Supposition()
    closed = problem.network.shut
    changed = [new.arc for new in scenario.ranges]
    for rows in (rows for rows in problem.scenarios if rows.name == scenario.name):
        closed = rows.arcs.shut_in(problem.network)
        changed += [*rows.arcs.with_a_range.arc.tolist(), *rows.intervals.arc.tolist()]
    return replace(overlay, query=query, closed=sorted(closed), changed=sorted(set(changed)))


def paint_still_map(painter: QPainter, box: QRectF, layout: Layout, overlay: Overlay) -> None:
    nodes = None
    if len(layout.points) > SHOWN_WHOLE and any(len(walk.arcs) for _, walk in overlay.routes):
        nodes = np.concatenate([walk.nodes for _, walk in overlay.routes])
    view = Viewport.fitting(layout, box.width(), box.height(), nodes)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(box)
    painter.translate(box.topLeft())
    if isinstance(painter.device(), QPdfWriter) and layout.network.arc_count > _MOST_PDF_LINES:
        painter.drawImage(0, 0, network_image(view, LIGHT, 2.5))
    else:
        paint_network(painter, view, LIGHT)
    paint_overlay(painter, view, overlay, LIGHT)
    painter.restore()


def image_bytes(report: Report, suffix: str) -> bytes:
    """The first query's route, or the first set of routes that an analysis gave."""
    if report.problem is None:
        raise ExportError("There is no network to draw.")
    plain = [("Route", result) for result in report.results[:1]]
    routes = next((each.routes for each in report.sections if len(each.routes) > 1), plain)
    routes = routes or next((each.routes for each in report.sections if each.routes), ())
    layout = lay_out(report.problem.network, report.problem.arc_samples)
    overlay = overlay_of(report.problem, routes)
    buffer = QBuffer()
    box = QRectF(0, 0, _SIZE.width(), _SIZE.height())
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device: QImage | QSvgGenerator
    if suffix == ".svg":
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setSize(_SIZE)
        device.setViewBox(box)
        device.setTitle("Route map")
    else:
        device = QImage(_SIZE * _SHARPNESS, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(_SHARPNESS)
    with QPainter(device) as painter:
        painter.setFont(page_font(13))
        painter.fillRect(box, QColor(LIGHT.paper))
        paint_still_map(painter, box, layout, overlay)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
