"""The few routes whose histories are worth looking at, for allowances and for bad days."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drspp_gui.histories.driven_streets import commonest_drives
from drspp_gui.histories.lanes import LoggedLanes
from drspp_gui.model.arrays import Floats
from drspp_gui.model.graph import Graph
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Itinerary, Problem
from drspp_gui.planning import tuning
from drspp_gui.planning.grounds import Grounds
from drspp_gui.planning.viewpoint import Viewpoint
from drspp_gui.solvers.alternatives import shortest_few
from drspp_gui.solvers.router import Solution

_ALTERNATIVES = 3
_MOST_DRIVEN = 20


def best_on_bad_days(view: Viewpoint, places: Itinerary) -> Solution | None:
    """By each route's own history. Nothing bounds those of the routes that are not tried."""
    routes = [(walk, view.describe(walk, places.via)) for walk in likely_routes(view, places)]
    if not routes:
        return None
    (walk, route), *others = sorted(routes, key=lambda each: each[1].worst_case or 0)
    caveat = (
        "Bad days come from each route's own history. Only the likeliest routes were tried, "
        f"{len(routes)} in all, so a better one is not ruled out."
    )
    return Solution(
        walk=walk,
        route=route,
        status="optimal",
        lower_bound=0.0,
        proven=False,
        order=places.via,
        alternatives=others[: view.options.alternatives],
        assumptions=(caveat,),
    )


def likely_routes(view: Viewpoint, places: Itinerary) -> list[Walk]:
    """The best by their bounds on the average, the best few on a slow day, and the most driven."""
    graph = view.graph(places)
    ceiling = view.router.mean_costs.ceiling
    alternatives = view.options.alternatives
    is_on_streets = view.problem.network.streets is not None
    slow = ceiling if is_on_streets else _on_a_slow_day(view.grounds, ceiling)
    first = view.shortest(slow, places)
    if first is None or places.source in places.avoided_nodes:
        return []
    if is_on_streets and not alternatives:
        return _on_streets(first, graph, places, view.problem, ceiling)
    ends = places.source, graph.goal(places)
    best_few = shortest_few(graph, slow, ends, 1 + max(alternatives, _ALTERNATIVES), view.control)
    walks = [
        view.shortest(ceiling, places),
        *map(graph.on_the_network, best_few),
        *itertools.islice(_driven_routes(graph, places, view.archive.lanes, slow), _MOST_DRIVEN),
    ]
    return list({walk.key: walk for walk in walks if walk and graph.allows(walk)}.values())


def _on_streets(
    best: Walk, graph: Graph, places: Itinerary, problem: Problem, ceiling: Floats
) -> list[Walk]:
    """The next best differ only by a block, to dodge a red light that they would meet anyway."""
    driven = []
    for arcs in commonest_drives(problem, places.source, places.target)[:_ALTERNATIVES]:
        walk = graph.only(np.isin(graph.arc, arcs)).shortest(ceiling, places)
        if walk and tuple(walk.arcs.tolist()) == arcs and graph.allows(walk):
            driven.append(walk)
    known = min((ceiling[walk.arcs].sum() for walk in driven), default=np.inf)
    is_worth_a_try = ceiling[best.arcs].sum() < (1 - tuning.SAVING_WORTH_A_TRY) * known
    return [best, *driven] if is_worth_a_try else driven


def _on_a_slow_day(grounds: Grounds, ceiling: Floats) -> Floats:
    evidence = grounds.ambiguity.estimates.evidence
    samples = evidence.problem.arc_samples
    arcs = len(ceiling)
    if evidence.rests_on_forecasts and grounds.arc_forecasts:
        mean = grounds.arc_forecasts.averages.mean[:arcs]
        deviation = mean * np.sqrt(grounds.arc_forecasts.averages.variance[:arcs])
    else:
        mean = samples.means(arcs)
        squares = replace(samples, value=(samples.value - mean[samples.subject]) ** 2)
        deviation = np.sqrt(squares.means(arcs))
    slow = np.maximum(mean + tuning.SLOW_DEVIATIONS * deviation, ceiling)
    return np.where(evidence.seen[0] > 0, slow, evidence.problem.network.support_max)


def _driven_routes(
    graph: Graph, places: Itinerary, lanes: LoggedLanes, cost: Floats
) -> Iterator[Walk]:
    first_arcs = set(graph.arc[graph.tail == places.source].tolist())
    trips = lanes.selected.path_samples.counts(len(lanes.selected.paths))
    driven = lanes.driven_paths
    for arcs in sorted(driven, key=lambda arcs: -trips[driven[arcs]].sum()):
        if not first_arcs.isdisjoint(arcs):
            walk = graph.only(np.isin(graph.arc, arcs)).shortest(cost, places)
            if walk and tuple(sorted(walk.arcs.tolist())) == arcs:
                yield walk
