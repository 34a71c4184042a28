"""The answer to Plan."""

from collections.abc import Iterable
from dataclasses import dataclass, field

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


@dataclass(frozen=True, kw_only=True)
class Plan(Tabular):
    jobs: list[PlannedJob] = field(repr=False)  # in the order of their rows
    level: float
    unit: str = ""
    chosen: ChosenRows | None = field(default=None, repr=False)
    valid_until: str | None = None
    findings: list[Finding] = field(default_factory=list, repr=False)

    def _rows(self) -> Iterable[object]:
        return self.jobs
