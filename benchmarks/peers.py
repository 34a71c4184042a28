"""The usual ways to the same answer. Each is given the bounds, and timed from there."""

import warnings

import numpy as np
import pulp
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from drspp_gui.planning.workings import Workings

GAP = 1e-6


def one_lp_an_arc(problem, arcs):
    """Lemma 2's two linear programs for each of these arcs. Returns their greatest means."""
    masses = Workings(problem).ambiguity().estimates.masses
    network = problem.network
    greatest = []
    for arc in arcs:
        own = masses.take(masses.arc == arc)
        support = (network.support_min[arc], network.support_max[arc])
        cuts = np.unique(np.clip([*own.low, *own.high, *support], *support))
        low = np.append(cuts, cuts[:-1])
        high = np.append(cuts, cuts[1:])
        inside = (own.low[:, None] <= low) & (high <= own.high[:, None])
        inside &= ~(own.open[:, None] & (low == own.high[:, None]))
        rows = np.vstack([inside * 1.0, inside * -1.0]), np.append(own.p_max, -own.p_min)
        linprog(low, *rows, np.ones((1, len(low))), [1])
        greatest.append(-linprog(-high, *rows, np.ones((1, len(low))), [1]).fun)
    return greatest


def _parts(problem):
    """Flow balance, the arc of each edge, and the set S as b·c ≤ limit with a box."""
    network = problem.network
    polytope = Workings(problem).ambiguity().polytope
    query = problem.queries[0]
    tail, head, arc = network.directions
    edges = np.arange(len(arc))
    nodes = np.arange(len(network.nodes))
    balance = sparse.csr_array(
        (np.repeat([1.0, -1.0], len(arc)), (np.append(tail, head), np.tile(edges, 2))),
        (len(nodes), len(arc)),
    )
    supply = (nodes == query.source) * 1.0 - (nodes == query.target)
    usage = sparse.csr_array((np.ones(len(arc)), (arc, edges)), (network.arc_count, len(arc)))
    limit = np.append(polytope.high, -polytope.low)
    b = sparse.vstack([polytope.weights, -polytope.weights], format="csr")[np.isfinite(limit)]
    return balance, supply, usage, b, limit[np.isfinite(limit)], polytope


def _full_f3(problem):
    balance, supply, usage, b, limit, box = _parts(problem)
    one = sparse.eye_array(usage.shape[0])
    edges = usage.shape[1]
    matrix = sparse.block_array(
        [[-usage, b.T, one, -one], [balance, None, None, None]], format="csr"
    )
    cost = np.concatenate([np.zeros(edges), limit, box.greatest, -box.least])
    return cost, matrix, np.append(np.zeros(usage.shape[0]), supply), np.arange(len(cost)) < edges


def f3_on_highs(problem):
    cost, matrix, right, whole = _full_f3(problem)
    rows = LinearConstraint(matrix, right, right)
    box = Bounds(0, np.where(whole, 1, np.inf))
    return milp(
        cost, constraints=rows, integrality=whole, bounds=box, options={"mip_rel_gap": GAP}
    ).fun


def f3_on_cbc(problem):
    cost, matrix, right, whole = _full_f3(problem)
    model = pulp.LpProblem("f3")
    x = [
        model.add_variable(f"x{i}", 0, cat="Binary" if w else "Continuous")
        for i, w in enumerate(whole)
    ]
    model += pulp.LpAffineExpression(zip(x, cost.tolist(), strict=True))
    terms = [(x[i], v) for i, v in zip(matrix.indices.tolist(), matrix.data.tolist(), strict=True)]
    for row, value in enumerate(right.tolist()):
        model += (
            pulp.LpAffineExpression(terms[matrix.indptr[row] : matrix.indptr[row + 1]]) == value
        )
    with warnings.catch_warnings(action="ignore"):
        model.solve(pulp.PULP_CBC_CMD(msg=False, gapRel=GAP))
    return pulp.value(model.objective)


def in_rsome(problem):
    from rsome import ro

    balance, supply, usage, b, limit, box = _parts(problem)
    model = ro.Model()
    y = model.dvar(usage.shape[1], vtype="B")
    c = model.rvar(usage.shape[0])
    arc = problem.network.directions[2]
    model.minmax(y @ c[arc], (b.toarray() @ c <= limit, c >= box.least, c <= box.greatest))
    model.st(balance.toarray() @ y == supply)
    model.solve(display=False)
    return model.get()
