"""Confidence bounds on the mean μ of n values x in [0, 1] that average m. Each fails with chance η.

    hoeffding           |m − μ| ≤ √(ln(2/η) / 2n)                       the paper's rule
    relative_entropy    n·KL(m ‖ μ) ≤ ln(2/η)                           Hoeffding's Theorem 1
    clopper_pearson     both binomial tails beyond the count ≥ η/2
    betting             mean over bets b of Π (1 − b + b·x/μ) ≤ 2/η     and the same for 1 − x

In the code, η is `risk`.
"""

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats


def share_of(value: Floats, least: Floats, width: Floats) -> Floats:
    """A cost on the scale that these bounds work in."""
    return np.clip((value - least) / np.where(width > 0, width, 1), 0, 1)


def hoeffding(mean: Floats, n: Floats, risk: float) -> tuple[Floats, Floats]:
    radius = np.sqrt(np.log(2 / risk) / (2 * n))
    return np.maximum(mean - radius, 0), np.minimum(mean + radius, 1)


def clopper_pearson(count: Floats, n: Floats, risk: float) -> tuple[Floats, Floats]:
    return least_probability(count, n, risk / 2), 1 - least_probability(n - count, n, risk / 2)


def least_probability(count: Floats, n: Floats, risk: float) -> Floats:
    """The one-sided Clopper–Pearson bound."""
    from scipy.special import betaincinv

    # The inverse is slow, and a large table repeats the same few counts.
    pairs, inverse = np.unique(count + 1j * n, return_inverse=True)
    seen = pairs.real > 0
    least = np.zeros(len(pairs))
    least[seen] = betaincinv(pairs.real[seen], (pairs.imag - pairs.real + 1)[seen], risk)
    return least[inverse]


def relative_entropy(mean: Floats, n: Floats, risk: float) -> tuple[Floats, Floats]:
    """The means whose divergence from the observed one is at most ln(2 / risk) / n."""
    if not len(mean):
        return mean, mean
    allowance = np.log(2 / risk) / n

    def lower(mean: Floats) -> Floats:
        tiny = np.finfo(float).tiny
        too_low = np.zeros_like(mean)
        plausible = mean
        for _ in range(50):
            middle = (too_low + plausible) / 2
            divergence = mean * np.log((mean + tiny) / (middle + tiny))
            divergence += (1 - mean) * np.log((1 - mean + tiny) / (1 - middle + tiny))
            beyond = divergence > allowance
            too_low = np.where(beyond, middle, too_low)
            plausible = np.where(beyond, plausible, middle)
        return too_low

    return lower(mean), 1 - lower(1 - mean)


def known_spread(mean: Floats, stdev: Floats, n: Floats, risk: float) -> tuple[Floats, Floats]:
    """The betting bound, as far as a sample's mean and standard deviation determine it.

    By Fan's inequality a bet b earns at least n(b·d − ψ(b)(stdev² + d²)) in log wealth against a
    mean at distance d, so each bet gives a quadratic in d.
    """
    psi = -np.log1p(-tuning.BETS) - tuning.BETS
    goal = np.log(2 * len(tuning.BETS) / risk) / n[:, None]
    discriminant = tuning.BETS**2 - 4 * psi * (psi * stdev[:, None] ** 2 + goal)
    roots = (tuning.BETS - np.sqrt(np.maximum(discriminant, 0))) / (2 * psi)
    radius = np.where(discriminant >= 0, roots, 1).min(axis=1)
    return np.maximum(mean - radius, 0), np.minimum(mean + radius, 1)


def betting(values: Floats, weights: Floats, risk: float) -> tuple[Floats, Floats]:
    """Waudby-Smith and Ramdas's bound with a fixed mixture of constant bets, for each row."""
    if values.shape[1] > tuning.BETTING_GRID_STEPS + 1:
        values, weights = _spread_onto_grid(values, weights)
    return least_mean(values, weights, risk / 2), 1 - least_mean(1 - values, weights, risk / 2)


def least_mean(values: Floats, weights: Floats, risk: float) -> Floats:
    """The greatest mean that a gambler who bets on higher values gets 1 / risk times richer on."""
    total = weights.sum(axis=1)
    mean = (values * weights).sum(axis=1) / total
    least = np.zeros(len(values))
    rows = np.flatnonzero(mean > 1e-12)
    goal = np.log(len(tuning.BETS) / risk)
    # Log wealth is convex and rising in −ln(mean). Newton's first step lands on the safe side of
    # the root, and every later one stays there.
    minus_log_mu = -np.log(mean[rows]) + np.sqrt(goal / total[rows]) / 2
    for _ in range(40):
        staked = tuning.BETS[:, None] * (values[rows] * np.exp(minus_log_mu)[:, None])[:, None, :]
        growth = staked + (1 - tuning.BETS)[:, None]
        weight = weights[rows, :, None]
        log_wealth = (np.log(growth) @ weight)[..., 0]
        slope = ((staked / growth) @ weight)[..., 0]
        richest = log_wealth.max(axis=1)
        wealth = np.exp(log_wealth - richest[:, None])
        excess = richest + np.log(wealth.sum(axis=1)) - goal
        step = excess * wealth.sum(axis=1) / np.maximum((wealth * slope).sum(axis=1), 1e-100)
        minus_log_mu = minus_log_mu - step
        least[rows] = np.exp(-minus_log_mu)
        moving = (np.abs(step) > 1e-5) & (minus_log_mu < 200)
        rows = rows[moving]
        minus_log_mu = minus_log_mu[moving]
        if not len(rows):
            break
    return least


def _spread_onto_grid(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Share each value between its two grid neighbours, keeping its mean.

    Log wealth is concave in a value, so this can only widen the bound.
    """
    least = values.min(axis=1, keepdims=True)
    step = (values.max(axis=1, keepdims=True) - least) / tuning.BETTING_GRID_STEPS
    position = (values - least) / np.where(step > 0, step, 1)
    below = np.minimum(position.astype(np.int64), tuning.BETTING_GRID_STEPS - 1)
    upper_share = (np.minimum(position - below, 1) * weights).ravel()
    size = len(values) * (tuning.BETTING_GRID_STEPS + 1)
    cell = (below + np.arange(0, size, tuning.BETTING_GRID_STEPS + 1)[:, None]).ravel()
    mass = np.bincount(cell, weights.ravel() - upper_share, size)
    mass = mass + np.bincount(cell + 1, upper_share, size)
    grid = np.minimum(least + step * np.arange(tuning.BETTING_GRID_STEPS + 1), 1)
    return grid, mass.reshape(len(values), -1).astype(float)
