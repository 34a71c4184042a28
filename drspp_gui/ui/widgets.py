"""Small widgets in which users' text stays text. Qt would read <b>Port</b> as markup."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QLabel, QMessageBox, QPushButton, QToolButton, QWidget

_Widget = TypeVar("_Widget", bound=QWidget)


def label(text: str = "", scale: float = 1, bold: bool = False, role: str = "") -> QLabel:
    """The theme colours it by its `role`."""
    widget = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    widget.setText(text)
    widget.setProperty("role", role)
    font = QFont(widget.font())
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    widget.setFont(font)
    return widget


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
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def menu_text(text: str) -> str:
    return " ".join(text.split()).replace("&", "&&")


def tell(parent: QWidget, title: str, text: str, details: str = "") -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, title, "", QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDetailedText(details)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
