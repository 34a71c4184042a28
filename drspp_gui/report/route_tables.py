"""The tables of routes, their legs, and their worst-case distributions."""

import itertools
from collections.abc import Sequence

from drspp_gui.ambiguity.ambiguity_set import ambiguity_set
from drspp_gui.ambiguity.cumulative import distribution
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import Leg, Result
from drspp_gui.report.content import Chart, Column, Table, Value, text
from drspp_gui.report.sentences import VERDICTS, query_title, route_line, worst_share


def in_unit(title: str, unit: str) -> str:
    return f"{title} ({unit})" if unit else title


def guarantee_column(result: Result) -> Column:
    title = f"{worst_share(result.cvar).capitalize()} average" if result.cvar else "Averages"
    return Column(in_unit(f"{title} at most", result.unit))


def leg_label(leg: Leg) -> str:
    return f"{leg.source} → {leg.target}" + (f" ({leg.arc})" if leg.arc else "")


def routes_table(results: Sequence[Result]) -> Table:
    columns = [
        text("Query"),
        text("Status"),
        guarantee_column(results[0]),
        text("Route"),
        Column("Best-case mean"),
        Column("Worst-case mean"),
        Column("Proven lower bound", help="No route can guarantee less."),
        Column("Confidence", "percent"),
        Column("Legs", "whole"),
        *map(text, ("From", "To", "Avoiding", "Method", "Solver")),
    ]
    rows = [
        (
            query_title(r),
            VERDICTS[r.status],
            r.worst_case,
            route_line(r),
            *(r.mean_range or (None, None)),
            r.lower_bound,
            r.confidence,
            len(r.legs) if r.nodes else None,
            r.source,
            r.target,
            ", ".join(r.avoid),
            r.method,
            r.solver,
        )
        for r in results
    ]
    return Table("Routes", columns, rows)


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


def distribution_table(problem: Problem, arc: int, mean: float) -> Table:
    atoms = distribution(ambiguity_set(problem).estimates.masses, problem.network, arc, mean)
    columns = [Column(in_unit("Cost", problem.settings.unit)), Column("Probability", "percent")]
    chart = Chart("bars", in_unit("Worst-case distribution", problem.settings.unit), 0, (1,))
    return Table("Distributions", columns, list(atoms.items()), chart)


def distributions_table(problem: Problem, result: Result) -> Table:
    return stacked(
        "Leg",
        [
            (leg_label(leg), distribution_table(problem, leg._index, leg.worst_case_mean))
            for leg in result.legs
        ],
    )


def stacked(key_title: str, tables: Sequence[tuple[str, Table]]) -> Table:
    """Alike tables as one, with a first column that says which each row came from."""
    first = max((table for _, table in tables), key=lambda table: len(table.columns))
    blanks = [None] * len(first.columns)
    rows = [[key, *row, *blanks[len(row) :]] for key, table in tables for row in table.rows]
    return Table(first.title, [text(key_title), *first.columns], rows)
