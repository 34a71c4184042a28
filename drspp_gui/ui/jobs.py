"""Work in the background. A new job replaces the one of the same name, whose answer is dropped."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from drspp_gui.content.flags import without_flags
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.finding import InputError
from drspp_gui.output.saving import OUT_OF_MEMORY, ExportError

_SECONDS_TO_STOP = 5
_EXPECTED = (CancelledError, InputError, ExportError, ArithmeticError, MemoryError)


@dataclass(eq=False)
class _Job:
    name: str
    message: str
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    cancel: threading.Event = field(default_factory=threading.Event)


class Jobs(QObject):
    changed = Signal()
    crashed = Signal(object)
    _finished = Signal(object, object, object)
    _progressed = Signal(object, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._current: dict[str, _Job] = {}
        self._threads: list[threading.Thread] = []
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._progressed.connect(self._note_progress, Qt.ConnectionType.QueuedConnection)

    @property
    def message(self) -> str:
        """What the newest job is doing; blank when there is none."""
        return next((job.message for job in reversed(self._current.values())), "")

    def is_running(self, name: str) -> bool:
        return name in self._current

    @property
    def running(self) -> list[str]:
        return list(self._current)

    def start(
        self,
        name: str,
        message: str,
        work: Callable[[Control], Any],
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
    ) -> None:
        """`done` and `failed` are called on the window's thread."""
        self._forget(name)
        job = self._current[name] = _Job(name, message, done, failed)

        def run() -> None:
            answer = error = None
            try:
                answer = work(Control(job.cancel, lambda text: self._progressed.emit(job, text)))
            except Exception as caught:
                error = caught
            if self._current.get(name) is job:
                self._finished.emit(job, answer, error)

        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(threading.Thread(target=run, name=name, daemon=True))
        self._threads[-1].start()
        self.changed.emit()

    def _forget(self, name: str) -> None:
        job = self._current.pop(name, None)
        if job:
            job.cancel.set()

    def drop(self, *names: str) -> None:
        for name in names:
            self._forget(name)
        self.changed.emit()

    def cancel_all(self) -> None:
        """Each job still delivers whatever it has so far. Half a load is of no use, so that is not
        waited for.
        """
        for job in list(self._current.values()):
            job.cancel.set()
            job.message = "Stopping"
            if job.name == "load":
                self._deliver(job, None, CancelledError())
        self.changed.emit()

    def shut_down(self) -> None:
        """Wait until the solvers have ended and removed their temporary files."""
        self.drop(*self._current)
        deadline = time.monotonic() + _SECONDS_TO_STOP
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _note_progress(self, job: _Job, message: str) -> None:
        if not job.cancel.is_set():
            job.message = message
            self.changed.emit()

    def _deliver(self, job: _Job, answer: object, error: Exception | None) -> None:
        if self._current.get(job.name) is not job:
            return
        del self._current[job.name]
        try:
            if error is None:
                job.done(answer)
            else:
                job.failed(error)
                if not isinstance(error, _EXPECTED):
                    self.crashed.emit(error)
        finally:
            self.changed.emit()


def explanation_of(error: Exception) -> str:
    if isinstance(error, InputError):
        errors = (finding for finding in error.findings[:3] if finding.severity == "error")
        return " ".join(without_flags(finding.message) for finding in errors)
    if isinstance(error, CancelledError):
        return "Stopped before there was an answer."
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    return str(error) if isinstance(error, ExportError | ArithmeticError) else "This failed."
