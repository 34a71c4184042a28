"""The answer to Lanes."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from drspp_gui.content.parts import Table
from drspp_gui.histories.differences import Trips
from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.result import Basis, SlowHour, Step
from drspp_gui.questions.lanes.columns import LaneName
from drspp_gui.questions.lanes.promises import Scope, promises_table


@dataclass(frozen=True)
class FederalPeriod:
    when: str
    readings: int  # quarters of an hour that have a time
    lottr: float | None  # None at night, and if the usual time is 0
    tttr: float | None


@dataclass(frozen=True)
class Federal:
    """The ratios of 23 CFR 490: those of the worst period."""

    lottr: float | None
    tttr: float | None
    periods: list[FederalPeriod]  # that have any readings


@dataclass(frozen=True, kw_only=True)
class Lane(LaneName):
    trips: int
    days: int | None  # None without dates
    mean: float
    usual: float
    p80: float
    p90: float
    p95: float
    lottr: float | None  # p80 / usual, over all hours. None if the usual cost is 0
    tttr: float | None  # p95 / usual
    federal: Federal | None = None  # None without dates and times of day
    worst_case: float | None = None
    allowance: float | None = None
    probability: float | None = None
    steps: list[Step] = field(default_factory=list)  # which add up to the allowance
    slowest_hours: SlowHour | None = None  # if no hours were asked for, and some need more
    basis: Basis | None = None
    trend: float | None = None
    is_best: bool = False  # of its lane's groups, by more than chance
    _trips: Trips = field(repr=False, compare=False)  # outside the public API


@dataclass(frozen=True, kw_only=True)
class Lanes(Tabular):
    lanes: list[Lane] = field(repr=False)  # the least reliable first, and those with few trips last
    by: list[str] = field(default_factory=list)
    level: float
    deadline: float | None = None
    unit: str = ""
    when: str | None = None
    chosen: ChosenRows | None = field(default=None, repr=False)
    valid_until: str | None = None
    findings: list[Finding] = field(default_factory=list, repr=False)
    _scope: Scope = field(default_factory=Scope, repr=False, compare=False)

    def _rows(self) -> Iterable[object]:
        return self.lanes


def promises_of(table: Lanes) -> Table:
    times = (lane.allowance for lane in table.lanes)
    return promises_table(table.lanes, times, table._scope, table.unit)  # noqa: SLF001


def trips_of(lane: Lane) -> Trips:
    return lane._trips  # noqa: SLF001
