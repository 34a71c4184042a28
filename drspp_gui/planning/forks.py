"""Share a table of answers between copies of this process, where it may be forked.

Python runs the statistics on one core at a time, however many threads there are. A fork has a core
of its own, and starts with all that has been read and worked out so far.
"""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Generic, TypeVar

from drspp_gui.model.control import Control
from drspp_gui.solvers.cores import core_count

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_Task = TypeVar("_Task")
_Answer = TypeVar("_Answer")

_MOST_FORKS = 4  # each needs memory for its own windows
_LIFELINE = "lifeline"  # a thread that only waits. Any other may hold a lock, so we do not fork.
_SECONDS_BETWEEN_LOOKS = 0.1


def in_forks(
    work: Callable[[_Task], _Answer], tasks: Sequence[_Task], control: Control
) -> Iterator[_Answer]:
    """Like `map`. A task that fails in a fork is done again here, and raises its error in turn."""
    if len(tasks) < 2:
        yield from map(work, tasks)
        return
    with meanwhile(work, tasks, control) as answers:
        yield from answers


@contextmanager
def meanwhile(
    work: Callable[[_Task], _Answer], tasks: Sequence[_Task], control: Control
) -> Iterator[Iterator[_Answer]]:
    """The same, but forks begin at once, so that the caller can get on with something else."""
    others = [thread for thread in threading.enumerate() if thread.name != _LIFELINE]
    if not (tasks and control.may_fork and core_count() > 1 and len(others) == 1):
        yield map(work, tasks)
        return
    forks = _Forks(lambda number: work(tasks[number]), len(tasks), control)
    try:
        cores = sorted(os.sched_getaffinity(0))
        count = min(len(cores), len(tasks), _MOST_FORKS)
        with suppress(OSError):  # with no memory or no more processes, this one does the work
            for number in range(count):
                forks.start_one(cores[number::count])
        yield map(forks.answer, range(len(tasks)))
    finally:
        forks.end()


def _pipe() -> tuple["Connection", "Connection"]:
    from multiprocessing.connection import Pipe  # slow to import, and one answer needs none

    return Pipe()


class _Forks(Generic[_Answer]):
    """Each is sent a task's number, and the next one when it has sent back the answer."""

    def __init__(self, work: Callable[[int], _Answer], task_count: int, control: Control) -> None:
        self._work = work
        self._waiting = iter(range(task_count))
        self._control = control
        self._ids: list[int] = []
        self._busy: dict[Connection, int] = {}
        # The forks stop once this is closed, which also happens if this process is killed.
        self._lifeline, self._lifeline_end = _pipe()
        self._answers: dict[int, _Answer] = {}

    def start_one(self, cores: Sequence[int]) -> None:
        ours, theirs = _pipe()
        process_id = os.fork()
        if not process_id:
            try:
                for connection in (ours, self._lifeline, *self._busy):
                    connection.close()
                os.sched_setaffinity(0, cores)  # so that its solvers do not crowd the others
                self._serve(theirs)
            finally:
                os._exit(0)
        theirs.close()
        self._ids.append(process_id)
        self._give_a_task(ours)

    def _give_a_task(self, connection: "Connection") -> None:
        number = next(self._waiting, None)
        if number is None:
            connection.close()
            return
        self._busy[connection] = number
        with suppress(OSError):  # it has died, which the wait for its answer shows
            connection.send(number)

    def answer(self, number: int) -> _Answer:
        """It is worked out here if no fork is left to give it."""
        from multiprocessing.connection import wait

        while number in self._busy.values():
            if self._control.cancel.is_set():
                self._lifeline.close()
            ready = wait(list(self._busy), _SECONDS_BETWEEN_LOOKS)
            for connection in [each for each in self._busy if each in ready]:
                done = self._busy.pop(connection)
                with suppress(EOFError, OSError):
                    self._answers[done] = connection.recv()
                    self._give_a_task(connection)
        return self._answers.pop(number) if number in self._answers else self._work(number)

    def end(self) -> None:
        self._lifeline.close()
        for connection in self._busy:
            connection.close()
        for process_id in self._ids:
            with suppress(ChildProcessError):
                os.waitpid(process_id, 0)

    def _serve(self, connection: "Connection") -> None:
        """In the fork. It ends at its first error, as when no more tasks will come."""
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: None)  # the parent decides when to stop
        threading.Thread(target=self._stop_with_the_parent, name=_LIFELINE, daemon=True).start()
        while True:
            connection.send(self._work(connection.recv()))

    def _stop_with_the_parent(self) -> None:
        self._lifeline_end.poll(None)
        self._control.cancel.set()
