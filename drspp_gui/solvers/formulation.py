"""The MIP F3 of Theorem 3: a unit flow y, and the dual of the inner problem.

    min  b·λ + c_max·ν − c_min·μ     s.t.  −y + Bᵀλ + ν = μ,    G·y = g,    λ, μ, ν ≥ 0,  y binary.

Substituting for μ leaves the model that is built here:

    min  c_min·y + (b − B·c_min)·λ + (c_max − c_min)·ν
    s.t. −y + Bᵀλ + ν ≥ 0       one row for each arc that B touches; the others cost c_max·y
         G·y = g                one row for each node

The variables are in the order y, λ, ν. For the CVaR, each segment of an arc has a row and a ν of
its own, and y is multiplied by its slope.

A limit is one more row on y. Over several scenarios, one y has a λ and a ν for each, and the
greatest of their objectives is made least.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.programs.linear import LinearProgram, typical_size
from drspp_gui.model.arrays import Floats
from drspp_gui.model.graph import flow_balance
from drspp_gui.solvers.contraction import Links, as_links
from drspp_gui.solvers.search import Search

_DEAREST = 1e4
_SIZE_OF_A_LIMIT = 1e3  # so that a solver's tolerance is far below any figure's last digit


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
    bound: float  # infinite if there is no route
    log: str


class _Dual(NamedTuple):
    """Of one inner problem: its rows on_y·y + on_duals·(λ, ν) ≥ 0, and its objective."""

    on_y: sparse.csr_array
    on_duals: sparse.csr_array
    cost_of_y: Floats
    cost_of_duals: Floats


def formulate(search: Search, links: Links) -> Formulation:
    unit = typical_size(np.array([search.worst_case / 1000]))
    ends = search.source, search.target
    if not search.rivals:
        dual = _dual(search.costs, links, search.worst_case, unit)
        cost = np.append(dual.cost_of_y, dual.cost_of_duals)
        return _with_flow(cost, sparse.hstack([dual.on_y, dual.on_duals]), links, ends, unit)
    duals = [
        _dual(costs, as_links(links.graph, costs.floor), search.worst_case, unit)
        for costs in search.models
    ]
    on_y = sparse.vstack([dual.on_y for dual in duals])
    on_duals = sparse.block_diag([dual.on_duals for dual in duals])
    cost_of_y = sparse.csr_array(np.array([dual.cost_of_y for dual in duals]))
    cost_of_duals = sparse.block_diag([dual.cost_of_duals[None] for dual in duals])
    z = sparse.csr_array(np.ones((len(duals), 1)))
    rows = sparse.block_array([[on_y, on_duals, None], [-cost_of_y, -cost_of_duals, z]])
    return _with_flow(np.append(np.zeros(rows.shape[1] - 1), 1), rows, links, ends, unit)


def _dual(costs: CostModel, links: Links, worst_case: float, unit: float) -> _Dual:
    segments = costs.segments
    rows, low, high, _ = costs.means.scaled_rows(segments.arc, np.full(len(segments.arc), unit))
    capped = np.isfinite(high)
    floored = np.isfinite(low)
    B = sparse.vstack([rows[capped], -rows[floored]])
    b = np.append(high[capped], -low[floored])  # less B·c_min already

    on_arc = np.flatnonzero(links.arc >= 0)
    shape = (len(costs.ceiling), len(links.tail))
    arc_of_link = sparse.csr_array((np.ones(len(on_arc)), (links.arc[on_arc], on_arc)), shape)
    y = sparse.diags_array(segments.slope) @ arc_of_link[segments.arc]
    nu = sparse.eye_array(len(segments.arc))

    # Lowering a price keeps the bound true, and no best route pays one so far above its own cost.
    dearest = _DEAREST * (worst_case / unit - b[b < 0].sum())
    cost_of_y = np.minimum(links.cost / unit, dearest)
    cost_of_duals = np.minimum(np.append(b, segments.length / unit), dearest)
    return _Dual(-y, sparse.hstack([B.T, nu]), cost_of_y, cost_of_duals)


def against_scenarios(search: Search, links: Links, scenarios: Sequence[Floats]) -> Formulation:
    """The paper's form with scenarios, for some points c of S: min z, s.t. z ≥ c·y and G·y = g."""
    unit = typical_size(np.array([search.worst_case / 1000]))
    c = np.minimum(np.array(scenarios)[:, links.arc], 2 * search.worst_case) / unit
    rows = sparse.csr_array(np.column_stack([-c, np.ones(len(c))]))
    cost = np.append(np.zeros(len(links.arc)), 1)
    return _with_flow(cost, rows, links, (search.source, search.target), unit)


def under_certain_costs(links: Links, ends: tuple[int, int]) -> Formulation:
    unit = typical_size(links.cost)
    return _with_flow(links.cost / unit, sparse.csr_array((0, len(links.arc))), links, ends, unit)


def _with_flow(
    cost: Floats, rows: sparse.csr_array, links: Links, ends: tuple[int, int], unit: float
) -> Formulation:
    """The given rows are all ≥ 0. Those of the limits and the flow come after them."""
    _, on_y, g = flow_balance(links.tail, links.head, *ends)
    least = np.zeros(rows.shape[0])
    caps = links.graph.caps
    if caps:
        scale = _SIZE_OF_A_LIMIT / caps.sizes
        used = sparse.csr_array(caps.amounts[:, links.arc] * scale[:, None])
        on_y = sparse.vstack([-used, on_y], format="csr")
        least = np.append(least, -caps.most * scale)
    on_y.resize(on_y.shape[0], len(cost))
    matrix = sparse.vstack([rows, on_y], format="csr")
    is_link = np.arange(len(cost)) < len(links.tail)
    upper = np.where(is_link, 1.0, np.inf)
    row_upper = np.append(np.full(len(least), np.inf), g)
    program = LinearProgram(cost, 0 * cost, upper, matrix, np.append(least, g), row_upper, is_link)
    return Formulation(program, unit)
