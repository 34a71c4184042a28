"""How the answer to "Will it be on time?" is told."""

from collections.abc import Iterable

import numpy as np

from drspp_gui.content.parts import Chart, Column, Section, Table, Value, text, upper
from drspp_gui.content.route_tables import in_unit
from drspp_gui.content.sentences import how_often, leaving_time, record_sentence, route_line
from drspp_gui.content.spread import spread_table
from drspp_gui.model.names import amount, at_most, counted, percent
from drspp_gui.model.units import seconds_in
from drspp_gui.questions.on_time.answer import OnTime

_EVIDENCE = {"trips": "Trips observed whole", "replay": "Legs replayed together"}


def section(found: OnTime) -> Section:
    if found.route is None:
        return Section("On time", ["There is no route."])
    if found.allowance is None and found.probability is None:
        return Section("On time", [finding.message for finding in found.findings])
    routes = [("Best for being on time", found.route)]
    other = ""
    if found.best_on_average:
        routes.insert(0, ("Best on average", found.best_on_average))
        other = ", which is not the best on average"
    lead = [*_promises(found), f"Take {route_line(found.route, 14)}{other}."]
    lead += _grounds_of_the_bound(found) if found.evidence == "bound" else _grounds(found)
    if found.buffer_index is not None:
        lead.append(
            f"Its buffer index is {percent(round(found.buffer_index, 2))}, and its planning time "
            f"index {found.planning_time_index:.2f}."
        )
    tables = [_spread(found)]
    if found.stops:
        tables.append(_stops(found))
    if found.tried:
        tables.append(_routes_tried(found))
    return Section("On time", lead, tables, routes)


def _promises(found: OnTime) -> list[str]:
    """The conclusion, for the level and for the deadline."""
    is_time = seconds_in(found.unit) > 0
    lines = []
    if found.level and found.allowance is not None:
        allowance = at_most(found.allowance, found.unit)
        often = how_often(found.level)
        if found.leave_by:
            leaving = leaving_time(found.leave_by, found.days_before or 0)
            lines.append(
                f"Leave by {leaving} to arrive by {found.arrive_by}, {often}. Allow {allowance}."
            )
        else:
            lines.append(
                f"Allow {allowance} to {'arrive on time' if is_time else 'stay within it'} {often}."
            )
    if found.deadline is not None and found.probability is not None:
        within = (
            f"{'arriving' if is_time else 'staying'} within {amount(found.deadline, found.unit)}"
        )
        chance = percent(found.probability, -1)
        if not found.probability:
            lines.append(f"No chance of {within} can be promised.")
        elif found.evidence != "bound":
            lines.append(f"The estimated chance of {within} is {chance}.")
        else:
            kind = "estimated chance" if found.basis == "estimated" else "chance"
            lines.append(
                f"The {kind} of {within} is {'at least ' if found.probability < 1 else ''}{chance}."
            )
    return lines + [finding.message for finding in found.findings]


def _grounds_of_the_bound(found: OnTime) -> list[str]:
    if found.probability == 1 and not found.level:
        return ["That holds with every leg at its max."]
    if found.usual is not None and not found.departures:
        return ["No vehicle drove these streets, so this is a cautious estimate from like ones."]
    reason = "No route has trips observed whole, or timestamps on most of its legs."
    if found.tried:
        reason = "The routes' histories promise no less."
        if all(each.allowance is None for each in found.tried):
            longest = counted(max(each.departures for each in found.tried), "departure")
            reason = f"A history of {longest} is too short for this level."
    lines = [
        "This is cautious: it allows for every distribution that fits the data, with all legs bad "
        f"at once. {reason}"
    ]
    if found.basis == "estimated":
        lines.append("It is an estimate, as it rests on inferred ranges or on drift.")
    if found.least_bound:
        lines.append("No route has a lower such bound.")
    return lines


def _grounds(found: OnTime) -> list[str]:
    is_one_leg = found.route is not None and len(found.route.legs) == 1
    were_driven = found.evidence == "trips" or is_one_leg
    trips = counted(found.departures, "trip" if were_driven else "replayed departure")
    days = f" on {counted(found.days, 'day')}" if found.days else ""
    until = f", and is meant to hold until {found.valid_until}" if found.valid_until else ""
    lines = [f"It is an estimate from {trips}{days}{until}."]
    usual = f"The route usually costs {amount(found.usual or 0, found.unit)}"
    if found.level and found.observed is not None:
        usual += (
            f", and {percent(found.level)} of those trips stayed within {amount(found.observed)}"
        )
    lines.append(f"{usual}.")
    if found.dwell:
        lines.append(
            f"That includes standing at stops, {amount(found.dwell, found.unit)} on average."
        )
    if found.record:
        plain = percent(round(found.record.percentile_on_time, 2))
        lines.append(record_sentence(found.record.trips, found.record.on_time))
        lines.append(f"The plain percentile held for {plain}.")
    elif found.days:
        lines.append("The log is too short to show how often such promises are kept.")
    if found.gaps >= 0.01:
        lines.append(
            f"On {percent(round(found.gaps, 2))} of the departures a leg was not observed, and is "
            "drawn from its other rows."
        )
    if len(found.tried) > 1:
        lines.append(
            f"It is the best of the {len(found.tried)} routes tried, and not proven best of all."
        )
    return lines


def _stops(found: OnTime) -> Table:
    columns: dict[Column, Iterable[Value]] = {
        text("Stop"): (stop.node for stop in found.stops),
        Column(in_unit("Usually after", found.unit)): (stop.usual for stop in found.stops),
        upper(in_unit("Allow", found.unit)): (stop.allowance for stop in found.stops),
    }
    if found.leave_by:
        columns[text("Usually at")] = (stop.usual_arrival for stop in found.stops)
        columns[text("Safely by")] = (stop.safe_arrival for stop in found.stops)
    return Table.of("Stops", columns)


def _routes_tried(found: OnTime) -> Table:
    columns: dict[Column, Iterable[Value]] = {
        upper(in_unit("Allow", found.unit), "Blank where the history is too short."): (
            each.allowance for each in found.tried
        ),
        Column("Usual", help="The median."): (each.usual for each in found.tried),
        Column("Departures", "whole"): (each.departures for each in found.tried),
        text("Evidence"): (_EVIDENCE[each.evidence] for each in found.tried),
        text("Route"): (" → ".join(each.streets or each.nodes) for each in found.tried),
    }
    return Table.of("Routes tried", columns)


def _spread(found: OnTime) -> Table:
    named = ("Usual", found.usual), ("Allowance", found.allowance), ("Deadline", found.deadline)
    marks = tuple((name, value) for name, value in named if value is not None)
    if not found.costs:
        assert found.route and found.route.mean_range
        least = sum(leg.support[0] for leg in found.route.legs)
        most = sum(leg.support[1] for leg in found.route.legs)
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
    return spread_table(np.array(found.costs), marks, found.unit, found.allowance)
