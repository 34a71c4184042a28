"""What Review is asked, and its answer."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from drspp_gui.content.parts import Table
from drspp_gui.histories.promised import PromisedTrips
from drspp_gui.histories.verdicts import Verdict
from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.finding import Finding
from drspp_gui.model.frames import Tabular
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.numbers import AMOUNT
from drspp_gui.model.result import Step
from drspp_gui.questions.lanes.columns import LaneName
from drspp_gui.questions.lanes.parts import BY
from drspp_gui.questions.lanes.promises import Scope, promises_table
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.question import COST, Ask, Parameter

_GRACE = Parameter("--grace", COST, "", "so much over a promise still counts as kept", AMOUNT)


@dataclass(frozen=True)
class AskReview(Ask):
    by: Annotated[tuple[str, ...], BY] = ()
    level: Annotated[float, ON_TIME] = USUAL_LEVEL
    grace: Annotated[float, _GRACE] = 0


@dataclass(frozen=True, kw_only=True)
class Record:
    """How the promises for some trips fared. A figure is None where the log does not tell."""

    trips: int
    judged: int  # those with a promise, suspect ones too, and the open rows that are overdue
    usual: float
    planned: float | None
    met: float | None
    overdue: int
    punctual: float | None
    punctual_with_grace: float | None
    late_start: float | None
    late_by_the_start: float | None  # of the late arrivals, the share that ran in the planned time
    verdict: Verdict


@dataclass(frozen=True, kw_only=True)
class ReviewedLane(Record, LaneName):
    suggested: float | None
    steps: list[Step]  # which add up to that
    to_add: float | None  # to each trip's own promise, where those differ
    _trips: PromisedTrips = field(repr=False, compare=False)  # outside the public API


@dataclass(frozen=True, kw_only=True)
class Trial:
    """Other promises, tried on trips that they were not made from."""

    trips: int
    first: str
    last: str
    met: float  # by the promises that were really given
    would_meet: float
    extra: float  # on average, over those; negative if they are shorter
    loss: float  # the mean quantile loss, which charges for being late and for padding
    own_loss: float  # of the promises that were given


@dataclass(frozen=True, kw_only=True)
class Call:
    """One stop of a run. The figures are averages."""

    stop: str
    lost_on_the_way: float | None  # to it; None at the first
    lost_standing: float | None  # at it; None at the first and the last
    delay: float  # on arriving, or on leaving the first


@dataclass(frozen=True, kw_only=True)
class Run:
    """The trips that call at the same stops, from the first to the last."""

    name: str
    trips: int
    planned: float
    usual: float
    p90: float
    met: float
    calls: list[Call]


class Replaced(NamedTuple):
    """The log's own promises, where a sheet is judged in their place."""

    file: str  # of that sheet
    met: float


@dataclass(frozen=True, kw_only=True)
class Review(Tabular):
    lanes: list[ReviewedLane] = field(repr=False)  # those with the most trips affected first
    overall: Record
    with_suggested: Trial | None  # None if the log is too short, or has no dates
    with_added: Trial | None
    runs: list[Run] = field(repr=False)  # the commonest first
    by: list[str]
    level: float
    grace: float
    unit: str
    since: str | None  # from when the sheet Promises is judged
    chosen: ChosenRows | None = field(repr=False)
    valid_until: str | None
    findings: list[Finding] = field(repr=False)
    _scope: Scope = field(repr=False, compare=False)
    _replaced: Replaced | None = field(default=None, repr=False, compare=False)

    def _rows(self) -> Iterable[object]:
        return self.lanes


def promises_of(review: Review) -> Table:
    times = (lane.suggested for lane in review.lanes)
    return promises_table(review.lanes, times, review._scope, review.unit)  # noqa: SLF001


def replaced_in(review: Review) -> Replaced | None:
    return review._replaced  # noqa: SLF001


def trips_of(lane: ReviewedLane) -> PromisedTrips:
    """Those that were judged."""
    return lane._trips  # noqa: SLF001
