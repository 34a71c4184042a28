"""Bad days: what do the worst trips average, and does another route do better on them?"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Annotated

from drspp_gui.content.parts import Chart, Section, Table, in_unit, text, upper
from drspp_gui.content.route_json import Json, pick
from drspp_gui.content.sentences import (
    UNPROVEN_ROUTES,
    allowance,
    cost_text,
    guarantee,
    promise,
    promised_average,
    route_line,
    top_figure,
    worst_share,
)
from drspp_gui.model.frames import Tabular
from drspp_gui.model.numbers import LEVEL
from drspp_gui.model.result import Result, as_ordered, walk_of
from drspp_gui.questions.question import Ask, Case, Parameter, Question

_HELP = "plan for bad days: 0.9 is the worst 10%"


@dataclass(frozen=True)
class AskBadDays(Ask):
    level: Annotated[
        float, Parameter("--cvar", "LEVEL", "Plan for the worst", _HELP, LEVEL, "% of trips", True)
    ] = 0.9


@dataclass(frozen=True, kw_only=True)
class BadDays(Tabular):
    level: float
    best_on_average: Result
    its_cvar: float | None
    best_on_bad_days: Result  # its average is the top of its `mean_range`

    def _rows(self) -> Iterable[object]:
        return [self.best_on_average, self.best_on_bad_days]


def answer(case: Case, ask: AskBadDays) -> BadDays:
    options = replace(case.planner.options, cvar=ask.level)
    its_cvar = None
    usual = case.best(case.planner.for_the_average().options)
    if usual.worst_case is not None:
        walk = walk_of(usual, case.planner.problem.network)
        its_cvar = case.planner.using(options).describe(walk, as_ordered(usual).via).worst_case
    careful = case.best(options)
    return BadDays(
        level=ask.level, best_on_average=usual, its_cvar=its_cvar, best_on_bad_days=careful
    )


def section(days: BadDays) -> Section:
    usual = days.best_on_average
    careful = days.best_on_bad_days
    unit = days.best_on_average.unit
    if usual.worst_case is None or careful.worst_case is None or careful.mean_range is None:
        return Section("Bad days", [guarantee(usual)])
    share = worst_share(days.level)
    tail = top_figure(careful, unit)
    average = "are estimated to average" if careful.basis == "estimated" else "average"
    lead = [
        f"On the best route for bad days, the {share} {average} at most {tail}. "
        f"{allowance(careful)}"
    ]
    saved = (days.its_cvar or 0) - careful.worst_case
    paid = careful.mean_range[1] - usual.worst_case
    price = cost_text(paid, unit, careful.basis) if paid > 1e-9 * usual.worst_case else "no"
    if saved <= 1e-9 * careful.worst_case:
        lead.append("The route that is best on average has the same figure for bad days.")
    else:
        lead.append(
            f"That is {cost_text(saved, unit, careful.basis)} less than on the route that is best "
            f"on average, and its {promised_average(usual.basis, careful.basis)} is {price} higher."
        )
    if {usual.status, careful.status} != {"optimal"}:
        lead.append(UNPROVEN_ROUTES)
    columns = [text("Best"), upper("All trips average at most")]
    columns += [upper(f"{share.capitalize()} average at most"), text("Route")]
    rows = [
        ("On average", usual.worst_case, days.its_cvar, route_line(usual)),
        ("On bad days", careful.mean_range[1], careful.worst_case, route_line(careful)),
    ]
    table = Table(
        "Bad days",
        columns,
        rows,
        Chart(
            "bars", in_unit(f"{promise(usual.basis, careful.basis).capitalize()}s", unit), 0, (1, 2)
        ),
    )
    return Section(
        "Bad days",
        lead,
        [table.spoken(unit, careful.basis)],
        [("Best on average", usual), ("Best on bad days", careful)],
    )


def as_json(days: BadDays) -> Json:
    def figures(result: Result, cvar: float | None) -> Json:
        mean = result.mean_range and result.mean_range[1]
        return pick(result, "status proven nodes basis valid_until") | {"mean": mean, "cvar": cvar}

    both = {
        "best_on_average": figures(days.best_on_average, days.its_cvar),
        "best_on_bad_days": figures(days.best_on_bad_days, days.best_on_bad_days.worst_case),
    }
    return {"bad_days": {"level": days.level, **both}}


QUESTION = Question("--cvar", "Bad days", AskBadDays, BadDays, answer, section, as_json)
