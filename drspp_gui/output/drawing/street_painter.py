"""A street map: the streets as a quiet base, the driven ones in colour, a scale and the credit."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from drspp_gui.content.street_layers import GRADES, Lines
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.streets import length_text
from drspp_gui.model.units import METRES_A_DEGREE
from drspp_gui.output.drawing.colours import Colours, pen, translucent
from drspp_gui.output.drawing.viewport import Viewport

_MOST_LOOKED_AT = 400_000  # pieces; far out, the least streets are left off
_MOST_DRAWN = 30_000
_MOST_WIDE = 6_000  # wide lines are slow to draw
_LAST_MAIN_CLASS = 4
_LONGEST_SCALE = 110  # pixels


def pieces_in_view(lines: Lines, view: Viewport) -> tuple[Ints, Floats]:
    """Their numbers, and a row of x, y, x, y on the page for each."""
    shift = view.shift + lines.origin * view.scale
    low, high = np.sort([-shift / view.scale, (view.size - shift) / view.scale], axis=0)
    shows = np.ones(len(lines.arc), bool)
    for axis in (0, 1):
        start = lines.ends[axis]
        end = lines.ends[axis + 2]
        shows &= (start >= np.float32(low[axis])) | (end >= np.float32(low[axis]))
        shows &= (start <= np.float32(high[axis])) | (end <= np.float32(high[axis]))
    pieces = np.flatnonzero(shows)[:_MOST_LOOKED_AT]
    return pieces, lines.ends[:, pieces].T.astype(float) * np.tile(view.scale, 2) + np.tile(
        shift, 2
    )


def _drawable(lines: Lines, view: Viewport) -> tuple[Ints, Floats]:
    """Far out, the ends go to a grid. Most pieces then vanish, and the rest still join up."""
    pieces, ends = pieces_in_view(lines, view)
    if len(pieces) > _MOST_WIDE:
        ends = (ends / 2).round() * 2
        has_length = (ends[:, :2] != ends[:, 2:]).any(axis=1)
        pieces = pieces[has_length][:_MOST_DRAWN]
        ends = ends[has_length][:_MOST_DRAWN]
    return lines.style[pieces], ends


def _paint(painter: QPainter, ends: Floats, colour: str, width: float, is_crowded: bool) -> None:
    if len(ends):
        hairline = 0.99 / max(painter.device().devicePixelRatioF(), 1)
        painter.setPen(pen(colour, hairline if is_crowded else width))
        painter.drawLines([QLineF(*line) for line in ends.tolist()])


def paint_streets(painter: QPainter, view: Viewport, colours: Colours) -> None:
    layout = view.layout
    assert layout.streets and layout.driven and layout.network.streets
    road_class, ends = _drawable(layout.streets, view)
    is_main = (road_class <= _LAST_MAIN_CLASS) & bool(layout.network.streets.credit)
    is_crowded = len(ends) > _MOST_WIDE
    _paint(painter, ends[~is_main], colours.street, 1.2, is_crowded)
    main_colour = colours.network if is_crowded else colours.street
    _paint(painter, ends[is_main], main_colour, 3, is_crowded)
    grade, ends = _drawable(layout.driven, view)
    for number, colour in enumerate(colours.grades):
        _paint(painter, ends[grade == number], colour, 2.2, len(ends) > _MOST_WIDE)


def paint_grades(painter: QPainter, view: Viewport, colours: Colours) -> None:
    """Their key, in one line at the top left, where a fitted route leaves room."""
    if not view.layout.driven or not len(view.layout.driven.arc):
        return
    metrics = painter.fontMetrics()
    widths = [metrics.horizontalAdvance(grade) + 28 for grade in GRADES]
    painter.fillRect(
        QRectF(2, 4, sum(widths) + 4, metrics.height() + 4), translucent(colours.paper, 0.85)
    )
    left = 8
    baseline = 6 + metrics.ascent()
    for grade, colour, width in zip(GRADES, colours.grades, widths, strict=True):
        middle = baseline - metrics.capHeight() / 2
        painter.setPen(pen(colour, 3))
        painter.drawLine(QLineF(left, middle, left + 12, middle))
        painter.setPen(QColor(colours.quiet))
        painter.drawText(QPointF(left + 18, baseline), grade)
        left += width


def paint_scale_and_credit(painter: QPainter, view: Viewport, colours: Colours) -> None:
    """At the top right and the bottom right, on any map with geographic positions."""
    network = view.layout.network
    if not network.degree_of_longitude:
        return
    metres_a_pixel = METRES_A_DEGREE / view.scale[0]
    most = max(_LONGEST_SCALE * metres_a_pixel, 10)
    power = 10 ** math.floor(math.log10(most))
    metres = max(power * step for step in (1, 2, 5) if power * step <= most)
    text = length_text(metres).replace(".0 ", " ")
    metrics = painter.fontMetrics()
    width, height = view.size.tolist()
    left = width - 12 - metres / metres_a_pixel
    label = left - 6 - metrics.horizontalAdvance(text)
    backing = translucent(colours.paper, 0.85)
    painter.fillRect(QRectF(label - 4, 4, width - label - 2, metrics.height() + 4), backing)
    painter.setPen(pen(colours.quiet, 1.2))
    y = 6 + metrics.ascent()
    right = width - 12
    painter.drawPolyline(
        [QPointF(left, y - 5), QPointF(left, y), QPointF(right, y), QPointF(right, y - 5)]
    )
    painter.drawText(QPointF(label, y), text)
    credit = network.streets.credit if network.streets else ""
    if credit:
        box = QRectF(0, 0, metrics.horizontalAdvance(credit) + 10, metrics.height() + 2)
        box.moveBottomRight(QPointF(width - 1, height - 1))
        painter.fillRect(box, backing)
        painter.setPen(QColor(colours.quiet))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, credit)
