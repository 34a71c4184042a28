"""Searches that follow from the best route: each is the same search, with one thing changed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control, NoRouteYetError
from drspp_gui.model.limits import Caps, Limit, Limits
from drspp_gui.model.names import counted
from drspp_gui.model.network import Walk
from drspp_gui.model.problem import Itinerary
from drspp_gui.model.result import Status, is_proven, stopped_by
from drspp_gui.solvers.finder import Finder
from drspp_gui.solvers.search import Search

_TIE = 1e-7
_FINEST_STEP = 1e-6  # of a total; a solver tells nothing finer apart
_MOST_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Found:
    """Without a walk, the status says whether there is none, or the search was stopped."""

    status: Status
    walk: Walk | None = None
    worst_case: float = math.inf

    @classmethod
    def of(cls, search: Search | None, control: Control) -> "Found":
        if search is None:
            return cls("unreachable")
        is_best = is_proven(search.worst_case, search.lower_bound)
        status = "optimal" if is_best else search.why_stopped(control)
        walk = search.graph.on_the_network(search.best)
        return cls(status, walk, search.worst_case)

    @property
    def is_final(self) -> bool:
        return self.status in ("optimal", "unreachable")


def find(finder: Finder, itinerary: Itinerary, control: Control) -> Found:
    if control.must_stop:
        return Found(stopped_by(control))
    try:
        return Found.of(finder.search(itinerary, control.quiet()), control)
    except NoRouteYetError:
        return Found(stopped_by(control))


def least_total(finder: Finder, amounts: Floats, itinerary: Itinerary, control: Control) -> Found:
    options = replace(finder.options, method="auto", gap=0)
    return find(Finder(finder.graphs, [CostModel.certain(amounts)], options), itinerary, control)


def backup(finder: Finder, itinerary: Itinerary, arcs: Ints, control: Control) -> Found:
    """The best route that keeps off these arcs, or else the best of those that use the fewest."""
    apart = find(finder, itinerary.without_arcs(arcs.tolist()), control)
    if apart.status != "unreachable":
        return apart
    is_shared = np.isin(np.arange(finder.graphs.network.arc_count), arcs).astype(float)
    fewest = least_total(finder, is_shared, itinerary, control)
    if fewest.walk is None:
        return fewest
    graphs = replace(finder.graphs, further_caps=Caps.of([is_shared], [fewest.worst_case]))
    best = find(Finder(graphs, finder.models, finder.options), itinerary, control)
    return best if fewest.is_final else replace(best, status=fewest.status)


def trade_off(
    finder: Finder, itinerary: Itinerary, column: str, first: Found, control: Control
) -> tuple[list[Found], Status]:
    """The routes that none beats on both, and how the search ended.

    Each is the best under a limit just below the total of the one before.
    """
    amounts = finder.graphs.network.amounts(column)
    step = _step_of(amounts)
    front: list[Found] = []
    found = first
    status = first.status
    while found.walk:
        while front and front[-1].worst_case >= found.worst_case * (1 - _TIE):
            front.pop()
        front.append(found)
        control.progress(f"Found {counted(len(front), 'route')} of the trade-off")
        total = float(amounts[found.walk.arcs].sum())
        if not total:
            break
        less = Limit(column, max(total - max(step, _FINEST_STEP * total), 0))
        found = find(finder, replace(itinerary, limits=(*itinerary.limits, less)), control)
        status = status if found.is_final else found.status
    return front, status


def _step_of(amounts: Floats) -> float:
    """No two totals lie closer together than the last decimal that the column has."""
    for decimals in range(_MOST_DECIMALS + 1):
        if np.allclose(amounts, amounts.round(decimals), rtol=1e-12, atol=0):
            return 0.999 * 10.0**-decimals
    return 0


def limits_to_blame(
    finder: Finder, itinerary: Itinerary, control: Control
) -> tuple[dict[Limit, float], Limits]:
    """Those that no route keeps, with the least total of each; or else a few that clash.

    Both are empty if there is no route even without limits.
    """
    network = finder.graphs.network
    free = replace(itinerary, limits=())
    unmet = {}
    for limit in itinerary.limits:
        least = least_total(finder, network.amounts(limit.column), free, control)
        if least.status == "unreachable":
            return {}, ()
        if least.status == "optimal" and least.worst_case > limit.most * (1 + 1e-9):
            unmet[limit] = least.worst_case
    if unmet:
        return unmet, ()
    clashing = itinerary.limits
    no_cost = np.zeros(network.arc_count)
    for limit in itinerary.limits:
        others = tuple(other for other in clashing if other != limit)
        without = least_total(finder, no_cost, replace(itinerary, limits=others), control)
        clashing = others if without.status == "unreachable" else clashing
    return {}, clashing
