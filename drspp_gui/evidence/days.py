"""How much less dated samples tell, as those of one day are alike.

With e the samples' deviations from their mean, and E_d their sum on day d, n samples are worth

    n / ((1 + (m − 1)·ρ) · τ),      ρ = (Σ E_d² / Σ e² − 1) / (m − 1),      m = Σ n_d² / n.

ρ is the likeness within a day, drawn towards 1 where there are few days. τ is the autocorrelation
time of E along the calendar, so that days on either side of a gap are no neighbours.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from drspp_gui.evidence import tuning
from drspp_gui.model.arrays import Floats, total_by
from drspp_gui.model.autocorrelation import correlation_time
from drspp_gui.model.observations import Samples
from drspp_gui.model.window import (
    days_among,
)


@dataclass(frozen=True, eq=False)
class Daily:
    """One row for each subject, and one column for each day on which anything was observed."""

    days: Floats
    count: sparse.csr_array
    total: sparse.csr_array

    @classmethod
    def of(cls, samples: Samples, subject_count: int) -> Self:
        samples = samples.take(samples.is_dated)
        days, day = days_among(samples.time)
        at = (samples.subject, day)
        shape = (subject_count, len(days))
        count = sparse.csr_array((np.ones(len(day)), at), shape)
        total = sparse.csr_array((samples.value, at), shape)
        return cls(days, count, total)

    def effective_sizes(self, samples: Samples) -> Floats:
        """How many independent observations each subject's dated samples are worth."""
        samples = samples.take(samples.is_dated)
        count = self.count.shape[0]
        n = samples.counts(count)
        day_count = np.diff(self.count.indptr)
        mean = samples.means(count)
        squares = total_by(samples.subject, (samples.value - mean[samples.subject]) ** 2, count)
        E = self.total - sparse.diags_array(mean) @ self.count
        m = self.count.power(2).sum(axis=1) / np.maximum(n, 1)
        varies = squares > 1e-20 * n * mean**2
        spread = (
            E.power(2).sum(axis=1)
            / np.where(varies, squares, np.inf)
            * day_count
            / np.maximum(day_count - 1, 1)
        )
        rho = np.clip((spread - 1) / np.maximum(m - 1, 1e-9), 0, 1)
        rho = (rho * (day_count - 1) + tuning.IMAGINED_ALIKE_DAYS) / np.maximum(
            day_count - 1 + tuning.IMAGINED_ALIKE_DAYS, 1
        )
        effective_size: Floats = n / (1 + np.maximum(m - 1, 0) * rho)

        steps = np.diff(self.days, prepend=self.days[:1])
        is_gap = (
            steps > max(tuning.LONGEST_WEEKEND, 2 * np.median(steps)) if len(steps) else steps > 0
        )
        position = np.cumsum(np.where(is_gap, tuning.DAYS_IN_A_GAP, 1)) - 1
        subjects = np.flatnonzero(varies & (day_count >= tuning.FEWEST_DAYS_FOR_RUNS))
        for batch in (
            np.array_split(subjects, len(subjects) * len(position) // 200_000 + 1)
            if len(subjects)
            else ()
        ):
            calendar = np.zeros((len(batch), position[-1] + 1))
            calendar[:, position] = E[batch].toarray()
            effective_size[batch] /= correlation_time(calendar)
        return np.maximum(effective_size, n > 0)
