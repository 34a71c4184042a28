"""Costs that change their unit without saying so: from file to file, or part of the way through."""

from dataclasses import replace

import numpy as np

from drspp_gui.model.arrays import Floats, medians_by, rank_within
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import figure
from drspp_gui.model.observations import Samples

_FACTORS = np.array([60, 1000, 3600, 1 / 60, 1 / 1000, 1 / 3600])
_LOOKED_AT = 20_000  # rows
_NEAR = 3  # the factor by which a ratio may miss that between two units
_MOST = 0.8
_FIRST_ROWS = 5  # of an arc, which show its scale
_FEWEST_CHANGED = 20  # rows


def in_one_scale(parts: list[Samples], states_unit: list[bool], log: FindingLog) -> list[Samples]:
    """A log that states no unit is brought to that of the others, if its legs show another."""
    for part in parts:
        _refuse_a_change(_thinned(part), log)
    if len(parts) < 2:
        return parts
    count = max(int(part.subject.max()) for part in parts) + 1
    scaled = list(parts)
    known = np.full(count, np.nan)
    for index in sorted(range(len(parts)), key=lambda index: not states_unit[index]):
        part = parts[index]
        few = _thinned(part)
        usual = medians_by(few.subject, np.where(few.value > 0, few.value, np.nan), count)
        ratios = (usual / known)[~np.isnan(usual + known)]
        factor = _common_factor(ratios) if part.is_dated.any() else 1.0
        if factor != 1:
            message = _explanation(factor, states_unit[index])
            log.add("warning", Code.UNIT_ASSUMED, part.place(0), message)
        if factor != 1 and not states_unit[index]:
            scaled[index] = replace(part, value=part.value / factor)
            usual /= factor
        known = np.where(np.isnan(known), usual, known)
    return scaled


def _thinned(samples: Samples) -> Samples:
    """By golden steps, which fall into no rhythm of the file's."""
    count = len(samples.value)
    if count <= _LOOKED_AT:
        return samples
    return samples.take(np.unique((np.arange(_LOOKED_AT) * 0.618034 % 1 * count).astype(np.int64)))


def _nearest_factors(ratios: Floats) -> Floats:
    """1 for a ratio that is near none."""
    misses = np.abs(np.log(ratios[:, None] / _FACTORS))
    return np.where(misses.min(axis=1) < np.log(_NEAR), _FACTORS[misses.argmin(axis=1)], 1.0)


def _common_factor(ratios: Floats) -> float:
    factors = _nearest_factors(ratios)
    common = float(np.median(factors)) if len(factors) else 1.0
    return common if len(factors) and (factors == common).mean() >= _MOST else 1.0


def _times(factor: float) -> str:
    size = figure(round(max(factor, 1 / factor)))
    return f"about {size} times {'larger' if factor > 1 else 'smaller'}"


def _explanation(factor: float, states_unit: bool) -> str:
    seen = f"These costs are {_times(factor)} than those of the same legs elsewhere"
    if states_unit:
        return f"{seen}. Check the unit in each header."
    return f"{seen}, so they are taken to be in another unit, and converted. Put it in the header."


def _refuse_a_change(samples: Samples, log: FindingLog) -> None:
    samples = samples.take(samples.is_dated & (samples.value > 0))
    if len(samples.value) < 2 * _FEWEST_CHANGED or np.ptp(np.log(samples.value)) < np.log(30):
        return
    samples = samples.take(np.argsort(samples.time, kind="stable"))
    is_early = rank_within(samples.subject) < _FIRST_ROWS
    usual = medians_by(samples.subject, np.where(is_early, samples.value, np.nan))
    later = samples.take(~is_early)
    factors = _nearest_factors(later.value / usual[later.subject])
    changed = np.flatnonzero(factors != 1)
    if len(changed) < _FEWEST_CHANGED or len(np.unique(later.value[changed])) < _FIRST_ROWS:
        return
    factor = float(np.median(factors[changed]))
    if (factors[changed[0] : changed[-1] + 1] == factor).mean() >= _MOST:
        message = (
            f"From about here on, costs are {_times(factor)} than before, as if their unit had "
            "changed. Keep each unit in a file of its own, and put it in the header."
        )
        log.add("error", Code.UNITS_MIXED, later.place(changed[0]), message)
