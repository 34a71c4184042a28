"""Progress with its Cancel button, and the file that was last saved."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from drspp_gui.ui.widgets import button, label, menu_text, named


class StatusBar(QStatusBar):
    cancelled = Signal()
    opened = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._saved: Path | None = None
        self._can_be_opened = False
        self.message = label()
        self.message.setWordWrap(False)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._bar = named(QProgressBar(maximum=0), "Progress")
        self._bar.setMaximumWidth(140)
        self.cancel_button = button("Cancel", self.cancelled.emit)
        self._open = button("Open it", lambda: self.opened.emit(self._saved))
        self.addWidget(self.message, 1)
        for widget in (self._bar, self.cancel_button, self._open):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.cancel_button.sizeHint().height() + 6)

    def show_progress(self, message: str, otherwise: str = "") -> None:
        """A blank message means that nothing is running."""
        if message and self._bar.isHidden():
            self._saved = None
        self.message.setText(
            f"{message}…" if message else f"Saved {self._saved}" if self._saved else otherwise
        )
        self._bar.setVisible(bool(message))
        self.cancel_button.setVisible(bool(message))
        self._open.setVisible(self._saved is not None and self._can_be_opened)

    def show_saved(self, path: Path, can_be_opened: bool) -> None:
        self._saved = path
        self._can_be_opened = can_be_opened
        self._open.setText(menu_text(f"Open {path.name}"))
