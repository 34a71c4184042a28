"""What a command has to say, gathered so that it is said in full even if the command fails."""

from dataclasses import dataclass, field
from typing import Any

from drspp_gui.model.finding import Finding
from drspp_gui.report.content import Report

SOLVED, FAILED, WRONG_USAGE, UNPROVEN = range(4)


class UsageError(Exception):
    pass


@dataclass
class Outcome:
    status: int = SOLVED
    report: Report | None = None
    text: str = ""
    json: dict[str, Any] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    seconds: dict[str, float] = field(
        default_factory=lambda: dict.fromkeys(("read", "bounds", "solve"), 0.0)
    )

    def fail(self, message: str, status: int = FAILED) -> None:
        self.findings.append(Finding("error", message))
        self.status = status
