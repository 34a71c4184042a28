"""Change: which lanes are slower or quicker than before, and since when?"""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Annotated, NamedTuple

import numpy as np

from drspp_gui.changes.comparison import Contrast, contrasts
from drspp_gui.changes.like_for_like import Cells
from drspp_gui.cleaning.copies import without_copies
from drspp_gui.cleaning.suspects import without_suspects
from drspp_gui.content.route_json import Json, pick, public_fields
from drspp_gui.histories.differences import Trips, nearest_rank
from drspp_gui.histories.matching import lies_in
from drspp_gui.model.arrays import Bools, Floats, quantile_of
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place, refusal
from drspp_gui.model.names import counted
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY, date_text
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.change.answer import BeforeAndAfter, Change, LaneChange, Side
from drspp_gui.questions.change.section import section
from drspp_gui.questions.change.sides import Sides, sides_of
from drspp_gui.questions.lanes.columns import LaneName
from drspp_gui.questions.lanes.listing import travelled
from drspp_gui.questions.lanes.parts import BY, planner_of_lanes
from drspp_gui.questions.question import Ask, Case, Parameter, Question

_AT = Parameter(
    "--at", "DATE", "Changed on", "the first date after: 2026-04-06. Without it, it is found"
)
_BEFORE = Parameter("--before", "WINDOW", "", "in place of a date, as in April")
_AFTER = Parameter("--after", "WINDOW", "", 'as in "last 4 weeks"')
_NEARLY_ALL = 0.95  # of a lane's trips
_ORDER = ("slower", "quicker", "unsure", "same")


@dataclass(frozen=True)
class AskChange(Ask):
    by: Annotated[tuple[str, ...], BY] = ()
    at: Annotated[str | None, _AT] = None
    before: Annotated[str | None, _BEFORE] = None
    after: Annotated[str | None, _AFTER] = None


class _Lane(NamedTuple):
    """Its dated trips on either side."""

    name: LaneName
    time: Floats
    cost: Floats
    is_after: Bools
    is_settled: Bools  # it left so early that it would have arrived, even if it was slow


def answer(case: Case, ask: AskChange) -> Change:
    planner = planner_of_lanes(case)
    log = FindingLog()
    rows = planner.workings.rows(planner.selection, log, planner.control)
    _check_dates(rows)
    sides = sides_of(rows, ask.at, ask.before, ask.after)
    by = list(dict.fromkeys(ask.by))
    lanes = [lane for lane in _lanes(planner, rows, by, sides, log) if len(lane.cost)]
    number = np.repeat(np.arange(len(lanes)), [len(lane.cost) for lane in lanes])
    time, cost, is_after, is_settled = (
        np.concatenate([getattr(lane, column) for lane in lanes]) for column in _Lane._fields[1:]
    )
    of_lanes = [Contrast()] * len(lanes)
    overall = Contrast()
    if is_settled.any():
        settled = [column[is_settled] for column in (number, time, cost, is_after)]
        planner.control.check()
        of_lanes, overall = contrasts(
            Cells.of(len(lanes), *settled), not sides, planner.control.check
        )
    _mention_unsettled(int((~is_settled).sum()), log)
    changes = [
        LaneChange(
            **vars(lane.name),
            **vars(_figures(lane.time, lane.cost, lane.is_after, contrast, sides)),
            _trips=Trips.of(lane.cost, lane.time),
        )
        for lane, contrast in zip(lanes, of_lanes, strict=True)
    ]
    return Change(
        lanes=sorted(changes, key=_place_in_the_list),
        overall=_figures(time, cost, is_after, overall, sides),
        by=by,
        before=sides.before.text if sides else None,
        after=sides.after.text if sides else None,
        unit=rows.settings.unit,
        chosen=planner.chosen,
        findings=list(log.findings),
    )


def _check_dates(rows: Problem) -> None:
    if rows.last_day is None:
        message = (
            f"A change shows between dates, and none of these {rows.sample_count:,} rows has one."
        )
        raise refusal(Code.NEEDS_MORE_DATA, message)
    rows.require_clear_dates()


def _lanes(
    planner: Planner, rows: Problem, by: list[str], sides: Sides | None, log: FindingLog
) -> Iterator[_Lane]:
    whole = planner.whole
    parts = {planner.selection: rows}
    if by:
        groups = planner.workings.groups(planner.selection, by, planner.control)
        parts = {selection: groups.rows_of(selection) for selection in groups.selections}
    for selection, part in parts.items():
        planner.control.check()
        credible, _ = without_suspects(without_copies(part, log), log)
        for lane in travelled(credible):
            planner.control.check()
            own = lane.samples.take(lane.rows[lane.samples.is_dated[lane.rows]])
            is_after = np.zeros(len(own.value), bool)
            if sides:
                own = own.take(lies_in(sides.before, own) | lies_in(sides.after, own))
                is_after = lies_in(sides.after, own)
            longest = quantile_of(lane.cost, _NEARLY_ALL) * whole.clock.seconds
            is_settled = (own.time + longest <= whole.now) | (longest < DAY)
            name = lane.named(whole.network, selection.group)
            yield _Lane(name, own.time, own.value, is_after, is_settled)


def _mention_unsettled(count: int, log: FindingLog) -> None:
    if count:
        message = (
            f"The ratios leave out {counted(count, 'trip')} that left shortly before the log ends. "
            "Of such trips, only the quick ones have arrived."
        )
        log.add("info", Code.ROWS_OUTSIDE_WINDOW, Place(), message)


def _figures(
    time: Floats, cost: Floats, is_after: Bools, contrast: Contrast, sides: Sides | None
) -> BeforeAndAfter:
    since = sides.since if sides else None
    if contrast.since is not None:
        is_after = time >= contrast.since * DAY
        since = date_text(contrast.since)
    return BeforeAndAfter(
        before=_side(cost[~is_after]),
        after=_side(cost[is_after]),
        since=since,
        **pick(contrast, "ratio low high verdict"),
    )


def _side(cost: Floats) -> Side:
    in_order = np.sort(cost)
    usual, p90 = (nearest_rank(in_order, share) if len(cost) else None for share in (50, 90))
    return Side(len(cost), usual, p90)


def _place_in_the_list(lane: LaneChange) -> tuple[bool, int, float, str]:
    effect = lane.after.trips * (1 if lane.low is None else abs(math.log(lane.ratio or 1)))
    return lane.low is None, _ORDER.index(lane.verdict), -effect, lane.name


def as_json(change: Change) -> Json:
    lanes = [
        public_fields(lane) | {"before": asdict(lane.before), "after": asdict(lane.after)}
        for lane in change.lanes
    ]
    overall = asdict(change.overall)
    return {"lanes": lanes, "overall": overall} | pick(change, "by before after unit")


QUESTION = Question(
    "change",
    "Changes",
    AskChange,
    Change,
    answer,
    section,
    as_json,
    "say which lanes are slower or quicker than before, like for like, and since when",
    of_all_queries=True,
    needs_query=False,
    listed_as="lanes",
    applies_to=lambda problem: problem.last_day is not None,
)
