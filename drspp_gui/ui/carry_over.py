"""Which question to ask of a workbook that has just been read."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from drspp_gui.inputs import read_window
from drspp_gui.loading import selection_for
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.graph import Graph
from drspp_gui.model.names import name_key
from drspp_gui.model.network import Network, UnknownNameError
from drspp_gui.model.problem import Problem, Query
from drspp_gui.model.scenarios import Supposition


def first_query(problem: Problem) -> Query:
    """Without Queries: the busiest lane, or else from the first node to the farthest one."""
    if problem.queries:
        return problem.queries[0]
    selection = selection_for(problem)
    return Query(*_first_ends(problem), when=selection.window, where=selection.where)


def _first_ends(problem: Problem) -> tuple[int, int]:
    network = problem.network
    if network.journeys is not None and network.journeys.any():
        trips = problem.arc_samples.counts(network.arc_count) * (network.tail != network.head)
        return int(network.tail[trips.argmax()]), int(network.head[trips.argmax()])
    if network.streets:
        return _ends_on_a_map(problem)
    hops = Graph.of(network, Query(0, 0)).tree(np.ones(network.arc_count), 0).distance
    farthest = np.flatnonzero(hops == hops[np.isfinite(hops)].max())
    return 0, int(farthest[-1])


def _ends_on_a_map(problem: Problem) -> tuple[int, int]:
    """The user's first two places, or else across the middle of where the vehicles drove."""
    network = problem.network
    places = list(dict.fromkeys(network.aliases.values()))
    if len(places) > 1:
        return places[0], places[1]
    assert network.coordinates is not None
    driven = network.tail[problem.arc_samples.subject[:100_000]]
    nodes = driven if len(driven) else np.flatnonzero(~np.isnan(network.coordinates[:, 0]))
    nodes = nodes[np.argsort(network.coordinates[nodes].sum(axis=1))]
    ends = nodes[[len(nodes) // 5, 4 * len(nodes) // 5]].tolist()
    source, target = (network.node(network.position_of(end)) for end in ends)
    return source, target


def carried_query(query: Query, old: Problem, new: Problem) -> Query | None:
    """The same question of the edited workbook, in which nodes and arcs may have moved."""
    if query in old.queries and query.name:
        namesakes = [other for other in new.queries if other.name == query.name]
        if len(namesakes) == 1:
            return namesakes[0]

    def node(number: int) -> int:
        return new.network.node(old.network.nodes[number])

    try:
        source, *via, target = map(node, (query.source, *query.via, query.target))
    except UnknownNameError:
        return None
    known = {n for n in query.avoided_nodes if _has_node(new.network, old.network.nodes[n])}
    arcs = {
        same for arc in query.avoided_arcs for same in _same_arcs(arc, old.network, new.network)
    }
    carried = replace(
        query,
        source=source,
        target=target,
        via=tuple(via),
        avoided_nodes=frozenset(map(node, known)),
        avoided_arcs=frozenset(arcs),
        remarks=(),
        scenario=_carried_scenario(query.scenario, old, new),
        when=query.when and read_window(query.when.text, new.almanac),  # the last weeks move on
    )
    if query in old.queries and carried not in new.queries and new.queries:  # its row was edited
        return new.queries[min(old.queries.index(query), len(new.queries) - 1)]
    return carried


def _carried_scenario(scenario: Supposition, old: Problem, new: Problem) -> Supposition:
    """One whose rows are gone gives way to the base."""
    carried = Supposition()
    with suppress(TroubleError):
        carried = new.scenario_named(scenario.name)
    for changed in scenario.ranges:
        for arc in _same_arcs(changed.arc, old.network, new.network):
            carried = carried.with_range(changed._replace(arc=arc))
    return carried


def _has_node(network: Network, name: str) -> bool:
    return name_key(name) in network.node_by_key


def _same_arcs(arc: int, old: Network, new: Network) -> list[int]:
    names = old.nodes[old.tail[arc]], old.nodes[old.head[arc]]
    if not all(_has_node(new, name) for name in names):
        return []
    between = new.arcs_between(*map(new.node, names))
    return [same for same in between if new.arc_names[same] == old.arc_names[arc]]
