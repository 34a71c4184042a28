"""Start the window, and keep it alive through unexpected errors."""

import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from drspp_gui.assets import asset
from drspp_gui.ui.main_window import MainWindow
from drspp_gui.ui.unexpected import report_unexpected
from drspp_gui.version import __version__


def run(files: Sequence[Path]) -> int:
    application = QApplication(["drspp"])
    application.setApplicationName("DRSPP")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("drspp")
    application.setWindowIcon(QIcon(str(asset("resources", "icon.svg"))))
    window = MainWindow()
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
