"""Start the window, and keep it alive through unexpected errors."""

import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from drspp_gui.assets import asset
from drspp_gui.ui.main_window import MainWindow
from drspp_gui.ui.unexpected import report_unexpected
from drspp_gui.version import __version__


class Application(QApplication):
    files_dropped = Signal(list)

    def __init__(self) -> None:
        super().__init__(["drspp"])
        self._dropped: list[Path] = []

    def event(self, event: QEvent) -> bool:
        """macOS hands over files as events, one for each, rather than as arguments."""
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        self._dropped.append(Path(event.file()))
        QTimer.singleShot(100, self._hand_over)
        return True

    def _hand_over(self) -> None:
        files = self._dropped
        self._dropped = []
        if files:
            self.files_dropped.emit(files)


def run(files: Sequence[Path]) -> int:
    application = Application()
    application.setApplicationName("DRSPP")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("drspp")
    application.setWindowIcon(QIcon(str(asset("resources", "icon.svg"))))
    window = MainWindow()
    application.files_dropped.connect(window.open_files)
    sys.excepthook = lambda kind, error, trace: report_unexpected(error, window)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: application.closeAllWindows())
    pulse = QTimer(window, interval=200)  # Python sees signals only while its own code runs
    pulse.timeout.connect(lambda: None)
    pulse.start()
    window.show()
    if files:
        QTimer.singleShot(0, lambda: window.open_files(files))
    return application.exec()
