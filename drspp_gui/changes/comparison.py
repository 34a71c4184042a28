"""Which lanes differ between before and after, and by how much.

A lane is named only if two tests agree, each with Benjamini and Hochberg's control of the share of
false findings. Student's allows for weeks that follow each other being alike. Shuffling the weeks
allows for weeks that are nothing like normal, such as that of a storm.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from drspp_gui.changes import tuning
from drspp_gui.changes.like_for_like import Cells, LikeForLike, as_one_lane, mean_by
from drspp_gui.changes.weeks import Weeks, difference
from drspp_gui.model.arrays import Bools, Floats, Ints, total_by

Verdict = Literal["slower", "quicker", "same", "unsure"]


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """After over before. The figures are None where the trips do not tell."""

    ratio: float | None = None
    low: float | None = None
    high: float | None = None
    verdict: Verdict = "unsure"
    since: int | None = None  # the first day after, since 1970, if it was searched for


def contrasts(
    cells: Cells, is_searched: bool, check: Callable[[], None]
) -> tuple[list[Contrast], Contrast]:
    """For each lane, and for all together. If a date `is_searched`, no cell is after yet.

    `check` is called now and then, and may raise to stop the work.
    """
    alike = LikeForLike.of(cells, check)
    lanes = _Split.of(alike.cells, alike.noise, is_searched, check)
    of_lanes = lanes.contrasts(alike.doubt_of_the_clock(lanes.cells))
    if cells.lanes == 1:
        return of_lanes, of_lanes[0]
    whole = _Split.of(as_one_lane(alike.cells), np.zeros(1), is_searched, check)
    apart = replace(alike.cells, is_after=whole.cells.is_after)
    doubts = alike.doubt_of_the_clock(apart)
    compares = np.isfinite(doubts)[apart.lane]
    if not compares.any():
        return of_lanes, Contrast()
    share = total_by(apart.lane, apart.trips * compares, cells.lanes)
    doubt = np.nan_to_num(doubts, posinf=0) @ (share / share.sum()) ** 2
    whole = replace(whole, cells=as_one_lane(apart.take(compares)))
    return of_lanes, whole.contrasts(np.array([doubt]))[0]


@dataclass(frozen=True, eq=False)
class _Split:
    cells: Cells
    noise: Floats
    since: Floats | None  # each lane's first day after, if it was searched for; or infinite
    dates_tried: Floats
    by_shuffling: Floats  # the chance of so clear a change

    @staticmethod
    def of(cells: Cells, noise: Floats, is_searched: bool, check: Callable[[], None]) -> "_Split":
        weeks = Weeks.of(cells, noise)
        used = np.flatnonzero(weeks.weight.any(axis=0))
        weeks = weeks.only(used)
        if not is_searched:
            last_before = max(int((used < cells.blocks).sum()) - 1, 0)
            chances = _chances_by_shuffling(weeks, last_before, check)
            return _Split(cells, noise, None, np.ones(cells.lanes), chances)
        clearness = weeks.t_of_splits(np.arange(len(used))[None], tuning.FEWEST_BLOCKS_A_SIDE)[0]
        splits = weeks.counts - 2 * tuning.FEWEST_BLOCKS_A_SIDE + 1
        since = np.where(splits > 0, _best_days(cells, used[clearness.argmax(axis=0)]), np.inf)
        chances = _chances_by_shuffling(weeks, None, check)
        return _Split(cells.split_at(since), noise, since, 2.0 * splits.clip(min=1), chances)

    def contrasts(self, doubt_of_the_clock: Floats) -> list[Contrast]:
        from scipy.special import stdtr, stdtrit

        size, variance, freedom = difference(self.cells, self.noise)
        size = np.where(np.isfinite(doubt_of_the_clock), size, np.nan)
        error = np.sqrt(variance + doubt_of_the_clock) + 1e-9
        sides = self.cells.lane * 2 + self.cells.is_after
        trips = total_by(sides, self.cells.trips, 2 * self.cells.lanes).reshape(-1, 2)
        is_tested = np.isfinite(size + error) & (trips.min(axis=1) >= tuning.FEWEST_TRIPS_A_SIDE)
        by_student = 2 * stdtr(freedom, -np.abs(np.nan_to_num(size)) / error) * self.dates_tried
        is_named = _discoveries(
            np.maximum(
                by_student / tuning.RISK_BY_STUDENT, self.by_shuffling / tuning.RISK_BY_SHUFFLING
            ),
            is_tested,
        )
        reach = error * stdtrit(freedom, 1 - tuning.RISK_OF_AN_INTERVAL / 2 / self.dates_tried)
        plain_reach = error * stdtrit(freedom, 1 - tuning.RISK_OF_AN_INTERVAL / 2)
        found = []
        for lane in range(self.cells.lanes):
            contrast = Contrast(ratio=_factor(size[lane]))
            if is_named[lane] or (is_tested[lane] and reach[lane] < np.log(tuning.WIDEST_TO_TELL)):
                low, high = (_factor(size[lane] + way * reach[lane]) for way in (-1, 1))
                verdict = _verdict(size[lane], reach[lane], plain_reach[lane], is_named[lane])
                contrast = replace(contrast, low=low, high=high, verdict=verdict)
            if self.since is not None and np.isfinite(self.since[lane]):
                contrast = replace(contrast, since=self.cells.first_day + int(self.since[lane]))
            found.append(contrast)
        return found


def _factor(size: float) -> float | None:
    return None if np.isnan(size) else float(np.exp(np.clip(size, -50, 50)))


def _verdict(size: float, reach: float, plain_reach: float, is_named: bool) -> Verdict:
    if is_named and abs(size) >= np.log(tuning.LEAST_CHANGE):
        return "slower" if size > 0 else "quicker"
    may_be_one = abs(size) > max(reach, np.log(tuning.CHANGE_TO_DOUBT))
    may_be_large = abs(size) + plain_reach > np.log(tuning.WIDEST_SAME)
    return "unsure" if may_be_one or may_be_large else "same"


def _discoveries(chance_over_risk: Floats, is_tested: Bools) -> Bools:
    """The k-th least of m chances has to lie below k/m of the risk."""
    in_order = np.sort(chance_over_risk[is_tested])
    passing = in_order[in_order * len(in_order) <= np.arange(1, len(in_order) + 1)]
    is_named: Bools = is_tested & (chance_over_risk <= passing.max(initial=-1))
    return is_named


def _chances_by_shuffling(
    weeks: Weeks, last_before: int | None, check: Callable[[], None]
) -> Floats:
    """Each lane is held against all lanes in all shuffles. Lanes share a week, as they did."""
    from scipy.special import stdtr

    def surprise(orders: Ints) -> Floats:
        check()
        if last_before is None:
            squared = weeks.t_of_splits(orders, tuning.FEWEST_BLOCKS_A_SIDE).max(axis=1)
        else:
            squared = weeks.t_of_splits(orders, 1)[:, last_before]
        chance: Floats = stdtr(weeks.freedom, -np.sqrt(squared.clip(min=0)))
        return chance

    lanes, columns = weeks.mean.shape
    if columns < tuning.FEWEST_BLOCKS_TO_SHUFFLE:
        return np.zeros(lanes)
    affordable = tuning.CELLS_TO_SHUFFLE // weeks.mean.size
    count = min(max(affordable, tuning.FEWEST_SHUFFLES), tuning.SHUFFLES)
    orders = np.random.default_rng(0).random((count, columns)).argsort(axis=1)
    batches = np.array_split(
        orders, min(1 + count * weeks.mean.size // tuning.CELLS_AT_ONCE, count)
    )
    by_chance = np.sort(np.vstack(list(map(surprise, batches)))[:, weeks.counts > 2], axis=None)
    own = surprise(np.arange(columns)[None])[0]
    as_clear = by_chance.searchsorted(own * (1 + 1e-6), side="right")
    chances: Floats = (as_clear + 1) / (len(by_chance) + 1)
    return chances


def _best_days(cells: Cells, last_before: Ints) -> Floats:
    """Each lane's first day after: within the blocks on either side of its clearest split."""
    days = cells.blocks * cells.days_a_block
    seen, place = np.unique(cells.lane.astype(np.int64) * days + cells.day, return_inverse=True)
    values = mean_by(place, cells.value, cells.trips, len(seen))
    starts = seen.searchsorted(np.arange(cells.lanes + 1) * days)
    since = np.full(cells.lanes, np.inf)
    for lane in np.flatnonzero(np.diff(starts) > 1).tolist():
        own = slice(starts[lane], starts[lane + 1])
        day = seen[own] % days
        earlier = np.arange(1, len(day))
        clearness = (values[own] - values[own].mean()).cumsum()[:-1] ** 2
        clearness /= earlier * earlier[::-1]
        block = day // cells.days_a_block
        first_after = block[block > last_before[lane]].min(initial=cells.blocks)
        is_near = (block[1:] >= last_before[lane]) & (block[1:] <= first_after)
        since[lane] = day[1:][np.where(is_near, clearness, -1).argmax()]
    return since
