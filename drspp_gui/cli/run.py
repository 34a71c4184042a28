"""Run a command, and turn whatever happens into output and an exit status."""

import itertools
import json
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace

from drspp_gui.cli import commands
from drspp_gui.cli.commands import FAILED, UNPROVEN, WRONG_USAGE, Outcome, UsageError
from drspp_gui.cli.console import write_lines
from drspp_gui.content.ranking import by_effect
from drspp_gui.model.codes import Code
from drspp_gui.model.control import CancelledError, Control, Occasionally
from drspp_gui.model.disk import NO_ROOM
from drspp_gui.model.finding import Finding, InputError, Place, gravest_first
from drspp_gui.output.files import export_report
from drspp_gui.output.saving import OUT_OF_MEMORY, ExportError
from drspp_gui.output.terminal import printable, report_text

_SECONDS_BETWEEN_NOTICES = 2.0
_MOST_NOTES_ALIKE = 3


class _Progress:
    """Quick work stays silent."""

    def __init__(self) -> None:
        self._notices = Occasionally(_SECONDS_BETWEEN_NOTICES)

    def __call__(self, message: str) -> None:
        if self._notices.is_due():
            write_lines([printable(message)], sys.stderr)


@contextmanager
def _cancelling_on_signals(cancel: threading.Event) -> Iterator[None]:
    """Ctrl+C stops the solvers and keeps the best routes so far. A second one stops at once."""

    def stop(number: int, frame: object) -> None:
        if cancel.is_set():
            raise KeyboardInterrupt
        cancel.set()

    is_main = threading.current_thread() is threading.main_thread()
    previous = {n: signal.signal(n, stop) for n in (signal.SIGINT, signal.SIGTERM) if is_main}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def run_command(args: Namespace) -> int:
    outcome = Outcome()
    control = Control(progress=_Progress())
    try:
        with _cancelling_on_signals(control.cancel):
            getattr(commands, "ask" if "question" in args else args.command)(args, outcome, control)
    except InputError as error:
        outcome.findings += error.findings
        outcome.status = FAILED
    except ExportError as error:
        outcome.fail(Code.NOT_WRITTEN, str(error))
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        outcome.fail(Code.NOT_WRITTEN, "A temporary file could not be written: the disk is full.")
    except MemoryError:
        outcome.fail(Code.TOO_LARGE, OUT_OF_MEMORY)
    except ArithmeticError as error:
        outcome.fail(Code.SOLVER_FAILED, str(error))
    except UsageError as error:
        outcome.fail(Code.WRONG_USAGE, str(error), WRONG_USAGE)
    except (CancelledError, KeyboardInterrupt):
        outcome.fail(Code.STOPPED, "Stopped before there was an answer.", UNPROVEN)
    for path in args.output if outcome.report else ():
        assert outcome.report is not None
        try:
            report = replace(outcome.report, own_title=args.title)
            warning = export_report(report, path, Control(progress=control.progress))
            if warning:
                outcome.findings.append(
                    Finding.of("warning", Code.WRITTEN_WITH_GAPS, warning, Place(path.name))
                )
        except (ExportError, KeyboardInterrupt) as error:
            outcome.fail(Code.NOT_WRITTEN, str(error) or f"Stopped before {path.name} was written.")
        except MemoryError:
            outcome.fail(Code.NOT_WRITTEN, f"{path.name} could not be written. {OUT_OF_MEMORY}")
    remarks, answer = _lines(outcome, args)
    lost_remarks = write_lines(remarks, sys.stderr)
    lost_answer = write_lines(answer, sys.stdout)
    if lost_answer:
        write_lines([f"error: The answer could not be written: {lost_answer}."], sys.stderr)
    return FAILED if lost_remarks or lost_answer else outcome.status


def _without_runs_of_notes(findings: list[Finding]) -> Iterator[Finding | str]:
    """They would bury the answer."""
    for (severity, _), run in itertools.groupby(findings, lambda each: (each.severity, each.code)):
        alike = list(run)
        if severity == "info" and len(alike) > _MOST_NOTES_ALIKE + 1:
            yield from alike[:_MOST_NOTES_ALIKE]
            yield "info: There are more like this. --json lists them."
        else:
            yield from alike


def _about_what_is_shown(outcome: Outcome) -> list[Finding]:
    """JSON tells of both routes, and the text only of the recommended one."""
    report = outcome.report
    if report is None or not outcome.of_routes:
        return by_effect(outcome.findings)
    of_routes = set(outcome.of_routes)
    own = [finding for result in report.results for finding in report.brief(result).findings]
    return by_effect((finding for finding in outcome.findings if finding not in of_routes), own)


def _lines(outcome: Outcome, args: Namespace) -> tuple[list[str], list[str]]:
    """For standard error, and for standard output."""
    logs = list(map(printable, "\n\n".join(outcome.logs).splitlines()))
    findings = gravest_first(outcome.findings)
    if getattr(args, "json", False):
        common = {
            "findings": [asdict(finding) for finding in findings],
            "seconds": outcome.seconds,
            "summary": outcome.summary,
        }
        return logs, [json.dumps(outcome.json | common, allow_nan=False)]
    is_check = args.command == "check"
    news = [finding for finding in _about_what_is_shown(outcome) if not finding.cause]
    if outcome.summary:
        news = [finding for finding in news if finding.code != Code.COLUMNS_PASSED_OVER]
    said = (*outcome.summary, *(news if is_check else _without_runs_of_notes(news)))
    remarks = [printable(str(line)) for line in said]
    in_full = bool(vars(args).get("--explain"))
    text = report_text(outcome.report, in_full) if outcome.report else printable(outcome.text)
    answer = [text] if text else []
    return (logs, remarks + answer) if is_check else (logs + remarks, answer)
