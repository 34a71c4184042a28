"""Whether promises are kept less often than they should be, or more, by more than chance.

Trips of one day are alike, and so are days that follow each other. So n trips count as

    n / design effect,    design effect = Var(Σ kept, day by day) / Var(Σ kept, trip by trip),

and the share that is kept is held against the binomial distribution of so many.
"""

from typing import Literal

import numpy as np

from drspp_gui.histories import tuning
from drspp_gui.histories.promised import PromisedTrips, is_within
from drspp_gui.model.arrays import Bools, Floats, total_by
from drspp_gui.model.window import days_among

Verdict = Literal["tight", "loose", "right", "unsure"]


def verdict_on(trips: PromisedTrips, level: float, grace: float) -> Verdict:
    """The trips are those that can be judged."""
    if len(trips) < tuning.FEWEST_FOR_A_VERDICT:
        return "unsure"
    is_kept = trips.keep(grace)
    count = _independent_trips(is_kept, trips.time)
    misses = 1 - is_kept.mean()
    allowed = 1 - level
    is_clearly_short = _chance_of_so_many(misses, allowed, count) < tuning.RISK_OF_CHANCE
    if is_clearly_short and misses > allowed * tuning.MISSES_THAT_MATTER:
        return "tight"
    shortened = trips.planned * (1 - tuning.TIME_TO_SPARE) + grace
    has_room = is_within(trips.cost, shortened).mean() >= level
    is_clearly_over = _chance_of_so_many(1 - misses, level, count) < tuning.RISK_OF_CHANCE
    if has_room and (is_clearly_over or _all_lie_far_below(trips, level, grace, count)):
        return "loose"
    is_enough = len(trips) * allowed >= tuning.MISSES_TO_EXPECT
    is_near = misses <= allowed * tuning.MISSES_NEAR_ENOUGH and not has_room
    return "right" if is_enough and is_near else "unsure"


def _chance_of_so_many(share: float, expected: float, count: float) -> float:
    """Of this share or more, among a number of trials that need not be whole."""
    from scipy.special import betainc

    return float(betainc(share * count, (1 - share) * count + 1, expected)) if share else 1.0


def _independent_trips(is_kept: Bools, time: Floats) -> float:
    if np.isnan(time).any():
        return len(is_kept)
    days, day = days_among(time)
    by_day = total_by(day, is_kept - is_kept.mean())
    squares = float(by_day @ by_day)
    if squares < 1e-12 or len(days) < tuning.FEWEST_DAYS_TO_COMPARE:
        return len(is_kept) / (1 + (len(is_kept) / len(days) - 1) * tuning.LIKENESS_WITHIN_A_DAY)
    likeness = np.clip(by_day[1:] @ by_day[:-1] / squares, 0, 0.8)
    variance = squares * len(days) / (len(days) - 1) * (1 + likeness) / (1 - likeness)
    return float(len(is_kept) / max(variance / (len(is_kept) * is_kept.var()), 1))


def _all_lie_far_below(trips: PromisedTrips, level: float, grace: float, count: float) -> bool:
    """Twenty kept promises prove little by their number, but may by their distance."""
    from scipy.special import ndtri, stdtrit

    share = trips.cost / np.maximum(trips.planned + grace, 1e-300)
    if count < tuning.FEWEST_FOR_A_VERDICT or not ((share > 0) & (share < 1)).all():
        return False
    z = ndtri(level)
    doubt = stdtrit(count - 1, 1 - tuning.RISK_OF_CHANCE) * np.sqrt((1 + z**2 / 2) / (count - 1))
    return bool(np.log(share).mean() + (z + doubt) * np.log(share).std(ddof=1) < 0)


def time_to_add(trips: PromisedTrips, level: float) -> float | None:
    """To each promise, so that a trip like these keeps it at this level. None with too few."""
    return enough_for_the_next((trips.cost - trips.planned)[trips.has_arrived], level)


def enough_for_the_next(figures: Floats, level: float) -> float | None:
    """One more like these n is as likely to take any of the n + 1 ranks. None with too few."""
    rank = int(np.ceil(level * (len(figures) + 1) - 1e-9))
    return float(np.sort(figures)[rank - 1]) if rank <= len(figures) else None
