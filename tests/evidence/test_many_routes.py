"""What is worked out for many at once, against one at a time."""

import numpy as np
import pytest
from drspp_gui.forecast.recent.forecaster import RecentTrips

from drspp_gui.forecast.calibration import Calibrated
from drspp_gui.forecast.rolling import stretches
from drspp_gui.forecast.trips import Departures
from drspp_gui.histories import tuning
from drspp_gui.histories.history import History, as_trips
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


def fitted_to(typical):
    calibrated = Calibrated(RecentTrips(), stretches(FIRST_DAY, FIRST_DAY + DAYS))
    return calibrated.fit(as_trips(typical))


@pytest.mark.parametrize("seed", range(6))
def test_a_promise_does_not_depend_on_the_routes_beside_it(seed):
    random = np.random.default_rng(seed)
    histories = [random_history(random) for _ in range(40)]
    fitted = fitted_to([history for history in histories[:15] if history.is_dated])
    horizons = random.choice([7.0, 28.0, 200.0], len(histories))
    of_all = fitted.about(as_trips(histories))
    together = of_all.predict(Departures(np.arange(len(histories)), horizons))
    for series, history in enumerate(histories):
        of_one = fitted.about(as_trips([history]))
        alone = of_one.predict(Departures(np.array([0]), horizons[[series]]))
        for level in (0.5, 0.9, 0.99):
            assert together.quantile(level)[series] == pytest.approx(alone.quantile(level)[0])
        assert of_all.record(series, 0.9) == of_one.record(0, 0.9)


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_equal_trips_does_not_matter(seed):
    random = np.random.default_rng(seed)
    time = (FIRST_DAY + random.integers(DAYS, size=12)) * float(DAY)
    history = History.observed(time, 1.0 + random.poisson(2, len(time)), is_whole=True)
    shuffled = [history.take(random.permutation(len(history))) for _ in range(5)]
    asked = Departures(np.arange(5), np.full(5, 28.0))
    first, *others = fitted_to([]).about(as_trips(shuffled)).predict(asked).base
    for other in others:
        assert other == pytest.approx(first)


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
