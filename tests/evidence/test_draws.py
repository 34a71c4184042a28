"""Gaps in a replay are drawn quickly, and as the plain rule says."""

import numpy as np
import pytest

from drspp_gui.histories import tuning
from drspp_gui.histories.pools import Pools
from drspp_gui.model.window import DAY

FIRST_DAY = 20_458  # a Monday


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
