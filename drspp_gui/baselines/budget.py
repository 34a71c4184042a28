"""The paper's R0, after Bertsimas and Sim: at most Γ arcs of a route leave their minimum.

min over y  of  l·y + (the Γ greatest of (u − l)·y)
  = min over θ ≥ 0  of  Γθ + (the shortest path under l + max(u − l − θ, 0)).
"""

import heapq

import numpy as np

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Query


def budget_cost(network: Network, arcs: Ints, gamma: float) -> float:
    widest_first = np.sort((network.support_max - network.support_min)[arcs])[::-1]
    share = np.clip(gamma - np.arange(len(arcs)), 0, 1)
    return float(network.support_min[arcs].sum() + widest_first @ share)


def budget_route(
    graph: Graph, network: Network, query: Query, gamma: float, control: Control
) -> Walk | None:
    """Minimise Γθ + (shortest path with each arc's width cut by θ), over thresholds θ.

    A route's cost is convex in θ, so its tangent at the top of a range of thresholds bounds the
    whole range with one more shortest path. Few ranges survive that.
    """
    least = network.support_min
    width = network.support_max - network.support_min
    goal = graph.goal(query)
    at_least = graph.tree(least, query.source)
    best = at_least.walk_to(goal)
    if best is None:
        return None
    best_cost = budget_cost(network, best.arcs, gamma)

    def shortest(cost: Floats) -> float:
        nonlocal best, best_cost
        tree = graph.tree(cost, query.source)
        walk = tree.walk_to(goal)
        found = budget_cost(network, walk.arcs, gamma) if walk else np.inf
        if walk and found < best_cost:
            best = walk
            best_cost = found
        return float(tree.distance[goal])

    shortest(network.support_max)
    through = at_least.through(goal)
    graph = graph.only(through <= best_cost * (1 + 1e-9))
    thresholds = np.unique(np.append(width[graph.arc], 0))
    ranges = [(0.0, 0, len(thresholds) - 1)]  # the thresholds strictly between are still untried
    while ranges and ranges[0][0] < best_cost:
        control.check()
        _, first, last = heapq.heappop(ranges)
        if last - first > 1:
            middle = (first + last) // 2
            shortest(least + np.maximum(width - thresholds[middle], 0))
            for low, high in ((first, middle), (middle, last)):
                tangent = least + (width - thresholds[low]) * (width >= thresholds[high])
                heapq.heappush(ranges, (gamma * thresholds[low] + shortest(tangent), low, high))
    return graph.on_the_network(best)
