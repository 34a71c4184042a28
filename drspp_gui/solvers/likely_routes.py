"""The few routes whose histories are worth looking at, for allowances and for bad days."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.evidence import tuning
from drspp_gui.evidence.preparation import Evidence
from drspp_gui.evidence.street_times import commonest_drives
from drspp_gui.evidence.trips.archive import Archive
from drspp_gui.model.arrays import Floats, no_floats
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.model.options import Options
from drspp_gui.model.problem import Query
from drspp_gui.solvers.alternatives import next_best

_ALTERNATIVES = 3
_MOST_DRIVEN = 20


def likely_routes(
    graph: Graph,
    query: Query,
    evidence: Evidence,
    ceiling: Floats,
    archive: Archive,
    control: Control,
    alternatives: int = 0,
) -> list[Walk]:
    """The best by their bounds on the average, the best few on a slow day, and the most driven."""
    is_on_streets = evidence.problem.network.streets is not None
    slow = ceiling if is_on_streets else _on_a_slow_day(evidence, ceiling)
    first = graph.tree(slow, query.source).walk_to(graph.goal(query))
    if first is None or query.source in query.avoided_nodes:
        return []
    if is_on_streets and not alternatives:
        return _on_streets(graph.on_the_network(first), graph, query, evidence, ceiling)
    no_rows = sparse.csr_array((0, len(slow))), no_floats(), no_floats()
    costs = CostModel.of_means(Polytope(slow, slow, *no_rows))
    options = Options(alternatives=max(alternatives, _ALTERNATIVES))
    others, _ = next_best(graph, costs, first, options, control.quiet())
    walks = [
        graph.shortest(ceiling, query),
        *map(graph.on_the_network, [first, *others]),
        *itertools.islice(_driven_routes(graph, query, archive, slow), _MOST_DRIVEN),
    ]
    return list({walk.key: walk for walk in walks if walk}.values())


def _on_streets(
    best: Walk, graph: Graph, query: Query, evidence: Evidence, ceiling: Floats
) -> list[Walk]:
    """The next best differ only by a block, to dodge a red light that they would meet anyway."""
    driven = []
    for arcs in commonest_drives(evidence.problem, query.source, query.target)[:_ALTERNATIVES]:
        walk = graph.only(np.isin(graph.arc, arcs)).shortest(ceiling, query)
        if walk and tuple(walk.arcs.tolist()) == arcs:
            driven.append(walk)
    known = min((ceiling[walk.arcs].sum() for walk in driven), default=np.inf)
    is_worth_a_try = ceiling[best.arcs].sum() < (1 - tuning.SAVING_WORTH_A_TRY) * known
    return [best, *driven] if is_worth_a_try else driven


def _on_a_slow_day(evidence: Evidence, ceiling: Floats) -> Floats:
    samples = evidence.problem.arc_samples
    arcs = len(ceiling)
    if evidence.is_log and evidence.logged:
        mean = evidence.logged.averages.mean[:arcs]
        deviation = mean * np.sqrt(evidence.logged.averages.variance[:arcs])
    else:
        mean = samples.means(arcs)
        squares = replace(samples, value=(samples.value - mean[samples.subject]) ** 2)
        deviation = np.sqrt(squares.means(arcs))
    slow = np.maximum(mean + tuning.SLOW_DEVIATIONS * deviation, ceiling)
    return np.where(evidence.seen[0] > 0, slow, evidence.problem.network.support_max)


def _driven_routes(graph: Graph, query: Query, archive: Archive, cost: Floats) -> Iterator[Walk]:
    first_arcs = set(graph.arc[graph.tail == query.source].tolist())
    trips = archive.selected.path_samples.counts(len(archive.selected.paths))
    driven = archive.driven_paths
    for arcs in sorted(driven, key=lambda arcs: -trips[driven[arcs]].sum()):
        if not first_arcs.isdisjoint(arcs):
            walk = graph.only(np.isin(graph.arc, arcs)).shortest(cost, query)
            if walk and tuple(sorted(walk.arcs.tolist())) == arcs:
                yield walk
