"""Routes against scenarios, in words and tables."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from drspp_gui.content.parts import Column, Section, Table, Value, text, upper
from drspp_gui.content.sentences import (
    avoiding,
    cost_text,
    listed,
    query_title,
    route_beside,
    route_line,
)
from drspp_gui.content.sums import excess, excess_text
from drspp_gui.model.codes import Code
from drspp_gui.model.result import arcs_of
from drspp_gui.model.scenarios import NO_SCENARIOS
from drspp_gui.questions.scenarios.answer import Choice, Scenarios
from drspp_gui.questions.ways import drawn

_MOST_NODES = 9
_TIE = 1e-7
_UNUSABLE = "unusable"


@dataclass(frozen=True)
class _Row:
    label: str
    choice: Choice


def _rows(found: Scenarios) -> list[_Row]:
    """One for each different route, the safest first."""
    alike: dict[tuple[int, ...], list[Choice]] = {}
    for choice in (*found.scenarios, found.safest):
        if choice.nodes:
            alike.setdefault(tuple(arcs_of(drawn(choice))), []).append(choice)
    rows = []
    for choices in alike.values():
        names = ", ".join(choice.name for choice in choices if choice is not found.safest)
        labels = [f"Best in {names}"] if names else []
        if choices[-1] is found.safest:
            labels.append("safest" if names else "Safest")
        rows.append(_Row("; ".join(labels), choices[0]))
    return sorted(rows, key=lambda row: arcs_of(drawn(row.choice)) != arcs_of(drawn(found.safest)))


def _sentences(found: Scenarios) -> Iterator[str]:
    unit = found.base.unit
    safest = found.safest
    base, *others = found.scenarios
    within = " within the limits" if found.base.limits else ""

    def cost(figure: float | None, direction: int = 0) -> str:
        return cost_text(figure or 0, unit, safest.basis, direction)

    if safest.nodes:
        route = route_line(drawn(safest), _MOST_NODES)
        averages = "is estimated to average" if safest.basis == "estimated" else "averages"
        most = cost(safest.worst_case, 1)
        yield f"The safest route is {route}. In every scenario it {averages} at most {most}."
        price = _losses(safest, found)[base.name] or 0
        is_free = price <= _TIE * (base.worst_case or 0)
        lost = excess_text(price, unit, safest.basis)
        yield (
            "It is also the best in the base."
            if is_free
            else f"In the base it loses {lost} against the best route."
        )
    elif safest.status == "unreachable":
        yield f"No one route{within} can be used in all scenarios."
    cut_off = [each.name for each in found.scenarios if each.status == "unreachable"]
    if cut_off:
        yield f"There is no route{within} in {listed(cut_off)}."
    failing = [each.name for each in others if each.nodes and base.under[each.name] is None]
    if base.nodes and failing:
        yield f"The base's best route cannot be used in {listed(failing)}."


def _losses(choice: Choice, found: Scenarios) -> dict[str, float | None]:
    """As a reader would work them out from the table of figures."""

    def loss(name: str) -> float | None:
        figure = choice.under[name]
        lost = choice.loss[name]
        if figure is None or lost is None:
            return None
        return excess(figure, figure - lost, found.base.unit, found.safest.basis)

    return {name: loss(name) for name in choice.loss}


def _subject(found: Scenarios) -> str:
    return f"This is for {query_title(found.base)}. {avoiding(found.base.avoid)}".strip()


def _table(
    title: str,
    found: Scenarios,
    column: Callable[[str], Column],
    figures: Callable[[Choice], dict[str, float | None]],
) -> Table:
    columns = [text("Choice"), *(column(each.name) for each in found.scenarios)]
    rows: list[list[Value]] = [
        [row.label, *(_UNUSABLE if each is None else each for each in figures(row.choice).values())]
        for row in _rows(found)
    ]
    return Table(title, columns, rows).spoken(found.base.unit, found.safest.basis)


def section(found: Scenarios) -> Section:
    result = found.base
    if len(found.scenarios) == 1:
        return Section("Scenarios", ["There is only the base.", NO_SCENARIOS])
    rows = _rows(found)
    stopped = [each.message for each in found.findings if each.code == Code.WHAT_IF_UNFINISHED]
    lead = list(filter(None, [*_sentences(found), *stopped, _subject(found)]))
    if not rows:
        return Section("Scenarios", lead)
    in_unit = f", in {result.unit}" if result.unit and found.safest.basis != "estimated" else ""
    first = drawn(rows[0].choice)
    figures = _table("Scenarios", found, upper, lambda choice: choice.under)
    figures = figures.beside(
        {text("Route"): (route_beside(drawn(row.choice), first) for row in rows)}
    )
    figures = replace(figures, note=f"The table gives the most that each route averages{in_unit}.")
    losses = _table("Losses", found, Column, lambda choice: _losses(choice, found))
    losses = replace(
        losses, note=f"The table gives what each route loses against that scenario's best{in_unit}."
    )
    routes = [(row.label, drawn(row.choice)) for row in rows]
    return Section("Scenarios", lead, [figures, losses], routes)
