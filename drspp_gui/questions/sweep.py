"""Confidence: how does the guarantee depend on the confidence level?"""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, text
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.route_tables import guarantee_column
from drspp_gui.content.sentences import (
    UNPROVEN_ROUTES,
    guarantee,
    promise,
    route_line,
    why_estimated,
)
from drspp_gui.model.finding import InputError
from drspp_gui.model.frames import Tabular
from drspp_gui.model.names import at_most, percent
from drspp_gui.model.result import Result, Route, arcs_of
from drspp_gui.questions.question import Ask, Case, Question

_LEVELS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999)
_HALVINGS = 3


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    confidence: float
    result: Result | None  # None if bounds this narrow contradict each other
    route_changes: bool = False  # since the level before


@dataclass(frozen=True, kw_only=True)
class Sweep(Tabular):
    """There are no points if no bound was estimated from data."""

    points: list[SweepPoint]

    def _rows(self) -> Iterable[object]:
        return self.points


def answer(case: Case, ask: Ask) -> Sweep:
    planner = case.planner.using(replace(case.planner.options, alternatives=0))
    problem = planner.ambiguity.given
    control = planner.control
    if not planner.ambiguity.estimates.shares:
        return Sweep(points=[])
    results: dict[float, Result | None] = {}

    def solve(level: float) -> None:
        control.step(f"Solving at {percent(level)} confidence")
        changed = replace(problem, settings=replace(problem.settings, confidence=level))
        try:
            results[level] = planner.with_problem(changed).solve_all([case.query])[0]
        except InputError:
            results[level] = None

    def changes() -> list[tuple[float, float]]:
        routes = [(c, arcs_of(r)) for c, r in sorted(results.items()) if r]
        return [(a[0], b[0]) for a, b in itertools.pairwise(routes) if a[1] != b[1]]

    for level in sorted({*_LEVELS, problem.settings.confidence}):
        solve(level)
    for _ in range(_HALVINGS):
        for low, high in changes():
            solve(round((low + high) / 2, 6))
    control.check()
    firsts = {high for _, high in changes()}
    return Sweep(
        points=[
            SweepPoint(confidence=level, result=result, route_changes=level in firsts)
            for level, result in sorted(results.items())
        ]
    )


def section(sweep: Sweep) -> Section:
    solved = [(point, point.result) for point in sweep.points if point.result]
    if not solved:
        none = "No bound is estimated from data, so the confidence level changes nothing."
        return Section("Confidence", [none])
    first, low = solved[0]
    last, high = solved[-1]
    if low.worst_case is None or high.worst_case is None or low.confidence is None:
        return Section("Confidence", [why_estimated(low) or guarantee(low)])
    changes = [percent(point.confidence) for point, _ in solved if point.route_changes]
    lead = [
        f"The {promise(low.basis, high.basis)} goes from {at_most(low.worst_case)} at "
        f"{percent(first.confidence)} confidence to {at_most(high.worst_case, high.unit)} at "
        f"{percent(last.confidence)}.",
        f"The best route changes at about {' and '.join(changes)}."
        if changes
        else "The best route is the same at every level tried.",
    ]
    if any(result.basis == "estimated" for _, result in solved):
        lead.append("For an estimate, these levels are aimed at and not proven.")
    if any(result.status != "optimal" for _, result in solved):
        lead.append(UNPROVEN_ROUTES)
    rows: list[tuple[Value, ...]] = [
        (
            p.confidence,
            p.result.worst_case,
            "new route" if p.route_changes else "",
            route_line(p.result) if p.route_changes or p is first else "The same",
        )
        if p.result
        else (p.confidence, None, "", "Bounds this narrow contradict each other")
        for p in sweep.points
    ]
    columns = [Column("Confidence", "percent"), guarantee_column(low, high)]
    columns += map(text, ("Change", "Route"))
    table = Table("Confidence", columns, rows, Chart("line", columns[1].title, 0, (1, 2)))
    routes = [
        (f"From {percent(p.confidence)}", r) for p, r in solved if p.route_changes or p is first
    ]
    return Section("Confidence", lead, [table], routes)


def as_json(sweep: Sweep) -> Json:
    return {
        "sweep": [
            pick(point, "confidence route_changes")
            | pick(point.result or Route(), "nodes worst_case basis")
            | {"status": point.result.status if point.result else "contradiction"}
            for point in sweep.points
        ]
    }


_HELP = "show the guarantee at each confidence level"
QUESTION = Question(
    "--sweep", "Confidence", Ask, Sweep, answer, section, as_json, _HELP, is_of_the_average=True
)
