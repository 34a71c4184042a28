"""The answer to "Will it be on time?", and how it is told."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, text, upper
from drspp_gui.content.route_tables import in_unit
from drspp_gui.content.sentences import route_line
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import amount, at_most, counted, percent
from drspp_gui.model.result import Basis, Route
from drspp_gui.model.units import seconds_in

_BARS = 30
_EVIDENCE = {"trips": "Trips observed whole", "replay": "Legs replayed together"}


@dataclass(frozen=True, kw_only=True)
class Tried:
    nodes: list[str]
    allowance: float | None  # None if its history is too short for the level
    usual: float
    departures: int
    evidence: str


@dataclass(frozen=True, kw_only=True)
class OnTime:
    """`nodes` is empty if there is no route."""

    level: float | None
    deadline: float | None
    nodes: list[str] = field(default_factory=list)
    route: Route | None = field(default=None, repr=False)
    best_on_average: Route | None = field(default=None, repr=False)  # if that is another route
    basis: Basis | None = None
    allowance: float | None = None
    probability: float | None = None  # at least
    evidence: str = "bound"  # or trips, or replay
    least_bound: bool = False  # whether no route has a lower bound
    usual: float | None = None  # the median of the route's history
    departures: int = 0
    days: int | None = None
    gaps: float = 0.0  # the share of departures on which some leg was not observed
    drift: float = 0.0  # the share that is added for times unlike the history
    buffer_index: float | None = None
    planning_time_index: float | None = None
    unit: str = ""
    tried: list[Tried] = field(default_factory=list, repr=False)
    costs: list[float] = field(default_factory=list, repr=False)  # on past departures
    findings: list[Finding] = field(default_factory=list, repr=False)


def how_often(level: float) -> str:
    for among in (10, 20, 100):
        if math.isclose(level * among, round(level * among)):
            return f"{round(level * among)} times in {among}"
    return f"{percent(level, -1)} of the time"


def promises(found: OnTime) -> list[str]:
    """The conclusion, for the level and for the deadline."""
    is_time = seconds_in(found.unit) > 0
    lines = []
    if found.level and found.allowance is not None:
        aim = "arrive on time" if is_time else "stay within it"
        lines.append(
            f"Allow {at_most(found.allowance, found.unit)} to {aim} {how_often(found.level)}."
        )
    if found.deadline is not None and found.probability is not None:
        within = (
            f"{'arriving' if is_time else 'staying'} within {amount(found.deadline, found.unit)}"
        )
        least = "at least " if found.probability < 1 else ""
        estimated = "estimated " if found.basis == "estimated" else ""
        lines.append(
            f"The {estimated}chance of {within} is {least}{percent(found.probability, -1)}."
            if found.probability
            else f"No chance of {within} can be promised."
        )
    return lines + [finding.message for finding in found.findings]


def _grounds(found: OnTime) -> list[str]:
    if found.probability == 1 and not found.level:
        return ["That holds with every leg at its max."]
    if found.evidence == "bound":
        why = "No route has trips observed whole, or legs with timestamps that line up."
        if found.tried:
            why = "The routes' histories promise no less."
            if all(each.allowance is None for each in found.tried):
                longest = counted(max(each.departures for each in found.tried), "departure")
                why = f"A history of {longest} is too short for this level."
        return [
            f"This is cautious: it allows for every distribution that fits the data, with all "
            f"legs bad at once. {why}",
            *["It is an estimate, as it rests on inferred ranges or on drift."]
            * (found.basis == "estimated"),
            *["No route has a lower such bound."] * found.least_bound,
        ]
    days = f" on {counted(found.days, 'day')}" if found.days else ""
    source = "trips observed whole" if found.evidence == "trips" else "past departures replayed"
    lines = [
        f"It is an estimate from {found.departures:,} {source}{days}, with "
        f"{percent(round(found.drift, 2))} added for "
        f"times unlike those. The route usually costs {amount(found.usual or 0, found.unit)}."
    ]
    if found.gaps:
        lines.append(
            f"On {percent(found.gaps, 1)} of the departures a leg was not observed, and counts "
            f"as slow."
        )
    if len(found.tried) > 1:
        lines.append(
            f"It is the best of the {len(found.tried)} routes tried, and not proven best of all."
        )
    return lines


def _spread(found: OnTime) -> Table:
    named = ("Usual", found.usual), ("Allowance", found.allowance), ("Deadline", found.deadline)
    marks = tuple((name, value) for name, value in named if value is not None)
    if not found.costs:
        assert found.route and found.route.mean_range
        least, most = (sum(leg.support[end] for leg in found.route.legs) for end in (0, 1))
        rows = [
            ("Least", least),
            ("Averages at most", found.route.mean_range[1]),
            *marks,
            ("Most", most),
        ]
        chart = Chart("bars", in_unit("What one trip can cost", found.unit), 0, (1,))
        return Table(
            "One trip",
            [text("Figure"), upper(in_unit("Cost", found.unit))],
            sorted(rows, key=lambda row: row[1]),
            chart,
        )
    # A rare very bad trip would squeeze all the others into one bar.
    top = max(np.quantile(found.costs, 0.995), found.allowance or 0)
    bins = min(_BARS, 5 + len(found.costs) // 4)
    counts, edges = np.histogram(np.minimum(found.costs, top), bins, (min(*found.costs, top), top))
    columns: dict[Column, Iterable[Value]] = {
        Column(in_unit("From", found.unit)): edges[:-1].tolist(),
        Column("To", help="The last row holds all that is dearer, too."): edges[1:].tolist(),
        Column("Share of trips", "percent"): (counts / len(found.costs)).tolist(),
    }
    chart = Chart("spread", in_unit("What single trips have cost", found.unit), 0, (2, 1), marks)
    return Table.of("Spread", columns, chart)


def section(found: OnTime) -> Section:
    if found.route is None:
        return Section("On time", ["There is no route."])
    routes = [("Best for being on time", found.route)]
    other = ""
    if found.best_on_average:
        routes.insert(0, ("Best on average", found.best_on_average))
        other = ", which is not the best on average"
    lead = [*promises(found), f"Take {route_line(found.route, 14)}{other}.", *_grounds(found)]
    if found.buffer_index is not None:
        lead.append(
            f"Its buffer index is {percent(round(found.buffer_index, 2))}, and its planning time "
            f"index {found.planning_time_index:.2f}."
        )
    columns: dict[Column, Iterable[Value]] = {
        upper(in_unit("Allow", found.unit), "Blank where the history is too short."): (
            each.allowance for each in found.tried
        ),
        Column("Usual", help="The median."): (each.usual for each in found.tried),
        Column("Departures", "whole"): (each.departures for each in found.tried),
        text("Evidence"): (_EVIDENCE[each.evidence] for each in found.tried),
        text("Route"): (" → ".join(each.nodes) for each in found.tried),
    }
    tables = [_spread(found), *[Table.of("Routes tried", columns)] * bool(found.tried)]
    return Section("On time", lead, tables, routes)
