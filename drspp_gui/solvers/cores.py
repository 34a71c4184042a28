"""Share work between the cores. The solvers can run side by side in threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from drspp_gui.model.control import Control

_Task = TypeVar("_Task")
_Answer = TypeVar("_Answer")


def core_count() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def in_threads(
    work: Callable[[_Task], _Answer],
    tasks: Sequence[_Task],
    control: Control,
) -> list[_Answer]:
    """The caller only waits, so that an interrupt reaches it and stops the workers."""
    with ThreadPoolExecutor(core_count()) as pool:
        futures = [pool.submit(work, task) for task in tasks]
        try:
            while pending := wait(futures, timeout=0.25).not_done:
                if len(tasks) > 1:
                    done = len(tasks) - len(pending)
                    control.progress(f"Solved {done:,} of {len(tasks):,} queries")
        except BaseException:
            control.cancel.set()
            raise
        return [future.result() for future in futures]
