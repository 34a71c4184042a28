"""The MIP F3 of Theorem 3 as the paper has it, for other solvers. Nothing is pruned or scaled.

    min  b·λ + c_max·ν − c_min·μ     s.t.  −y + Bᵀλ + ν − μ = 0,    G·y = g,    λ, μ, ν ≥ 0.

Each row of B gives a λ for its upper bound, and one for its lower bound.
A limit is one more row on y.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet
from drspp_gui.ambiguity.cost_model import CostModel
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.linear import LinearProgram
from drspp_gui.evidence.wording import mean_subject
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.graph import Graph, flow_balance
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Itinerary

_LONGEST_WORD = 28  # CBC and PuLP allow a name 100 characters


@dataclass(frozen=True, eq=False)
class Inner:
    """max Σ_a y_a (base_a + Σ_j slope_j · c_j) over c in S, where each j belongs to one arc."""

    S: Polytope
    arc: Ints
    slope: Floats
    base: Floats
    cost_names: Sequence[str]
    row_names: Sequence[str]

    @classmethod
    def of_means(cls, ambiguity: AmbiguitySet, with_paths: bool) -> Self:
        S = ambiguity.bounds(with_paths)
        network = ambiguity.problem.network
        arcs = np.arange(network.arc_count)
        estimates = ambiguity.estimates
        rows = [  # those of Paths come last
            f"{row + 1}_{_word(estimates.means.place(row).address)}_"
            f"{_word(mean_subject(estimates, row))}"
            for row in range(len(S.low))
        ]
        names = [_arc_name(network, arc) for arc in arcs.tolist()]
        return cls(S, arcs, np.ones(len(arcs)), np.zeros(len(arcs)), names, rows)

    @classmethod
    def of_bad_days(cls, costs: CostModel, network: Network) -> Self:
        """Each c is how far the mean has risen along one piece of an arc's curve."""
        pieces = costs.segments
        low, high = costs.means.rises()
        S = Polytope(
            0 * pieces.length, pieces.length, costs.means.weights[:, pieces.arc], low, high
        )
        names = [
            f"{_arc_name(network, arc) if arc < network.arc_count else 'mean'}_piece{piece}"
            for piece, arc in enumerate(pieces.arc.tolist(), 1)
        ]
        rows = [str(row + 1) for row in range(len(low))]
        return cls(S, pieces.arc, pieces.slope, costs.floor, names, rows)


@dataclass(frozen=True, eq=False)
class WholeModel:
    program: LinearProgram
    columns: list[str]
    rows: list[str]


def whole_model(inner: Inner, graph: Graph, network: Network, places: Itinerary) -> WholeModel:
    S = inner.S
    capped = np.flatnonzero(np.isfinite(S.high))
    floored = np.flatnonzero(np.isfinite(S.low))
    B = sparse.vstack([S.weights[capped], -S.weights[floored]])
    b = np.append(S.high[capped], -S.low[floored])

    edges = np.arange(len(graph.arc))
    ones = np.ones(len(edges))
    arc_of_edge = sparse.csr_array((ones, (graph.arc, edges)), (len(inner.base), len(edges)))
    y = sparse.diags_array(inner.slope) @ arc_of_edge[inner.arc]
    one_each = sparse.eye_array(len(inner.arc))
    nodes, G, g = flow_balance(graph.tail, graph.head, places.source, graph.goal(places))

    blocks = [[-y, B.T, one_each, -one_each], [G, None, None, None]]
    most = np.array([limit.most for limit in places.limits])
    if graph.caps:
        blocks.append([sparse.csr_array(-graph.caps.amounts[:, graph.arc]), None, None, None])
    matrix = sparse.block_array(blocks, format="csr")
    cost = np.concatenate([inner.base[graph.arc], b, S.greatest, -S.least])
    is_edge = np.arange(len(cost)) < len(edges)
    totals = np.append(np.zeros(len(inner.arc)), g)
    upper = np.where(is_edge, 1.0, np.inf)
    row_ends = np.append(totals, -most), np.append(totals, most + np.inf)
    program = LinearProgram(cost, 0 * cost, upper, matrix, *row_ends, is_edge)

    columns = _edge_names(graph, network)
    columns += [f"lambda_max_{inner.row_names[row]}" for row in capped.tolist()]
    columns += [f"lambda_min_{inner.row_names[row]}" for row in floored.tolist()]
    columns += [f"{dual}_{name}" for dual in ("nu", "mu") for name in inner.cost_names]
    rows = [f"dual_{name}" for name in inner.cost_names]
    rows += [
        f"flow_{node + 1}_{_word(network.nodes[place])}"
        for node, place in zip(nodes.tolist(), graph.places(nodes).tolist(), strict=True)
    ]
    rows += [f"limit_{n}_{_word(limit.column)}" for n, limit in enumerate(places.limits, 1)]
    return WholeModel(program, columns, rows)


def _word(name: str) -> str:
    """Solvers read only plain letters. The numbers in our names keep them apart."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "_".join(re.findall(r"[A-Za-z0-9]+", plain))[:_LONGEST_WORD]


def _arc_name(network: Network, arc: int, ends: Sequence[int] = ()) -> str:
    start, end = (_word(network.nodes[n]) for n in ends or (network.tail[arc], network.head[arc]))
    return f"arc{arc + 1}_{start}_to_{end}"


def _edge_names(graph: Graph, network: Network) -> list[str]:
    """An arc recurs in each direction, each stage of a tour, and after each turn with a rule."""
    seen: dict[str, int] = {}
    names = []
    ends = zip(graph.places(graph.tail).tolist(), graph.places(graph.head).tolist(), strict=True)
    for arc, own_ends in zip(graph.arc.tolist(), ends, strict=True):
        name = f"y_{_arc_name(network, arc, own_ends)}"
        seen[name] = seen.get(name, 0) + 1
        names.append(name if seen[name] == 1 else f"{name}.{seen[name]}")
    return names
