"""The next-best simple routes, by Lawler's partition of the routes that remain."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.model.arrays import Bools, Floats, spans
from drspp_gui.model.control import Control, NoRouteYetError
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.result import is_proven
from drspp_gui.solvers.best_route import best_route
from drspp_gui.solvers.mip import cheapest_route
from drspp_gui.solvers.search import Search

# A part is the routes that follow a walk for some steps and then leave it, within an earlier part.
Part = tuple[Bools, Walk, int]
_MOST_PASSED_OVER = 40


def next_best(
    graph: Graph, costs: CostModel, best: Walk, options: Options, control: Control
) -> tuple[list[Walk], bool]:
    """Up to `options.alternatives` routes in order, and whether the search ran to its end."""
    source = int(best.nodes[0])
    target = int(best.nodes[-1])
    options = replace(options, method="auto", gap=0)
    order = itertools.count()
    queue: list[tuple[float, int, Part, Search | None]] = []
    found: list[Walk] = []
    walk = best
    allowed = np.ones(len(graph.arc), bool)
    known = 0.0
    passed_over = 0
    while len(found) < options.alternatives:
        if passed_over > _MOST_PASSED_OVER:
            return found, False
        control.progress(f"Finding alternative {len(found) + 1} of {options.alternatives}")
        for step, bound in _departures(graph.only(allowed), costs, walk):
            heapq.heappush(queue, (max(bound, known), next(order), (allowed, walk, step), None))
        # A part is solved only when its bound comes first, and most never do.
        while queue:
            known, _, part, search = heapq.heappop(queue)
            allowed = _edges_of(part, graph)
            if search is not None:
                walk = search.best
                if _returns(graph, walk) <= _returns(graph, best):
                    found.append(walk)
                else:
                    passed_over += 1
                break
            if control.must_stop:
                return found, False
            tree = graph.only(allowed).tree(costs.ceiling, source)
            try:
                search = best_route(tree, costs, target, options, control.quiet())
            except NoRouteYetError:
                return found, False
            if search:
                if not is_proven(search.worst_case, search.lower_bound):
                    return found, False
                # Among equals a solved part goes first, so that ties cost no further solves.
                heapq.heappush(queue, (search.worst_case, -next(order), part, search))
        else:
            break
    return found, True


def shortest_few(
    graph: Graph, arc_cost: Floats, ends: tuple[int, int], count: int, control: Control
) -> list[Walk]:
    """Under costs that are certain."""
    first, _ = cheapest_route(graph, arc_cost, ends, Options.solver, control)
    if first is None:
        return []
    costs = CostModel.certain(arc_cost)
    others, _ = next_best(graph, costs, first, Options(alternatives=count - 1), control.quiet())
    return [first, *others]


def _returns(graph: Graph, walk: Walk) -> int:
    """How often it comes back to a junction by way of that junction's copy, which gains nothing."""
    if graph.original is None or graph.stages > 1:
        return 0
    return len(walk.nodes) - len(np.unique(graph.places(walk.nodes)))


def _departures(graph: Graph, costs: CostModel, walk: Walk) -> Iterator[tuple[int, float]]:
    """Each step at which a route can leave the walk, with a lower bound on such routes."""
    cost = costs.worst_around(walk.arcs)
    onward = cost[graph.arc] + graph.distances_to(cost, int(walk.nodes[-1]))[graph.head]
    so_far = np.append(0, np.cumsum(cost[walk.arcs]))
    first, last = graph.tail.searchsorted([walk.nodes[:-1], walk.nodes[:-1] + 1])
    step, exits = spans(first, last - first)
    step_at = np.full(graph.node_count, len(walk.nodes))
    step_at[walk.nodes] = np.arange(len(walk.nodes))
    is_fresh = (graph.arc[exits] != walk.arcs[step]) & (step_at[graph.head[exits]] >= step)
    bound = np.full(len(walk.arcs), np.inf)
    np.minimum.at(bound, step[is_fresh], (so_far[step] + onward[exits])[is_fresh])
    return ((step, least) for step, least in enumerate(bound.tolist()) if least < np.inf)


def _edges_of(part: Part, graph: Graph) -> Bools:
    allowed, walk, step = part
    arc_out = np.full(graph.node_count, -1)
    arc_out[walk.nodes[:-1]] = walk.arcs
    on_walk = arc_out[graph.tail] == graph.arc
    passed = np.isin(graph.tail, walk.nodes[:step])
    returning = np.isin(graph.head, walk.nodes[: step + 1])
    staying = on_walk & (graph.tail == walk.nodes[step])
    edges: Bools = allowed & np.where(passed, on_walk, ~returning & ~staying)
    return edges
