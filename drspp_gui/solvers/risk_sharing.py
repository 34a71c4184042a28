"""The route, and the risk for each of its legs, with the least allowance:

    min Σ_a R_a(β_a)     s.t.  Σ_a β_a ≤ budget,  over the legs a of a route.

This is a shortest path with a limit on the risk, where each arc has a copy for each β_a.
"""

from dataclasses import dataclass, replace

import numpy as np

from drspp_gui.ambiguity.arc_tails import ROUNDING, Offers
from drspp_gui.model.arrays import Floats, spans
from drspp_gui.model.control import Control
from drspp_gui.model.graph import Graph
from drspp_gui.model.limits import Caps
from drspp_gui.model.network import Walk
from drspp_gui.solvers.limited import LimitedSearch


@dataclass(frozen=True, eq=False)
class Sharing:
    walk: Walk
    risks: Floats  # of each leg
    costs: Floats

    @property
    def cost(self) -> float:
        return float(self.costs.sum())


def best_sharing(
    graph: Graph,
    ends: tuple[int, int],
    offers: Offers,
    budget: float,
    to_beat: float,
    control: Control,
) -> tuple[Sharing | None, bool]:
    """The least below `to_beat`, and whether anything better is ruled out."""
    edge, offer = spans(offers.starts[graph.arc], np.diff(offers.starts)[graph.arc])
    caps = Caps(offers.risk[None], np.array([budget + ROUNDING]))
    if graph.caps:
        caps = caps.with_those_of(replace(graph.caps, amounts=graph.caps.amounts[:, offers.arc]))
    copies = Graph(graph.node_count, graph.tail[edge], graph.head[edge], offer, caps=caps)
    search = LimitedSearch(copies, offers.cost, ends, to_beat)
    is_complete = search.run(control)
    if search.best is None:
        return None, is_complete
    taken = offers.take(search.best.arcs)
    return Sharing(Walk(search.best.nodes, taken.arc), taken.risk, taken.cost), is_complete
