"""A plan as sentences, as a list with the jobs at risk first, and as the user's own table."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from drspp_gui.content.parts import Column, Moment, Section, Table, Value, in_unit, text, upper
from drspp_gui.content.sentences import share_of_trips
from drspp_gui.content.steps import sum_text
from drspp_gui.content.sums import unrounded
from drspp_gui.model.job_list import ADDED_COLUMNS
from drspp_gui.model.names import counted, quoted, rounded
from drspp_gui.model.spoken import in_full, spoken
from drspp_gui.model.units import seconds_in
from drspp_gui.questions.plan.answer import (
    Plan,
    PlannedJob,
    allowance_as_said,
    columns_as_given,
    file_of,
)

_MOST_PRINTED = 25
_MOST_PLACES_NAMED = 2
_AT_RISK = "At risk"
_NO_ANSWER = "No answer"
_SUREST_ESTIMATE = 0.999
_Columns = dict[Column, list[Value]]


def section(plan: Plan) -> Section:
    return Section(
        "Plan",
        list(_lead(plan)),
        [_by_urgency(plan), _as_given(plan)],
        scope=f"This rests on {plan.chosen.in_words}" if plan.chosen else "",
        source=file_of(plan),
    )


def _is_at_risk(job: PlannedJob) -> bool:
    return job.slack is not None and job.slack < 0


def in_order_of_urgency(plan: Plan) -> list[PlannedJob]:
    """Those at risk, the least likely first; those with no answer; the rest by time of leaving."""

    def place(job: PlannedJob) -> tuple[int, float, float, str]:
        if _is_at_risk(job):
            return 0, job.probability or 0, job.slack or 0, ""
        return 1 if job.allowance is None else 2, 0, 0, job.leave_by or job.leave_at or "~"

    return sorted(plan.jobs, key=place)


def _lead(plan: Plan) -> Iterator[str]:
    answered = [job for job in plan.jobs if job.allowance is not None]
    timed = [job for job in answered if job.slack is not None]
    at_risk = list(filter(_is_at_risk, in_order_of_urgency(plan)))
    jobs = counted(len(timed), "job") + " with both times" * (len(timed) < len(answered))
    if at_risk:
        lacking = in_full(-(_slack(at_risk[0], plan.unit) or 0), plan.unit)
        yield (
            f"Of {jobs}, {len(at_risk):,} {'is' if len(at_risk) == 1 else 'are'} at risk. "
            f"Least likely to be on time is {quoted(at_risk[0].name)}, which is {lacking} short."
        )
    elif timed:
        yield f"Of {jobs}, none is at risk."
    elif answered:
        yield f"There is an allowance for {counted(len(answered), 'job')}."
    if len(answered) < len(plan.jobs) or not plan.jobs:
        yield f"There is no answer for {counted(len(plan.jobs) - len(answered), 'job')}."
    yield f"Each allowance is for {share_of_trips(plan.level)}."
    if timed:
        yield (
            "Allow, Slack and Chance are for a job's own time of leaving. Leave by has an "
            "allowance of its own, which is longer where that day or hour is slower."
        )
    if plan.valid_until and any(job.basis == "estimated" for job in answered):
        yield f"The figures are estimates from the log, meant to hold until {plan.valid_until}."


def _allowance(job: PlannedJob, unit: str) -> float | None:
    said = allowance_as_said(job)
    return unrounded(said, unit) if unit and seconds_in(unit) else said


def _slack(job: PlannedJob, unit: str) -> float | None:
    """The time available, less the allowance as it is printed."""
    if job.slack is None or job.allowance is None:
        return None
    slack = job.slack + job.allowance - (allowance_as_said(job) or 0)
    minutes_in_one = seconds_in(unit) / 60
    in_whole_minutes = (
        rounded(slack * minutes_in_one + 1e-6, 0, -1) / minutes_in_one if minutes_in_one else slack
    )
    return unrounded(round(in_whole_minutes, 9), unit)


def _chance(job: PlannedJob) -> float | None:
    """Rounded down, and an estimate is never certain."""
    if job.probability is None:
        return None
    return min(rounded(job.probability, 3, -1), _SUREST_ESTIMATE if job.basis == "estimated" else 1)


def _moments(jobs: list[PlannedJob], key: str) -> list[Value]:
    """Dates, where none of them has a time of day."""
    written = [getattr(job, key) or "" for job in jobs]
    are_dates = all(each.endswith("T00:00") for each in written if "T" in each)

    def moment(text: str) -> Moment:
        whole = datetime.datetime.fromisoformat(text)
        return whole.date() if are_dates or "T" not in text else whole

    return [moment(each) if each else None for each in written]


def _answers(jobs: list[PlannedJob], unit: str) -> _Columns:
    leave_by, allow, slack, chance, remark, _ = ADDED_COLUMNS
    in_words = unit if unit and seconds_in(unit) else None
    slack_help = "The time available, less the allowance."
    return {
        Column(leave_by, "moment"): _moments(jobs, "leave_by"),
        replace(upper(in_unit(allow, unit)), spoken_unit=in_words): [
            _allowance(job, unit) for job in jobs
        ],
        Column(in_unit(slack, unit), help=slack_help, spoken_unit=in_words): [
            _slack(job, unit) for job in jobs
        ],
        Column(chance, "percent", "Of arriving when due.", has_bars=True): list(map(_chance, jobs)),
        replace(text(remark), urgent=(_AT_RISK, _NO_ANSWER)): list(map(_remark, jobs)),
    }


def _by_urgency(plan: Plan) -> Table:
    jobs = in_order_of_urgency(plan)
    columns: _Columns = {text("Job"): [job.name for job in jobs]}
    columns |= _answers(jobs, plan.unit)
    columns[text("Lane")] = list(map(_lane, jobs))
    columns[Column("Leaves", "moment")] = _moments(jobs, "leave_at")
    columns[Column("Due", "moment")] = _moments(jobs, "due")
    filled = {column: cells for column, cells in columns.items() if set(cells) - {None}}
    table = Table.of("Plan", filled or columns)
    return replace(table, most_printed=_MOST_PRINTED, is_for_print=True)


def _lane(job: PlannedJob) -> str:
    """So that nobody takes a detour's figures for those of the straight way."""
    on_the_way = job.nodes[1:-1]
    if len(on_the_way) > _MOST_PLACES_NAMED:
        return f"{job.lane}, in {len(job.nodes) - 1} legs"
    return f"{job.lane}, by {' and '.join(on_the_way)}" if on_the_way else job.lane


def _as_given(plan: Plan) -> Table:
    """The user's rows and columns in their own order, with ours on the right."""
    given = columns_as_given(plan)
    columns = [Column(title, "cell") for title, _ in given]
    rows = list(zip(*(cast(list[Value], cells) for _, cells in given), strict=True))
    table = Table("Plan", columns, rows, is_for_files=True).beside(_answers(plan.jobs, plan.unit))
    reasons = (explanation(job, plan.unit) or None for job in plan.jobs)
    return table.beside({text(ADDED_COLUMNS[-1]): reasons})


def explanation(job: PlannedJob, unit: str) -> str:
    """The sum starts from the lane's median, which is not that of this job."""
    lines = [f"By {' → '.join(job.nodes)}." if len(job.nodes) > 2 else ""]
    if job.steps:
        first, *others = job.steps
        name = "that route usually" if len(job.nodes) > 2 else "the lane usually"
        terms = sum_text([replace(first, name=name), *others], unit)
        about = spoken(job.allowance or 0, unit, 1)
        is_exact = about == in_full(allowance_as_said(job) or 0, unit)
        lines.append(f"{'' if is_exact else 'About '}{about} = {terms}.")
    return " ".join(filter(None, [*lines, job.note]))


def _remark(job: PlannedJob) -> str | None:
    if job.allowance is None:
        return _NO_ANSWER
    if _is_at_risk(job):
        return _AT_RISK
    return "New lane" if job.evidence == "ends" else None
