"""A route that a user names, such as the one driven today."""

import itertools
from collections.abc import Sequence

import numpy as np

from drspp_gui.inputs import path_nodes
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import refusal
from drspp_gui.model.graph import Graph
from drspp_gui.model.names import quoted
from drspp_gui.model.network import UnknownNameError, Walk
from drspp_gui.planning.planner import Planner


def typed_walk(planner: Planner, route: str | Sequence[object], via: Sequence[int] = ()) -> Walk:
    """Between parallel arcs, the one with the least worst case of its own is taken."""
    network = planner.problem.network
    try:
        nodes = (
            path_nodes(route, network) if isinstance(route, str) else list(map(network.node, route))
        )
    except UnknownNameError as error:
        raise refusal(error.code, str(error)) from None
    if not nodes:
        raise refusal(Code.NOT_A_PATH, "A route lists its nodes: A > B > C.")
    passed = network.zones.intersection(nodes[1:-1]).difference(via)
    if passed:
        raise refusal(
            Code.UNFIT_QUESTION,
            f"{quoted(network.nodes[min(passed)])} is a zone, which no route passes through.",
        )
    for tail, head in itertools.pairwise(nodes):
        arcs = network.arcs_between(tail, head)
        if not arcs:
            missing = network.no_such_arc(tail, head)
            raise refusal(missing.code, str(missing))
        if network.shut.issuperset(arcs):
            raise refusal(Code.UNFIT_QUESTION, f"{network.arc_label(arcs[0])} is closed.")
        if network.unusable.issuperset(arcs):
            raise refusal(
                Code.ARC_WITHOUT_COST,
                f"Nothing is known of what {network.arc_label(arcs[0])} costs.",
            )
    graph = Graph(len(network.nodes), *network.directions)
    stops = np.array(nodes, np.int64)
    graph = graph.only(~np.isin(graph.arc, list(network.unusable)))
    walk = Walk(stops, graph.cheapest_arcs(stops, planner.router.costs.ceiling))
    turn = network.streets.first_forbidden_turn(walk.arcs) if network.streets else None
    if turn is not None:
        message = f"The map forbids this route's turn at {quoted(network.node_label(nodes[turn]))}."
        raise refusal(Code.UNFIT_QUESTION, message)
    return walk
