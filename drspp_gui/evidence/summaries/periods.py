"""Whether rows about the same thing describe different periods.

Sort a pool's m rows by their mean, scaled to [0, 1], and cut them after the k-th. The parts differ
if

    D = n₁·KL(mean₁ ‖ mean) + n₂·KL(mean₂ ‖ mean)  >  ln C(m, k) + ln(2 · all rows / 1%).

By Chernoff's bound and a union over every way to cut, rows that agree pass this under 1% of the
time. Where the spread is known, D is at least z²/2 of the two means.
"""

import numpy as np

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Bools, Floats, Ints, number_alike, total_by


def find_periods(pool: Ints, n: Floats, mean: Floats, variance: Floats) -> Ints:
    """Number each row's period. A pool that agrees is one period. `variance` may be NaN."""
    tested = int((np.bincount(pool)[pool] > 1).sum())
    needed = np.full(len(pool), np.log(2 * max(tested, 1) / tuning.FALSE_PERIODS))
    period = pool
    while tested and (upper := best_cuts(period, n, mean, variance, needed)).any():
        period = number_alike(period, upper)[0]
    return period


def best_cuts(pool: Ints, n: Floats, mean: Floats, variance: Floats, needed: Floats) -> Bools:
    """The rows above each pool's most telling cut, if that scores more than `needed`."""
    from scipy.special import gammaln, rel_entr

    order = np.lexsort((mean, pool))
    pool = pool[order]
    n = n[order]
    mean = mean[order]
    variance = variance[order]
    first = np.searchsorted(pool, pool)
    k = np.arange(len(pool)) - first + 1
    m = np.bincount(pool)[pool]

    def below_and_above(values: Floats) -> tuple[Floats, Floats]:
        below = np.cumsum(values)
        below = below - (below - values)[first]
        return below, (total_by(pool, values)[pool] - below) * (k < m)

    sizes = below_and_above(n)
    sums = below_and_above(n * mean)
    means = [
        np.clip(total / np.maximum(size, 1), 0, 1) for total, size in zip(sums, sizes, strict=True)
    ]
    common = np.clip((sums[0] + sums[1]) / (sizes[0] + sizes[1]), 1e-300, 1 - 1e-16)
    D = sum(
        size * (rel_entr(own, common) + rel_entr(1 - own, 1 - common))
        for size, own in zip(sizes, means, strict=True)
    )
    error = variance * (1 / sizes[0] + 1 / np.maximum(sizes[1], 1))
    is_normal = (np.minimum(*sizes) >= tuning.FEWEST_FOR_NORMAL) & (error > 0)
    D = np.maximum(D, (means[0] - means[1]) ** 2 / np.where(is_normal, 2 * error, np.inf))
    score = np.where(k < m, D - gammaln(m + 1) + gammaln(k + 1) + gammaln(m - k + 1), -np.inf)

    best = np.lexsort((-score, pool))[first]
    upper = np.empty(len(pool), bool)
    upper[order] = (score[best] > needed[order]) & (k > k[best])
    return upper
