"""What Backtest is asked, and its answer."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Annotated

from drspp_gui.model.chosen import ChosenRows
from drspp_gui.model.frames import Tabular
from drspp_gui.model.numbers import SHARE
from drspp_gui.model.result import Basis
from drspp_gui.questions.backtest import allowances
from drspp_gui.questions.backtest.lanes import Held, HeldOnLane
from drspp_gui.questions.compare import BAD_LEGS
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.question import Ask, Parameter


@dataclass(frozen=True)
class AskBacktest(Ask):
    holdout: Annotated[
        float,
        Parameter(
            "--holdout", "SHARE", "Judge on the last", "the later share", SHARE, "% of samples"
        ),
    ] = 0.5
    split: Annotated[
        str | None,
        Parameter("--split", "DATE", "or from", "the first date to judge on: 2026-04-01"),
    ] = None
    gammas: Annotated[tuple[float, ...], replace(BAD_LEGS, label="")] = ()
    on_time: Annotated[
        float | None, replace(ON_TIME, help="also judge allowances at this level")
    ] = None


@dataclass(frozen=True, kw_only=True)
class Score:
    """One method's record over the judged queries. The figures are None if it does not apply."""

    method: str
    label: str
    realised: float | None = None  # the mean later cost of its routes
    ratio: float | None = None  # to the best route in hindsight, averaged over the queries
    held: float | None = None  # the share of queries whose stated bound was not exceeded
    bound_ratio: float | None = None  # the median of stated bound over realised cost
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Backtest(Tabular):
    holdout: float
    queries: int  # how many could be judged
    methods: list[Score]
    notes: list[str]
    unit: str = ""
    basis: Basis = "statistical"
    when: str | None = None
    split: str | None = None  # the first date judged on, where timestamps split the samples
    days: tuple[int, int] | None = None  # before the split, and from it on
    observations: tuple[int, int] = (0, 0)
    on_time: list[allowances.Punctuality] = field(default_factory=list)
    record: list[allowances.RecordRow] = field(default_factory=list)
    overall: Held | None = None  # of the allowances for a log's lanes
    lanes: list[HeldOnLane] = field(default_factory=list, repr=False)
    chosen: ChosenRows | None = field(default=None, repr=False)

    def _rows(self) -> Iterable[object]:
        return self.methods or self.lanes
