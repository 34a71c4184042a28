"""What we have to say about the input, and where."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from drspp_gui.model.arrays import Ints

Severity = Literal["error", "warning", "info"]
MOST_ALIKE = 20
UNCLEAR_DATES = "These dates could be day/month or month/day. Set date_order to dmy or mdy."
_RANK = {"error": 0, "warning": 1, "info": 2}


class Place(NamedTuple):
    file: str | None = None
    sheet: str | None = None
    cell: str | None = None

    @property
    def address(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return " ".join(part for part in (self.file, self.address) if part)


@dataclass(frozen=True)
class Finding:
    """An error, warning or notice, with the file, sheet and cell that it is about."""

    severity: Severity
    message: str
    file: str | None = None
    sheet: str | None = None
    cell: str | None = None
    cause: str | None = field(default=None, compare=False)  # the place of the error it follows from

    def __str__(self) -> str:
        place = str(Place(self.file, self.sheet, self.cell))
        return ": ".join(part for part in (self.severity, place, self.message) if part)


class InputError(ValueError):
    """The input cannot be solved as it stands. `findings` says why, cell by cell."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(str(f) for f in self.findings if f.severity == "error")


def refusal(message: str) -> InputError:
    return InputError([Finding("error", message)])


class FindingLog:
    """Collects findings, so that one pass over the input reports everything."""

    def __init__(self) -> None:
        self._findings: list[Finding] = []
        self.error_count = 0

    def add(self, severity: Severity, place: Place, message: str) -> None:
        self._findings.append(Finding(severity, message, *place))
        self.error_count += severity == "error"

    def add_alike(
        self,
        severity: Severity,
        items: Sequence[int] | Ints,
        place: Callable[[int], Place],
        message: Callable[[int], str],
    ) -> None:
        """Report the first few of many findings of one kind, and count the rest."""
        for item in items[:MOST_ALIKE]:
            self.add(severity, place(int(item)), message(int(item)))
        if len(items) > MOST_ALIKE:
            rest = f"… and {len(items) - MOST_ALIKE:,} more like this, from this cell on."
            self.add(severity, place(int(items[MOST_ALIKE])), rest)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return gravest_first(self._findings)


def gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: _RANK[finding.severity]))
