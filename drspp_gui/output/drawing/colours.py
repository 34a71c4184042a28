"""The colours of drawings. The series follow Okabe and Ito's colour-blind-safe set."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen


@dataclass(frozen=True)
class Colours:
    paper: str
    ink: str
    quiet: str
    faint: str
    network: str
    series: tuple[str, ...]  # only routes have these
    warning: str
    selection: str
    observed: str
    street: str
    grades: tuple[str, str, str]  # of driven streets, from steady to unreliable

    def of_series(self, index: int) -> QColor:
        return QColor(self.series[index % len(self.series)])

    def of_figure(self, index: int) -> QColor:
        return QColor((self.quiet, self.network)[index % 2])


LIGHT = Colours(
    paper="#ffffff",
    ink="#1c2430",
    quiet="#5b6675",
    faint="#e3e7ec",
    network="#aab3bf",
    series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7a5c00"),
    warning="#b3261e",
    selection="#f0e442",
    observed="#8e6bd8",
    street="#ccd2da",
    grades=("#8cc7a7", "#f0b849", "#d6452f"),
)
DARK = Colours(
    paper="#1b1f26",
    ink="#e8ebf0",
    quiet="#a3adbb",
    faint="#343b46",
    network="#5a6574",
    series=("#56b4e9", "#e69f00", "#2fc79b", "#cc79a7", "#0f8bd0", "#c9b37e"),
    warning="#ff8a80",
    selection="#f0e442",
    observed="#b69cff",
    street="#3d4552",
    grades=("#3f7f63", "#c79a38", "#f0674f"),
)


def pen(colour: str | QColor, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)


def translucent(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result
