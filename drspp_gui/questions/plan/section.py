"""A plan as sentences and a table."""

from collections.abc import Iterator
from dataclasses import replace

from drspp_gui.content.parts import Column, Section, Table, Value, lower, text, upper
from drspp_gui.content.route_tables import in_unit
from drspp_gui.content.steps import sum_sentence
from drspp_gui.model.names import counted, percent, quoted
from drspp_gui.model.spoken import spoken
from drspp_gui.questions.plan.answer import Plan, PlannedJob

_MOST_PRINTED = 25


def section(plan: Plan) -> Section:
    is_estimated = any(job.basis == "estimated" for job in plan.jobs)
    table = _table(plan).spoken(plan.unit, "estimated" if is_estimated else "stated")
    return Section("Plan", list(_lead(plan)), [table])


def _lead(plan: Plan) -> Iterator[str]:
    answered = [job for job in plan.jobs if job.allowance is not None]
    timed = [job for job in answered if job.slack is not None]
    at_risk = [job for job in timed if (job.slack or 0) < 0]
    yield f"Each allowance is for {percent(plan.level)} of trips."
    if at_risk:
        worst = min(at_risk, key=lambda job: (job.probability, job.slack))
        lacking = spoken(-(worst.slack or 0), plan.unit, 1)
        yield (
            f"At risk: {len(at_risk):,} of {counted(len(timed), 'job')} with both times. "
            f"Least likely to be on time is {quoted(worst.name)}, which is {lacking} short."
        )
    elif timed:
        yield "All that have both times have time enough."
    if timed:
        yield "Allow is for a job's own time of leaving. Leave by allows for the hour it names."
    if len(answered) < len(plan.jobs):
        yield f"There is no answer for {counted(len(plan.jobs) - len(answered), 'job')}."
    if plan.valid_until and any(job.basis == "estimated" for job in answered):
        yield f"The figures are estimates from the log, meant to hold until {plan.valid_until}."


def _table(plan: Plan) -> Table:
    def values(key: str) -> list[Value]:
        return [getattr(job, key) for job in plan.jobs]

    def moments(key: str) -> list[Value]:
        written = [getattr(job, key) or "" for job in plan.jobs]
        are_dates = all(each.endswith("T00:00") for each in written if "T" in each)
        shown = (each.removesuffix("T00:00") if are_dates else each for each in written)
        return [each.replace("T", " ") or None for each in shown]

    def detail(column: Column) -> Column:
        return replace(column, is_detail=True)

    unit = plan.unit
    columns: dict[Column, list[Value]] = {
        text("Job"): values("name"),
        text("Lane"): values("lane"),
        text("Leaves"): moments("leave_at"),
        detail(text("Due")): moments("due"),
        detail(Column(in_unit("Usually", unit))): values("usual"),
        upper(in_unit("Allow", unit)): values("allowance"),
        text("Leave by"): moments("leave_by"),
        lower(in_unit("Slack", unit), "The time available, less the allowance."): values("slack"),
        Column("Chance", "percent", "Of arriving when due.", rounds=-1): values("probability"),
        detail(Column("Past trips", "whole")): values("trips"),
        detail(text("Route")): [
            " → ".join(job.nodes) if len(job.nodes) > 2 else None for job in plan.jobs
        ],
        detail(text("Why that allowance")): [_why(job, unit) for job in plan.jobs],
        text("Remark"): list(map(_remark, plan.jobs)),
        detail(text("Note")): values("note"),
    }
    filled = {
        column: cells
        for column, cells in columns.items()
        if any(cell not in (None, "") for cell in cells)
    }
    return replace(Table.of("Plan", filled or columns), most_printed=_MOST_PRINTED)


def _why(job: PlannedJob, unit: str) -> str | None:
    """The sum starts from the lane's median, which is not that of this job."""
    if not job.steps:
        return None
    first, *others = job.steps
    return sum_sentence([replace(first, name="the lane usually"), *others], unit)


def _remark(job: PlannedJob) -> str | None:
    if job.allowance is None:
        return "no answer"
    if job.slack is not None and job.slack < 0:
        return "at risk"
    return "new lane" if job.evidence == "ends" else None
