"""The MIP F3 of Theorem 3: a unit flow y, and the dual of the inner problem.

    min  b·λ + c_max·ν − c_min·μ     s.t.  −y + Bᵀλ + ν = μ,    G·y = g,    λ, μ, ν ≥ 0,  y binary.

Substituting for μ leaves the model that is built here:

    min  c_min·y + (b − B·c_min)·λ + (c_max − c_min)·ν
    s.t. −y + Bᵀλ + ν ≥ 0       one row for each arc that B touches; the others cost c_max·y
         G·y = g                one row for each node

The variables are in the order y, λ, ν. For the CVaR, each segment of an arc has a row and a ν of
its own, and y is multiplied by its slope.
"""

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
    B = sparse.vstack([rows[capped], -rows[floored]])
    b = np.append(high[capped], -low[floored])  # less B·c_min already

    nodes, ends = np.unique(np.append(links.tail, links.head), return_inverse=True)
    signs, each_link_twice = np.repeat([1.0, -1.0], link_count), np.tile(np.arange(link_count), 2)
    G = sparse.csr_array((signs, (ends, each_link_twice)), shape=(len(nodes), link_count))
    g = (nodes == search.source).astype(float) - (nodes == search.target)

    on_arc, shape = np.flatnonzero(links.arc >= 0), (len(search.costs.ceiling), link_count)
    arc_of_link = sparse.csr_array((np.ones(len(on_arc)), (links.arc[on_arc], on_arc)), shape)
    y = sparse.diags_array(segments.slope) @ arc_of_link[segments.arc]
    nu = sparse.eye_array(len(segments.arc))

    matrix = sparse.block_array([[-y, B.T, nu], [G, None, None]], format="csr")
    cost = np.concatenate([links.cost / unit, b, segments.length / unit])
    is_link = np.arange(len(cost)) < link_count
    program = LinearProgram(
        cost=cost,
        lower=np.zeros(len(cost)),
        upper=np.where(is_link, 1.0, np.inf),
        matrix=matrix,
        row_lower=np.append(np.zeros(len(segments.arc)), g),
        row_upper=np.append(np.full(len(segments.arc), np.inf), g),
        integer=is_link,
    )
    return Formulation(program, unit)
