"""Alternatives: which routes come next, and how much more do they cost?"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, text
from drspp_gui.content.route_json import Json, route_json
from drspp_gui.content.route_tables import guarantee_column
from drspp_gui.content.sentences import cost_text, guarantee, promise, route_beside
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
    extras = [(route.worst_case or 0) - result.worst_case for route in routes.values()]
    stopped = [f.message for f in result.findings if f.code == Code.FEWER_ALTERNATIVES]
    allowed = " and keeps off what is avoided" if result.avoid else ""
    lead = stopped or [
        f"There is no other route that visits no node "
        f"twice{' between stops' if result.via else ''}{allowed}."
    ]
    if result.alternatives:
        is_tie = extras[1] <= 1e-9 * result.worst_case
        margin = (
            "the same" if is_tie else f"{cost_text(extras[1], result.unit, result.basis)} higher"
        )
        word = promise(*(route.basis for route in routes.values()))
        lead = [f"The next-best route's {word} is {margin}.", *stopped]
    columns: dict[Column, Iterable[Value]] = {
        text("Rank"): routes,
        guarantee_column(result, *result.alternatives): (
            route.worst_case for route in routes.values()
        ),
        Column("Extra"): extras,
        text("Route"): (route_beside(route, result) for route in routes.values()),
    }
    table = Table.of(
        "Alternatives",
        columns,
        Chart("bars", guarantee_column(result, *result.alternatives).title, 0, (1,)),
    )
    return Section(
        "Alternatives", lead, [table.spoken(result.unit, result.basis)], list(routes.items())
    )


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
    place="Other routes",
)
