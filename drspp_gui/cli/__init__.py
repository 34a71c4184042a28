"""The drspp command."""

import sys
from collections.abc import Sequence

from drspp_gui.cli.arguments import parse
from drspp_gui.cli.console import prepare_streams


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    if getattr(sys, "frozen", False) and sys.argv[1:]:  # this may be one of the study's workers
        import multiprocessing

        multiprocessing.freeze_support()
    args = parse(list(sys.argv[1:] if arguments is None else arguments))
    if args.command == "window":
        from drspp_gui.report.qt_setup import window_obstacle

        if obstacle := window_obstacle():
            print(obstacle, file=sys.stderr)
            return 1
        from drspp_gui.ui.application import run

        return run(args.files)
    from drspp_gui.cli.run import run_command

    return run_command(args)
