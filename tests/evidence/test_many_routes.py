"""What is worked out for many at once, against one at a time."""

import numpy as np
import pytest
from drspp_gui.evidence.forecast.promises import Promises

from drspp_gui.evidence import tuning
from drspp_gui.histories.history import History
from drspp_gui.histories.pools import Pools
from drspp_gui.model.window import DAY

FIRST_DAY = 20_458  # a Monday
DAYS = 200


def random_history(random):
    """Of any length and span. Some step up, some are in whole units, and some lack dates."""
    count = int(random.choice([1, 2, 9, 31, 400]))
    first, last = np.sort(random.uniform(0, DAYS, 2))
    day = random.uniform(first, last, count)
    cost = random.lognormal(random.uniform(1, 4), random.choice([0, 0.1, 0.6]), count)
    cost = (cost * np.where(day > last - 25, random.choice([1, 1.5]), 1)).round(random.choice(3))
    is_undated = random.random(count) < random.choice([0, 0, 0.2, 1])
    time = np.where(is_undated, np.nan, (FIRST_DAY + day) * DAY)
    seen = np.where(random.random(count) < random.choice([0, 0.3]), random.random(count), 1)
    return History(time, cost, 0 * cost, seen, seen == 1, 0 * cost)


@pytest.mark.parametrize("seed", range(6))
def test_a_promise_does_not_depend_on_the_routes_beside_it(seed):
    random = np.random.default_rng(seed)
    histories = [random_history(random) for _ in range(40)]
    typical = [history for history in histories[:15] if history.is_dated]
    promises = Promises(typical, FIRST_DAY, FIRST_DAY + DAYS)
    horizons = random.choice([7.0, 28.0, 200.0], len(histories))
    together = promises.for_routes(histories, horizons)
    for history, horizon, promise in zip(histories, horizons, together, strict=True):
        [alone] = promises.for_routes([history], np.array([horizon]))
        for level in (0.5, 0.9, 0.99):
            assert promise.curve.allowance(level) == pytest.approx(alone.curve.allowance(level))
        assert promise.record(0.9) == alone.record(0.9)


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_equal_trips_does_not_matter(seed):
    random = np.random.default_rng(seed)
    promises = Promises([], FIRST_DAY, FIRST_DAY + DAYS)
    time = (FIRST_DAY + random.integers(DAYS, size=12)) * float(DAY)
    ones = np.ones(len(time))
    history = History(time, 1.0 + random.poisson(2, len(time)), 0 * ones, ones, ones > 0, 0 * ones)
    shuffled = [history.take(random.permutation(len(history))) for _ in range(5)]
    first, *others = promises.for_routes(shuffled, np.full(len(shuffled), 28.0))
    for other in others:
        assert other.curve.base == pytest.approx(first.curve.base)


def drawn_plainly(time, cost, moment, rank):
    def band(when, hours):
        is_weekend = (when // DAY - FIRST_DAY) % 7 > 4
        return (when % DAY // 3600 // hours, is_weekend) if hours else None

    size = min(tuning.ROWS_TO_DRAW_FROM, len(time))
    for hours in (1, 3, 0):
        rows = [row for row, when in enumerate(time) if band(when, hours) == band(moment, hours)]
        if len(rows) >= size:
            break
    earlier = [row for row in rows if time[row] < moment]
    pool = earlier[-size:] if len(earlier) >= size else rows[:size]
    return sorted(cost[pool])[min(int(rank * size), size - 1)]


@pytest.mark.parametrize("count", [1, 12, 150, 900])
def test_a_gap_is_drawn_from_the_latest_rows_at_such_an_hour(count):
    random = np.random.default_rng(count)

    def moments(count):
        return (FIRST_DAY + random.integers(60, size=count)) * DAY + random.normal(4e4, 1e4, count)

    time = np.sort(moments(count))
    cost = random.random(count)
    asked = moments(60)
    ranks = np.append(random.random(58), [0, 1])
    plainly = [drawn_plainly(time, cost, *each) for each in zip(asked, ranks, strict=True)]
    assert Pools(time, cost).draws(asked, ranks).tolist() == plainly
