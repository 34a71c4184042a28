"""The answer to Lanes."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from drspp_gui.histories.differences import Trips
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.result import Basis, SlowHour, Step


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
class Lane:
    """The journeys between two places, or under one name. With `by`, one group of them."""

    name: str
    source: str | None  # None for a named route
    target: str | None
    group: dict[str, str] = field(default_factory=dict)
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
    _stops: tuple[int, ...] = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class Lanes(Tabular):
    lanes: list[Lane] = field(repr=False)  # the least reliable first, and those with few trips last
    by: list[str] = field(default_factory=list)
    level: float
    deadline: float | None = None
    unit: str = ""
    when: str | None = None
    valid_until: str | None = None
    findings: list[Finding] = field(default_factory=list, repr=False)

    def _rows(self) -> Iterable[object]:
        return self.lanes


def trips_of(lane: Lane) -> Trips:
    return lane._trips  # noqa: SLF001


def stops_of(lane: Lane) -> tuple[int, ...]:
    """The nodes along it; none for a path that is a sum of terms."""
    return lane._stops  # noqa: SLF001
