"""A sample of the routes that a log describes, on which its margins are tried out.

The sample depends on the names and rows alone, and not on their order in the files.
"""

from typing import NamedTuple

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.units import seconds_in


class _Leg(NamedTuple):
    arc: int
    head: int
    seconds: float


def typical_routes(problem: Problem) -> list[Walk]:
    network = problem.network
    samples = problem.arc_samples.take(problem.arc_samples.is_dated)
    counts = samples.counts(network.arc_count)
    seconds = samples.means(network.arc_count) * seconds_in(problem.settings.unit)
    logged = sorted(np.flatnonzero(counts >= tuning.FEWEST_TO_TRY).tolist(), key=network.arc_label)
    legs = list(map(_Leg, logged, network.head[logged].tolist(), seconds[logged].tolist()))
    tails = network.tail[logged].tolist()
    onward: dict[int, list[_Leg]] = {}
    for tail, leg in zip(tails, legs, strict=True):
        onward.setdefault(tail, []).append(leg)
    # Where many arcs leave a place, they are whole journeys, and nobody strings them together.
    onward = {
        node: own for node, own in onward.items() if len(own) <= tuning.MOST_ROADS_AT_A_JUNCTION
    }
    if network.journeys is not None:
        onward = {}
    random = np.random.default_rng(0)
    starts = random.permutation(len(logged))[: tuning.ROUTES_TO_TRY]
    return [_walk_from(tails[start], legs[start], onward, random) for start in starts]


def _walk_from(
    tail: int, first: _Leg, onward: dict[int, list[_Leg]], random: np.random.Generator
) -> Walk:
    """It ends before a leg would be reached so late that other hours than the window's apply."""
    arcs = [first.arc]
    nodes = [tail, first.head]
    seconds = first.seconds
    while len(arcs) < tuning.MOST_LEGS_TO_TRY and seconds <= tuning.SHORT_REACH:
        choices = [leg for leg in onward.get(nodes[-1], []) if leg.head not in nodes]
        if not choices:
            break
        leg = choices[random.integers(len(choices))]
        arcs.append(leg.arc)
        nodes.append(leg.head)
        seconds += leg.seconds
    return Walk(np.array(nodes), np.array(arcs))
