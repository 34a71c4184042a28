"""The best route between two nodes: F2 of Theorem 2,

    min over routes y  of  max over c in S  of  c·y.

If S is a box, this is the shortest path under c_max (Theorem 1). Otherwise the presolve and F3
close in on it.
"""

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Tree
from drspp_gui.model.options import Options
from drspp_gui.solvers.mip import solve_mip
from drspp_gui.solvers.presolve import presolve
from drspp_gui.solvers.search import Search


def best_route(
    tree: Tree, costs: CostModel, target: int, options: Options, control: Control
) -> Search | None:
    """Start from `tree`, the shortest paths with every arc at its ceiling. None if unreachable."""
    walk = tree.walk_to(target)
    if walk is None:
        return None
    at_the_ceiling = float(costs.ceiling[walk.arcs].sum())
    source = int(walk.nodes[0])
    search = Search(tree.graph, costs, source, target, walk, at_the_ceiling, options.gap)
    insist = options.method == "mip" and len(walk.arcs) > 0
    if costs.is_separable:
        search.lower_bound = at_the_ceiling  # Theorem 1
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
