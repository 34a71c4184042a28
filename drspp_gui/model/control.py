"""How a caller watches and stops long work."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from drspp_gui.model.network import Walk


class CancelledError(Exception):
    """Work that has no partial answer was stopped."""


class NoRouteYetError(CancelledError):
    """The search was stopped before it had found any route that keeps the limits."""


def _silence(*news: object) -> None:
    pass


@dataclass(frozen=True)
class Control:
    cancel: threading.Event = field(default_factory=threading.Event)
    progress: Callable[[str], None] = _silence
    deadline: float = math.inf
    route_seen: Callable[["Walk", float, float], None] = _silence  # its worst case, a lower bound
    bound_seen: Callable[[float], None] = _silence  # by a MIP solver, in its own units

    def within(self, seconds: float | None) -> "Control":
        if seconds is None:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def quiet(self) -> "Control":
        return replace(self, progress=_silence, route_seen=_silence)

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


class Occasionally:
    """For news that should come at most once in this many seconds."""

    def __init__(self, seconds: float = 0.5) -> None:
        self._seconds = seconds
        self._last = time.monotonic()

    def is_due(self) -> bool:
        is_due = time.monotonic() - self._last >= self._seconds
        if is_due:
            self._last = time.monotonic()
        return is_due
