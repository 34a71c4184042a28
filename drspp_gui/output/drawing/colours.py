"""The colours of drawings. The series follow Okabe and Ito's colour-blind-safe set."""

from dataclasses import dataclass

from PySide6.QtGui import QColor


@dataclass(frozen=True)
class Colours:
    paper: str
    ink: str
    quiet: str
    faint: str
    network: str
    series: tuple[str, ...]
    warning: str

    def of_series(self, index: int) -> QColor:
        return QColor(self.series[index % len(self.series)])


LIGHT = Colours(
    paper="#ffffff",
    ink="#1c2430",
    quiet="#5b6675",
    faint="#e3e7ec",
    network="#aab3bf",
    series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7a5c00"),
    warning="#b84a00",
)
DARK = Colours(
    paper="#1b1f26",
    ink="#e8ebf0",
    quiet="#a3adbb",
    faint="#343b46",
    network="#5a6574",
    series=("#56b4e9", "#e69f00", "#2fc79b", "#cc79a7", "#f0e442", "#9fa8ff"),
    warning="#ff9a57",
)


def translucent(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result
