"""Plan: what should be allowed for each job of a list, and when does it have to leave?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np

from drspp_gui.content.route_json import Json, pick, public_fields
from drspp_gui.content.steps import surprise_sentence
from drspp_gui.histories.routing import is_a_doubtful_detour
from drspp_gui.inputs import Frames, read_jobs
from drspp_gui.model.arrays import without_garbage_collection
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.job_list import JobList, JobSheet, JobTimes
from drspp_gui.model.names import counted, name_key, quoted
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import FEW_OBSERVATIONS
from drspp_gui.model.spoken import in_full
from drspp_gui.planning.job_lists import Outcome, outcomes, strangers
from drspp_gui.planning.remarks import IF_THEY_ARE_JOURNEYS
from drspp_gui.planning.zones import clocks_ahead
from drspp_gui.questions.on_time.question import ON_TIME
from drspp_gui.questions.plan.answer import Plan, PlannedJob
from drspp_gui.questions.plan.section import section
from drspp_gui.questions.question import Ask, Case, Parameter, Question

_JOBS = Parameter("--jobs", "FILE", "", "the trips to plan, in place of a sheet Jobs")
_COLUMN = Parameter(
    "--job-column", "ROLE=HEADER", "", "say which of their columns is which, as in due=Slot"
)
_BY_ITS_ENDS = (
    "The log has no trip between the two places, so this is estimated from other lanes at those "
    "ends, and from the distance if that is given."
)


@dataclass(frozen=True)
class AskPlan(Ask):
    jobs: Annotated[str | JobSheet | Frames | None, _JOBS] = None
    level: Annotated[float, ON_TIME] = USUAL_LEVEL
    columns: Annotated[tuple[str, ...], _COLUMN] = ()


def answer(case: Case, ask: AskPlan) -> Plan:
    planner = case.any_planner.for_the_average()
    problem = planner.whole
    pairs = (text.partition("=") for text in ask.columns)
    chosen = {name_key(role): header for role, _, header in pairs}
    given = JobSheet(Path(ask.jobs)) if isinstance(ask.jobs, str) else ask.jobs
    jobs = read_jobs(given, problem, chosen, planner.control)
    ahead = clocks_ahead(problem, jobs)
    on_one_clock = replace(jobs, due=jobs.due._replace(time=jobs.due.time - ahead))
    with without_garbage_collection():
        found = outcomes(planner, on_one_clock, ask.level)
        planned = []
        for row in range(len(jobs)):
            planner.control.check()
            planned.append(_planned(jobs, row, found.get(row), problem))
    planned = list(map(_with_its_zone, planned, ahead.tolist()))
    valid_until = planner.valid_until
    notices = [each for each in planner.ambiguity.notices if each.code != Code.HOURS_DIFFER]
    notices += [_strangers(*each) for each in strangers(planner, jobs)]
    notices += _detours([outcome.walk for outcome in found.values()], problem)
    return Plan(
        jobs=planned,
        level=ask.level,
        unit=problem.settings.unit,
        chosen=planner.chosen,
        valid_until=valid_until,
        findings=[*jobs.findings, *_doubts(planned, valid_until), *notices],
        _as_given=jobs.as_given,
        _path=jobs.path,
    )


def _planned(jobs: JobList, row: int, outcome: Outcome | None, problem: Problem) -> PlannedJob:
    network = problem.network
    source, target = (
        network.nodes[node[row]] if node[row] >= 0 else written[row]
        for node, written in ((jobs.source, jobs.sources), (jobs.target, jobs.targets))
    )
    job = PlannedJob(
        name=jobs.names[row],
        source=source if network.has_places else None,
        target=target if network.has_places else None,
        lane=" → ".join(filter(None, [jobs.sources[row], jobs.targets[row]])),
        status="unreachable",
        note=jobs.faults.get(row, "No route leads there."),
        leave_at=_as_written(jobs.leave_at, row),
        due=_as_written(jobs.due, row),
    )
    if outcome is None:
        return job
    nodes = outcome.walk.nodes.tolist() if network.has_places else []
    return replace(
        job,
        status="optimal",
        note=_note(outcome, problem.settings.unit),
        nodes=[network.nodes[node] for node in nodes],
        basis=outcome.basis,
        evidence=outcome.evidence,
        trips=outcome.trips,
        usual=_known(outcome.usual),
        allowance=outcome.allowance,
        leave_by=_moment(outcome.leave_by),
        probability=_known(outcome.probability),
        slack=_known(outcome.available - outcome.allowance),
        steps=outcome.steps,
        _as_said=outcome.allowance_as_said,
    )


def _with_its_zone(job: PlannedJob, seconds_ahead: float) -> PlannedJob:
    if not seconds_ahead or job.allowance is None:
        return job
    apart = f"{in_full(abs(seconds_ahead), 's')} {'ahead' if seconds_ahead > 0 else 'behind'}"
    note = f"As in the log, it is due by the clock of its destination, which is {apart}."
    return replace(job, note=f"{job.note} {note}".strip())


def _note(outcome: Outcome, unit: str) -> str:
    if outcome.evidence == "ends":
        return _BY_ITS_ENDS
    if outcome.evidence == "bound":
        return "There is no history to forecast from, so this is a cautious bound for any hour."
    lines = []
    if outcome.trips < FEW_OBSERVATIONS:
        trips = counted(outcome.trips, "past trip")
        lines.append(f"Only {trips}, so it borrows from the rest of the log.")
    if outcome.past:
        lines.append(surprise_sentence(outcome.steps, *outcome.past, unit))
    return " ".join(lines).strip()


def _strangers(title: str, labels: list[str]) -> Finding:
    others = f", nor {counted(len(labels) - 1, 'other')} of the jobs'" if labels[1:] else ""
    message = (
        f"Under {quoted(title)}, the log has no {quoted(labels[0])}{others}. "
        "Such a job is planned as if that cell were blank."
    )
    return Finding.of("warning", Code.UNKNOWN_NAME, message)


def _detours(walks: list[Walk], problem: Problem) -> Iterator[Finding]:
    count = sum(
        is_a_doubtful_detour(problem, walk.nodes[0], walk.nodes[-1], len(walk.arcs))
        for walk in walks
    )
    if count:
        message = f"Sent by a detour, though the log has their own lane: {counted(count, 'job')}."
        yield Finding.of("warning", Code.CHAIN_OF_JOURNEYS, f"{message} {IF_THEY_ARE_JOURNEYS}")


def _known(figure: float) -> float | None:
    return None if math.isnan(figure) else float(figure)


def _moment(time: float) -> str | None:
    return None if math.isnan(time) else str(np.datetime64(int(time // 60), "m"))


def _as_written(times: JobTimes, row: int) -> str | None:
    moment = _moment(times.time[row])
    return moment if moment is None or times.has_clock[row] else moment.partition("T")[0]


def _doubts(jobs: list[PlannedJob], valid_until: str | None) -> Iterator[Finding]:
    new = sum(job.evidence == "ends" for job in jobs)
    if new:
        message = f"New lanes: {counted(new, 'job')}. {_BY_ITS_ENDS}"
        yield Finding.of("warning", Code.FEW_TRIPS, message)
    days = [(job.leave_at or job.leave_by or "")[:10] for job in jobs if job.basis == "estimated"]
    late = sum(day > valid_until for day in days) if valid_until else 0
    if late:
        message = (
            f"Estimates from this log are meant to hold until {valid_until}. That is too early "
            f"for {counted(late, 'job')}. The margin is wider there. A newer log would help."
        )
        yield Finding.of("warning", Code.LONG_UNOBSERVED, message)


def as_json(plan: Plan) -> Json:
    jobs = [public_fields(job) | {"steps": list(map(vars, job.steps))} for job in plan.jobs]
    return {"jobs": jobs} | pick(plan, "level unit valid_until")


QUESTION = Question(
    "plan",
    "Plan",
    AskPlan,
    Plan,
    answer,
    section,
    as_json,
    "say what to allow for each job of a list, and when it has to leave",
    of_all_queries=True,
    needs_query=False,
    listed_as="jobs",
    is_complete=lambda plan: all(job.allowance is not None for job in plan.jobs),
)
