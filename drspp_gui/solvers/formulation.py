"""The MIP F3 of Theorem 3: a unit flow y, and the dual of the inner problem.

    min  b·λ + c_max·ν − c_min·μ     s.t.  −y + Bᵀλ + ν = μ,    G·y = g,    λ, μ, ν ≥ 0,  y binary.

Substituting for μ leaves the model that is built here:

    min  c_min·y + (b − B·c_min)·λ + (c_max − c_min)·ν
    s.t. −y + Bᵀλ + ν ≥ 0       one row for each arc that B touches; the others cost c_max·y
         G·y = g                one row for each node

The variables are in the order y, λ, ν. For the CVaR, each segment of an arc has a row and a ν of
its own, and y is multiplied by its slope.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.programs.linear import LinearProgram, typical_size
from drspp_gui.model.arrays import Floats
from drspp_gui.model.graph import flow_balance
from drspp_gui.solvers.contraction import Links
from drspp_gui.solvers.search import Search

_DEAREST = 1e4


@dataclass(frozen=True, eq=False)
class Formulation:
    """The first variables choose the links, and the first rows belong to the segments."""

    program: LinearProgram
    unit: float  # what one unit of the objective costs

    @property
    def is_well_scaled(self) -> bool:
        """Whether the optimum, of about 1000, is more than the rounding in a sum of large terms."""
        return bool(self.program.cost.min(initial=0) > -1e6)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a MIP solver says. Its route counts only after it has been evaluated again."""

    x: Floats | None
    bound: float
    log: str


def formulate(search: Search, links: Links) -> Formulation:
    segments = search.costs.segments
    link_count = len(links.tail)
    unit = typical_size(np.array([search.worst_case / 1000]))
    rows, low, high, _ = search.costs.means.scaled_rows(
        segments.arc, np.full(len(segments.arc), unit)
    )
    capped = np.isfinite(high)
    floored = np.isfinite(low)
    B = sparse.vstack([rows[capped], -rows[floored]])
    b = np.append(high[capped], -low[floored])  # less B·c_min already

    _, G, g = flow_balance(links.tail, links.head, search.source, search.target)

    on_arc = np.flatnonzero(links.arc >= 0)
    shape = (len(search.costs.ceiling), link_count)
    arc_of_link = sparse.csr_array((np.ones(len(on_arc)), (links.arc[on_arc], on_arc)), shape)
    y = sparse.diags_array(segments.slope) @ arc_of_link[segments.arc]
    nu = sparse.eye_array(len(segments.arc))

    matrix = sparse.block_array([[-y, B.T, nu], [G, None, None]], format="csr")
    cost = np.concatenate([links.cost / unit, b, segments.length / unit])
    # Lowering a price keeps the bound true, and no best route pays one so far above its own cost.
    cost = np.minimum(cost, _DEAREST * (search.worst_case / unit - b[b < 0].sum()))
    return _with_flow(cost, matrix, g, link_count, unit)


def against_scenarios(search: Search, links: Links, scenarios: Sequence[Floats]) -> Formulation:
    """The paper's form with scenarios, for some points c of S: min z, s.t. z ≥ c·y and G·y = g."""
    unit = typical_size(np.array([search.worst_case / 1000]))
    _, G, g = flow_balance(links.tail, links.head, search.source, search.target)
    c = np.minimum(np.array(scenarios)[:, links.arc], 2 * search.worst_case) / unit
    z = sparse.csr_array(np.ones((len(c), 1)))
    matrix = sparse.block_array([[sparse.csr_array(-c), z], [G, None]], format="csr")
    return _with_flow(np.append(np.zeros(len(links.arc)), 1), matrix, g, len(links.arc), unit)


def _with_flow(
    cost: Floats, matrix: sparse.csr_array, g: Floats, link_count: int, unit: float
) -> Formulation:
    """The rows before the flow's are all ≥ 0."""
    is_link = np.arange(len(cost)) < link_count
    zeros = np.zeros(matrix.shape[0] - len(g))
    upper = np.where(is_link, 1.0, np.inf)
    row_upper = np.append(zeros + np.inf, g)
    program = LinearProgram(cost, 0 * cost, upper, matrix, np.append(zeros, g), row_upper, is_link)
    return Formulation(program, unit)
