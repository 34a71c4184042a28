"""A sample of the routes that a log describes, on which its margins are tried out.

The sample depends on the names and rows alone, and not on their order in the files.
"""

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Problem
from drspp_gui.model.units import seconds_in


def typical_routes(problem: Problem) -> list[Walk]:
    network = problem.network
    samples = problem.arc_samples.take(problem.arc_samples.is_dated)
    counts = samples.counts(network.arc_count)
    seconds = samples.means(network.arc_count) * seconds_in(problem.settings.unit)
    logged = sorted(np.flatnonzero(counts >= tuning.FEWEST_TO_TRY).tolist(), key=network.arc_label)
    onward: dict[int, list[int]] = {}
    for arc in logged:
        onward.setdefault(int(network.tail[arc]), []).append(arc)
    # Where many arcs leave a place, they are whole journeys, and nobody strings them together.
    onward = {
        node: arcs for node, arcs in onward.items() if len(arcs) <= tuning.MOST_ROADS_AT_A_JUNCTION
    }
    if network.journeys is not None:
        onward = {}
    random = np.random.default_rng(0)
    starts = random.permutation(len(logged))[: tuning.ROUTES_TO_TRY]
    return [_walk_from(logged[start], network, onward, seconds, random) for start in starts]


def _walk_from(
    arc: int,
    network: Network,
    onward: dict[int, list[int]],
    seconds: Floats,
    random: np.random.Generator,
) -> Walk:
    """It ends before a leg would be reached so late that other hours than the window's apply."""
    arcs = [arc]
    nodes = [int(network.tail[arc]), int(network.head[arc])]
    while len(arcs) < tuning.MOST_LEGS_TO_TRY and seconds[arcs].sum() <= tuning.SHORT_REACH:
        choices = [each for each in onward.get(nodes[-1], []) if network.head[each] not in nodes]
        if not choices:
            break
        arcs.append(choices[random.integers(len(choices))])
        nodes.append(int(network.head[arcs[-1]]))
    return Walk(np.array(nodes), np.array(arcs))
