"""From a layout's positions to positions on the page."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from drspp_gui.content.layout import Layout
from drspp_gui.model.arrays import Bools, Floats, Ints

_LANE_WIDTH = 9.0
_MOST_STRETCH = 30
_AROUND_A_BLOCK = 6


@dataclass(frozen=True, eq=False)
class Viewport:
    layout: Layout
    size: Floats
    scale: Floats  # y is negative, as pages count downwards
    shift: Floats

    @classmethod
    def fitting(
        cls, layout: Layout, width: float, height: float, nodes: Ints | None = None
    ) -> Self:
        points = layout.points if nodes is None else layout.points[nodes]
        whole = layout.span
        size = np.array([width, height], float)
        span = np.maximum(np.ptp(points, axis=0), (whole.max() or 1) / 1000)
        if nodes is not None and len(nodes) == 2:  # one block says little without its surroundings
            span = np.minimum(span.max() * _AROUND_A_BLOCK, np.maximum(whole, span))
        scale = np.maximum(size - (100, 90), size / 3) / span
        scale = np.minimum(scale, scale.min() * (_MOST_STRETCH if layout.may_stretch else 1))
        if layout.may_stretch:
            scale = np.minimum(scale, 260)
        scale *= (1, -1)
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
        return cls(layout, size, scale, size / 2 - centre * scale)

    def moved(self, dx: float, dy: float) -> Self:
        return replace(self, shift=self.shift + np.array([dx, dy]))

    def zoomed(self, factor: float, x: float, y: float) -> Self:
        anchor = np.array([x, y])
        return replace(
            self, scale=self.scale * factor, shift=anchor + (self.shift - anchor) * factor
        )

    def of_nodes(self, nodes: Ints | slice = slice(None)) -> Floats:
        return self.layout.points[nodes] * self.scale + self.shift

    def of_arcs(self, arcs: Ints | slice = slice(None)) -> tuple[Floats, Floats, Floats]:
        """Each arc's start, middle and end. Parallel arcs bend apart at the middle."""
        network = self.layout.network
        start = self.of_nodes(network.tail[arcs])
        end = self.of_nodes(network.head[arcs])
        along = end - start
        length = np.hypot(*along.T)
        bend = self.layout.lane[arcs] * np.clip((length - 25) / 4, 0, _LANE_WIDTH)
        aside = along[:, ::-1] * (1, -1) * (bend / np.maximum(length, 1e-9))[:, None]
        return start, (start + end) / 2 + aside, end

    def of_shape(self, arc: int) -> Floats:
        """The points between an arc's ends: its bends, or else its middle."""
        bends = self.layout.network.shapes[arc]
        if not len(bends):
            return self.of_arcs(np.array([arc]))[1]
        return bends * self.scale + self.shift

    def shows(self, first: Floats, second: Floats) -> Bools:
        """Whether the box between two points reaches into view."""
        inside = (np.maximum(first, second) >= -10) & (np.minimum(first, second) <= self.size + 10)
        return inside[:, 0] & inside[:, 1]
