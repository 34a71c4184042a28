"""The paper's MIP (Theorem 3, formulation F3): a unit flow, and the dual of the inner problem."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.linear_program import LinearProgram, typical_size
from drspp_gui.model.arrays import Floats
from drspp_gui.solvers.contraction import Links
from drspp_gui.solvers.search import Search


@dataclass(frozen=True, eq=False)
class Formulation:
    """The first variables choose the links, and the first rows belong to the segments."""

    program: LinearProgram
    unit: float  # what one unit of the objective costs


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a MIP solver says. Its route counts only after it has been evaluated again."""

    x: Floats | None
    bound: float


def formulate(search: Search, links: Links) -> Formulation:
    segments, link_count = search.costs.segments, len(links.tail)
    unit = typical_size(np.array([search.worst_case / 1000]))
    rows, low, high, _ = search.costs.means.scaled_rows(segments.arc, unit)
    capped, floored = np.isfinite(high), np.isfinite(low)

    nodes, ends = np.unique(np.append(links.tail, links.head), return_inverse=True)
    balance = sparse.csr_array(
        (np.repeat([1.0, -1.0], link_count), (ends, np.tile(np.arange(link_count), 2))),
        shape=(len(nodes), link_count),
    )
    supply = (nodes == search.source).astype(float) - (nodes == search.target)

    on_arc = np.flatnonzero(links.arc >= 0)
    usage = sparse.csr_array(
        (np.ones(len(on_arc)), (links.arc[on_arc], on_arc)),
        shape=(len(search.costs.ceiling), link_count),
    )
    gain = sparse.diags_array(segments.slope) @ usage[segments.arc]
    # Whatever a segment would gain on the route is paid for by rows' prices, or by its own.
    own = sparse.eye_array(len(segments.arc))
    matrix = sparse.block_array(
        [[-gain, rows[capped].T, -rows[floored].T, own], [balance, None, None, None]], format="csr"
    )
    cost = np.concatenate([links.cost / unit, high[capped], -low[floored], segments.length / unit])
    is_link = np.arange(len(cost)) < link_count
    program = LinearProgram(
        cost=cost,
        lower=np.zeros(len(cost)),
        upper=np.where(is_link, 1.0, np.inf),
        matrix=matrix,
        row_lower=np.append(np.zeros(len(segments.arc)), supply),
        row_upper=np.append(np.full(len(segments.arc), np.inf), supply),
        integer=is_link,
    )
    return Formulation(program, unit)
