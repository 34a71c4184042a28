"""Trade-off: what does it cost to add up less of another column, such as tolls?"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Annotated

import numpy as np

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, text
from drspp_gui.content.route_json import Json
from drspp_gui.content.route_tables import guarantee_column, total_column
from drspp_gui.content.sentences import guarantee, higher_by, promise, route_beside
from drspp_gui.content.sums import excess
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding, refusal
from drspp_gui.model.frames import Tabular
from drspp_gui.model.names import amount, counted
from drspp_gui.model.network import Network
from drspp_gui.model.result import Result
from drspp_gui.questions.question import Ask, Case, Parameter, Question
from drspp_gui.questions.ways import Start, Way, drawn, unfinished, way_json
from drspp_gui.solvers.what_ifs import trade_off

_MOST_PRINTED = 30
_MOST_DRAWN = 4
_HELP = "the routes that no other beats on both the worst case and this column of Arcs"


@dataclass(frozen=True)
class AskTradeOff(Ask):
    column: Annotated[str, Parameter("--trade-off", "COLUMN", "", _HELP)] = ""


@dataclass(frozen=True, kw_only=True)
class TradeOff(Tabular):
    column: str
    routes: list[Way]  # the least worst case first, and the least total last
    totals: dict[str, float]  # of the result's own route
    result: Result = field(repr=False)
    findings: list[Finding] = field(default_factory=list, repr=False)

    def _rows(self) -> Iterable[object]:
        return self.routes


def second_costs(network: Network) -> list[str]:
    """The columns that are worth offering."""
    own = [column.title for column in network.columns if column.is_a_second_cost]
    has_length = any(column.role == "length" for column in network.columns)
    implied = [column.title for column in network.implied_columns if not has_length]
    return own + [title for title in implied if title == "km"]


def answer(case: Case, ask: AskTradeOff) -> TradeOff:
    if not ask.column.strip():
        raise refusal(Code.BAD_LIMIT, "Name a column of Arcs to trade off, such as toll.")
    start = Start.of(case)
    front, status = trade_off(start.finder, start.query, ask.column, start.best, start.control)
    return TradeOff(
        column=ask.column,
        routes=[start.way(found, ask.column) for found in front],
        totals=start.way(start.best, ask.column).totals,
        result=start.result,
        findings=unfinished("the trade-off", [status]),
    )


def _lead(found: TradeOff) -> list[str]:
    column = found.column
    first = found.routes[0]
    last = found.routes[-1]
    most = amount(first.totals[column])
    if first is last:
        claim = "No route with less was found." if found.findings else "No route has less."
        return [f"There is nothing to trade: the best route's total {column} is {most}. {claim}"]
    extra = higher_by(last.worst_case or 0, found.result)
    return [
        f"Total {column} can come down from {most} to {amount(last.totals[column])}, and the "
        f"{promise(first.basis, last.basis)} is then {extra}.",
        f"No other route beats any of these {counted(len(found.routes), 'route')} on both."
        if not found.findings
        else f"These are the first {counted(len(found.routes), 'route')}.",
    ]


def section(found: TradeOff) -> Section:
    result = found.result
    ways = found.routes
    if not ways or not result.legs:
        return Section("Trade-off", [guarantee(result)])
    totals = [way.totals[found.column] for way in ways]
    least = ways[0].worst_case or 0
    extras = [excess(way.worst_case or 0, least, result.unit, result.basis) for way in ways]
    figure = guarantee_column(result)
    own: dict[Column, Iterable[Value]] = {
        figure: (way.worst_case for way in ways),
        Column("Extra"): extras,
    }
    table = Table.of("Trade-off", own).spoken(result.unit, result.basis)
    first = drawn(ways[0])
    table = table.beside(
        {
            total_column(found.column): totals,
            Column("Saved", "number"): (totals[0] - total for total in totals),
            text("Route"): (route_beside(drawn(way), first) for way in ways),
        }
    )
    chart = Chart("front", figure.title, 2, (0,)) if len(ways) > 1 else None
    table = replace(table, chart=chart, most_printed=_MOST_PRINTED)
    evenly = np.linspace(0, len(ways) - 1, min(len(ways), _MOST_DRAWN)).round().astype(int)
    routes = [(label_of(ways[row], found.column), drawn(ways[row])) for row in evenly.tolist()]
    lead = [*_lead(found), *(finding.message for finding in found.findings)]
    return Section("Trade-off", lead, [table], routes)


def label_of(way: Way, column: str) -> str:
    return f"{column} {amount(way.totals[column])}"


def as_json(found: TradeOff) -> Json:
    return {"totals": found.totals, "trade_off": list(map(way_json, found.routes))}


QUESTION = Question(
    "--trade-off",
    "Trade-off",
    AskTradeOff,
    TradeOff,
    answer,
    section,
    as_json,
    is_of_the_average=True,
    applies_to=lambda problem: bool(second_costs(problem.network)),
    is_complete=lambda found: not found.findings,
)
