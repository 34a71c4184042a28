"""Lanes: which are unreliable, and what should be allowed on each?"""

from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Annotated, NamedTuple

from drspp_gui.cleaning.suspects import Suspect, note_suspects
from drspp_gui.content.route_json import Json, pick, public_fields
from drspp_gui.histories.differences import clearly_best
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import Finding, FindingLog
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.names import counted
from drspp_gui.model.result import FEW_OBSERVATIONS
from drspp_gui.planning.lanes import lane_plans
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.lanes.answer import Lane, Lanes, trips_of
from drspp_gui.questions.lanes.listing import Travelled, described, in_batches, travelled
from drspp_gui.questions.lanes.parts import BY, by_group, planner_of_lanes
from drspp_gui.questions.lanes.promises import scope_of
from drspp_gui.questions.lanes.section import section
from drspp_gui.questions.on_time.question import DEADLINE, ON_TIME
from drspp_gui.questions.question import Ask, Case, Question


@dataclass(frozen=True)
class AskLanes(Ask):
    by: Annotated[tuple[str, ...], BY] = ()
    level: Annotated[float, ON_TIME] = USUAL_LEVEL
    deadline: Annotated[float | None, DEADLINE] = None


def answer(case: Case, ask: AskLanes) -> Lanes:
    planner = planner_of_lanes(case)
    problem = planner.whole
    by = list(dict.fromkeys(ask.by))
    last_day = problem.last_day_in(planner.when)
    parts = by_group(planner, by, partial(_part, ask=ask, last_day=last_day))
    lanes = [lane for part in parts for lane in part.lanes]
    suspects = [suspect for part in parts for suspect in part.suspects]
    notices = (
        planner.workings.doubts(planner.selection, planner.control)
        if by
        else planner.ambiguity.notices
    )
    findings = [finding for finding in notices if finding.code != Code.SUSPECT_ROW]
    return Lanes(
        lanes=sorted(_with_the_best_marked(lanes, planner.control), key=_place_in_the_list),
        by=by,
        level=ask.level,
        deadline=ask.deadline,
        unit=problem.settings.unit,
        when=planner.when.text if planner.when else None,
        chosen=planner.chosen,
        valid_until=planner.valid_until,
        _scope=scope_of(planner, by),
        findings=[*findings, *_named(suspects)],
    )


class _Part(NamedTuple):
    """What one group of rows gives."""

    lanes: list[Lane]
    suspects: list[Suspect]


def _part(planner: Planner, ask: AskLanes, last_day: float | None) -> _Part:
    evidence = planner.ambiguity.evidence
    group = dict(planner.selection.group)

    def lanes_of(batch: list[Travelled]) -> list[Lane]:
        planner.control.check()
        walks = [each.walk for each in batch if each.walk]
        plans = lane_plans(planner, walks, ask.level, ask.deadline)
        lanes = []
        for each in batch:
            lane = replace(described(each, evidence.given, last_day), group=group)
            lanes.append(replace(lane, **next(plans)._asdict()) if each.walk else lane)
        return lanes

    lanes: list[Lane] = []
    for batch in in_batches(travelled(evidence.cleaned)):
        lanes += lanes_of(batch)
        planner.control.step(f"Worked out {counted(len(lanes), 'lane')}")
    return _Part(lanes, evidence.suspects)


def _named(suspects: list[Suspect]) -> list[Finding]:
    log = FindingLog()
    note_suspects(suspects, log)
    return list(log.findings)


def _with_the_best_marked(lanes: list[Lane], control: Control) -> list[Lane]:
    """A group with few trips, or with a blank for its name, does not compete."""
    rivals = defaultdict(list)
    for number, lane in enumerate(lanes):
        if lane.trips >= FEW_OBSERVATIONS and all(lane.group.values()):
            rivals[lane.name].append(number)
    marked = list(lanes)
    for numbers in (numbers for numbers in rivals.values() if len(numbers) > 1):
        control.check()
        best = clearly_best([trips_of(lanes[number]) for number in numbers])
        if best is not None:
            marked[numbers[best]] = replace(lanes[numbers[best]], is_best=True)
    return marked


def _place_in_the_list(lane: Lane) -> tuple[bool, float, int, str]:
    return lane.trips < FEW_OBSERVATIONS, -(lane.tttr or 0), -lane.trips, lane.name


def _nested_parts(lane: Lane) -> Json:
    federal = asdict(lane.federal) if lane.federal else None
    hours = asdict(lane.slowest_hours) if lane.slowest_hours else None
    return {"steps": list(map(asdict, lane.steps)), "slowest_hours": hours, "federal": federal}


def as_json(table: Lanes) -> Json:
    lanes = [public_fields(lane) | _nested_parts(lane) for lane in table.lanes]
    return {"lanes": lanes} | pick(table, "by level deadline unit when valid_until")


QUESTION = Question(
    "lanes",
    "Lanes",
    AskLanes,
    Lanes,
    answer,
    section,
    as_json,
    "rank a log's lanes by how unreliable they are, and say what to allow on each",
    of_all_queries=True,
    needs_query=False,
    listed_as="lanes",
    applies_to=lambda problem: bool(problem.sample_count),
)
