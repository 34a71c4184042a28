"""Each arc's worst CVaR at level α, as a function of its mean m. The paper has only the mean.

    CVaR = min + ∫ min(1, (1 − F(v)) / (1 − α)) dv,       m = min + ∫ (1 − F(v)) dv.

Over the F that Lemma 2 allows, the greatest CVaR for a given m is concave and piecewise linear.
Nothing ties the arcs' tails together, so a route's worst CVaR is the sum of its arcs'.

Trips observed whole do tie them. Let t_a be what arc a averages on the route's worst trips. Then

    t_a ≤ CVaR_a(m_a),       Σ_a B_pa · t_a ≤ CVaR_p       for each sampled path p,

since no event of probability 1 − α averages more than the CVaR.
"""

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity.arc_ranges import Cuts, greatest_cost, single_arc_cuts
from drspp_gui.ambiguity.cost_model import CostModel, Segments
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs.linear import LinearProgram, SolverError, load_highs, optimum_of
from drspp_gui.ambiguity.tail_bands import Banded, trip_tails
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.control import Control
from drspp_gui.model.observations import Terms


def tail_model(
    banded: Banded, level: float, control: Control, route: Ints | None = None
) -> CostModel:
    """With a `route`, it is quicker to make, and true of that route alone."""
    problem = banded.estimates.problem
    network = problem.network
    masses = banded.masses
    means = banded.means
    has_intervals = np.bincount(banded.estimates.masses.arc, minlength=network.arc_count) > 0
    unbounded_mean = means.greatest
    own = means.simplified()
    means = own.narrowed()

    ceiling = greatest_cost(masses, network, level)
    linked = np.bincount(means.weights.indices, minlength=network.arc_count) > 0
    # With no interval to stop it, all mass can sit at the minimum or in the tail.
    support_min = network.support_min
    steepest = support_min + (means.greatest - support_min) / (1 - level)
    ceiling = np.minimum(ceiling, steepest)
    base = ceiling.copy()
    parts = []
    tails = trip_tails(banded.estimates, level)
    terms = problem.paths.terms
    trips = terms.take(
        (banded.with_paths & (tails < terms.span(base, ceiling, len(tails))[1]))[terms.path]
    )
    linked[trips.arc] = True
    order = np.argsort(masses.arc, kind="stable")
    starts = np.searchsorted(masses.arc[order], np.arange(network.arc_count + 1))
    needs_curve = linked | (has_intervals & (means.greatest < unbounded_mean))
    if route is not None:  # of the other arcs, only the means matter
        has_intervals &= np.isin(np.arange(network.arc_count), np.append(route, trips.arc))
    for arc in np.flatnonzero(needs_curve).tolist():
        control.check()
        if has_intervals[arc]:
            rows = order[starts[arc] : starts[arc + 1]]
            mean, cost = _curve(single_arc_cuts(masses, rows, network, arc, False), level)
        else:
            cost = np.array([support_min[arc], ceiling[arc]])
            mean = support_min[arc] + (cost - support_min[arc]) * (1 - level)
        least = means.least[arc]
        greatest = means.greatest[arc]
        knots = np.array([least, *mean[(mean > least) & (mean < greatest)], greatest])
        costs = np.interp(knots, mean, cost)
        base[arc] = costs[0]
        ceiling[arc] = costs[-1]
        if linked[arc]:
            length = np.diff(knots)
            slope = np.clip(np.diff(costs) / np.where(length > 0, length, 1), 0, 1 / (1 - level))
            parts.append(Segments(np.full(len(length), arc), length, slope))
    model = CostModel(means, base, ceiling, Segments.joined(parts), (own.least, own.greatest))
    return _with_trip_tails(model, trips, tails, support_min) if len(trips.arc) else model


def _with_trip_tails(
    model: CostModel, trips: Terms, tails: Floats, support_min: Floats
) -> CostModel:
    """For the arcs of these trips, the arc's own column becomes t, and its mean m gets a new
    one."""
    means = model.means
    count = len(model.ceiling)
    arcs = np.unique(trips.arc)
    column_of_mean = np.arange(count)
    width = count + len(arcs)
    column_of_mean[arcs] = np.arange(count, width)

    def rows(row: Ints, column: Ints, weight: Floats) -> sparse.csr_array:
        matrix = sparse.csr_array((weight, (row, column)), shape=(row.max(initial=-1) + 1, width))
        matrix.eliminate_zeros()
        return matrix

    B = means.weights
    on_means = sparse.csr_array((B.data, column_of_mean[B.indices], B.indptr), (B.shape[0], width))
    # t ≤ CVaR(m) is one row for each straight piece: t − slope·m ≤ the piece's height at m = 0.
    pieces = model.segments.take(np.isin(model.segments.arc, arcs))
    first = np.searchsorted(pieces.arc, pieces.arc)
    piece = np.arange(len(pieces.arc))
    run = np.cumsum(pieces.length) - pieces.length
    climb = np.cumsum(pieces.length * pieces.slope) - pieces.length * pieces.slope
    start = means.least[pieces.arc] + run - run[first]
    heights = model.base[pieces.arc] + climb - climb[first] - pieces.slope * start
    columns = np.append(pieces.arc, column_of_mean[pieces.arc])
    under_curves = rows(np.tile(piece, 2), columns, np.append(np.ones(len(piece)), -pieces.slope))
    paths, path = np.unique(trips.path, return_inverse=True)

    least = np.append(means.least, means.least[arcs])
    greatest = np.append(means.greatest, means.greatest[arcs])
    base = np.append(model.base, np.zeros(len(arcs)))
    ceiling = np.append(model.ceiling, np.zeros(len(arcs)))
    least[arcs] = base[arcs] = support_min[arcs]
    greatest[arcs] = ceiling[arcs]
    weights = sparse.vstack(
        [on_means, under_curves, rows(path, trips.arc, trips.weight)], format="csr"
    )
    low = np.append(means.low, np.full(len(piece) + len(paths), -np.inf))
    polytope = Polytope(
        least, greatest, weights, low, np.concatenate([means.high, heights, tails[paths]])
    )
    both = np.append(arcs, column_of_mean[arcs])
    added = Segments(both, (greatest - least)[both], (both < count).astype(float))
    segments = Segments.joined([model.segments.take(~np.isin(model.segments.arc, arcs)), added])
    return CostModel(polytope, base, ceiling, segments, model.own_range)


def _curve(cuts: Cuts, level: float) -> tuple[Floats, Floats]:
    """The corners of the worst CVaR against the mean, by Eisner and Severance's parametric search.

    The variables are F at each cut, the chance of exceeding each gap between cuts, and the tail's
    part of that chance. Mean and CVaR are the areas under those two.
    """
    value = cuts.value[0]
    width = cuts.value.shape[1]
    span = value[-1] - value[0]
    if span == 0:
        return value[:1], value[:1]
    slack = float(cuts.least_distribution()[1][0])
    gap = np.diff(value) / span
    gaps = width - 1
    cumulative, exceeding, tail = np.split(np.eye(width + 2 * gaps), [width, width + gaps])
    matrix = np.vstack(
        [
            cumulative[cuts.end[0]] - cumulative[cuts.start[0]],
            cumulative[:-1] + exceeding,
            -cumulative[1:] - exceeding,
            (1 - level) * tail - exceeding,
        ]
    )
    lower = np.zeros(matrix.shape[1])
    upper = np.ones(matrix.shape[1])
    lower[cuts.top[0] : width] = 1
    upper[0] = 0
    row_lower = np.append(cuts.p_min[0] - slack, np.full(3 * gaps, -np.inf))
    row_upper = np.append(cuts.p_max[0] + slack, np.repeat([1, -1, 0], gaps))
    highs = load_highs(
        LinearProgram(0 * lower, lower, upper, sparse.csr_array(matrix), row_lower, row_upper)
    )
    highs.setOptionValue("dual_feasibility_tolerance", 1e-10)
    highs.setOptionValue("primal_feasibility_tolerance", 1e-10)
    columns = np.arange(len(lower), dtype=np.int32)

    def corner(price: float) -> tuple[float, float]:
        highs.changeColsCost(len(columns), columns, price * gap @ exceeding - gap @ tail)
        optimum = optimum_of(highs)
        if optimum is None:
            raise SolverError("HiGHS could not work out how bad an arc's worst days can be.")
        chance = optimum.x[width : width + gaps]
        return float(gap @ chance), float(gap @ np.minimum(chance / (1 - level), 1))

    corners = [corner(2 / (1 - level)), corner(-1)]
    pending = [(corners[0], corners[1])]
    while pending:
        left, right = pending.pop()
        if right[0] - left[0] > 1e-12:
            slope = (right[1] - left[1]) / (right[0] - left[0])
            middle = corner(slope)
            if middle[1] - left[1] > slope * (middle[0] - left[0]) + 1e-10:
                corners.append(middle)
                pending += [(left, middle), (middle, right)]
    mean, cost = np.array(sorted(corners)).T
    return value[0] + span * mean, value[0] + span * cost
