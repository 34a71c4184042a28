"""A plan for each job of a list: its route, what to allow, and when to leave."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal, NamedTuple

import numpy as np

from drspp_gui.forecast.trips import UNKNOWN, Departures, Log, Trips
from drspp_gui.histories.features import Features
from drspp_gui.model.arrays import Floats, Ints, quantile_of
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.job_list import JobList
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.result import Basis, Step
from drspp_gui.model.streets import NO_SPREAD
from drspp_gui.planning.choice import for_job
from drspp_gui.planning.job import Job
from drspp_gui.planning.likely_routes import likely_routes
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.timetable import Figures, Timetable, rounded_up

Evidence = Literal["trips", "replay", "ends", "bound"]
_PAIRS_AT_ONCE = 200
_ROWS_AT_ONCE = 100_000


class Past(NamedTuple):
    """Of a route's trips."""

    percentile: float
    slowest: float


@dataclass(frozen=True, eq=False)
class Outcome:
    """Of one job. A figure is NaN where its times do not give one."""

    walk: Walk  # with no arcs, if only its ends are known
    evidence: Evidence
    basis: Basis
    trips: int
    usual: float
    allowance: float
    allowance_as_said: float
    leave_by: float
    available: float
    probability: float
    steps: list[Step]
    past: Past | None


@dataclass(frozen=True, eq=False)
class _Way:
    """A route that some jobs could take."""

    walk: Walk
    jobs: list[int]
    evidence: Evidence
    trips: int


def outcomes(planner: Planner, jobs: JobList, level: float) -> dict[int, Outcome]:
    """By their rows. A job with a fault, or with no route, has none."""
    alike = defaultdict(list)
    keys = zip(jobs.source.tolist(), jobs.target.tolist(), jobs.arc.tolist(), strict=True)
    for row, key in enumerate(keys):
        if row not in jobs.faults:
            alike[key].append(row)
    found: dict[int, Outcome] = {}
    ways: list[_Way] = []
    for number, ((source, target, arc), rows) in enumerate(alike.items(), 1):
        planner.control.step(f"Planned {len(found):,} of {len(jobs):,} jobs")
        own = list(_ways(planner, Itinerary(source, target), arc, rows))
        ways += own
        if not own:
            found |= _by_the_bound(planner, jobs, rows, level)
        is_full = len(ways) >= _PAIRS_AT_ONCE or sum(way.trips for way in ways) >= _ROWS_AT_ONCE
        if ways and (is_full or number == len(alike)):
            found |= _by_forecasts(planner, jobs, ways, level)
            ways = []
    return found


def _ways(planner: Planner, places: Itinerary, arc: int, rows: list[int]) -> Iterator[_Way]:
    """Those that can be forecast."""
    if not planner.rests_on_forecasts:
        return
    network = planner.whole.network
    ends = np.array([places.source, places.target])
    if arc < 0 and network.journeys is None:
        walks = likely_routes(planner, places)
    else:
        arcs = [arc] if arc >= 0 else network.arcs_between(places.source, places.target)
        walks = [Walk(ends, np.array([each])) for each in arcs]
    histories = [(walk, planner.archive.history(walk)) for walk in walks if len(walk.arcs)]
    for walk, history in histories:
        if len(history):
            yield _Way(walk, rows, "trips" if len(walk.arcs) == 1 else history.source, len(history))
    if network.journeys is not None and not any(len(history) for _, history in histories):
        yield _Way(Walk(ends, np.empty(0, np.int64)), rows, "ends", 0)


def _by_forecasts(
    planner: Planner, jobs: JobList, ways: list[_Way], level: float
) -> dict[int, Outcome]:
    """Each job takes the way with the least allowance, or that lets it leave the latest."""
    model = planner.workings.model(planner.selection, planner.control, list(jobs.columns))
    ways = sorted(ways, key=lambda way: way.evidence == "ends")
    past = planner.outlooks.past([way.walk for way in ways if way.trips], (), model)
    past = replace(past, series_count=len(ways))
    series = np.repeat(np.arange(len(ways)), [len(way.jobs) for way in ways])
    rows = np.concatenate([way.jobs for way in ways])
    ends = [
        past.trips.ends[start] if way.trips else way.walk.nodes
        for way, start in zip(ways, past.runs.starts.tolist(), strict=True)
    ]
    groups, amounts = _features(
        model.ledger.features, jobs, rows, past.trips.take(past.trips.is_chosen)
    )
    leave_at = jobs.leave_at.take(rows)
    due = jobs.due.take(rows)
    asked = Departures(series, leave_at.time, np.array(ends)[series], groups, amounts)
    predictor = model.calibrated(planner.control).about(past)
    timetable = Timetable(predictor, level, planner.whole.clock, model.patterns.centre.has_clock)
    figures = timetable.figures(asked, leave_at, due)

    by_leaving = np.isnan(leave_at.time) & ~np.isnan(figures.leave_by)
    worst_first = np.lexsort((-figures.allowance, np.where(by_leaving, figures.leave_by, 0)))
    best = dict(zip(rows[worst_first].tolist(), worst_first.tolist(), strict=True))
    pasts = _pasts(past, level)
    return {
        row: _outcome(ways[series[entry]], pasts[series[entry]], figures, entry)
        for row, entry in best.items()
    }


def _pasts(log: Log, level: float) -> list[Past | None]:
    """For each series."""
    arrived = log.only(~log.trips.is_open)
    costs = np.split(arrived.trips.cost, arrived.runs.starts[1:])
    return [Past(quantile_of(own, level), own.max()) if len(own) else None for own in costs]


def _outcome(way: _Way, past: Past | None, figures: Figures, entry: int) -> Outcome:
    return Outcome(
        walk=way.walk,
        evidence=way.evidence,
        basis="estimated",
        trips=way.trips,
        usual=float(figures.usual[entry]),
        allowance=float(figures.allowance[entry]),
        allowance_as_said=float(figures.allowance_as_said[entry]),
        leave_by=float(figures.leave_by[entry]),
        available=float(figures.available[entry]),
        probability=float(figures.probability[entry]),
        steps=figures.steps[entry],
        past=past,
    )


def strangers(planner: Planner, jobs: JobList) -> Iterator[tuple[str, list[str]]]:
    """For each column of groups, the labels that only the jobs have."""
    features = Features.of(planner.whole, list(jobs.columns), planner.control)
    for title in features.groups:
        labels = sorted(set(jobs.columns[title].labels) - {""})
        codes = features.code_of(title, labels)
        unknown = [label for label, code in zip(labels, codes, strict=True) if code == UNKNOWN]
        if unknown:
            yield title, unknown


def _features(features: Features, jobs: JobList, rows: Ints, chosen: Trips) -> tuple[Ints, Floats]:
    """Under a column that only a rule names, the jobs are like the chosen trips."""
    groups, amounts = features.unknown(len(rows))
    for index, title in enumerate(features.groups):
        if title in jobs.columns:
            labels = jobs.columns[title].labels
            groups[:, index] = features.code_of(title, [labels[row] for row in rows.tolist()])
        elif len(np.unique(chosen.groups[:, index])) == 1:
            groups[:, index] = chosen.groups[0, index]
    for index, title in enumerate(features.amounts):
        if title in jobs.columns:
            amounts[:, index] = jobs.columns[title].numbers[rows]
        elif not np.isnan(chosen.amounts[:, index]).all():
            amounts[:, index] = np.nanmedian(chosen.amounts[:, index])
    return groups, amounts


def _by_the_bound(
    planner: Planner, jobs: JobList, rows: list[int], level: float
) -> dict[int, Outcome]:
    """As On time answers for these places. That is the same at every hour."""
    source, target, arc = (int(each[rows[0]]) for each in (jobs.source, jobs.target, jobs.arc))
    if planner.whole.has_only_speed_limits:
        raise refusal(Code.NEEDS_MORE_DATA, f"There is no allowance. {NO_SPREAD}")
    only = Walk(np.array([source, target]), np.array([arc])) if arc >= 0 else None
    chooser = for_job(planner, Job(Itinerary(source, target), planner.selection), only)
    choice = chooser.best(level)
    if choice is None:
        return {}
    history = planner.archive.history(choice.walk)
    clock = planner.whole.clock
    due = jobs.due.take(np.array(rows)).last_minute
    said = float(rounded_up(np.array(choice.allowance), clock, has_clock=True))
    leave_by = (clock.before(due, said) + 1e-3) // 60 * 60
    available = clock.between(jobs.leave_at.time[rows], due)
    chance = cache(partial(chooser.chance_on, choice, level))
    outcome = partial(
        Outcome,
        walk=choice.walk,
        evidence=history.source if choice.promise else "bound",
        basis=choice.basis,
        trips=len(history),
        usual=history.usual if len(history) else np.nan,
        allowance=choice.allowance,
        allowance_as_said=said,
        steps=choice.promise.steps(level) if choice.promise else [],
        past=None,
    )
    return {
        row: outcome(
            leave_by=latest,
            available=time,
            probability=np.nan if np.isnan(time) else chance(time),
        )
        for row, latest, time in zip(rows, leave_by.tolist(), available.tolist(), strict=True)
    }
