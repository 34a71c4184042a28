"""The stops and closures of a query, each with a click to remove it."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QPushButton, QSizePolicy, QVBoxLayout, QWidget

from drspp_gui.ui.widgets import button, menu_text, named, tooltip


class Chips(QWidget):
    def __init__(self, after: QWidget) -> None:
        """The tab key reaches them `after` that widget."""
        super().__init__()
        self._after = after
        self.buttons: list[QPushButton] = []
        self._shown: object = None
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(3)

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
            chip = named(button(f"✕  {menu_text(text)}", remove, "chip"), f"Remove: {text}")
            chip.setToolTip(tooltip(f"Remove: {text}"))
            chip.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._column.addWidget(chip)
            QWidget.setTabOrder(self.buttons[-1] if self.buttons else self._after, chip)
            self.buttons.append(chip)
        self.setVisible(bool(choices))
