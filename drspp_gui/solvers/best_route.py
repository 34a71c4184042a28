"""The best route between two nodes: F2 of Theorem 2,

    min over routes y  of  max over c in S  of  c·y.

If S is a box, this is the shortest path under c_max (Theorem 1). Otherwise the presolve and F3
close in on it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph, Tree
from drspp_gui.model.options import Options
from drspp_gui.solvers.mip import cheapest_route, solve_mip
from drspp_gui.solvers.presolve import presolve
from drspp_gui.solvers.search import Search


def best_route(
    tree: Tree,
    costs: CostModel,
    target: int,
    options: Options,
    control: Control,
    to_beat: float = math.inf,
) -> Search | None:
    """Start from `tree`, the shortest paths with every arc at its ceiling. None if unreachable."""
    walk = tree.walk_to(target)
    if walk is None:
        return None
    graph = tree.graph
    source = int(walk.nodes[0])
    least = float(costs.ceiling[walk.arcs].sum())
    if not graph.allows(walk):
        walk, least = cheapest_route(
            graph, costs.ceiling, (source, target), options.solver, control
        )
    if walk is None:
        return None
    at_the_ceiling = float(costs.ceiling[walk.arcs].sum())
    search = Search(graph, costs, source, target, walk, at_the_ceiling, options.gap, control)
    search.to_beat = to_beat
    insist = options.method == "mip" and len(walk.arcs) > 0
    if costs.is_separable:
        search.lower_bound = least  # Theorem 1
    if insist or not search.is_settled:
        search.note("Start, with every arc at its worst")
        presolve(search, control)
        search.note("After the presolve")
    if (insist or not search.is_settled) and not control.must_stop:
        search.show(control)
        solve_mip(search, options.solver, control, insist)
    if not search.lower_bound and not search.is_settled:  # it was stopped before any bound
        search.bound_by(costs.floor)
    search.lower_bound = min(search.lower_bound, search.worst_case)
    return search


def safest_route(
    graph: Graph,
    models: Sequence[CostModel],
    ends: tuple[int, int],
    options: Options,
    control: Control,
    to_beat: float = math.inf,
) -> Search | None:
    """The route whose greatest worst case under these models is least."""
    source, target = ends
    quickly = replace(options, method="auto")
    singles = []
    for costs in models:
        own = best_route(
            graph.tree(costs.ceiling, source), costs, target, quickly, control, to_beat
        )
        if own is None:
            return None
        singles.append(own)
    search = Search(graph, models[0], *ends, singles[0].best, math.inf, options.gap, control)
    search.rivals = tuple(models[1:])
    search.to_beat = to_beat
    search.lower_bound = max(own.lower_bound for own in singles)
    for own in singles:
        search.offer(own.best)
    if not (search.is_settled or control.must_stop):
        worst_cases = [costs.worst_around(search.best.arcs) for costs in models]
        for cost in (*worst_cases, np.mean(worst_cases, axis=0)):
            search.learn_from(cost)
    if not (search.is_settled or control.must_stop):
        solve_mip(search, options.solver, control)
    search.lower_bound = min(search.lower_bound, search.worst_case)
    return search
