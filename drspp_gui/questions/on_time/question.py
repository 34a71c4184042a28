"""On time: how long to allow, when to leave, and what is the chance of meeting a deadline?"""

import math
from dataclasses import asdict, dataclass, replace
from typing import Annotated

from drspp_gui.content.route_json import Json, pick
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, refusal
from drspp_gui.model.goal import USUAL_LEVEL
from drspp_gui.model.names import amount, at_least, quoted
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.numbers import AMOUNT, LEVEL
from drspp_gui.model.problem import Query
from drspp_gui.model.result import Result, arcs_of, walk_of
from drspp_gui.model.streets import NO_SPREAD
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import MINUTES_A_DAY, clock_text
from drspp_gui.questions.on_time.answer import OnTime, Tried
from drspp_gui.questions.on_time.choice import Choice, Chooser, chance_within
from drspp_gui.questions.on_time.details import arrivals, with_history, with_record
from drspp_gui.questions.on_time.section import section
from drspp_gui.questions.question import Ask, Case, Parameter, Question
from drspp_gui.solvers.leaving import NEAR_MINUTES, latest_departures
from drspp_gui.solvers.router import Router

ON_TIME = Parameter(
    "--on-time",
    "LEVEL",
    "Be on time for",
    "how much to allow: 0.9 is on time 9 times in 10",
    replace(LEVEL, with_least=False),
    "% of trips",
)
DEADLINE = Parameter("--deadline", "COST", "Deadline", "the chance of staying within this", AMOUNT)


@dataclass(frozen=True)
class AskOnTime(Ask):
    level: Annotated[float | None, ON_TIME] = None
    deadline: Annotated[float | None, DEADLINE] = None


def answer(case: Case, ask: AskOnTime) -> OnTime:
    found = on_time(case.router, case.query, ask)
    if found.route is None:
        return found
    best = case.best(case.router.for_the_average().options)
    return found if arcs_of(best) == arcs_of(found.route) else replace(found, best_on_average=best)


def on_time(router: Router, query: Query, ask: AskOnTime, only: Walk | None = None) -> OnTime:
    """For the route that does best, or for `only` that one."""
    needs_a_level = ask.deadline is None or query.arrive_by is not None
    level = ask.level or (USUAL_LEVEL if needs_a_level else None)
    network = router.problem.network
    asked = OnTime(
        level=level, deadline=ask.deadline, unit=router.problem.settings.unit, _query=query
    )
    quickest = router.graph(query).shortest(network.support_min, query)
    if quickest is None:
        return asked
    if router.planner.problem.has_only_speed_limits:
        return _by_speed_limits(asked, router, query, only)
    asked = replace(asked, findings=_impossible(asked, network, quickest))
    chooser = Chooser(router, replace(query, arrive_by=None), only)
    if query.arrive_by is not None:
        return _arriving_by(asked, chooser, query, query.arrive_by)
    if level:
        return _at_the_level(asked, chooser, query, level)
    assert ask.deadline is not None
    return _within_the_deadline(asked, chooser, query, ask.deadline)


def _by_speed_limits(asked: OnTime, router: Router, query: Query, only: Walk | None) -> OnTime:
    walk = only or router.graph(query).shortest(router.mean_costs.ceiling, query)
    assert walk is not None
    route = router.describe(walk, query.via)
    findings = [Finding.of("warning", Code.NEEDS_MORE_DATA, f"There is no allowance. {NO_SPREAD}")]
    return replace(asked, route=route, nodes=route.nodes, basis="estimated", findings=findings)


def _at_the_level(asked: OnTime, chooser: Chooser, query: Query, level: float) -> OnTime:
    choice = chooser.best(level)
    if choice is None:
        return asked
    found = _described(asked, chooser.router, query, choice, chooser.by_history(level), level)
    found = replace(found, stops=arrivals(found, chooser.router, query, choice.walk, None))
    if asked.deadline is None:
        return found
    return replace(found, probability=chooser.chance_on(choice, level, asked.deadline))


def _within_the_deadline(asked: OnTime, chooser: Chooser, query: Query, deadline: float) -> OnTime:
    router = chooser.router
    most = router.problem.network.as_stated().support_max
    safest = router.graph(query).shortest(most, query)
    is_certain = safest is not None and most[safest.arcs].sum() <= deadline
    if safest and is_certain and not router.outlooks.archive.history(safest, query.via).dwell.any():
        route = router.describe(safest, query.via)
        return replace(asked, route=route, nodes=route.nodes, basis="stated", probability=1.0)
    chance = chooser.chance(deadline)
    level = chance or 0.001
    choice = chooser.best(level)
    if choice is None:
        return asked
    found = _described(asked, router, query, choice, chooser.by_history(level), level)
    return replace(found, probability=chance)


def _arriving_by(asked: OnTime, chooser: Chooser, query: Query, arrive_by: int) -> OnTime:
    router = chooser.router
    level = asked.level or USUAL_LEVEL
    minutes_a_unit = seconds_in(asked.unit) / 60
    if not minutes_a_unit:
        message = f"To say when to leave, costs have to be times, and not {quoted(asked.unit)}."
        raise refusal(Code.UNFIT_QUESTION, message)
    walks = [choice.walk for choice in chooser.by_history(level) if math.isfinite(choice.allowance)]
    departures = latest_departures(router, walks, query, level)
    if departures and router.problem.has_timestamps:
        best = departures[0]
        tried = [Choice(each.walk, each.allowance, each.promise) for each in departures]
        found = _described(asked, router, query, tried[0], tried, level)
        walk = best.walk
        minute = best.minute
        if asked.deadline is not None:
            found = replace(found, probability=chance_within(best.promise, asked.deadline))
        if best.minutes_around > NEAR_MINUTES:
            message = (
                "Few trips left within an hour of that time, so this rests on other hours too."
            )
            found.findings.append(Finding.of("warning", Code.FEW_TRIPS, message))
    else:
        found = _at_the_level(asked, chooser, replace(query, arrive_by=None), level)
        if found.route is None or found.allowance is None:
            return found
        walk = walk_of(found.route, router.problem.network)
        minute = math.floor(arrive_by - found.allowance * minutes_a_unit + 1e-9)
    return replace(
        found,
        arrive_by=clock_text(arrive_by),
        leave_by=clock_text(minute % MINUTES_A_DAY),
        days_before=-(minute // MINUTES_A_DAY),
        stops=arrivals(found, router, query, walk, minute),
    )


def _described(
    asked: OnTime, router: Router, query: Query, choice: Choice, tried: list[Choice], level: float
) -> OnTime:
    route = router.along(choice.walk).describe(choice.walk, query.via)
    basis = choice.bound.basis if choice.bound else "estimated"
    found = replace(
        asked,
        route=route,
        nodes=route.nodes,
        basis=basis,
        allowance=choice.allowance if asked.level else None,
        valid_until=router.valid_until if basis == "estimated" else None,
        evidence=choice.promise.history.source if choice.promise else "bound",
        least_bound=isinstance(choice.bound, Result)
        and choice.bound.status == "optimal"
        and not router.ambiguity.evidence.is_log,
        tried=[_tried(each, router.problem.network) for each in tried],
    )
    history = router.outlooks.archive.history(choice.walk, query.via)
    if choice.promise:
        found = with_record(found, choice.promise, level)
        history = choice.promise.history
    if len(history):
        return with_history(found, history, choice.walk, router.planner.problem)
    network = router.problem.network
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
        "nodes basis level allowance deadline probability evidence usual observed dwell "
        "valid_until arrive_by leave_by days_before departures days gaps buffer_index "
        "planning_time_index"
    )
    parts = {
        "record": asdict(found.record) if found.record else None,
        "stops": list(map(asdict, found.stops)),
        "tried": list(map(asdict, found.tried)),
        "metres": found.route and found.route.metres,
        "streets": found.route.streets if found.route else [],
    }
    return {"on_time": pick(found, keys) | parts}


QUESTION = Question(
    "--on-time", "On time", AskOnTime, OnTime, answer, section, as_json, place="Route"
)
