"""What we have to say about the input, and where."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code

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

    def seen_from(self, other: "Place") -> str:
        """The file is named only if it is another one."""
        return self.address if self.file == other.file else str(self)

    def __str__(self) -> str:
        return " ".join(part for part in (self.file, self.address) if part)


NOWHERE = Place()


@dataclass(frozen=True)
class Finding:
    """An error, warning or notice, with the file, sheet and cell that it is about."""

    severity: Severity
    message: str
    file: str | None = None
    sheet: str | None = None
    cell: str | None = None
    cause: str | None = field(default=None, compare=False)  # the place of the error it follows from
    code: str = field(default="", compare=False)  # its kind, which outlasts any rewording

    @classmethod
    def of(cls, severity: Severity, code: Code, message: str, place: Place = NOWHERE) -> Self:
        return cls(severity, message, *place, code=code.value)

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


def refusal(code: Code, message: str) -> InputError:
    return InputError([Finding.of("error", code, message)])


class TroubleError(ValueError):
    """Something is wrong with the input, and whoever catches this knows in which cell."""

    def __init__(self, code: Code, message: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.names = names  # those that were not found in the network

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        """A problem keeps some, and has to stay fit for copying."""
        return type(self), (self.code, str(self), self.names)


@contextmanager
def refusing_trouble() -> Iterator[None]:
    """For what was typed elsewhere than in a cell."""
    try:
        yield
    except TroubleError as error:
        raise refusal(error.code, str(error)) from None


class FindingLog:
    """Collects findings, so that one pass over the input reports everything."""

    def __init__(self, notices: Iterable[Finding] = ()) -> None:
        self._findings = list(notices)
        self.error_count = 0
        self.names_not_found: dict[Finding, tuple[str, ...]] = {}

    def add(self, severity: Severity, code: Code, place: Place, message: str) -> None:
        self._findings.append(Finding.of(severity, code, message, place))
        self.error_count += severity == "error"

    def add_alike(
        self,
        severity: Severity,
        code: Code,
        items: Sequence[int] | Ints,
        place: Callable[[int], Place],
        message: Callable[[int], str],
    ) -> None:
        """Report the first few of many findings of one kind, and count the rest."""
        self.add_troubles(severity, items, place, lambda item: TroubleError(code, message(item)))

    def add_troubles(
        self,
        severity: Severity,
        items: Sequence[int] | Ints,
        place: Callable[[int], Place],
        trouble_with: Callable[[int], TroubleError],
    ) -> None:
        """The same, where each item has a code of its own."""
        rest = f"… and {len(items) - MOST_ALIKE:,} more like this, from this cell on."
        for number, item in enumerate(map(int, items[: MOST_ALIKE + 1])):
            trouble = trouble_with(item)
            message = str(trouble) if number < MOST_ALIKE else rest
            self.add(severity, trouble.code, place(item), message)
            if trouble.names:
                self.names_not_found[self._findings[-1]] = trouble.names

    def extend(self, other: "FindingLog") -> None:
        self._findings += other.findings
        self.error_count += other.error_count

    def has(self, code: Code) -> bool:
        return any(finding.code == code for finding in self._findings)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return gravest_first(self._findings)


def gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(dict.fromkeys(findings), key=lambda finding: _RANK[finding.severity]))
