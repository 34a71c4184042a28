"""Which arcs and trips are worth a full forecast."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.evidence.bounds.estimates import Kind, estimate
from drspp_gui.histories.features import Features
from drspp_gui.histories.ledger import Ledger
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Query, Subject
from drspp_gui.planning.grounds import evidence_from
from drspp_gui.planning.models import LogModel
from drspp_gui.planning.planner import Planner
from drspp_gui.questions.measure_next.forecast import Forecaster

_SCREENED = 200
_SCREENED_AMONG_MANY_ROWS = 30
_OBSERVED_PATHS = 3


def promising_arcs(planner: Planner, query: Query, walk: Walk, forecaster: Forecaster) -> Ints:
    """Arcs on the route or off it, by how far the best route through them could come down."""
    costs = planner.router.costs
    graph = planner.graph(query)
    cost = costs.worst_for(costs.usage(walk.arcs) + 1e-3 * (not costs.has_many_rows)).cost
    present = float(cost[walk.arcs].sum())
    detour = np.full(len(cost), np.inf)
    np.minimum.at(
        detour, graph.arc, graph.tree(cost, query.source).through(graph.goal(query)) - present
    )
    hope = cost - forecaster.means - np.maximum(detour, 0)
    most = _SCREENED_AMONG_MANY_ROWS if costs.has_many_rows else _SCREENED
    arcs = np.sort(np.argsort(-hope)[: min(most, int((hope > 0).sum()))])
    if not len(arcs):
        return arcs
    problem = forecaster.after_arcs(arcs)
    of_the_log = LogModel(Ledger(problem, Features()))
    evidence, _ = evidence_from(problem, FindingLog(), planner.control, of_the_log)
    means = estimate(evidence).means
    capped = costs.ceiling.copy()
    sampled = means.take(means.kind == Kind.ARC_SAMPLES)
    capped[sampled.subject] = np.clip(
        sampled.high, costs.base[sampled.subject], capped[sampled.subject]
    )
    gain = (cost - capped - np.maximum(detour, 0))[arcs]

    # Under a binding row the worst case may just move to another arc, so evaluate the route.
    for index in np.flatnonzero(np.isin(arcs, costs.segments.arc) & (gain > 0)):
        planner.control.check()
        arc = arcs[index]
        cheaper = cost.copy()
        greatest = costs.ceiling.copy()
        cheaper[arc] = capped[arc]
        greatest[arc] = max(capped[arc], forecaster.means[arc])
        model = CostModel.of_means(replace(costs.means, greatest=greatest))
        route = planner.shortest(cheaper, query) or walk
        gain[index] = present - min(model.worst_case(route.arcs), model.worst_case(walk.arcs))
    order = np.argsort(-gain, kind="stable")
    # Screening can miss a gain, so the route's own arcs follow, the least known first.
    own = walk.arcs[np.argsort(-hope[walk.arcs])]
    ranked = [*arcs[order[gain[order] > 1e-9 * present]], *own[hope[own] > 0]]
    return np.array(list(dict.fromkeys(ranked)), np.int64)


def promising_paths(planner: Planner, query: Query, walk: Walk, means: Floats) -> Iterator[Subject]:
    """Observed paths that share most with the route, the route itself, and the likely best one."""
    if not planner.options.with_paths:
        return
    paths = planner.problem.paths
    nodes = planner.problem.network.nodes
    terms = paths.terms
    excess = planner.router.costs.usage(walk.arcs) * (planner.router.costs.ceiling - means)
    shared = np.bincount(terms.path, excess[terms.arc] * (terms.weight > 0), len(paths))
    shared[[not name for name in paths.names]] = 0  # a form could not refer to these
    seen = set()
    for path in np.argsort(-shared, kind="stable")[:_OBSERVED_PATHS].tolist():
        key = tuple(terms.arc[terms.path == path].tolist())
        if shared[path] > 0 and key not in seen:
            seen.add(key)
            yield Subject(label=f"Trips: {paths.labels[path]}", path=path)
    likely = planner.shortest(means, query) or walk
    for route, kind in ((walk, "the present route"), (likely, "the likely cheapest route")):
        key = tuple(sorted(route.arcs.tolist()))
        if len(route.arcs) > 1 and key not in seen:
            seen.add(key)
            stops = " → ".join(nodes[node] for node in route.nodes)
            label = stops if len(route.nodes) < 7 else kind
            yield Subject(label=f"Trips: {label}", walk=route)
