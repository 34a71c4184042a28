"""From a history to a promise. With its totals x(1) ≤ … ≤ x(n) worth m independent ones,

    the chance of staying within (1 + δ)·x(k)  =  the lower Clopper–Pearson bound on k/n of m,

and for the greatest, m / (m + 1) at least. δ allows for seasons that the history has not seen.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from drspp_gui.evidence.series.autocorrelation import correlation_time
from drspp_gui.evidence.series.days import Daily
from drspp_gui.model.arrays import Floats, total_by
from drspp_gui.model.observations import Samples
from drspp_gui.model.result import FEW_OBSERVATIONS
from drspp_gui.model.window import DAY, weekday_of

_RISK = 0.1
_DRIFT = 0.16
_DRIFT_DEVIATIONS = 2.0  # a steady cost gets less: two standard deviations


@dataclass(frozen=True, eq=False)
class Promise:
    allowances: Floats  # rising
    chances: Floats  # of staying within each
    drift: float

    @classmethod
    def of(cls, totals: Samples, rivals: int = 1) -> Self:
        """`rivals` is how many independent histories this one may be picked from."""
        from scipy.special import betaincinv

        costs = np.sort(totals.value)
        effective_size = _effective_sizes(totals)
        within = np.arange(1, len(costs) + 1) / len(costs) * effective_size
        chances = betaincinv(within, effective_size - within + 1, _RISK / rivals)
        chances[-1] = max(chances[-1], effective_size / (effective_size + rivals))
        drift = _drift(totals)
        return cls(costs * (1 + drift), chances, drift)

    @property
    def greatest(self) -> float:
        return float(self.allowances[-1])

    def allowance(self, level: float) -> float:
        """Infinite if the history is too short for this level."""
        step = int(np.searchsorted(self.chances, level - 1e-12))
        return float(self.allowances[step]) if step < len(self.allowances) else math.inf


def _effective_sizes(totals: Samples) -> float:
    totals = replace(totals, subject=np.zeros(len(totals.value), np.int64))
    daily = Daily.of(totals, 1)
    undated = totals.value[~totals.is_dated]
    effective_size = (
        max(daily.effective_sizes(totals)[0], len(daily.days)) if len(daily.days) else 0
    )
    return float(
        effective_size + (len(undated) / correlation_time(undated[None])[0] if len(undated) else 0)
    )


def _drift(totals: Samples) -> float:
    """Or as far as the worst week lay above the mean, if that is more."""
    mean = totals.value.mean()
    dated = totals.take(totals.is_dated)
    if not mean > 0:
        return 0.0
    drift = min(_DRIFT, _DRIFT_DEVIATIONS * totals.value.std() / mean)
    if len(dated.value):
        mondays = dated.time // DAY - weekday_of(dated.time)
        _, week, counts = np.unique(mondays, return_inverse=True, return_counts=True)
        is_full = counts >= max(np.median(counts) / 2, FEW_OBSERVATIONS)
        weekly = total_by(week, dated.value) / counts
        drift = max(drift, weekly[is_full].max(initial=0) / mean - 1)
    return float(drift)
