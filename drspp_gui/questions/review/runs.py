"""Where trips with stops lose their time. The losses of a run add up to its last delay."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from drspp_gui.histories.differences import nearest_rank
from drspp_gui.histories.promised import PromisedTrips, is_within
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.clock import Clock
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DAY
from drspp_gui.questions.review.answer import Call, Run

_MOST_RUNS = 50
_FEWEST_TRIPS = 5
_LONGEST_STAY = 12 * 3600  # seconds; after more, the same trip number is another day's


def runs_in(rows: Problem, whole: Problem, grace: float) -> list[Run]:
    """By the log's own timetable."""
    legs = rows.arc_samples.take(rows.arc_samples.trip >= 0)
    if not len(legs.value) or not whole.columns.planned_roles:
        return []
    legs, time = _as_driven(legs, whole.network)
    trips = replace(PromisedTrips.of(legs, np.full(len(time), np.nan), whole), time=time)
    tail, head = whole.network.ends_as_driven(legs.subject, legs.direction)
    stay = time[1:] - whole.clock.after(time, legs.value)[:-1]
    goes_on = _follows_on(legs, whole.network) & (stay < _LONGEST_STAY)
    alike = defaultdict(list)
    for run in np.split(np.arange(len(tail)), np.flatnonzero(~goes_on) + 1):
        if len(run) > 1 and not np.isnan(trips.planned[run]).any():
            alike[tail[run[0]], *head[run].tolist()].append(run)
    common = [stops for stops, own in alike.items() if len(own) >= _FEWEST_TRIPS]
    largest = sorted(common, key=lambda stops: -len(stops) * len(alike[stops]))[:_MOST_RUNS]
    labels = [list(map(whole.network.node_label, stops)) for stops in largest]
    return [
        _run(name, stops, np.array(alike[key]), trips, whole.clock, grace)
        for name, stops, key in zip(_names(labels), labels, largest, strict=True)
    ]


def _follows_on(legs: Samples, network: Network) -> Bools:
    """For each leg but the first: whether its trip begins it where the one before ended."""
    tail, head = network.ends_as_driven(legs.subject, legs.direction)
    follows: Bools = (legs.trip[1:] == legs.trip[:-1]) & (tail[1:] == head[:-1])
    return follows


def _as_driven(legs: Samples, network: Network) -> tuple[Samples, Floats]:
    """With their times, which go on past midnight even where the log's clock starts again."""
    legs = legs.take(np.lexsort((legs.origins.row, legs.trip)))
    step = np.diff(legs.time)
    starts_again = _follows_on(legs, network) & (step < -DAY / 2) & (step > -DAY)
    time = legs.time + DAY * np.append(0, starts_again.cumsum())
    order = np.lexsort((time, legs.trip))
    return legs.take(order), time[order]


def _names(runs: list[list[str]]) -> list[str]:
    """A namesake is told by a stop that the largest run of that name lacks."""
    names: dict[str, list[str]] = {}
    for number, stops in enumerate(runs, 1):
        name = f"{stops[0]} → {stops[-1]} ({len(stops)} stops)"
        own = (f"{name} via {stop}" for stop in stops if stop not in names.get(name, stops))
        unused = (each for each in (name, *own) if each not in names)
        names[next(unused, f"{name} no. {number}")] = stops
    return list(names)


def _run(
    name: str, stops: list[str], legs: Ints, trips: PromisedTrips, clock: Clock, grace: float
) -> Run:
    """`legs` has a row for each trip."""
    on_the_way = (trips.cost - trips.planned)[legs]
    leaving = trips.late_start[legs]
    standing = np.nan_to_num(leaving[:, 1:] - leaving[:, :-1] - on_the_way[:, :-1])
    taken = clock.between(trips.time[legs[:, 0]], trips.time[legs[:, -1]]) + trips.cost[legs[:, -1]]
    taken = np.where(taken >= 0, taken, trips.cost[legs].sum(axis=1))  # without the times of day
    planned = taken - on_the_way.sum(axis=1) - standing.sum(axis=1)
    delay = float(np.nan_to_num(leaving[:, 0]).mean())
    calls = [Call(stop=stops[0], lost_on_the_way=None, lost_standing=None, delay=delay)]
    stays = [*standing.mean(axis=0).tolist(), None]
    for stop, lost, stay in zip(stops[1:], on_the_way.mean(axis=0).tolist(), stays, strict=True):
        delay += lost + (calls[-1].lost_standing or 0)
        calls.append(Call(stop=stop, lost_on_the_way=lost, lost_standing=stay, delay=delay))
    return Run(
        name=name,
        trips=len(legs),
        planned=round(nearest_rank(np.sort(planned), 50), 6),
        usual=nearest_rank(np.sort(taken), 50),
        p90=nearest_rank(np.sort(taken), 90),
        met=float(is_within(taken, planned + grace).mean()),
        calls=calls,
    )
