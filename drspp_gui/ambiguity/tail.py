"""Each arc's worst CVaR at level α, as a function of its mean m. The paper has only the mean.

    CVaR = min + ∫ min(1, (1 − F(v)) / (1 − α)) dv,       m = min + ∫ (1 − F(v)) dv.

Over the F that Lemma 2 allows, the greatest CVaR for a given m is concave and piecewise linear.
Nothing ties the arcs' tails together, so a route's worst CVaR is the sum of its arcs'.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from drspp_gui.ambiguity import inequalities
from drspp_gui.ambiguity.ambiguity_set import AmbiguitySet, build
from drspp_gui.ambiguity.cost_model import CostModel, Segments
from drspp_gui.ambiguity.cumulative import Cuts, Masses, greatest_cost, mean_range, single_arc_cuts
from drspp_gui.ambiguity.estimates import Kind
from drspp_gui.ambiguity.linear_program import LinearProgram, load_highs
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.model.arrays import Floats, equal_sized_groups
from drspp_gui.model.control import Control
from drspp_gui.model.network import Network
from drspp_gui.model.problem import Problem

_BAND_POINTS = 16


def tail_model(
    ambiguity: AmbiguitySet, level: float, with_paths: bool, control: Control
) -> CostModel:
    problem, network = ambiguity.problem, ambiguity.problem.network
    sampled = int((ambiguity.estimates.means.kind == Kind.ARC_SAMPLES).sum())
    if sampled:  # each band takes its own share of the risk
        ambiguity = build(problem, further_shares=sampled)
    masses, means = ambiguity.estimates.masses, ambiguity.bounds(with_paths)
    has_intervals = np.bincount(masses.arc, minlength=network.arc_count) > 0
    if sampled:
        masses, means = _with_bands(masses, _bands(problem, ambiguity), means, network)
    unbounded_mean, means = means.greatest, means.simplified()

    ceiling = greatest_cost(masses, network, level)
    linked = np.bincount(means.weights.indices, minlength=network.arc_count) > 0
    # With no interval to stop it, all mass can sit at the minimum or in the tail.
    support_min = network.support_min
    steepest = support_min + (means.greatest - support_min) / (1 - level)
    ceiling = np.minimum(ceiling, steepest)
    base, parts = ceiling.copy(), []
    order = np.argsort(masses.arc, kind="stable")
    starts = np.searchsorted(masses.arc[order], np.arange(network.arc_count + 1))
    needs_curve = linked | (has_intervals & (means.greatest < unbounded_mean))
    for arc in np.flatnonzero(needs_curve).tolist():
        control.check()
        if has_intervals[arc]:
            rows = order[starts[arc] : starts[arc + 1]]
            mean, cost = _curve(single_arc_cuts(masses, rows, network, arc, False), level)
        else:
            cost = np.array([support_min[arc], ceiling[arc]])
            mean = support_min[arc] + (cost - support_min[arc]) * (1 - level)
        least, greatest = means.least[arc], means.greatest[arc]
        knots = np.array([least, *mean[(mean > least) & (mean < greatest)], greatest])
        costs = np.interp(knots, mean, cost)
        base[arc], ceiling[arc] = costs[0], costs[-1]
        if linked[arc]:
            length = np.diff(knots)
            slope = np.clip(np.diff(costs) / np.where(length > 0, length, 1), 0, 1 / (1 - level))
            parts.append(Segments(np.full(len(length), arc), length, slope))
    return CostModel(means, base, ceiling, Segments.joined(parts))


def _bands(problem: Problem, ambiguity: AmbiguitySet) -> Masses:
    """Least probabilities of costing no more than chosen samples, densest among the highest."""
    samples, estimates = problem.arc_samples, ambiguity.estimates
    sampled = estimates.means.take(estimates.means.kind == Kind.ARC_SAMPLES)
    effective_n = np.ones(problem.network.arc_count)
    effective_n[sampled.subject] = sampled.effective_n
    parts = []
    for arcs, rows in equal_sized_groups(samples.subject):
        size = rows.shape[1]
        ranks = size + 1 - np.unique(np.geomspace(1, size, _BAND_POINTS).round().astype(int))
        high = np.sort(samples.value[rows], axis=1)[:, ranks - 1].ravel()
        arc, share = np.repeat(arcs, len(ranks)), np.tile(ranks / size, len(arcs))
        n = effective_n[arc]
        if problem.settings.bounds == "tight":
            p_min = inequalities.least_probability(share * n, n, estimates.risk / len(ranks))
        else:  # Dvoretzky, Kiefer and Wolfowitz: Hoeffding's radius holds at all costs at once
            p_min, _ = inequalities.hoeffding(share, n, estimates.risk)
        low = problem.network.support_min[arc]
        parts.append(Masses(arc, low, high, np.zeros(len(arc), bool), p_min, np.ones(len(arc))))
    return Masses.joined(parts)


def _with_bands(
    masses: Masses, bands: Masses, means: Polytope, network: Network
) -> tuple[Masses, Polytope]:
    """Add the bands, unless they clash with other evidence: leaving them out is always safe."""
    fitting = ~np.isnan(greatest_cost(Masses.joined([masses, bands]), network))
    banded = Masses.joined([masses, bands.take(fitting[bands.arc])])
    least, greatest = mean_range(banded, network)
    narrower = replace(means, least=least, greatest=greatest)
    return (masses, means) if narrower.is_empty() else (banded, narrower)


def _curve(cuts: Cuts, level: float) -> tuple[Floats, Floats]:
    """The corners of the worst CVaR against the mean, by Eisner and Severance's parametric search.

    The variables are F at each cut, the chance of exceeding each gap between cuts, and the tail's
    part of that chance. Mean and CVaR are the areas under those two.
    """
    value, width = cuts.value[0], cuts.value.shape[1]
    span = value[-1] - value[0]
    if span == 0:
        return value[:1], value[:1]
    slack = float(cuts.least_distribution()[1][0])
    gap, gaps = np.diff(value) / span, width - 1
    cumulative, exceeding, tail = np.split(np.eye(width + 2 * gaps), [width, width + gaps])
    matrix = np.vstack(
        [
            cumulative[cuts.end[0]] - cumulative[cuts.start[0]],
            cumulative[:-1] + exceeding,
            -cumulative[1:] - exceeding,
            (1 - level) * tail - exceeding,
        ]
    )
    lower, upper = np.zeros(matrix.shape[1]), np.ones(matrix.shape[1])
    lower[cuts.top[0] : width], upper[0] = 1, 0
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
        highs.run()
        chance = np.array(highs.getSolution().col_value[width : width + gaps])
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
