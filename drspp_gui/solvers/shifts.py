"""By how much each arc's window moves, because a trip reaches it long after leaving."""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query
from drspp_gui.model.window import Shifts
from drspp_gui.solvers.graph import Graph

_ROUNDS = 3


def shift_for(reach: float) -> int:
    if reach <= tuning.SHORT_REACH:
        return 0
    return round(reach / tuning.SHIFT_STEP) * tuning.SHIFT_STEP


def earliest_shifts(
    graph: Graph, query: Query, seconds_at: Callable[[int], Floats]
) -> dict[int, int]:
    """Dijkstra's search, with each arc at what it usually takes when it is first reached."""
    seconds_at = cache(seconds_at)
    first_edge = np.searchsorted(graph.tail, np.arange(graph.node_count + 1)).tolist()
    heads = graph.head.tolist()
    arcs = graph.arc.tolist()
    shifts: dict[int, int] = {}
    reached: set[int] = set()
    queue = [(0.0, query.source)]
    while queue:
        reach, node = heapq.heappop(queue)
        if node in reached or math.isinf(reach):
            continue
        reached.add(node)
        shift = shift_for(reach)
        for edge in range(first_edge[node], first_edge[node + 1]):
            shifts.setdefault(arcs[edge], shift)
            heapq.heappush(queue, (reach + float(seconds_at(shift)[arcs[edge]]), heads[edge]))
    return shifts


def shifts_along(walk: Walk, reach: Sequence[float]) -> dict[int, int]:
    """An arc that is driven twice takes the hours of its first time."""
    steps = zip(walk.arcs.tolist(), map(shift_for, reach), strict=True)
    return dict(reversed(list(steps)))


def packed(shifts: Mapping[int, int]) -> Shifts:
    return tuple(sorted((arc, seconds) for arc, seconds in shifts.items() if seconds))


def settled_shifts(
    first_guess: Mapping[int, int], along_the_best_route: Callable[[Shifts], dict[int, int]]
) -> Shifts:
    """Solve, work the shifts out along the route that wins, and solve again until they stay."""
    shifts = dict(first_guess)
    for _ in range(_ROUNDS):
        own = along_the_best_route(packed(shifts))
        if not packed(own) and own == along_the_best_route(()):
            return ()  # a short route that wins either way needs the window alone
        if all(shifts.get(arc, 0) == seconds for arc, seconds in own.items()):
            break
        shifts |= own
    return packed(shifts)
