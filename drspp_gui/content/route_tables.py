"""The tables of routes, their legs, and their worst-case distributions."""

from collections.abc import Iterable, Mapping, Sequence

from drspp_gui.content.parts import Chart, Column, Table, Value, in_unit, lower, text, upper
from drspp_gui.content.proof import proof
from drspp_gui.content.sentences import (
    is_by_speed_limits,
    query_title,
    route_line,
    verdict,
    worst_share,
)
from drspp_gui.content.sums import shares_and_totals
from drspp_gui.model.limits import limits_text
from drspp_gui.model.names import amount, counted, figure
from drspp_gui.model.options import METHODS, SOLVERS
from drspp_gui.model.result import (
    NEXT_TO_ZERO,
    Leg,
    PossibleCost,
    Result,
    Route,
    by_street,
    is_for_being_on_time,
    is_on_a_map,
    query_of,
    subtotals,
)
from drspp_gui.model.scenarios import BASE

_LOWER_BOUND = lower("Proven lower bound", help="No route can guarantee less, by this method.")
EVEN_SPLIT = (
    "The data fix the route's worst case, but not each leg's share of it. It is split as evenly "
    "as they allow."
)


def guarantee_column(result: Result, *others: Route) -> Column:
    title = f"{worst_share(result.cvar).capitalize()} average" if result.cvar else "Averages"
    if any(each.basis == "estimated" for each in (result, *others)):
        title = f"Estimate: {title.lower()}"
    term = "The worst-case CVaR." if result.cvar else "The worst-case expected cost."
    return upper(in_unit(f"{title} at most", result.unit), term)


def total_column(name: str) -> Column:
    return Column(f"Total {name}", "number", help="The route's sum of this column of Arcs.")


def totals_columns(totals: Sequence[Mapping[str, float]]) -> dict[Column, Iterable[Value]]:
    names = dict.fromkeys(name for own in totals for name in own)
    return {total_column(name): [own.get(name) for own in totals] for name in names}


def leg_names(route: Route, legs: Iterable[Leg]) -> list[str]:
    """On a map, where nodes mean nothing to a reader, each street once."""
    if not is_on_a_map(route):
        return list(map(leg_label, legs))
    return list(dict.fromkeys(leg.street or "an unnamed street" for leg in legs))


def leg_label(leg: Leg) -> str:
    name = leg.street or leg.arc
    return f"{leg.source} → {leg.target}" + (f" ({name})" if name else "")


def ends_of(legs: Iterable[Leg]) -> list[tuple[str, str]]:
    return [(leg.source, leg.target) for leg in legs]


def routes_table(results: Sequence[Result], allowances: Sequence[float | None] = ()) -> Table:
    columns: dict[Column, Iterable[Value]] = {
        text("Query"): map(query_title, results),
        text("Status"): (verdict(r) for r in results),
    }
    if allowances:
        columns[upper(in_unit("Allow", results[0].unit))] = allowances
    columns |= {
        guarantee_column(*results): (r.worst_case for r in results),
        text("Route"): map(route_line, results),
        lower("Lowest average"): (r.mean_range and r.mean_range[0] for r in results),
        upper("Average in the worst case"): (r.mean_range and r.mean_range[1] for r in results),
        Column("Confidence", "percent"): (
            None if r.basis == "estimated" else r.confidence for r in results
        ),
        Column("Legs", "whole"): (len(r.legs) if r.nodes else None for r in results),
        text("From"): (r.source for r in results),
        text("To"): (r.target for r in results),
        text("Avoiding"): (", ".join(r.avoid) for r in results),
    }
    if any(r.when or r.days is not None for r in results):
        columns[text("When")] = (r.when or "Any time" for r in results)
        columns[Column("Days", "whole")] = (r.days for r in results)
        columns[Column("Observations", "whole")] = (r.observations for r in results)
    if any(r.where for r in results):
        columns[text("Where")] = ("; ".join(r.where) for r in results)
    if any(r.scenario for r in results):
        columns[text("Scenario")] = (r.scenario or BASE for r in results)
    if any(r.limits for r in results):
        columns[text("Limits")] = (limits_text(query_of(r).limits) for r in results)
        columns |= totals_columns([r.totals for r in results])
    return Table.of("Routes", columns | _solver_details(results))


def _solver_details(results: Sequence[Result]) -> dict[Column, Iterable[Value]]:
    """The lower bound is on averages, and says nothing of a route that its allowance chose."""
    return {
        text("Basis"): (r.basis for r in results),
        _LOWER_BOUND: (None if is_for_being_on_time(r) else r.lower_bound for r in results),
        text("Method"): (METHODS.get(r.method) for r in results),
        text("Solver"): (SOLVERS.get(r.solver or "") for r in results),
        text("Proof"): map(proof, results),
    }


def _range_note(leg: Leg) -> str:
    if leg.thin:
        return f"Thinly measured: {counted(leg.samples, 'sample')}"
    return "Inferred" if leg.inferred else "Stated"


def _directions_table(result: Result) -> Table:
    parts = by_street(result)
    title = "By speed limits" if is_by_speed_limits(result) else "Averages at most"
    costs = [sum(leg.worst_case_mean for leg in legs) for legs in parts]
    shares, totals = shares_and_totals(costs, result.unit, result.basis)
    columns: dict[Column, Iterable[Value]] = {
        text("Street"): (legs[0].street or "Unnamed street" for legs in parts),
        upper(in_unit(title, result.unit), "Its share of the route's figure."): shares,
        upper("Running total"): totals,
        Column("Metres", "whole"): (sum(leg.metres or 0 for leg in legs) or None for legs in parts),
    }
    if result.observations:
        drives = Column("Drives", "whole", help="Of its least driven part.")
        columns[drives] = (min(leg.samples for leg in legs) for legs in parts)
    ends = ((legs[0].source, legs[-1].target) for legs in parts)
    return Table.of("Legs", columns).with_ends(ends).spoken(result.unit, result.basis)


def rows_of_legs(result: Result) -> list[int]:
    """Where each leg stands in the table of legs."""
    if not is_on_a_map(result):
        return list(range(len(result.legs)))
    return [row for row, legs in enumerate(by_street(result)) for _ in legs]


def legs_table(result: Result) -> Table:
    if is_on_a_map(result):
        return _directions_table(result)
    is_inferred = any(leg.inferred for leg in result.legs)
    columns = [
        text("Leg"),
        lower("Min", help="The least that one trip over this leg can cost."),
        upper(
            "Max, inferred" if is_inferred else "Max",
            help="The most that one trip over this leg can cost.",
        ),
        lower("Lowest average", help="The least expected cost, by the evidence on this leg alone."),
        upper(
            "Highest average", help="The greatest expected cost, by the evidence on this leg alone."
        ),
        upper(
            "Average in the worst case",
            help="The worst-case mean: its share of the route's figure.",
        ),
        upper("Running total", help="The worst-case means so far."),
    ]
    costs = [leg.worst_case_mean for leg in result.legs]
    shares, totals = shares_and_totals(costs, result.unit, result.basis)
    rows: list[list[Value]] = [
        [leg_label(leg), *leg.support, *leg.mean_range, share, total]
        for leg, share, total in zip(result.legs, shares, totals, strict=True)
    ]
    if result.cvar:
        columns.append(upper("Bad days", help=f"Its average over the {worst_share(result.cvar)}."))
        rows = [[*row, leg.worst_case] for row, leg in zip(rows, result.legs, strict=True)]
    if is_inferred:
        columns.append(
            text("Range", "Min and max were left blank, so they are inferred from samples.")
        )
        rows = [[*row, _range_note(leg)] for row, leg in zip(rows, result.legs, strict=True)]
    if result.via:
        columns.append(text("Stop", "The running total here is that stop's subtotal."))
        stops = {count: stop for stop, count, _ in subtotals(result)}
        rows = [[*row, stops.get(count)] for count, row in enumerate(rows, 1)]
    chart = Chart("range", in_unit("What each leg costs", result.unit), 0, (1, 2, 3, 4, 5))
    table = Table("Legs", columns, rows, chart, note=EVEN_SPLIT if result.split_evenly else "")
    return table.with_ends(ends_of(result.legs)).spoken(result.unit, result.basis)


def _outcome_text(outcome: PossibleCost, is_inferred: bool) -> str:
    """In the digits of the rows that it has to agree with."""
    if outcome.side == "exactly":
        return amount(outcome.cost) if is_inferred else figure(outcome.cost)
    return f"{outcome.side} {figure(outcome.cost if outcome.cost > NEXT_TO_ZERO else 0)}"


def distribution_table(outcomes: Sequence[PossibleCost], is_inferred: bool, unit: str) -> Table:
    columns: dict[Column, Iterable[Value]] = {
        Column(in_unit("Cost", unit)): (each.cost for each in outcomes),
        Column("Probability", "percent"): (each.probability for each in outcomes),
        text("Cost in words"): (_outcome_text(each, is_inferred) for each in outcomes),
    }
    chart = Chart("bars", in_unit("Worst-case distribution", unit), 2, (1,))
    return Table.of("Distributions", columns, chart)


def distributions_table(result: Result) -> Table:
    tables = [
        (leg_label(leg), distribution_table(leg.distribution, leg.inferred, result.unit))
        for leg in result.legs
    ]
    ends = ((leg.source, leg.target) for leg in result.legs for _ in leg.distribution)
    return stacked("Leg", tables).with_ends(ends)


def stacked(key_title: str, tables: Sequence[tuple[str, Table]]) -> Table:
    """Alike tables as one, with a first column that says which each row came from."""
    columns = list(dict.fromkeys(column for _, table in tables for column in table.columns))
    rows = [
        [key, *map(dict(zip(table.columns, row, strict=True)).get, columns)]
        for key, table in tables
        for row in table.rows
    ]
    return Table(tables[0][1].title, [text(key_title), *columns], rows)
