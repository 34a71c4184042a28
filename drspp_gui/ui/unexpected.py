"""A fault of ours gives a dialog and a log entry, and the window lives on."""

import datetime
import platform
import traceback
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QMessageBox, QWidget

from drspp_gui.ui.widgets import tell
from drspp_gui.version import __version__

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(folder) / "drspp" / "errors.log"


def report_unexpected(error: BaseException, window: QWidget) -> None:
    details = "".join(traceback.format_exception(error))
    path = log_path()
    where = f"The details are in {path}."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            now = datetime.datetime.now().isoformat(timespec="seconds")
            log.write(f"{now} DRSPP {__version__} on {platform.platform()}\n{details}\n")
    except OSError:
        where = "The details are below."
    # An error while painting would otherwise open a dialog for every frame.
    if not any(box.isVisible() and box.detailedText() for box in window.findChildren(QMessageBox)):
        text = (
            f"Something went wrong in DRSPP. Your files are unchanged, and you can go on. {where}"
        )
        tell(window, "Unexpected error", text, details)
