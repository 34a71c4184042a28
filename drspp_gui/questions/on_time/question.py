"""On time: how long to allow, and what is the chance of meeting a deadline?"""

import math
from dataclasses import asdict, dataclass, replace
from typing import Annotated

import numpy as np

from drspp_gui.baselines.averages import plain_averages
from drspp_gui.content.headline import Outlook
from drspp_gui.content.route_json import Json, pick
from drspp_gui.evidence.history import Archive, History
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import amount, at_least
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.numbers import AMOUNT, LEVEL
from drspp_gui.model.result import FEW_OBSERVATIONS, Result, arcs_of, query_of, walk_of
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import DAY
from drspp_gui.questions.on_time.answer import OnTime, Tried, section
from drspp_gui.questions.on_time.choice import Choice, Chooser
from drspp_gui.questions.question import Ask, Case, Parameter, Question
from drspp_gui.solvers.router import Router

USUAL_LEVEL = 0.9
ON_TIME = Parameter(
    "--on-time",
    "LEVEL",
    "Be on time for",
    "how much to allow: 0.9 is on time 9 times in 10",
    replace(LEVEL, with_least=False),
    "% of trips",
)
_FREE_FLOW = 0.15
_PLANNING = 0.95  # quantiles


@dataclass(frozen=True)
class AskOnTime(Ask):
    level: Annotated[float | None, ON_TIME] = None
    deadline: Annotated[
        float | None,
        Parameter("--deadline", "COST", "Deadline", "the chance of staying within this", AMOUNT),
    ] = None


def answer(case: Case, ask: AskOnTime) -> OnTime:
    found = _punctual(case, ask)
    if found.route and arcs_of(
        usual := case.best(case.router.for_the_average().options)
    ) != arcs_of(found.route):
        return replace(found, best_on_average=usual)
    return found


def _punctual(case: Case, ask: AskOnTime) -> OnTime:
    chooser = Chooser(case.router)
    query = case.query
    deadline = ask.deadline
    level = USUAL_LEVEL if ask.level is None and deadline is None else ask.level
    network = case.router.problem.network
    unit = case.router.problem.settings.unit
    asked = OnTime(level=level, deadline=deadline, unit=unit)
    quickest = case.router.graph(query).shortest(network.support_min, query)
    if not quickest:
        return asked
    if not level and deadline is not None and (certain := _certain(case, deadline)):
        route = case.router.for_the_average().describe(certain)
        return replace(asked, route=route, nodes=route.nodes, basis="stated", probability=1.0)
    chance = None if level or deadline is None else chooser.chance(query, deadline)
    judged_at = level or chance or 0.001
    choice = chooser.best(query, judged_at)
    if not choice:
        return asked
    if level and deadline is not None:
        chance = Chooser(case.router, choice.walk).chance(query, deadline)
        chance = max(chance, level if choice.allowance <= deadline else 0)
        chance = (
            1.0 if network.as_stated().support_max[choice.walk.arcs].sum() <= deadline else chance
        )
    route = chooser.router.describe(choice.walk)
    tried = chooser.by_history(query, judged_at)
    found = replace(
        asked,
        route=route,
        nodes=route.nodes,
        basis=choice.bound.basis if choice.bound else "estimated",
        allowance=choice.allowance if level else None,
        probability=chance,
        evidence=choice.history.source if choice.history else "bound",
        drift=choice.drift,
        least_bound=isinstance(choice.bound, Result) and choice.bound.status == "optimal",
        tried=[_tried(chooser, each) for each in tried],
        findings=_impossible(deadline, network, quickest, unit),
    )
    history = choice.history or next(chooser.archive.histories(choice.walk), None)
    return _with_history(found, history, _free_flow(case, choice.walk)) if history else found


def outlook(router: Router, result: Result) -> Outlook | None:
    """Of the route that is best on average, for the headline."""
    if not result.legs or result.cvar:
        return None
    query = query_of(result)
    router = router.at(query_of(result).when)
    walk = walk_of(result, router.problem.network)
    chooser = Chooser(router, walk)
    choice = chooser.best(query, USUAL_LEVEL)
    history = next(chooser.archive.histories(walk), None)
    assert choice is not None
    usual = (
        float(np.median(history.telling))
        if history
        else plain_averages(router.ambiguity).of_route(walk.arcs)
    )
    return Outlook(usual, choice.allowance, is_cautious=choice.history is None)


def _certain(case: Case, deadline: float) -> Walk | None:
    """A route that meets the deadline with every leg at its stated max."""
    most = case.router.problem.network.as_stated().support_max
    walk = case.router.graph(case.query).shortest(most, case.query)
    return walk if walk and most[walk.arcs].sum() <= deadline else None


def _impossible(deadline: float | None, network: Network, walk: Walk, unit: str) -> list[Finding]:
    if deadline is None or deadline >= (least := float(network.support_min[walk.arcs].sum())):
        return []
    kind = "that the samples suggest" if network.min_inferred[walk.arcs].any() else "possible"
    message = f"The deadline of {amount(deadline, unit)} is below the least cost {kind}"
    return [
        Finding.of(
            "warning",
            Code.DEADLINE_TOO_LOW,
            f"{message}, which is {at_least(least, unit)}. Check its unit.",
        )
    ]


def _tried(chooser: Chooser, choice: Choice) -> Tried:
    assert choice.history is not None
    network = chooser.router.problem.network
    totals = choice.history.totals.value
    return Tried(
        nodes=[network.nodes[node] for node in choice.walk.nodes.tolist()],
        allowance=choice.allowance if math.isfinite(choice.allowance) else None,
        usual=float(np.median(choice.history.telling)),
        departures=len(totals),
        evidence=choice.history.source,
    )


def _free_flow(case: Case, walk: Walk) -> float | None:
    """The legs' own figures, or else their quick samples of all hours. None unless it is a time."""
    whole = case.router.planner.problem
    if not seconds_in(whole.settings.unit):
        return None
    network = whole.network
    samples = whole.arc_samples
    total = 0.0
    samples = samples.take(np.isin(samples.subject, walk.arcs))
    for arc in walk.arcs.tolist():
        own = samples.value[samples.subject == arc]
        if network.figure is not None and not np.isnan(network.figure[arc]):
            total += network.figure[arc]
        else:
            total += np.quantile(own, _FREE_FLOW) if len(own) else network.support_min[arc]
    trips = Archive(whole, network).trips.get(np.sort(walk.arcs).tobytes())
    if trips and not np.isin(walk.arcs, samples.subject).all():
        total = np.quantile(trips.value, _FREE_FLOW)
    return float(total) if total > 0 else None


def _with_history(found: OnTime, history: History, free_flow: float | None) -> OnTime:
    totals = history.totals
    costs = history.telling
    mean = float(costs.mean())
    planning = float(np.quantile(costs, _PLANNING))
    has_indices = free_flow is not None and mean > 0 and len(costs) >= 2 * FEW_OBSERVATIONS
    return replace(
        found,
        usual=float(np.median(costs)),
        departures=len(totals.value),
        days=len(np.unique(totals.time[totals.is_dated] // DAY)) or None,
        gaps=float((history.filled > 0).mean()),
        buffer_index=planning / mean - 1 if has_indices else None,
        planning_time_index=planning / free_flow if has_indices and free_flow else None,
        costs=costs.tolist(),
    )


def as_json(found: OnTime) -> Json:
    keys = (
        "nodes basis level allowance deadline probability evidence usual departures days gaps "
        "buffer_index planning_time_index"
    )
    return {"on_time": pick(found, keys) | {"tried": list(map(asdict, found.tried))}}


QUESTION = Question(
    "--on-time", "On time", AskOnTime, OnTime, answer, section, as_json, place="Route"
)
