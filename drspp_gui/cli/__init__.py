"""The drspp command."""

import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from drspp_gui.cli.console import prepare_streams
from drspp_gui.solvers import interrupt


@contextmanager
def _starting(is_own_process: bool) -> Iterator[None]:
    """Modules are never garbage, so the collector is spared looking through them."""
    if is_own_process:
        gc.disable()
    yield
    if is_own_process:
        gc.freeze()
        gc.enable()


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    if arguments is None:  # our products are small, and its idle threads would keep the cores busy
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if getattr(sys, "frozen", False) and sys.argv[1:]:  # this may be one of the study's workers
        import multiprocessing

        multiprocessing.freeze_support()
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == [interrupt.FLAG]:
        interrupt.press_ctrl_c(int(words[1]))
        return 0
    # The grammar loads the numerical libraries, which the start page must not wait for.
    if any(not Path(word).suffix or word.startswith("-") for word in words):
        with _starting(is_own_process=arguments is None):
            from drspp_gui.cli.arguments import parse
            from drspp_gui.cli.run import run_command

        args = parse(words)
        if args.command != "window":
            return run_command(args, is_own_process=arguments is None)
    from drspp_gui.output.qt_setup import window_obstacle

    obstacle = window_obstacle()
    if obstacle:
        print(obstacle, file=sys.stderr)
        return 1
    from drspp_gui.ui.application import run

    return run(list(map(Path, words)))
