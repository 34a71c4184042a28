"""The answer to "Will it be on time?"."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Basis, Route, SlowHour, Step


@dataclass(frozen=True, kw_only=True)
class Tried:
    nodes: list[str]
    streets: list[str] = field(default_factory=list)  # where they say more than its nodes
    allowance: float | None  # None if its history is too short for the level
    usual: float
    departures: int
    evidence: str


@dataclass(frozen=True, kw_only=True)
class Record:
    """How promises that were made this way fared on dates of the log that they had not seen."""

    trips: int
    on_time: float  # the share of them
    percentile_on_time: float  # the same for the plain percentile


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """At one stop of a tour. The figures are None where only whole tours were observed."""

    node: str
    usual: float | None = None  # from leaving to arriving here
    allowance: float | None = None
    usual_arrival: str | None = None  # a time of day, if one was given to arrive by
    safe_arrival: str | None = None


@dataclass(frozen=True, kw_only=True)
class LegRisk:
    """One leg's part of an allowance whose risk is shared."""

    source: str
    target: str
    arc: str
    allowance: float
    risk: float  # the share of its worst trips that is set aside


@dataclass(frozen=True, kw_only=True)
class OnTime(Tabular):
    """`nodes` is empty if there is no route."""

    level: float | None
    deadline: float | None
    nodes: list[str] = field(default_factory=list)
    route: Route | None = field(default=None, repr=False)
    best_on_average: Route | None = field(default=None, repr=False)  # if that is another route
    basis: Basis | None = None
    allowance: float | None = None
    probability: float | None = None
    evidence: str = "bound"  # or trips, or replay
    least_bound: bool = False  # whether no route has a lower bound
    rule: str | None = None  # of a bound: bad_days, shared_risk or independent
    leg_risks: list[LegRisk] = field(default_factory=list, repr=False)  # under shared_risk
    joint_risk: float | None = None  # that is kept for all those legs together
    if_independent: float | None = None  # this route's allowance, if that is lower
    usual: float | None = None  # the median of the route's history
    observed: float | None = None  # its plain percentile at the level
    dwell: float | None = None  # the mean time spent standing at stops, which the figures include
    slowest: float | None = None  # of its past trips
    steps: list[Step] = field(default_factory=list)  # which add up to the allowance
    slowest_hours: SlowHour | None = None  # if no hours were asked for, and some need more
    record: Record | None = None  # of the whole log
    own_record: Record | None = None  # of this route
    valid_until: str | None = None
    arrive_by: str | None = None
    leave_by: str | None = None
    days_before: int | None = None  # the midnights between leaving and arriving
    stops: list[Arrival] = field(default_factory=list)
    departures: int = 0
    days: int | None = None
    gaps: float = 0.0  # the share of departures on which some leg was not observed
    drift: float = 0.0  # the share that is added for times unlike the history
    buffer_index: float | None = None
    planning_time_index: float | None = None
    unit: str = ""
    tried: list[Tried] = field(default_factory=list, repr=False)
    costs: list[float] = field(default_factory=list, repr=False)  # on past departures
    findings: list[Finding] = field(default_factory=list, repr=False)
    _query: Query | None = field(default=None, repr=False)

    def _rows(self) -> Iterable[object]:
        return [self]


def is_about(found: OnTime, query: Query) -> bool:
    own = found._query  # noqa: SLF001
    return own is not None and replace(query, name=own.name) == own


def via_of(found: OnTime) -> tuple[int, ...]:
    return found._query.via if found._query else ()  # noqa: SLF001
