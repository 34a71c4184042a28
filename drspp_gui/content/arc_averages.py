"""The lowest and highest average of every arc: the paper's c_min and c_max."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.content.parts import Column, Table, in_unit, lower, text, upper
from drspp_gui.model.arrays import Floats, Ints


@dataclass(frozen=True)
class ArcAverage:
    """As a leg has them. A bound on a whole path may hold an arc lower than this."""

    source: str
    target: str
    arc: str
    two_way: bool
    support: tuple[float, float]
    mean_range: tuple[float, float]
    samples: int
    inferred: bool
    cell: str  # of its row in the input


def every_arc(ambiguity: AmbiguitySet, arcs: Ints | None = None) -> Iterator[ArcAverage]:
    """Or only these `arcs`. Those that have no cost at all are left out."""
    network = ambiguity.problem.network
    own = ambiguity.polytope.simplified()
    arcs = np.arange(network.arc_count) if arcs is None else arcs
    arcs = arcs[~np.isin(arcs, list(network.closed))]

    def pairs(low: Floats, high: Floats) -> Iterator[tuple[float, float]]:
        return zip(low[arcs].tolist(), high[arcs].tolist(), strict=True)

    return map(
        ArcAverage,
        (network.nodes[node] for node in network.tail[arcs].tolist()),
        (network.nodes[node] for node in network.head[arcs].tolist()),
        (network.arc_names[arc] or network.street_of(arc) for arc in arcs.tolist()),
        network.two_way[arcs].tolist(),
        pairs(network.support_min, network.support_max),
        pairs(own.least, own.greatest),
        ambiguity.evidence.seen[0][arcs].tolist(),
        network.is_inferred[arcs].tolist(),
        network.origins.take(arcs).addresses() if not network.streets else [""] * len(arcs),
    )


def arc_averages_table(ambiguity: AmbiguitySet) -> Table:
    """A street map may have a million arcs, so there only the driven ones are listed."""
    problem = ambiguity.problem
    unit = problem.settings.unit
    driven = np.flatnonzero(ambiguity.evidence.seen[0]) if problem.network.streets else None
    columns = [
        *map(text, ("From", "To", "Arc", "Two-way")),
        lower(in_unit("Min", unit)),
        upper(in_unit("Max", unit)),
        lower(in_unit("Lowest average", unit)),
        upper(in_unit("Highest average", unit)),
        Column("Samples", "whole"),
        text("Range"),
        text("Source"),
    ]
    rows = [
        (
            each.source,
            each.target,
            each.arc,
            "yes" if each.two_way else "no",
            *each.support,
            *each.mean_range,
            each.samples,
            "Inferred" if each.inferred else "Stated",
            each.cell,
        )
        for each in every_arc(ambiguity, driven)
    ]
    return Table("Arc averages", columns, rows)
