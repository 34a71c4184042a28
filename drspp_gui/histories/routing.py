"""Whether a log's rows are legs that a route may join up, or whole journeys.

Chaining other people's journeys makes detours that nobody drives. The rows are legs if

1. the files describe a network, with ranges, intervals or paths, or the rows have no dates;
2. or trip ids show vehicles going on from one row to the next;
3. or all arcs are measured at the same moments, as sensors and probes do.

Otherwise they are journeys if their places are joined as no roads are: many arcs meet at a place,
nearly all pairs are joined, or hardly any arc leads on to another.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.model.arrays import Bools, Ints
from drspp_gui.model.network import Network
from drspp_gui.model.observations import Samples
from drspp_gui.model.problem import Problem
from drspp_gui.model.window import DATE_ONLY

_FEW_MEET = "few meet at each place"


class Routing(NamedTuple):
    is_direct: bool
    reason: str = ""  # blank where there was nothing to decide


def with_routing(problem: Problem) -> Problem:
    routing = _routing_of(problem)
    network = problem.network
    has_rows = problem.arc_samples.counts(network.arc_count) > 0 if routing.is_direct else None
    network = replace(network, journeys=has_rows)
    return replace(problem, network=network, routing_reason=routing.reason)


def is_a_doubtful_detour(problem: Problem, start: int, end: int, legs: int) -> bool:
    """Whether a route passes over a logged lane, though only a guess made the rows legs."""
    if legs < 2 or problem.routing_reason != _FEW_MEET:
        return False
    straight = problem.network.arcs_between(start, end)
    return any(len(problem.arc_samples.rows_of(arc)) for arc in straight)


def _routing_of(problem: Problem) -> Routing:
    network = problem.network
    if not network.has_places:
        return Routing(True)
    if problem.settings.routing != "auto":
        return Routing(problem.settings.routing == "direct")
    samples = problem.arc_samples
    is_described = len(problem.paths) or len(problem.intervals.arc) or network.figure is not None
    is_open = network.max_inferred.sum() + len(network.closed) >= network.arc_count
    if is_described or not is_open or network.arc_count < 2 or not samples.is_dated.any():
        return Routing(False)
    first_rows = samples.take(np.arange(min(len(samples.value), tuning.ROWS_TO_TELL_ROUTING)))
    if _vehicles_go_on(first_rows, network):
        return Routing(False, "vehicles go on from one to the next")
    counts = samples.counts(network.arc_count)
    reason = _unlike_roads(network, counts)
    if not reason:
        return Routing(False, _FEW_MEET)
    if _is_measured_together(samples, counts):
        return Routing(False, "they are all measured at the same times")
    return Routing(True, reason)


def _vehicles_go_on(samples: Samples, network: Network) -> bool:
    """A trip that only goes out and back shows nothing."""
    order = np.lexsort((samples.time, samples.trip))
    trip = samples.trip[order]
    arc = samples.subject[order]
    is_backwards = samples.direction[order] < 0
    tail = np.where(is_backwards, network.head[arc], network.tail[arc])
    head = np.where(is_backwards, network.tail[arc], network.head[arc])
    goes_on = (trip[1:] == trip[:-1]) & (trip[1:] >= 0)
    goes_on &= (tail[1:] == head[:-1]) & (head[1:] != tail[:-1])
    return bool(goes_on.sum() > tuning.SHARE_THAT_GOES_ON * len(trip))


def _unlike_roads(network: Network, counts: Ints) -> str:
    """Why, or else blank."""
    is_logged = (counts > 0) & (network.tail != network.head)
    tail, head, arc = (each[is_logged[network.directions[2]]] for each in network.directions)
    if not len(arc):
        return ""
    size = len(network.nodes)
    leaving = np.bincount(tail, minlength=size)
    arriving = np.bincount(head, minlength=size)

    def holds_for_most(arcs: Bools, share: float = 0.5) -> bool:
        return bool(counts[arc[arcs]].sum() > share * counts[arc].sum())

    if holds_for_most(np.maximum(leaving[tail], arriving[head]) > tuning.MOST_ROADS_AT_A_JUNCTION):
        return "many meet at each place"
    places = np.count_nonzero(leaving + arriving)
    if places > 3 and len(arc) > tuning.SHARE_OF_PAIRS_JOINED * places * (places - 1):
        return "nearly all places are joined"
    has_way_back = np.isin(head * size + tail, tail * size + head)
    is_dead_end = leaving[head] == has_way_back
    is_first = arriving[tail] == has_way_back
    return "hardly any leads on to another" if holds_for_most(is_dead_end & is_first, 0.9) else ""


def _is_measured_together(samples: Samples, counts: Ints) -> bool:
    """The busiest arcs share most of their timestamps."""
    busiest = np.argsort(-counts, kind="stable")[: tuning.ARCS_TO_COMPARE]
    rows = np.isin(samples.subject, busiest) & samples.is_dated & (samples.when != DATE_ONLY)
    moments = np.unique(samples.time[rows])
    is_even = np.median(counts[counts > 0]) > counts.max() / 2
    return bool(
        is_even and rows.sum() > 0.75 * len(moments) * np.count_nonzero(counts[busiest]) > 0
    )
