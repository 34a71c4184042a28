"""The answer to Change."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from drspp_gui.changes.comparison import Verdict
from drspp_gui.histories.differences import Trips
from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.questions.lanes.columns import LaneName


@dataclass(frozen=True)
class Side:
    """What happened, whatever the hours. The figures are None without trips."""

    trips: int
    usual: float | None
    p90: float | None


@dataclass(frozen=True, kw_only=True)
class BeforeAndAfter:
    before: Side
    after: Side
    ratio: float | None  # after over before, like for like; None if they do not compare
    low: float | None  # None if the weeks are too few
    high: float | None
    verdict: Verdict
    since: str | None  # the first date after. None with two windows, or with too few weeks


@dataclass(frozen=True, kw_only=True)
class LaneChange(BeforeAndAfter, LaneName):
    _trips: Trips = field(repr=False, compare=False)  # outside the public API


@dataclass(frozen=True, kw_only=True)
class Change(Tabular):
    lanes: list[LaneChange] = field(repr=False)  # those that changed first
    overall: BeforeAndAfter
    by: list[str]
    before: str | None  # the windows; None if the dates were searched for
    after: str | None
    unit: str
    chosen: ChosenRows | None = field(repr=False)
    findings: list[Finding] = field(repr=False)

    def _rows(self) -> Iterable[object]:
        return self.lanes


def trips_of(lane: LaneChange) -> Trips:
    return lane._trips  # noqa: SLF001
