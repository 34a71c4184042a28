"""Each scenario's best route, that route in all the others, and the safest route."""

from dataclasses import replace
from functools import reduce

from drspp_gui.content.route_json import Json, pick
from drspp_gui.model.limits import Caps
from drspp_gui.model.network import Walk
from drspp_gui.model.scenarios import BASE
from drspp_gui.questions.question import Ask, Case, Question
from drspp_gui.questions.scenarios.answer import Choice, Scenarios
from drspp_gui.questions.scenarios.section import section
from drspp_gui.questions.ways import Start, unfinished, way_json
from drspp_gui.solvers.finder import Finder
from drspp_gui.solvers.what_ifs import Found, find

SAFEST = "Safest"


def answer(case: Case, ask: Ask) -> Scenarios:
    """All else that the query says holds in each scenario."""
    planner = case.any_planner.for_the_average()
    starts: dict[str, Start] = {}
    for name in ("", *(rows.name for rows in planner.whole.scenarios)):
        planner.control.step(f"Solving the scenario {name or BASE}")
        query = replace(case.query, scenario=replace(case.query.scenario, name=name))
        own = Case(planner, [query], case.known)
        starts[name or BASE] = Start.of(own)
    planner.control.progress("Finding the safest route")
    safest = _choice(SAFEST, _safest(list(starts.values())), starts[BASE], starts)
    choices = [_choice(name, start.best, start, starts) for name, start in starts.items()]
    if any(start.result.basis == "estimated" for start in starts.values()):
        safest = replace(safest, basis="estimated")
    notices = (each for start in starts.values() for each in start.result.findings)
    stopped = unfinished("the scenarios' routes", (each.status for each in (*choices, safest)))
    findings = [*stopped, *dict.fromkeys(notices)]
    return Scenarios(scenarios=choices, safest=safest, base=starts[BASE].result, findings=findings)


def _safest(starts: list[Start]) -> Found:
    """It has to be open in every scenario, and to keep the limits in each."""
    base = starts[0]
    if len(starts) == 1:
        return base.best
    unusable = (arc for start in starts for arc in start.planner.whole.network.unusable)
    query = base.query.without_arcs(unusable)
    graphs = base.finder.graphs
    if query.limits:
        caps = filter(None, (start.finder.graphs.caps(query) for start in starts[1:]))
        graphs = replace(graphs, further_caps=reduce(Caps.with_those_of, caps))
    options = base.planner.options
    finder = Finder(graphs, [start.planner.router.costs for start in starts], options)
    return find(finder, query, base.planner.control.within(options.time_limit))


def _choice(name: str, found: Found, start: Start, starts: dict[str, Start]) -> Choice:
    under = {other: _worst_case(found.walk, own) for other, own in starts.items()}
    loss = {
        other: None if figure is None else max(figure - starts[other].best.worst_case, 0)
        for other, figure in under.items()
    }
    return Choice(name=name, under=under, loss=loss, **vars(start.way(found)))


def _worst_case(walk: Walk | None, start: Start) -> float | None:
    if walk is None or not start.planner.whole.network.unusable.isdisjoint(walk.arcs.tolist()):
        return None
    caps = start.finder.graphs.caps(start.query)
    if caps and not caps.are_kept_by(walk.arcs):
        return None
    best = start.best
    is_its_best = best.walk is not None and best.walk.key == walk.key
    return best.worst_case if is_its_best else start.planner.router.costs.worst_case(walk.arcs)


def _choice_json(choice: Choice) -> Json:
    return pick(choice, "name under loss") | way_json(choice)


def as_json(found: Scenarios) -> Json:
    return pick(found.base, "source target unit") | {
        "scenarios": list(map(_choice_json, found.scenarios)),
        "safest": _choice_json(found.safest),
    }


def _is_complete(found: Scenarios) -> bool:
    has_all_routes = all(choice.status == "optimal" for choice in found.scenarios)
    return has_all_routes and found.safest.status in ("optimal", "unreachable")


QUESTION = Question(
    "scenarios",
    "Scenarios",
    Ask,
    Scenarios,
    answer,
    section,
    as_json,
    "each scenario's best route, and the one that is safest over all",
    is_of_the_average=True,
    listed_as="scenarios",
    applies_to=lambda problem: bool(problem.scenarios),
    is_complete=_is_complete,
)
