"""What a route's history says beside its allowance: the record, the stops, and the indices."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.content.sentences import record_share
from drspp_gui.forecast.trials import RecordOfStretch
from drspp_gui.histories.history import History
from drspp_gui.histories.lanes import LoggedLanes
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import Finding
from drspp_gui.model.names import counted, percent
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Itinerary, Problem, calls_along
from drspp_gui.model.result import FEW_OBSERVATIONS
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import MINUTES_A_DAY, clock_text
from drspp_gui.planning import tuning
from drspp_gui.planning.leaving import at_minute
from drspp_gui.planning.plans import Plan
from drspp_gui.planning.promises import Promise
from drspp_gui.questions.on_time.answer import Arrival, OnTime, Record

_FREE_FLOW = 0.15  # quantiles, as the US Federal Highway Administration takes them
_PLANNING = 0.95


def with_history(found: OnTime, history: History, walk: Walk, whole: Problem) -> OnTime:
    costs = history.typical.cost
    mean = float(costs.mean())
    planning = history.percentile(_PLANNING)
    free_flow = _free_flow(whole, walk)
    has_indices = free_flow > 0 and mean > 0 and len(costs) >= 2 * FEW_OBSERVATIONS
    return replace(
        found,
        usual=history.usual,
        observed=history.percentile(found.level) if found.level else None,
        slowest=float(history.cost.max()),
        dwell=float(history.typical.dwell.mean()),
        departures=len(history),
        days=history.days or None,
        gaps=float((history.seen < 1).mean()),
        buffer_index=planning / mean - 1 if has_indices else None,
        planning_time_index=planning / free_flow if has_indices else None,
        costs=costs.tolist(),
    )


def _free_flow(whole: Problem, walk: Walk) -> float:
    """The legs' own figures, or else their quick samples of all hours. 0 unless it is a time."""
    if not seconds_in(whole.settings.unit):
        return 0
    network = whole.network
    legs = [whole.arc_samples.quantile(arc, _FREE_FLOW) for arc in walk.arcs.tolist()]
    trips = LoggedLanes(whole).whole_trips(walk)
    if len(trips) and None in legs:
        return trips.percentile(_FREE_FLOW)
    total = 0.0
    for arc, quick in zip(walk.arcs.tolist(), legs, strict=True):
        if network.figure is not None and not np.isnan(network.figure[arc]):
            total += network.figure[arc]
        else:
            total += network.support_min[arc] if quick is None else quick
    return float(total)


def with_promise(found: OnTime, promise: Promise, level: float) -> OnTime:
    found = replace(
        found,
        steps=promise.steps(level) if found.level else [],
        record=_record(promise.record_of_the_log(level)),
        own_record=_record(promise.own_record(level)),
        drift=promise.margin(level),
    )
    return replace(found, findings=[*found.findings, *_doubts(found, promise, level)])


def _record(stretches: list[RecordOfStretch]) -> Record | None:
    trips = sum(stretch.trips for stretch in stretches)
    if trips < tuning.FEWEST_FOR_A_RECORD:
        return None
    return Record(
        trips=trips,
        on_time=sum(stretch.on_time for stretch in stretches) / trips,
        percentile_on_time=sum(stretch.within_percentile for stretch in stretches) / trips,
    )


def _doubts(found: OnTime, promise: Promise, level: float) -> Iterator[Finding]:
    record = found.own_record or found.record
    if record:
        by_chance = 2 * math.sqrt(level * (1 - level) / record.trips)
        if record.on_time < level - max(tuning.POOR_RECORD, by_chance):
            message = (
                f"{'On this route' if found.own_record else 'In this log'}, such promises held for "
                f"only {record_share(record.on_time)} of later trips, and not {percent(level)}. "
                "Its costs keep changing, so allow more."
            )
            yield Finding.of("warning", Code.POOR_RECORD, message)
    if promise.is_from_other_hours:
        message = (
            "No trip on this route left at such a time, among the chosen rows. The figure comes "
            "from its other trips, and from how hours differ in the rest of the log."
        )
        yield Finding.of("warning", Code.FEW_TRIPS, message)
    trips = round(promise.history.seen.sum())
    if trips * (1 - level) < level - 1e-9:
        message = (
            f"This route has only {counted(max(trips, 1), 'trip')}, too few to show what "
            f"{percent(level)} of them stay within. The figure borrows from the rest of "
            "the log, or else from how costs commonly vary."
        )
        yield Finding.of("warning" if trips < FEW_OBSERVATIONS else "info", Code.FEW_TRIPS, message)


def arrivals(found: OnTime, plan: Plan, places: Itinerary) -> list[Arrival]:
    """At each stop of a tour that leaves at its planned time, or at any in the window."""
    planner = plan.planner
    walk = plan.choice.walk
    minute = plan.leave_by
    if not places.via or not found.level:
        return []
    minutes_a_unit = seconds_in(found.unit) / 60
    stops = []
    for legs in calls_along(places.stops, walk.nodes.tolist())[1:]:
        stop = Arrival(node=found.nodes[legs])
        if legs == len(walk.arcs):
            stop = replace(stop, usual=found.usual, allowance=found.allowance)
        else:
            [promise] = planner.outlooks.promises(
                [walk.first_legs(legs)], places.via, planner.control
            )
            if promise:
                promise = (
                    promise
                    if minute is None or not promise.history.is_dated
                    else at_minute(promise, minute)
                )
                allowance = min(promise.allowance(found.level), found.allowance or math.inf)
                stop = replace(stop, usual=promise.history.usual, allowance=allowance)
        if minute is not None and stop.usual is not None:
            usual = round(minute + stop.usual * minutes_a_unit)
            stop = replace(stop, usual_arrival=clock_text(usual % MINUTES_A_DAY))
        if minute is not None and stop.allowance is not None:
            safe = math.ceil(minute + stop.allowance * minutes_a_unit - 1e-9)
            stop = replace(stop, safe_arrival=clock_text(safe % MINUTES_A_DAY))
        stops.append(stop)
    return stops
