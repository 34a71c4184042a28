"""Student's test on weekly means. Whole days and weeks are alike, so a week is one observation.

    t = (after − before) / √( s² · (1/W_before + 1/W_after) · (1 + r)/(1 − r) )

W sums the weeks' weights, and r is the likeness of weeks that follow each other. A few weeks
say little of s², so it leans on how much the other lanes' weeks differ, for their noise.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from drspp_gui.changes import tuning
from drspp_gui.changes.like_for_like import Cells, mean_by
from drspp_gui.model.arrays import Bools, Floats, Ints, total_by

_TINY = 1e-12


class Difference(NamedTuple):
    """One entry for each lane. Its variance is infinite where the weeks are too few."""

    size: Floats  # ln ratio; NaN unless both sides have trips
    variance: Floats
    freedom: Floats


@dataclass(frozen=True, eq=False)
class Weeks:
    """A row for each lane, and a column for each block of weeks."""

    mean: Floats
    weight: Floats  # 0 without trips, and a half for as many as are usual
    expected: Floats  # a lane's s², up to a factor that all lanes share
    borrowed: Floats  # the degrees of freedom that this counts for

    @classmethod
    def of(cls, cells: Cells, noise: Floats) -> Self:
        """The blocks before come first, and then the same ones after."""
        count = cells.lanes * 2 * cells.blocks
        mean = mean_by(cells.slot, cells.value, cells.trips, count).reshape(cells.lanes, -1)
        trips = total_by(cells.slot, cells.trips, count).reshape(cells.lanes, -1)
        usual = trips.sum(axis=1) / np.maximum((trips > 0).sum(axis=1), 1)
        weight = trips / np.maximum(trips + usual[:, None], _TINY)
        shows_noise = (usual >= tuning.TRIPS_TO_SHOW_NOISE) & (noise > _TINY)
        shows_noise &= (trips > 0).sum(axis=1) >= tuning.FEWEST_BLOCKS_TO_SHUFFLE
        borrowed = np.clip((shows_noise.sum() - 1) / 2, 0, tuning.MOST_BORROWED) * shows_noise
        centred = (mean - _averages(mean, weight)[:, None]) * (trips > 0)
        return cls(centred, weight, noise / np.maximum(usual, 1), borrowed)

    def only(self, columns: Ints) -> Self:
        return replace(self, mean=self.mean[:, columns], weight=self.weight[:, columns])

    @cached_property
    def counts(self) -> Ints:
        counts: Ints = (self.weight > 0).sum(axis=1)
        return counts

    @property
    def freedom(self) -> Floats:
        return np.maximum(self.counts - 2, 1) + self.borrowed

    def borrowed_squares(self, own: Floats) -> Floats:
        """What each lane adds to its sum of squares. The `own` s² of all lanes give the factor."""
        lends = self.borrowed > 0
        factor = np.median(own[lends] / self.expected[lends]) if lends.any() else 0
        squares: Floats = self.borrowed * self.expected * factor * tuning.MEAN_OVER_MEDIAN
        return squares

    @cached_property
    def _squares_for_any_split(self) -> Floats:
        """From the steps between weeks, which one change hardly moves."""
        both = np.minimum(self.weight[:, 1:], self.weight[:, :-1])
        steps = (both * np.diff(self.mean) ** 2).sum(axis=1)
        return self.borrowed_squares(steps / np.maximum(2 * (both > 0).sum(axis=1), 1))

    def t_of_splits(self, orders: Ints, fewest: int) -> Floats:
        """Squared: by order, by the column after which a change comes, and by lane.

        0 without the `fewest` blocks on each side.
        """
        weight = self.weight.T[orders]
        before = weight.cumsum(axis=1)
        total = before[:, -1:]
        explained = (weight * self.mean.T[orders]).cumsum(axis=1) ** 2 * total
        explained /= np.maximum(before * (total - before), _TINY)
        squares = (self.weight * self.mean**2).sum(axis=1) + self._squares_for_any_split
        earlier = (weight > 0).cumsum(axis=1)
        is_a_split = (earlier >= fewest) & (self.counts - earlier >= fewest)
        squared: Floats = explained * self.freedom / np.maximum(squares - explained, _TINY)
        return np.where(is_a_split, squared, 0)


def _averages(values: Floats, weight: Floats) -> Floats:
    averages: Floats = (weight * values).sum(axis=-1) / np.maximum(weight.sum(axis=-1), _TINY)
    return averages


def difference(cells: Cells, noise: Floats) -> Difference:
    weeks = Weeks.of(cells, noise)
    mean, weight = (each.reshape(cells.lanes, 2, -1) for each in (weeks.mean, weeks.weight))
    of_sides = _averages(mean, weight)
    has_both: Bools = (weight.sum(axis=2) > 0).all(axis=1)
    errors = (mean - of_sides[:, :, None]) * np.sqrt(weight)
    likeness = _likeness(errors, weeks.counts)
    inflation = (1 + likeness) / (1 - likeness)
    squares = (errors**2).sum(axis=(1, 2))
    squares += weeks.borrowed_squares(squares / np.maximum(weeks.counts - 2, 1))
    # Weeks that run on lie nearer to their side's mean, and tell less about their spread.
    hidden = np.minimum(2 * inflation, weeks.counts / 2).clip(min=2)
    of_a_week = squares / weeks.freedom * (weeks.counts - 2) / np.maximum(weeks.counts - hidden, 1)
    variance = of_a_week * (1 / np.maximum(weight.sum(axis=2), _TINY)).sum(axis=1)
    variance = np.maximum(variance, _variance_by_days(cells)) * inflation
    return Difference(
        np.where(has_both, of_sides[:, 1] - of_sides[:, 0], np.nan),
        np.where(has_both & (weeks.counts > 2), variance, np.inf),
        np.maximum(weeks.freedom * (1 - likeness**2) / (1 + likeness**2), 1),
    )


def _likeness(errors: Floats, counts: Ints) -> Floats:
    """That of all lanes, or more if a lane shows it. Taking out two means hides about 2/n."""
    products = errors[:, :, 1:] * errors[:, :, :-1]
    own = products.sum(axis=(1, 2)) / np.maximum((errors**2).sum(axis=(1, 2)), _TINY)
    pairs = (products != 0).sum(axis=(1, 2))
    own += (2 + 4 * own.clip(min=0)) * pairs / np.maximum(counts * (counts - 2), 1)
    imagined = tuning.LIKENESS_TO_EXPECT * tuning.PAIRS_OF_DOUBT
    shared = (own @ pairs + imagined) / (pairs.sum() + tuning.PAIRS_OF_DOUBT)
    trust = pairs / (pairs + tuning.BLOCKS_OF_DOUBT)
    likeness: Floats = (shared + trust * (own - shared).clip(min=0)).clip(
        0, tuning.GREATEST_LIKENESS
    )
    return likeness


def _variance_by_days(cells: Cells) -> Floats:
    """If days were independent. A few weeks may agree by luck, but no better than this."""
    days = cells.blocks * cells.days_a_block
    side = cells.lane * 2 + cells.is_after
    sides = 2 * cells.lanes
    errors = cells.value - mean_by(side, cells.value, cells.trips, sides)[side]
    seen, day = np.unique(side.astype(np.int64) * days + cells.day, return_inverse=True)
    squares = total_by(seen // days, total_by(day, errors * cells.trips) ** 2, sides)
    trips = np.maximum(total_by(side, cells.trips, sides), 1)
    variance: Floats = (squares / trips**2).reshape(-1, 2).sum(axis=1)
    return variance
