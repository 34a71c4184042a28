"""Notice when files are saved.

Excel saves by writing another file and renaming it, which detaches a file system watcher, and
network drives send no events at all. Polling by name is proof against both.
"""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

_MILLISECONDS = 200
_LOOKS_FOR_A_MISSING_FILE = 15
Stamp = tuple[int, int, int] | None


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Watcher(QObject):
    changing = Signal()
    saved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, interval=_MILLISECONDS)
        self._timer.timeout.connect(self._look)
        self.watch(())

    def watch(self, files: Sequence[Path]) -> None:
        """Take the files as they are now for the version that has been read."""
        self._files = list(files)
        self._looks_to_go = 0
        self._stamps = list(map(_stamp, files))
        self._timer.start() if files else self._timer.stop()

    def _look(self) -> None:
        stamps = list(map(_stamp, self._files))
        if stamps != self._stamps:
            self._stamps = stamps
            self._looks_to_go = _LOOKS_FOR_A_MISSING_FILE if None in stamps else 1
            self.changing.emit()
        elif self._looks_to_go:
            self._looks_to_go -= 1
            if not self._looks_to_go:
                self.saved.emit()
