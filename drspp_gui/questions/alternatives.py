"""Alternatives: which routes come next, and how much more do they cost?"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, text
from drspp_gui.content.route_json import Json, route_json
from drspp_gui.content.route_tables import guarantee_column, totals_columns
from drspp_gui.content.sentences import guarantee, higher_by, promise, route_beside
from drspp_gui.content.sums import excess
from drspp_gui.model.codes import Code
from drspp_gui.model.numbers import NATURAL
from drspp_gui.model.result import Result
from drspp_gui.questions.question import Ask, Case, Parameter, Question


@dataclass(frozen=True)
class AskAlternatives(Ask):
    count: Annotated[
        int,
        Parameter(
            "--alternatives", "K", "Next-best routes", "list the K next-best routes", NATURAL
        ),
    ] = 3


@dataclass(frozen=True)
class Alternatives:
    result: Result


def answer(case: Case, ask: AskAlternatives) -> Alternatives:
    return Alternatives(case.best(replace(case.planner.options, alternatives=ask.count)))


def section(found: Alternatives) -> Section:
    result = found.result
    if result.worst_case is None:
        return Section("Alternatives", [guarantee(result)])
    routes = {"Best on average": result} | {
        f"Alternative {n}": r for n, r in enumerate(result.alternatives, 1)
    }
    figures = [route.worst_case or 0 for route in routes.values()]
    extras = [excess(figure, result.worst_case, result.unit, result.basis) for figure in figures]
    stopped = [f.message for f in result.findings if f.code == Code.FEWER_ALTERNATIVES]
    allowed = " and keeps off what is avoided" if result.avoid else ""
    allowed += " and keeps the limits" if result.limits else ""
    lead = stopped or [
        f"There is no other route that visits no node "
        f"twice{' between stops' if result.via else ''}{allowed}."
    ]
    if result.alternatives:
        word = promise(*(route.basis for route in routes.values()))
        lead = [f"The next-best route's {word} is {higher_by(figures[1], result)}.", *stopped]
    if result.any_order:
        lead.append("Alternatives call at the stops in the same order as the best route.")
    columns: dict[Column, Iterable[Value]] = {
        text("Rank"): routes,
        guarantee_column(result, *result.alternatives): (
            route.worst_case for route in routes.values()
        ),
        Column("Extra"): extras,
    }
    table = Table.of(
        "Alternatives",
        columns,
        Chart("bars", guarantee_column(result, *result.alternatives).title, 0, (1,)),
    )
    table = table.spoken(result.unit, result.basis)
    table = table.beside(totals_columns([route.totals for route in routes.values()]))
    table = table.beside({text("Route"): (route_beside(each, result) for each in routes.values())})
    return Section("Alternatives", lead, [table], list(routes.items()))


def as_json(found: Alternatives) -> Json:
    return {"alternatives": list(map(route_json, found.result.alternatives))}


QUESTION = Question(
    "--alternatives",
    "Alternatives",
    AskAlternatives,
    Alternatives,
    answer,
    section,
    as_json,
)
