"""Take the README's screenshot of the real window: xvfb-run -a python tools/screenshot.py"""

import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication

from drspp_gui.ui.main_window import MainWindow

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        application = QApplication([])
        window = MainWindow()
        window.choose_theme("Light")
        window.resize(1280, 760)
        window.show()
        window.open_example("town")
        workspace = window.workspace
        while workspace.session.jobs.message:
            application.processEvents()
            time.sleep(0.01)
        for _ in range(10):
            application.processEvents()
        window.grab().save(str(Path(__file__).parents[1] / "docs" / "window.png"))
        window.close()
