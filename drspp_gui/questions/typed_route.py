"""A route that a user names, such as the one driven today."""

import itertools
from collections.abc import Sequence

import numpy as np

from drspp_gui.model.finding import refusal
from drspp_gui.model.names import quoted
from drspp_gui.model.network import UnknownNameError, Walk
from drspp_gui.solvers.graph import Graph
from drspp_gui.solvers.router import Router
from drspp_gui.workbook.route_text import path_nodes


def typed_walk(router: Router, route: str | Sequence[object], via: Sequence[int] = ()) -> Walk:
    """Between parallel arcs, the one with the least worst case of its own is taken."""
    network = router.problem.network
    try:
        nodes = (
            path_nodes(route, network) if isinstance(route, str) else list(map(network.node, route))
        )
    except UnknownNameError as error:
        raise refusal(str(error)) from None
    if not nodes:
        raise refusal("A route lists its nodes: A > B > C.")
    if passed := network.zones.intersection(nodes[1:-1]).difference(via):
        raise refusal(
            f"{quoted(network.nodes[min(passed)])} is a zone, which no route passes through."
        )
    for tail, head in itertools.pairwise(nodes):
        if not (arcs := network.arcs_between(tail, head)):
            raise refusal(network.no_such_arc(tail, head))
        if network.closed.issuperset(arcs):
            raise refusal(f"Nothing is known of what {network.arc_label(arcs[0])} costs.")
    graph, stops = Graph(len(network.nodes), *network.directions), np.array(nodes, np.int64)
    graph = graph.only(~np.isin(graph.arc, list(network.closed)))
    return Walk(stops, graph.cheapest_arcs(stops, router.costs.ceiling))
