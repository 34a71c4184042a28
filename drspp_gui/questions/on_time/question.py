"""On time: how long to allow, when to leave, and what is the chance of meeting a deadline?"""

import math
from dataclasses import asdict, dataclass, replace
from typing import Annotated

from drspp_gui.content.route_json import Json, pick
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import amount, at_least
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.numbers import AMOUNT, LEVEL
from drspp_gui.model.problem import Query
from drspp_gui.model.result import arcs_of
from drspp_gui.model.streets import NO_SPREAD
from drspp_gui.model.window import MINUTES_A_DAY, clock_text
from drspp_gui.planning.choice import Choice
from drspp_gui.planning.job import Job
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.plans import Plan, plan_for
from drspp_gui.planning.promises import slower_hours
from drspp_gui.questions.on_time.answer import OnTime, Tried
from drspp_gui.questions.on_time.bounded import with_bound, with_figure_if_independent
from drspp_gui.questions.on_time.details import arrivals, with_history, with_promise
from drspp_gui.questions.on_time.section import section
from drspp_gui.questions.question import COST, Ask, Case, Parameter, Question

ON_TIME = Parameter(
    "--on-time",
    "LEVEL",
    "Be on time for",
    "how much to allow: 0.9 is on time 9 times in 10",
    replace(LEVEL, with_least=False),
    "% of trips",
)
DEADLINE = Parameter(
    "--deadline", COST, "Deadline", "the chance of staying within this, such as 45 or 12h", AMOUNT
)


@dataclass(frozen=True)
class AskOnTime(Ask):
    level: Annotated[float | None, ON_TIME] = None
    deadline: Annotated[float | None, DEADLINE] = None


def answer(case: Case, ask: AskOnTime) -> OnTime:
    case = case.in_order()
    found = with_figure_if_independent(on_time(case.planner, case.query, ask), case.planner)
    if found.route is None:
        return found
    best = case.best(case.planner.for_the_average().options)
    return found if arcs_of(best) == arcs_of(found.route) else replace(found, best_on_average=best)


def on_time(planner: Planner, query: Query, ask: AskOnTime, only: Walk | None = None) -> OnTime:
    """For the route that does best, or for `only` that one."""
    job = Job.of(query, ask.level, ask.deadline)
    network = planner.problem.network
    asked = OnTime(
        level=job.level, deadline=job.deadline, unit=planner.problem.settings.unit, _query=query
    )
    quickest = planner.shortest(network.support_min, query)
    if quickest is None:
        return asked
    if planner.whole.has_only_speed_limits:
        return _by_speed_limits(asked, planner, query, only)
    asked = replace(asked, findings=_impossible(asked, network, quickest))
    plan = plan_for(planner, job, only)
    if plan is None:
        return asked
    found = replace(_described(asked, plan, query), probability=plan.probability)
    if plan.leave_by is not None and job.arrive_by is not None:
        found = _with_times(found, plan, job.arrive_by, plan.leave_by)
    return replace(found, stops=arrivals(found, plan, job.places))


def _by_speed_limits(asked: OnTime, planner: Planner, query: Query, only: Walk | None) -> OnTime:
    walk = only or planner.shortest(planner.router.mean_costs.ceiling, query)
    assert walk is not None
    route = planner.describe(walk, query.via)
    findings = [Finding.of("warning", Code.NEEDS_MORE_DATA, f"There is no allowance. {NO_SPREAD}")]
    return replace(asked, route=route, nodes=route.nodes, basis="estimated", findings=findings)


def _with_times(found: OnTime, plan: Plan, arrive_by: int, leave_by: int) -> OnTime:
    findings = list(found.findings)
    if plan.rests_on_other_hours:
        message = "Few trips left within an hour of that time, so this rests on other hours too."
        findings.append(Finding.of("warning", Code.FEW_TRIPS, message))
    return replace(
        found,
        arrive_by=clock_text(arrive_by),
        leave_by=clock_text(leave_by % MINUTES_A_DAY),
        days_before=-(leave_by // MINUTES_A_DAY),
        findings=findings,
    )


def _described(asked: OnTime, plan: Plan, query: Query) -> OnTime:
    planner = plan.planner
    choice = plan.choice
    route = planner.along(choice.walk).describe(choice.walk, query.via)
    found = replace(asked, route=route, nodes=route.nodes, basis=choice.basis)
    if plan.level is None:
        return found
    found = replace(
        found,
        allowance=choice.allowance if asked.level else None,
        valid_until=planner.valid_until if choice.basis == "estimated" else None,
        evidence=choice.promise.history.source if choice.promise else "bound",
        tried=[_tried(each, planner.problem.network) for each in plan.tried],
    )
    if choice.bound:
        found = with_bound(found, choice.bound, choice.allowance)
    history = planner.archive.history(choice.walk, query.via)
    if choice.promise:
        found = with_promise(found, choice.promise, plan.level)
        history = choice.promise.history
        if asked.level and plan.leave_by is None:
            found = replace(found, slowest_hours=slower_hours([choice.promise], plan.level)[0])
    if len(history):
        return with_history(found, history, choice.walk, planner.whole)
    network = planner.problem.network
    if network.streets and network.figure is not None:  # nobody drove any of it
        return replace(found, usual=float(network.figure[choice.walk.arcs].sum()))
    return found


def _impossible(asked: OnTime, network: Network, quickest: Walk) -> list[Finding]:
    least = float(network.support_min[quickest.arcs].sum())
    if asked.deadline is None or asked.deadline >= least:
        return []
    kind = "that the samples suggest" if network.min_inferred[quickest.arcs].any() else "possible"
    message = (
        f"The deadline of {amount(asked.deadline, asked.unit)} is below the least cost {kind}, "
        f"which is {at_least(least, asked.unit)}. Check its unit."
    )
    return [Finding.of("warning", Code.DEADLINE_TOO_LOW, message)]


def _tried(choice: Choice, network: Network) -> Tried:
    assert choice.promise is not None
    history = choice.promise.history
    return Tried(
        nodes=[network.nodes[node] for node in choice.walk.nodes.tolist()],
        streets=network.streets_along(choice.walk) if network.is_known_by_streets else [],
        allowance=choice.allowance if math.isfinite(choice.allowance) else None,
        usual=history.usual,
        departures=len(history),
        evidence=history.source,
    )


def as_json(found: OnTime) -> Json:
    keys = (
        "nodes basis level allowance deadline probability evidence usual observed slowest dwell "
        "valid_until arrive_by leave_by days_before departures days gaps buffer_index "
        "planning_time_index rule joint_risk if_independent"
    )
    parts = {
        "record": asdict(found.record) if found.record else None,
        "own_record": asdict(found.own_record) if found.own_record else None,
        "steps": list(map(asdict, found.steps)),
        "slowest_hours": asdict(found.slowest_hours) if found.slowest_hours else None,
        "leg_risks": list(map(asdict, found.leg_risks)),
        "stops": list(map(asdict, found.stops)),
        "tried": list(map(asdict, found.tried)),
        "metres": found.route and found.route.metres,
        "streets": found.route.streets if found.route else [],
    }
    return {"on_time": pick(found, keys) | parts}


QUESTION = Question("--on-time", "On time", AskOnTime, OnTime, answer, section, as_json)
