"""The tables of routes, their legs, and their worst-case distributions."""

import itertools
from collections.abc import Iterable, Sequence

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cumulative import distribution
from drspp_gui.content.parts import Chart, Column, Table, Value, text
from drspp_gui.content.sentences import VERDICTS, query_title, route_line, worst_share
from drspp_gui.model.result import Leg, Result, arcs_of

_LOWER_BOUND = Column("Proven lower bound", help="No route can guarantee less.")


def in_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def guarantee_column(result: Result) -> Column:
    title = f"{worst_share(result.cvar).capitalize()} average" if result.cvar else "Averages"
    return Column(in_unit(f"{title} at most", result.unit))


def leg_label(leg: Leg) -> str:
    return f"{leg.source} → {leg.target}" + (f" ({leg.arc})" if leg.arc else "")


def routes_table(results: Sequence[Result]) -> Table:
    columns: dict[Column, Iterable[Value]] = {
        text("Query"): map(query_title, results),
        text("Status"): (VERDICTS[r.status] for r in results),
        guarantee_column(results[0]): (r.worst_case for r in results),
        text("Route"): map(route_line, results),
        Column("Best-case mean"): (r.mean_range and r.mean_range[0] for r in results),
        Column("Worst-case mean"): (r.mean_range and r.mean_range[1] for r in results),
        _LOWER_BOUND: (r.lower_bound for r in results),
        Column("Confidence", "percent"): (r.confidence for r in results),
        Column("Legs", "whole"): (len(r.legs) if r.nodes else None for r in results),
        text("From"): (r.source for r in results),
        text("To"): (r.target for r in results),
        text("Avoiding"): (", ".join(r.avoid) for r in results),
        text("Method"): (r.method for r in results),
        text("Solver"): (r.solver for r in results),
    }
    return Table.of("Routes", columns)


def legs_table(result: Result) -> Table:
    columns = [
        text("Leg"),
        Column("Min", help="The least that one trip over this leg can cost."),
        Column("Max", help="The most that one trip over this leg can cost."),
        Column("Mean from", help="The least expected cost, by the evidence on this leg alone."),
        Column("Mean to", help="The greatest expected cost, by the evidence on this leg alone."),
        Column("Worst-case mean", help="Its mean in the worst case for the whole route."),
        Column("Running total", help="The worst-case means so far."),
    ]
    totals = itertools.accumulate(leg.worst_case_mean for leg in result.legs)
    rows: list[list[Value]] = [
        [leg_label(leg), *leg.support, *leg.mean_range, leg.worst_case_mean, total]
        for leg, total in zip(result.legs, totals, strict=True)
    ]
    if result.cvar:
        columns.append(Column("Bad days", help=f"Its average over the {worst_share(result.cvar)}."))
        rows = [[*row, leg.worst_case] for row, leg in zip(rows, result.legs, strict=True)]
    chart = Chart("range", in_unit("What each leg costs", result.unit), 0, (1, 2, 3, 4, 5))
    return Table("Legs", columns, rows, chart)


def distribution_table(ambiguity: AmbiguitySet, arc: int, mean: float) -> Table:
    problem = ambiguity.problem
    atoms = distribution(ambiguity.estimates.masses, problem.network, arc, mean)
    columns = [Column(in_unit("Cost", problem.settings.unit)), Column("Probability", "percent")]
    chart = Chart("bars", in_unit("Worst-case distribution", problem.settings.unit), 0, (1,))
    return Table("Distributions", columns, list(atoms.items()), chart)


def distributions_table(ambiguity: AmbiguitySet, result: Result) -> Table:
    return stacked(
        "Leg",
        [
            (leg_label(leg), distribution_table(ambiguity, arc, leg.worst_case_mean))
            for arc, leg in zip(arcs_of(result), result.legs, strict=True)
        ],
    )


def stacked(key_title: str, tables: Sequence[tuple[str, Table]]) -> Table:
    """Alike tables as one, with a first column that says which each row came from."""
    first = max((table for _, table in tables), key=lambda table: len(table.columns))
    blanks = [None] * len(first.columns)
    rows = [[key, *row, *blanks[len(row) :]] for key, table in tables for row in table.rows]
    return Table(first.title, [text(key_title), *first.columns], rows)
