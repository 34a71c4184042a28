"""Where trips with stops lose their time. The losses of a run add up to its last delay."""

from collections import defaultdict

import numpy as np

from drspp_gui.histories.differences import nearest_rank
from drspp_gui.histories.promised import PromisedTrips, is_within
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.problem import Problem
from drspp_gui.model.result import FEW_OBSERVATIONS
from drspp_gui.questions.review.answer import Call, Run

_MOST_RUNS = 50
_LONGEST_STAY = 12 * 3600  # seconds; after more, the same trip number is another day's


def runs_in(rows: Problem, whole: Problem, grace: float) -> list[Run]:
    """By the log's own timetable."""
    legs = rows.arc_samples.take(rows.arc_samples.trip >= 0)
    if not len(legs.value) or not whole.columns.planned_roles:
        return []
    legs = legs.take(np.lexsort((legs.origins.row, legs.time, legs.trip)))
    trips = PromisedTrips.of(legs, np.full(len(legs.value), np.nan), whole)
    tail, head = whole.network.ends_as_driven(legs.subject, legs.direction)
    stay = legs.time[1:] - whole.clock.after(legs.time, legs.value)[:-1]
    goes_on = (legs.trip[1:] == legs.trip[:-1]) & (tail[1:] == head[:-1]) & (stay < _LONGEST_STAY)
    alike = defaultdict(list)
    for run in np.split(np.arange(len(tail)), np.flatnonzero(~goes_on) + 1):
        if len(run) > 1 and not np.isnan(trips.planned[run]).any():
            alike[tail[run[0]], *head[run].tolist()].append(run)
    commonest = sorted(alike.items(), key=lambda item: -len(item[1]) * len(item[0]))[:_MOST_RUNS]
    return [
        _run(
            [whole.network.node_label(stop) for stop in stops],
            np.array(own),
            trips,
            whole,
            legs.time,
            grace,
        )
        for stops, own in commonest
        if len(own) >= FEW_OBSERVATIONS // 2
    ]


def _run(
    stops: list[str], legs: Ints, trips: PromisedTrips, whole: Problem, time: Floats, grace: float
) -> Run:
    """`legs` has a row for each trip."""
    on_the_way = (trips.cost - trips.planned)[legs]
    leaving = trips.late_start[legs]
    standing = np.nan_to_num(leaving[:, 1:] - leaving[:, :-1] - on_the_way[:, :-1])
    taken = whole.clock.between(time[legs[:, 0]], time[legs[:, -1]]) + trips.cost[legs[:, -1]]
    taken = np.where(taken >= 0, taken, trips.cost[legs].sum(axis=1))  # without the times of day
    planned = taken - on_the_way.sum(axis=1) - standing.sum(axis=1)
    delay = float(np.nan_to_num(leaving[:, 0]).mean())
    calls = [Call(stop=stops[0], lost_on_the_way=None, lost_standing=None, delay=delay)]
    stays = [*standing.mean(axis=0).tolist(), None]
    for stop, lost, stay in zip(stops[1:], on_the_way.mean(axis=0).tolist(), stays, strict=True):
        delay += lost + (calls[-1].lost_standing or 0)
        calls.append(Call(stop=stop, lost_on_the_way=lost, lost_standing=stay, delay=delay))
    return Run(
        name=f"{stops[0]} → {stops[-1]} ({len(stops)} stops)",
        trips=len(legs),
        planned=round(nearest_rank(np.sort(planned), 50), 6),
        usual=nearest_rank(np.sort(taken), 50),
        p90=nearest_rank(np.sort(taken), 90),
        met=float(is_within(taken, planned + grace).mean()),
        calls=calls,
    )
