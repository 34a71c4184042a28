"""The model's one building block: a mean for each cell, drawn towards 0 where its trips are few.

    effect = Σ weight · value / (Σ weight + doubt)

The days are dealt into folds, and each effect is also kept without each fold. So a past trip's
error can be that of a model which never saw its day.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from drspp_gui.forecast import tuning
from drspp_gui.model.arrays import Floats, Ints, total_by

FOLDS = 5  # no divisor of 7, so that each fold has all weekdays
NO_FOLD = FOLDS  # stands for the fit that leaves nothing out
SLOTS_A_DAY = 96
_DOUBTS = (np.inf, 100, 30, 10, 3, 1)  # those that are tried; the first turns an effect off


class Cells(NamedTuple):
    """Where each trip lies. With slots, each key has a smooth curve over the time of day."""

    name: str  # of the step that the effect adds to
    key: Ints  # -1 for a trip that the effect says nothing of
    slot: Ints | None = None
    hours: float = 0  # over which the curve is smoothed


@dataclass(frozen=True, eq=False)
class Effect:
    keys: Ints
    weight: Floats  # by key, then by the fold that is left out, then by slot
    total: Floats
    doubt: float = np.inf

    def place(self, cells: Cells, fold: Ints | int) -> Ints:
        place = self._rows_of(cells.key)
        place *= FOLDS + 1
        place += fold
        if cells.slot is not None:
            place *= SLOTS_A_DAY
            place += cells.slot
        return place

    def _rows_of(self, key: Ints) -> Ints:
        unknown = len(self.keys)
        greatest = max(self.keys.max(initial=0), key.max(initial=0))
        if greatest > len(key):
            row = self.keys.searchsorted(key)
            row[np.append(self.keys, -1)[row] != key] = unknown
            return row
        table = np.full(greatest + 2, unknown)  # far quicker, if it is short; -1 finds the last
        table[self.keys] = np.arange(unknown)
        return table.take(key)

    def at(self, place: Ints) -> Floats:
        return self._table.take(place)

    @cached_property
    def _table(self) -> Floats:
        table: Floats = self.total / (self.weight + self.doubt)
        return table


NO_EFFECT = Effect(np.empty(0, np.int64), *np.zeros((2, (FOLDS + 1) * SLOTS_A_DAY)))


def summed(cells: Cells, fold: Ints, values: Floats, weight: Floats) -> tuple[Effect, Ints]:
    """An effect that still lacks its doubt, and each trip's place in it."""
    effect = replace(NO_EFFECT, keys=_known_keys(cells.key))
    place = effect.place(cells, fold)
    shape = len(effect.keys) + 1, FOLDS + 1, 1 if cells.slot is None else SLOTS_A_DAY

    def table(amounts: Floats) -> Floats:
        of_folds = total_by(place, amounts, int(np.prod(shape))).reshape(shape)
        of_folds[-1] = 0  # the last row is for all unknown keys
        others = of_folds.sum(axis=1, keepdims=True) - of_folds
        if cells.slot is not None:
            others = others.reshape(-1, SLOTS_A_DAY) @ _kernel(cells.hours)
        sums: Floats = others.ravel()
        return sums

    return replace(effect, weight=table(weight).clip(min=0), total=table(weight * values)), place


def _known_keys(key: Ints) -> Ints:
    if key.max(initial=0) > len(key):
        return np.unique(key[key >= 0])
    return np.flatnonzero(np.bincount(key + 1)[1:])


@cache
def _kernel(hours: float) -> Floats:
    slots = np.arange(SLOTS_A_DAY)
    apart = np.abs(slots[:, None] - slots)
    hours_apart = np.minimum(apart, SLOTS_A_DAY - apart) * 24 / SLOTS_A_DAY
    kernel: Floats = np.exp(-0.5 * (hours_apart / hours) ** 2)
    return kernel


def parts(effects: Sequence[Effect], rungs: Sequence[Cells], fold: Ints | int) -> list[Floats]:
    return [
        effect.at(effect.place(cells, fold)) if len(effect.keys) else np.zeros(len(cells.key))
        for effect, cells in zip(effects, rungs, strict=True)
    ]


def by_name(
    effects: Sequence[Effect], rungs: Sequence[Cells], fold: Ints | int
) -> dict[str, Floats]:
    """The same, summed for each name."""
    found: dict[str, Floats] = {}
    for cells, part in zip(rungs, parts(effects, rungs, fold), strict=True):
        found[cells.name] = found.get(cells.name, 0) + part
    return found


class Left(NamedTuple):
    """What has not been explained of each trip."""

    rest: Floats
    error: Floats  # the same, had the trip's own day been left out


def explained(
    rungs: Sequence[Cells], doubts: Sequence[float | None], fold: Ints, left: Left, weight: Floats
) -> tuple[list[Effect], Left]:
    """Each effect takes what those before it have left. A doubt of None is chosen by trial."""
    effects = []
    for cells, doubt in zip(rungs, doubts, strict=True):
        if doubt == np.inf or cells.key.max(initial=-1) < 0:
            effects.append(NO_EFFECT)
            continue
        effect, place = summed(cells, fold, left.rest, weight)
        effect = replace(effect, doubt=doubt or _best_doubt(effect, place, left.error, weight))
        effects.append(effect)
        rest = left.rest - effect.at(_with_all_folds(place, cells, fold))
        left = Left(rest, left.error - effect.at(place))
    return effects, left


def factors(
    rungs: Sequence[Cells], fold: Ints, ratios: Floats, weight: Floats
) -> tuple[list[Effect], Floats]:
    """The same for effects that multiply, each as 1 + effect. With what is left of the ratios."""
    effects = []
    for cells in rungs:
        effect, place = summed(cells, fold, ratios - 1, weight)
        effects.append(replace(effect, doubt=tuning.SPREAD_DOUBT))
        ratios = ratios / (1 + effects[-1].at(_with_all_folds(place, cells, fold)))
    return effects, ratios


def _with_all_folds(place: Ints, cells: Cells, fold: Ints) -> Ints:
    return place + (NO_FOLD - fold) * (1 if cells.slot is None else SLOTS_A_DAY)


def _best_doubt(effect: Effect, place: Ints, error: Floats, weight: Floats) -> float:
    """The one under which the effect explains most, on the days that it did not see."""
    total = effect.total[place]
    trips = effect.weight[place]
    losses = np.array([weight @ (error - total / (trips + doubt)) ** 2 for doubt in _DOUBTS])
    return _DOUBTS[int((losses <= losses.min() * (1 + 1e-9)).argmax())]
