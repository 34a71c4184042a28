"""The drspp command."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

from drspp_gui.cli.console import prepare_streams
from drspp_gui.cli.starting import importing_quickly, spare_the_cores
from drspp_gui.solvers import interrupt


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    is_own_process = arguments is None
    if is_own_process:
        spare_the_cores()
    if getattr(sys, "frozen", False) and sys.argv[1:]:  # this may be one of the study's workers
        import multiprocessing

        multiprocessing.freeze_support()
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] == [interrupt.FLAG]:
        interrupt.press_ctrl_c(int(words[1]))
        return 0
    # The grammar loads the numerical libraries, which the start page must not wait for.
    if any(not Path(word).suffix or word.startswith("-") for word in words):
        with importing_quickly() if is_own_process else nullcontext():
            from drspp_gui.cli.arguments import parse
            from drspp_gui.cli.run import run_command

        args = parse(words)
        if args.command != "window":
            return run_command(args)
    from drspp_gui.output.qt_setup import window_obstacle

    obstacle = window_obstacle()
    if obstacle:
        print(obstacle, file=sys.stderr)
        return 1
    from drspp_gui.ui.application import run

    return run(list(map(Path, words)))
