"""Compare: what would other methods choose, each judged by the same evidence?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated

from drspp_gui.baselines.averages import plain_averages
from drspp_gui.baselines.methods import rivals, usual_gamma
from drspp_gui.content.parts import Chart, Column, Section, Table, Value, in_unit, text, upper
from drspp_gui.content.route_json import Json, pick, route_json
from drspp_gui.content.sentences import (
    guarantee,
    promised_average,
    query_title,
    route_beside,
    route_line,
)
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.frames import Tabular
from drspp_gui.model.names import amount, at_most, percent, quoted
from drspp_gui.model.numbers import AMOUNT
from drspp_gui.model.problem import calls_along
from drspp_gui.model.result import Result, Route, arcs_of, walk_of
from drspp_gui.questions.question import Ask, Case, Parameter, Question
from drspp_gui.questions.typed_route import typed_walk

BAD_LEGS = Parameter(
    "--gamma", "G", "Bad legs", "how many legs the budget model lets go wrong at once", AMOUNT
)


@dataclass(frozen=True)
class AskCompare(Ask):
    routes: Annotated[
        tuple[str | Sequence[object], ...],
        Parameter("--route", "ROUTE", "Your route", 'your own, such as "A > B > C"'),
    ] = ()
    gammas: Annotated[tuple[float, ...], BAD_LEGS] = ()


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """One method's choice. `route` is None if the method does not apply, and `note` says why."""

    method: str
    label: str
    route: Route | None = None
    average: float | None = None  # None where the data give no estimate
    note: str = ""
    objective: float | None = None  # the cost that the method itself states for its route


@dataclass(frozen=True, kw_only=True)
class Comparison(Tabular):
    """The robust route comes first among the `methods`."""

    result: Result = field(repr=False)
    methods: list[Candidate]

    def _rows(self) -> Iterable[object]:
        return self.methods


def answer(case: Case, ask: AskCompare) -> Comparison:
    case = case.in_order()
    planner = case.planner.for_the_average()
    query = case.query
    problem = planner.problem
    control = planner.control
    typed = [typed_walk(planner, route, query.via) for route in ask.routes]
    if any((walk.nodes[0], walk.nodes[-1]) != (query.source, query.target) for walk in typed):
        source = quoted(problem.network.nodes[query.source])
        target = quoted(problem.network.nodes[query.target])
        raise refusal(
            Code.UNFIT_QUESTION,
            f"To be compared, your route has to lead from {source} to {target}.",
        )
    if any(len(calls_along(query.stops, walk.nodes.tolist())) < len(query.stops) for walk in typed):
        stops = ", ".join(quoted(problem.network.nodes[stop]) for stop in query.via)
        raise refusal(Code.UNFIT_QUESTION, f"To be compared, your route has to call at {stops}.")
    result = case.best(planner.options)
    if result.worst_case is None:
        return Comparison(result=result, methods=[])
    averages = plain_averages(planner.ambiguity)
    note = (
        "" if result.status == "optimal" else "The search was stopped, so this is not proven best."
    )
    average = averages.of_route(walk_of(result, problem.network).arcs)
    found = [
        Candidate(
            method="robust",
            label="Robust route",
            route=result,
            average=average,
            note=note,
            objective=result.worst_case,
        )
    ]
    for number, walk in enumerate(typed, 1):
        label = "Your route" if len(typed) == 1 else f"Your route {number}"
        route = planner.along(walk).describe(walk, query.via)
        average = averages.of_route(walk.arcs)
        found.append(Candidate(method="typed", label=label, route=route, average=average))
    for method in rivals(planner, averages, ask.gammas or [usual_gamma([len(result.legs)])]):
        control.step(f"Comparing: {method.label}")
        candidate = Candidate(method=method.key, label=method.label, note=method.note)
        choice = method.choose(query) if method.choose else None
        if choice:
            route = planner.along(choice[0]).describe(choice[0], query.via)
            average = averages.of_route(choice[0].arcs)
            candidate = replace(candidate, route=route, average=average, objective=choice[1])
        found.append(candidate)
    return Comparison(result=result, methods=found)


def _against(ours: Candidate, theirs: Candidate, whose: str, unit: str) -> str:
    assert ours.route and theirs.route
    if arcs_of(ours.route) == arcs_of(theirs.route):
        return f"{whose} is the robust route, so robustness costs nothing here."
    word = promised_average(ours.route.basis, theirs.route.basis)
    sentence = (
        f"{whose} has {'an' if word[0] == 'e' else 'a'} {word} of "
        f"{at_most(theirs.route.worst_case or 0, unit)}, "
        f"against the robust route's {at_most(ours.route.worst_case or 0, unit)}."
    )
    if ours.average is None or theirs.average is None:
        return f"{sentence} The data are too patchy to estimate both routes' actual averages."
    price = ours.average - theirs.average
    if price <= 0:
        return f"{sentence} The robust route's estimated average is no higher either."
    share = f" ({percent(price / theirs.average)})" if theirs.average else ""
    return (
        f"{sentence} The price of robustness is an estimated {amount(price, unit)} a trip{share}."
    )


def section(comparison: Comparison) -> Section:
    result = comparison.result
    found = comparison.methods
    if not found:
        return Section("Comparison", [guarantee(result)], subject=query_title(result))
    usable = {candidate.method: candidate for candidate in found if candidate.route}
    lead = [_against(found[0], c, c.label, result.unit) for c in found if c.method == "typed"]
    habit = "average" if "average" in usable else "maximum"
    whose = "The route by plain averages" if habit == "average" else "The route by each arc's max"
    lead.append(_against(found[0], usable[habit], whose, result.unit))
    columns = [
        text("Method"),
        upper(
            promised_average(*(c.route.basis for c in found if c.route)).capitalize(),
            help="Its route's worst-case mean under your evidence.",
        ),
        Column("Estimated average", help="By the observed means. Blank where there are too few."),
        upper("Its own figure", "What the method itself minimises, for its route."),
        text("Route"),
        text("Note"),
    ]
    routes: dict[str, tuple[str, Route]] = {}
    rows: list[tuple[Value, ...]] = []
    for c in found:
        if c.route is None:
            rows.append((c.label, None, None, None, "Does not apply", c.note))
            continue
        first, _ = routes.setdefault(route_line(c.route), (c.label, c.route))
        shown = route_beside(c.route, result) if first == c.label else f"Same as {quoted(first)}"
        rows.append((c.label, c.route.worst_case, c.average, c.objective, shown, c.note))
    chart = Chart("bars", in_unit("Each method's route", result.unit), 0, (1, 2))
    table = Table("Comparison", columns, rows, chart)
    return Section("Comparison", lead, [table], list(routes.values()), query_title(result))


def as_json(comparison: Comparison) -> Json:
    methods = [
        pick(m, "method label average note objective")
        | {"applies": bool(m.route)}
        | route_json(m.route)
        for m in comparison.methods
    ]
    return pick(
        comparison.result, "source target status proven unit basis when days observations"
    ) | {"methods": methods}


_HELP = "certify the routes that other methods choose"
QUESTION = Question(
    "compare",
    "Compare",
    AskCompare,
    Comparison,
    answer,
    section,
    as_json,
    _HELP,
)
