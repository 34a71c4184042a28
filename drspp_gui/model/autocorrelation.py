"""How many samples in a row are worth one independent sample.

    τ = −1 + 2 Σ_k Γ_k,     Γ_k = ρ(2k) + ρ(2k + 1),

where ρ is the autocorrelation, and the Γ_k are cut to a falling, positive sequence (Geyer, 1992).
The paper assumes independent samples, and has no such step.
"""

import numpy as np

from drspp_gui.model.arrays import Floats

_STANDARD_ERRORS = 2.576  # independent samples pass this one time in 200


def correlation_time(series: Floats) -> Floats:
    """Each row's integrated autocorrelation time, by Geyer's initial monotone sequence.

    It is 1 where neighbouring samples are no more alike than chance would make them.
    """
    count, n = series.shape
    time = np.ones(count)
    centred = series - series.mean(axis=1, keepdims=True)
    variance = (centred**2).sum(axis=1)
    neighbours = (centred[:, 1:] * centred[:, :-1]).sum(axis=1)
    alike = (neighbours > variance * _STANDARD_ERRORS / np.sqrt(n)) & (np.ptp(series, axis=1) > 0)
    if alike.any():
        size = 1 << (2 * n - 1).bit_length()
        power = np.abs(np.fft.rfft(centred[alike], size)) ** 2
        correlation = np.fft.irfft(power, size)[:, : n - n % 2] / variance[alike, None]
        pairs = np.minimum.accumulate(correlation[:, ::2] + correlation[:, 1::2], axis=1)
        time[alike] = np.clip(2 * np.maximum(pairs, 0).sum(axis=1) - 1, 1, n)
    return time
