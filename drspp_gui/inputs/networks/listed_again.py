"""An arc that is typed again with new figures becomes a second road, and the cheaper one wins."""

from collections import defaultdict

import numpy as np

from drspp_gui.model.arrays import is_new
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import quoted
from drspp_gui.model.network import Network


def warn_of_arcs_listed_again(network: Network, log: FindingLog) -> None:
    """A name or a length of its own shows that a second road is meant."""
    tail, head, arc = network.directions
    is_parallel = ~is_new(tail * len(network.nodes) + head)
    is_parallel[:-1] |= is_parallel[1:]
    metres = np.full(network.arc_count, np.nan) if network.metres is None else network.metres
    between: dict[tuple[object, ...], list[int]] = defaultdict(list)
    earlier: dict[int, int] = {}
    for way in sorted(np.flatnonzero(is_parallel).tolist(), key=lambda way: arc[way]):
        own = int(arc[way])
        if not network.arc_names[own]:
            others = between[tail[way], head[way], network.street_of(own)]
            alike = [other for other in others if not abs(metres[other] - metres[own]) > 0]
            if alike:
                earlier[own] = alike[0]
            others.append(own)

    def message(own: int) -> str:
        there = network.origins.place(earlier[own], "from")
        where = there.seen_from(network.origins.place(own))
        ends = (quoted(network.nodes[end[own]]) for end in (network.tail, network.head))
        return (
            f"{where} already joins {' and '.join(ends)}. The two rows count as two roads, and a "
            "route takes the better. If this one replaces the other, delete that. If they are two "
            "roads, name them in a column headed arc."
        )

    log.add_alike(
        "warning",
        Code.LISTED_AGAIN,
        list(earlier),
        lambda own: network.origins.place(own, "from"),
        message,
    )
