"""Costs in whole days or minutes, of which many are equal. A smooth curve would pad them."""

from typing import NamedTuple, Self

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.forecast.forecasts import tidied
from drspp_gui.model.arrays import Bools, Floats, is_new
from drspp_gui.model.runs import Runs


class Coarseness(NamedTuple):
    """One entry for each series."""

    grain: Floats  # of which its costs are whole multiples, if they are coarse; or else 0
    has_few_values: Bools  # each of them several times

    @classmethod
    def of(cls, costs: Floats, runs: Runs) -> Self:
        """The costs ascend within each series."""
        is_first = is_new(runs.for_each_row(runs.starts))
        is_a_step = (np.diff(costs, prepend=0) > 1e-9 * costs) & ~is_first
        values = 1 + runs.total(is_a_step)
        has_few = (values <= tuning.FEW_VALUES) & (values**2 <= runs.sizes)
        ties = _most_equal(is_first | is_a_step, runs)
        has_a_standard = ties >= np.maximum(tuning.SHARE_OF_A_STANDARD * runs.sizes, tuning.DOUBT)
        is_coarse = has_few | has_a_standard
        if not is_coarse.any():
            return cls(np.zeros(len(values)), has_few)
        step = np.where(is_coarse, _common_step(tidied(costs), is_a_step, runs), 0)
        return cls(step, has_few & (step > 0))


def _most_equal(is_another_value: Bools, runs: Runs) -> Floats:
    """How many of each series' trips have its commonest cost."""
    starts = np.flatnonzero(is_another_value)
    return runs.only(starts).reduced(np.maximum, np.diff(starts, append=len(is_another_value)))


def _common_step(costs: Floats, is_a_step: Bools, runs: Runs) -> Floats:
    """The least gap between two costs, if all are multiples of it; or else 1, if all are whole."""
    step = runs.reduced(np.minimum, np.where(is_a_step, np.diff(costs, prepend=0), np.inf))
    is_fixed = np.isinf(step) & (runs.sizes >= tuning.DOUBT)
    step = np.where(is_fixed, runs.reduced(np.maximum, costs), step)
    step[np.isinf(step) | (step == 0)] = np.nan
    is_whole = _are_multiples(costs, np.ones(len(step)), runs) & (runs.sizes >= tuning.DOUBT)
    return np.where(_are_multiples(costs, step, runs), step, is_whole)


def _are_multiples(costs: Floats, step: Floats, runs: Runs) -> Bools:
    multiples = costs / runs.for_each_row(step)
    is_multiple = np.abs(multiples - np.rint(multiples)) <= 1e-4
    are_all: Bools = runs.total(is_multiple) == runs.sizes
    return are_all & (step > 0)
