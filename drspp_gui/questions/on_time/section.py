"""How the answer to "Will it be on time?" is told."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from drspp_gui.content.advice import Outlook
from drspp_gui.content.parts import Chart, Column, Section, Table, Value, in_unit, text, upper
from drspp_gui.content.sentences import (
    cost_text,
    deadline_text,
    how_often,
    leaving_time,
    record_sentence,
    record_share,
    route_line,
)
from drspp_gui.content.spread import spread_table
from drspp_gui.content.steps import past_sentence, sum_sentence, surprise_sentence
from drspp_gui.model.names import counted, figure, percent
from drspp_gui.model.result import is_on_a_map
from drspp_gui.model.units import seconds_in
from drspp_gui.questions.on_time import bounded
from drspp_gui.questions.on_time.answer import OnTime

_EVIDENCE = {"trips": "Trips observed whole", "replay": "Legs replayed together"}


def section(found: OnTime) -> Section:
    if found.route is None:
        return Section("On time", ["There is no route."])
    if found.allowance is None and found.probability is None:
        return Section("On time", [finding.message for finding in found.findings])
    promise = f"{_promise(found)} {_chance(found)}".strip()
    lead = [promise, f"That is by {route_line(found.route, 14)}."]
    lead += _grounds_of_the_bound(found) if found.evidence == "bound" else _grounds(found)
    if found.buffer_index is not None:
        lead.append(
            f"Its buffer index is {percent(round(found.buffer_index, 2))}, and its planning time "
            f"index {found.planning_time_index:.2f}."
        )
    tables = [bounded.risks_table(found)] if len(found.leg_risks) > 1 else []
    tables.append(_spread(found))
    if found.stops:
        tables.append(_stops(found))
    if len(found.tried) > 1:
        tables.append(_routes_tried(found))
    tables = [table.spoken(found.unit, found.basis or "estimated") for table in tables]
    return Section("On time", lead, tables, [("Route", found.route)])


def outlook(found: OnTime) -> Outlook:
    """The part of it that belongs in the recommendation."""
    has_history = found.evidence != "bound"
    whole = section(found)
    said = _grounds_in_the_recommendation(found) if has_history else []
    return Outlook(
        basis=found.basis or "estimated",
        section=replace(whole, lead=[line for line in whole.lead if line not in said]),
        usual=found.usual,
        allowance=found.allowance,
        explanation=" ".join(_explanation(found) if has_history else _of_the_bound(found)),
        proof=_proof(found),
        assumptions=(bounded.ASSUMING_INDEPENDENCE,) if found.rule == "independent" else (),
        slowest_hours=_slowest_hours(found),
        trips=_trips(found) if has_history else "",
        record=_record(found),
        chance=_chance(found),
        leave_by=leaving_time(found.leave_by or "", found.days_before or 0).rstrip(","),
        findings=tuple(found.findings),
    )


def _said(found: OnTime, value: float, direction: int = 0) -> str:
    return cost_text(value, found.unit, found.basis or "estimated", direction)


def _promise(found: OnTime) -> str:
    if not found.level or found.allowance is None:
        return ""
    allowance = _said(found, found.allowance, 1)
    often = how_often(found.level)
    if found.leave_by:
        leaving = leaving_time(found.leave_by, found.days_before or 0)
        return f"Leave by {leaving} to arrive by {found.arrive_by}, {often}. Allow {allowance}."
    aim = "arrive on time" if seconds_in(found.unit) else "stay within it"
    return f"Allow {allowance} to {aim} {often}."


def _chance(found: OnTime) -> str:
    if found.deadline is None or found.probability is None:
        return ""
    deadline = f"{figure(found.deadline)} {found.unit}".strip()
    if found.basis == "estimated":
        deadline = deadline_text(found.deadline, found.unit)
    within = f"{'arriving' if seconds_in(found.unit) else 'staying'} within {deadline}"
    if not found.probability:
        return f"No chance of {within} can be promised."
    if found.evidence != "bound":
        return f"The estimated chance of {within} is {record_share(found.probability)}."
    kind = "estimated chance" if found.basis == "estimated" else "chance"
    least = "at least " if found.probability < 1 else ""
    return f"The {kind} of {within} is {least}{percent(found.probability, -1)}."


def _trips(found: OnTime) -> str:
    is_one_leg = found.route is not None and len(found.route.legs) == 1
    were_driven = found.evidence == "trips" or is_one_leg
    return counted(found.departures, "past trip" if were_driven else "replayed trip")


def _of_the_bound(found: OnTime) -> list[str]:
    if found.probability == 1 and not found.level:
        return ["That holds with every leg at its max."]
    if found.route and is_on_a_map(found.route) and not found.departures:
        return ["No vehicle drove these streets, so this is a cautious estimate from like ones."]
    return bounded.explanation(found) if found.level or found.probability else []


def _grounds_of_the_bound(found: OnTime) -> list[str]:
    lines = _of_the_bound(found)
    if len(found.leg_risks) > 1:
        lines.append(bounded.sum_of_risks(found))
    if any(each.allowance is not None for each in found.tried):
        lines.append("The routes' histories promise no less.")
    elif found.tried:
        longest = counted(max(each.departures for each in found.tried), "departure")
        lines.append(f"A history of {longest} is too short for this level.")
    if found.basis == "estimated":
        lines.append("It is an estimate, as it rests on inferred ranges or on drift.")
    if found.least_bound:
        lines.append(_no_better(found))
    return lines


def _no_better(found: OnTime) -> str:
    return f"No route has {'a lower such bound' if found.level else 'a higher such chance'}."


def _proof(found: OnTime) -> str:
    """That this is the route with the least allowance."""
    if found.least_bound:
        claim = "The best for these estimates" if found.basis == "estimated" else "Proven best"
        return f"{claim}: {_no_better(found).lower()}"
    if found.rule is None and found.probability == 1 and found.basis == "stated":
        return "Proven best: no route has a higher chance."
    if found.rule in ("bad_days", "shared_risk"):
        return "The figure holds for this route. That no route does better is not proven."
    if len(found.tried) > 1:
        return f"The best of the {len(found.tried)} likeliest routes. No others were tried."
    return "It was not compared with other routes."


def _explanation(found: OnTime) -> list[str]:
    if not (found.steps and found.level) or found.observed is None or found.slowest is None:
        return []
    lines = (
        sum_sentence(found.steps, found.unit),
        past_sentence(_trips(found), found.level, found.observed, found.unit),
        surprise_sentence(found.steps, found.observed, found.slowest, found.unit),
    )
    return list(filter(None, lines))


def _slowest_hours(found: OnTime) -> str:
    hour = found.slowest_hours
    return (
        f"The slowest hour, {hour.when}, needs {_said(found, hour.allowance, 1)}." if hour else ""
    )


def _record(found: OnTime) -> str:
    if found.record is None:
        return ""
    own = found.own_record
    of_the_route = f"{record_share(own.on_time)} of {own.trips:,}" if own else ""
    is_a_sample = own is not None and own.trips > found.record.trips
    return record_sentence(found.record.trips, found.record.on_time, of_the_route, is_a_sample)


def _grounds_in_the_recommendation(found: OnTime) -> list[str]:
    lines = _explanation(found) or [f"The route usually costs {_said(found, found.usual or 0)}."]
    return [*lines, *filter(None, [_slowest_hours(found)])]


def _grounds(found: OnTime) -> list[str]:
    days = f" on {counted(found.days, 'day')}" if found.days else ""
    until = f", and is meant to hold until {found.valid_until}" if found.valid_until else ""
    lines = [f"It is an estimate from {_trips(found)}{days}{until}."]
    lines += _grounds_in_the_recommendation(found)
    if found.dwell:
        lines.append(f"That includes standing at stops, {_said(found, found.dwell)} on average.")
    if found.record:
        plain = record_share(found.record.percentile_on_time)
        lines.append(_record(found))
        lines.append(f"Across the log, the plain percentile held for {plain}.")
    elif found.days:
        lines.append("The log is too short to show how often such promises are kept.")
    if found.gaps >= 0.01:
        lines.append(
            f"On {percent(round(found.gaps, 2))} of those trips a leg was not observed, and is "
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
    unnamed = ["Unnamed streets"] if found.route and is_on_a_map(found.route) else []
    columns: dict[Column, Iterable[Value]] = {
        upper(in_unit("Allow", found.unit), "Blank where the history is too short."): (
            each.allowance for each in found.tried
        ),
        Column("Usual", help="The median."): (each.usual for each in found.tried),
        Column("Departures", "whole"): (each.departures for each in found.tried),
        text("Evidence"): (_EVIDENCE[each.evidence] for each in found.tried),
        text("Route"): (" → ".join(each.streets or unnamed or each.nodes) for each in found.tried),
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
