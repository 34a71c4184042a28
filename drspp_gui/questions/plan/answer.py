"""The answer to Plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.result import Basis, Step


@dataclass(frozen=True, kw_only=True)
class PlannedJob:
    """Moments are written as 2026-03-09T07:42."""

    name: str
    source: str | None  # None for a named route
    target: str | None
    lane: str  # as the job gives it
    status: str  # optimal if it has an answer, and else unreachable
    note: str = ""  # why it has none, or what is special about it
    nodes: list[str] = field(default_factory=list)
    basis: Basis | None = None
    evidence: str | None = None  # trips, replay, ends or bound
    trips: int = 0  # in its route's history
    leave_at: str | None = None
    due: str | None = None
    usual: float | None = None
    allowance: float | None = None
    leave_by: str | None = None
    probability: float | None = None
    slack: float | None = None
    steps: list[Step] = field(default_factory=list)  # which add up to the allowance
    _as_said: float | None = field(
        default=None, repr=False
    )  # the allowance; outside the public API


@dataclass(frozen=True, kw_only=True)
class Plan(Tabular):
    jobs: list[PlannedJob] = field(repr=False)  # in the order of their rows
    level: float
    unit: str = ""
    chosen: ChosenRows | None = field(default=None, repr=False)
    valid_until: str | None = None
    findings: list[Finding] = field(default_factory=list, repr=False)
    _as_given: Sequence[tuple[str, list[object]]] = field(default=(), repr=False, compare=False)
    _path: Path | None = field(default=None, repr=False, compare=False)

    def _rows(self) -> Iterable[object]:
        return self.jobs


def allowance_as_said(job: PlannedJob) -> float | None:
    """Rounded up to the minute or the day in which the job is timed."""
    return job._as_said  # noqa: SLF001


def columns_as_given(plan: Plan) -> Sequence[tuple[str, list[object]]]:
    return plan._as_given  # noqa: SLF001


def file_of(plan: Plan) -> Path | None:
    return plan._path  # noqa: SLF001
