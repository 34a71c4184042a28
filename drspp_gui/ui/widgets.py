"""Small widgets in which users' text stays text. Qt would read <b>Port</b> as markup."""

import html
from collections.abc import Callable, Iterable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QFrame,
    QLabel,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from drspp_gui.model.bidi import isolated

_Widget = TypeVar("_Widget", bound=QWidget)


class Label(QLabel):
    """The theme colours it by its `role`."""

    def __init__(self, scale: float = 1, bold: bool = False, role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", role)
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        self.setFont(font)

    def setText(self, text: str) -> None:
        super().setText(isolated(text))


class FittedLabel(Label):
    """Always this many lines high. Longer text is cut short, and the tooltip has all of it."""

    def __init__(self, lines: int, scale: float = 1, bold: bool = False, role: str = "") -> None:
        super().__init__(scale, bold, role)
        self._lines = lines
        self._is_a_route = bold and lines == 1
        self._whole = ""
        self.setWordWrap(lines > 1)
        self.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 2)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def text(self) -> str:
        return self._whole

    def setText(self, text: str) -> None:
        self._whole = isolated(text)
        room = self._lines * self.width() - 60 * (self._lines - 1)  # wrapping wastes some
        shown = self._whole
        stops = self._whole.split(" → ")
        metrics = self.fontMetrics()
        for kept in range(min(len(stops) - 3, 20), 0, -1) if self._is_a_route else ():
            if metrics.horizontalAdvance(shown) <= room:
                break
            shown = " → ".join([*stops[:kept], f"… {len(stops) - kept - 1} more …", stops[-1]])
        shown = metrics.elidedText(shown, Qt.TextElideMode.ElideRight, room)
        super().setText(shown)
        self.setToolTip(tooltip(self._whole) if shown != self._whole else "")

    def resizeEvent(self, event: QResizeEvent) -> None:
        told = self.toolTip()
        self.setText(self._whole)
        self.setToolTip(self.toolTip() or told)


class NumberBox(QDoubleSpinBox):
    """Where it shows a word such as None, what is typed takes that word's place."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.text().isdigit() and self.text() == self.specialValueText():
            self.selectAll()
        super().keyPressEvent(event)


def label(text: str = "", scale: float = 1, bold: bool = False, role: str = "") -> QLabel:
    widget = Label(scale, bold, role)
    widget.setText(text)
    return widget


def scrolling(widget: QWidget) -> QScrollArea:
    """On a small screen, scrolling beats squeezing."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    return area


def named(widget: _Widget, name: str) -> _Widget:
    """Give it the name that a screen reader speaks."""
    widget.setAccessibleName(name)
    return widget


def fold_button(name: str) -> QToolButton:
    """Shows and hides something, with an arrow that says which."""
    widget = named(QToolButton(autoRaise=True, arrowType=Qt.ArrowType.RightArrow), name)
    widget.setText(name)
    widget.setCheckable(True)
    widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    arrows = Qt.ArrowType.RightArrow, Qt.ArrowType.DownArrow
    widget.toggled.connect(lambda is_open: widget.setArrowType(arrows[is_open]))
    return widget


def set_role(widget: QWidget, role: str) -> None:
    widget.setProperty("role", role)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("role", role)
    widget.clicked.connect(lambda: action())
    return widget


def tooltip(text: str) -> str:
    return f"<qt>{html.escape(isolated(text)).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    return " ".join(isolated(text).split()).replace("&", "&&")


def tell(parent: QWidget, title: str, text: str, details: str = "") -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, title, "", QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask_which(
    parent: QWidget, title: str, text: str, answers: Iterable[tuple[str, Callable[[], None]]]
) -> None:
    box = QMessageBox(
        QMessageBox.Icon.Question, title, "", QMessageBox.StandardButton.Cancel, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    for words, action in answers:
        box.addButton(words, QMessageBox.ButtonRole.AcceptRole).clicked.connect(
            lambda *_, own=action: own()
        )
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
