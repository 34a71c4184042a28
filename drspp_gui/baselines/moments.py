"""The paper's DR0, with bounds μ̂ and σ̂² on each arc's first two moments as in its appendix:

    the cost of an arc = min(μ̂, σ̂),      μ̂ = mean(ξ) + ε₁,      σ̂² = mean(ξ²) + ε₂,

where ξ is the most that a sample can be, and each ε is a Hoeffding margin.
"""

import numpy as np

from drspp_gui.evidence.bounds.estimates import Estimates
from drspp_gui.evidence.bounds.histograms import find_histograms
from drspp_gui.evidence.masses import interval_ends
from drspp_gui.model.arrays import Floats, equal_sized_groups
from drspp_gui.model.problem import Problem


def censored(values: Floats, low: Floats, high: Floats, greatest: Floats) -> Floats:
    """The most that each value can be, knowing only which of its row's intervals it is in."""
    value = values[:, :, None]
    low = low[:, None, :]
    high = high[:, None, :]
    top = np.where((low <= value) & (value <= high), high, np.inf).min(axis=2)
    top = np.minimum(top, greatest[:, None])[:, :, None]
    missed = (value < low) & (low <= top) & (top <= high)
    most: Floats = np.where(missed, low, top).min(axis=2)
    return most


def _margin(tops: Floats, n: Floats, risk: float) -> Floats:
    """The ε at which Σ exp(−2n(ε / (W·top))²) is `risk`, over a row's W tops that are not 0."""
    scale = np.maximum((tops > 0).sum(axis=1, keepdims=True) * tops, 1e-100)
    short: Floats = np.zeros(len(n))
    enough: Floats = scale.max(axis=1) * np.sqrt(np.log(tops.shape[1] / risk) / n)
    for _ in range(40):
        middle = (short + enough) / 2
        fails = np.exp(-2 * n[:, None] * (middle[:, None] / scale) ** 2).sum(axis=1) > risk
        short = np.where(fails, middle, short)
        enough = np.where(fails, enough, middle)
    return enough


def censored_cost(
    values: Floats, weights: Floats, low: Floats, high: Floats, support: Floats, risk: float
) -> Floats:
    """min(μ̂, σ̂) for arcs with equally many intervals. `support` has a min and a max a row."""
    cuts = np.sort(np.column_stack([low, high, support]).clip(support[:, :1], support[:, 1:]))
    tops = censored((cuts[:, 1:] + cuts[:, :-1]) / 2, low, high, support[:, 1])
    tops *= np.diff(cuts) > 0
    most = censored(values, low, high, support[:, 1])
    n = weights.sum(axis=1)
    first, second = (
        (most**power * weights).sum(axis=1) / n + _margin(tops**power, n, risk) for power in (1, 2)
    )
    cost: Floats = np.minimum(first, np.sqrt(second))
    return cost


def moment_costs(problem: Problem, estimates: Estimates) -> Floats:
    """Unclipped, and NaN for an arc with neither samples nor a full histogram."""
    network = problem.network
    intervals = problem.intervals
    samples = problem.arc_samples
    risk = (1 - problem.settings.confidence) / (2 * network.arc_count)
    support = np.column_stack([network.support_min, network.support_max])
    low, high, _ = interval_ends(intervals, network, "both")
    cost = np.full(network.arc_count, np.nan)

    histogram = find_histograms(estimates.evidence, estimates.masses)
    members = np.flatnonzero(histogram >= 0)
    for _, positions in equal_sized_groups(histogram[members], most_cells=2_000):
        rows = members[positions]
        arcs = intervals.arc[rows[:, 0]]
        ends = (end[rows].clip(support[arcs, :1], support[arcs, 1:]) for end in (low, high))
        middles = sum(ends, np.zeros(rows.shape)) / 2
        bins = intervals.count[rows], low[rows], high[rows]
        cost[arcs] = censored_cost(middles, *bins, support[arcs], risk)

    series = np.full(network.arc_count, -1)
    for arcs, rows in equal_sized_groups(samples.subject):
        values = samples.value[rows]
        radius = np.sqrt(np.log(1 / risk) / (2 * rows.shape[1]))
        first, second = (
            (values**power).mean(axis=1) + radius * np.diff(support[arcs] ** power)[:, 0]
            for power in (1, 2)
        )
        cost[arcs] = np.minimum(first, np.sqrt(second))
        # Where an arc has intervals too, the appendix sees its samples only through them.
        series[:] = -1
        series[arcs] = np.arange(len(arcs))
        own = np.flatnonzero(series[intervals.arc] >= 0)
        for batch, positions in equal_sized_groups(series[intervals.arc[own]], most_cells=2_000):
            ends_of = low[own[positions]], high[own[positions]]
            seen = values[batch], np.ones(values[batch].shape)
            cost[arcs[batch]] = censored_cost(*seen, *ends_of, support[arcs[batch]], risk)
    return cost
