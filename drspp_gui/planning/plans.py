"""From a job to its plan: which route to take, what to allow, and when to leave."""

import math
from dataclasses import dataclass, field, replace

from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.names import quoted
from drspp_gui.model.network import Walk
from drspp_gui.model.units import seconds_in
from drspp_gui.planning.choice import Choice, Chooser, for_job, is_certain
from drspp_gui.planning.job import Job
from drspp_gui.planning.leaving import NEAR_MINUTES, latest_departures
from drspp_gui.planning.planner import Planner

_LOWEST_LEVEL = 0.001


@dataclass(frozen=True, eq=False)
class Plan:
    planner: Planner  # for the hours at which its legs are reached
    choice: Choice
    level: float | None  # at which it was chosen; None if it cannot miss the deadline
    tried: list[Choice] = field(default_factory=list)  # the routes with histories, the best first
    probability: float | None = None
    leave_by: int | None = None  # minutes after the midnight before arriving
    rests_on_other_hours: bool = False


def plan_for(planner: Planner, job: Job, only: Walk | None = None) -> Plan | None:
    """By the route that does best, or by `only` that one. None if there is no route."""
    chooser = for_job(planner, replace(job, arrive_by=None), only)
    if job.level is None:
        assert job.deadline is not None
        return _within_the_deadline(chooser, job, job.deadline)
    if job.arrive_by is None:
        return _at_the_level(chooser, job.level, job.deadline)
    return _arriving_by(chooser, job, job.level, job.arrive_by)


def _at_the_level(chooser: Chooser, level: float, deadline: float | None) -> Plan | None:
    choice = chooser.best(level)
    if choice is None:
        return None
    chance = None if deadline is None else chooser.chance_on(choice, level, deadline)
    return Plan(chooser.planner, choice, level, chooser.by_history(level), chance)


def _within_the_deadline(chooser: Chooser, job: Job, deadline: float) -> Plan | None:
    planner = chooser.planner
    most = planner.problem.network.as_stated().support_max
    safest = planner.shortest(most, job.places)
    if safest and is_certain(planner, safest, job.places.via, deadline):
        choice = Choice(safest, float(most[safest.arcs].sum()), basis="stated")
        return Plan(planner, choice, None, probability=1.0)
    chance = chooser.chance(deadline)
    plan = _at_the_level(chooser, chance or _LOWEST_LEVEL, None)
    return plan and replace(plan, probability=chance)


def _arriving_by(chooser: Chooser, job: Job, level: float, arrive_by: int) -> Plan | None:
    planner = chooser.planner
    unit = planner.problem.settings.unit
    minutes_a_unit = seconds_in(unit) / 60
    if not minutes_a_unit:
        message = f"To say when to leave, costs have to be times, and not {quoted(unit)}."
        raise refusal(Code.UNFIT_QUESTION, message)
    walks = [choice.walk for choice in chooser.by_history(level) if math.isfinite(choice.allowance)]
    departures = latest_departures(planner, walks, job)
    if not departures or not planner.problem.has_timestamps:
        plan = _at_the_level(chooser, level, job.deadline)
        if plan is None:
            return None
        minutes = plan.choice.allowance * minutes_a_unit
        return replace(plan, leave_by=math.floor(arrive_by - minutes + 1e-9))
    best = departures[0]
    tried = [Choice(each.walk, each.allowance, each.promise) for each in departures]
    chance = None if job.deadline is None else best.promise.chance(job.deadline)
    return Plan(
        planner, tried[0], level, tried, chance, best.minute, best.minutes_around > NEAR_MINUTES
    )
