"""The routes that journeys most likely took, where only their ends are known."""

from collections import defaultdict

import numpy as np
from scipy.sparse.csgraph import dijkstra

from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph, Tree
from drspp_gui.model.network import Network, Walk
from drspp_gui.model.problem import Query


def likeliest_walks(
    network: Network, sources: Ints, targets: Ints, control: Control
) -> list[Walk | None]:
    """None where no route joins the two."""
    cost = _usual_costs(network)
    graph = Graph.of(network)
    matrix = graph.matrix(cost)
    copies = defaultdict(list)
    for copy in range(len(network.nodes), graph.node_count):
        copies[int(graph.places(np.array(copy)))].append(copy)
    walks: list[Walk | None] = [None] * len(sources)
    order = np.argsort(sources, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(sources[order])) + 1)
    for done, pairs in enumerate(groups):
        control.step(f"Finding the journeys' routes: {done / len(groups):.0%}")
        source = int(sources[pairs[0]])
        if network.zones:
            graph = Graph.of(network, Query(source, source))
            matrix = graph.matrix(cost)
        tree = Tree(graph, cost, *dijkstra(matrix, indices=source, return_predecessors=True))
        for pair, target in zip(pairs.tolist(), targets[pairs].tolist(), strict=True):
            walk = tree.walk_to(min([target, *copies[target]], key=tree.distance.__getitem__))
            walks[pair] = walk and graph.on_the_network(walk)
    return walks


def _usual_costs(network: Network) -> Floats:
    """An arc's figure, or the middle of its range. Failing those, its length at the usual pace."""
    cost = (network.support_min + network.support_max) / 2
    if network.figure is not None:
        cost = np.where(np.isnan(network.figure), cost, network.figure)
    length = np.ones(len(cost))
    if network.metres is not None and (network.metres > 0).all():
        length = network.metres
    is_known = ~np.isnan(cost)
    pace = np.median(cost[is_known] / length[is_known]) if is_known.any() else 1
    return np.where(is_known, cost, pace * length)
