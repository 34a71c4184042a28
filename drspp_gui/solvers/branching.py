"""Branch and price, for an S with thousands of rows.

Where the relaxation's flow divides between routes, the search divides too: one part may not take
the fullest edge out of that node, and the other may take no other. All parts share one linear
program, and the routes that carry their flows are the likely best.
"""

import heapq
import itertools
from dataclasses import replace

import numpy as np

from drspp_gui.model.control import Control, Occasionally
from drspp_gui.model.graph import Graph
from drspp_gui.solvers.lazy_relaxation import Flow, RouteRelaxation
from drspp_gui.solvers.search import Search

_MOST_SPLITS = 300  # beyond which a MIP solver, with its cuts, is the better bet


def branch_and_price(search: Search, control: Control) -> bool:
    """False if not even the first relaxation could be solved."""
    relaxation = RouteRelaxation(search, control)
    flow = relaxation.tighten(search)
    if flow is None:
        return False
    numbers = itertools.count()
    parts = [(search.lower_bound, next(numbers), search.graph, flow)]  # the lowest bound first
    news = Occasionally()
    for _ in range(_MOST_SPLITS):
        _, _, graph, flow = heapq.heappop(parts)
        halves = [] if search.is_settled else _halves(graph, flow)
        if not halves:
            break
        for half in halves:
            part = replace(search, graph=half)
            own_flow = relaxation.tighten(part)
            search.best = part.best
            search.worst_case = part.worst_case
            if own_flow is None:
                return True
            heapq.heappush(parts, (part.lower_bound, next(numbers), part.graph, own_flow))
        search.lower_bound = min(parts[0][0], search.worst_case)
        if news.is_due():
            search.show(control)
    return True


def _halves(graph: Graph, flow: Flow) -> list[Graph]:
    """Every route is in one of them at least. There are none if the flow does not divide."""
    on_edge = np.zeros(len(graph.arc))
    for walk, share in flow:
        on_edge[graph.edges_of(walk)] += share
    leaving = np.bincount(graph.tail, on_edge, graph.node_count)[graph.tail]
    evenness = np.minimum(on_edge, leaving - on_edge)
    if evenness.max(initial=0) <= 1e-9:
        return []
    edge = evenness.argmax()
    is_the_edge = np.arange(len(graph.arc)) == edge
    is_a_rival = (graph.tail == graph.tail[edge]) | (graph.head == graph.head[edge])
    return [graph.only(~is_the_edge), graph.only(is_the_edge | ~is_a_rival)]
