"""Choices that are in force, each with a click to remove it."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from drspp_gui.ui.widgets import button, menu_text, named, tooltip

_WIDEST = 260
_NARROWEST = 40


class Chips(QWidget):
    def __init__(self, after: QWidget, in_a_row: bool = False) -> None:
        """The tab key reaches them `after` that widget."""
        super().__init__()
        self._after = after
        self.buttons: list[QPushButton] = []
        self._shown: object = None
        self._in_a_row = in_a_row
        self._layout = QHBoxLayout(self) if in_a_row else QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(3)

    def show_choices(self, key: object, choices: Sequence[tuple[str, Callable[[], None]]]) -> None:
        state = (key, [text for text, _ in choices])
        if state == self._shown:
            return
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self._shown = state
        self.buttons = []
        for text, remove in choices:
            words = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, _WIDEST)
            chip = named(button(f"✕  {menu_text(words)}", remove, "chip"), f"Remove: {text}")
            chip.setToolTip(tooltip(f"Remove: {text}"))
            across = QSizePolicy.Policy.Maximum if self._in_a_row else QSizePolicy.Policy.Ignored
            chip.setSizePolicy(across, QSizePolicy.Policy.Fixed)
            chip.setMinimumWidth(_NARROWEST)
            self._layout.addWidget(chip)
            QWidget.setTabOrder(self.buttons[-1] if self.buttons else self._after, chip)
            self.buttons.append(chip)
        self.setVisible(bool(choices))
