"""How a caller watches and stops long work."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace


class CancelledError(Exception):
    """Work that has no partial answer was stopped."""


def _silence(message: str) -> None:
    pass


@dataclass(frozen=True)
class Control:
    cancel: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[str], None] = _silence
    deadline: float = math.inf

    def within(self, seconds: float | None) -> "Control":
        if seconds is None:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def quiet(self) -> "Control":
        return replace(self, progress=_silence)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def must_stop(self) -> bool:
        return self.cancel.is_set() or self.seconds_left <= 0

    def check(self) -> None:
        if self.cancel.is_set():
            raise CancelledError

    def step(self, message: str) -> None:
        """Announce the next step, unless the work has been cancelled."""
        self.check()
        self.progress(message)
