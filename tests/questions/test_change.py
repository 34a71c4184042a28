"""Before and after, on simulated logs whose truth is known."""

import numpy as np
import pytest
from helpers import FIXTURES, write_csv
from pytest import approx
from simulated import DAY, departures, log_of, rush, stamp

import drspp_gui as drspp
from drspp_gui.changes.comparison import contrasts
from drspp_gui.changes.like_for_like import Cells
from drspp_gui.changes.weeks import Weeks
from drspp_gui.model.control import Control

WEEK = 7 * 86_400
MONDAY = 4 * 86_400


@pytest.fixture(scope="module")
def roadworks():
    return drspp.load(FIXTURES / "routine" / "roadworks.csv")


def simulated(random, is_searched, factor=1.0):
    """Eight lanes for twelve weeks, whose days and weeks are alike. The first may change."""
    lane, day, _ = (each.ravel() for each in np.indices((8, 84, 2)))
    effect = random.normal(0, 0.04, (8, 84))[lane, day] + random.normal(0, 0.08, len(day))
    effect += (random.normal(0, 0.025, (8, 12)) + random.normal(0, 0.025, 12))[lane, day // 7]
    time = MONDAY + day * 86_400 + random.uniform(6, 18, len(day)) * 3600
    is_after = time >= MONDAY + 6 * WEEK
    cost = 40 * np.exp(effect) * np.where(is_after & (lane == 0), factor, 1)
    cells = Cells.of(8, lane, time, cost, is_after & (not is_searched))
    return contrasts(cells, is_searched, Control().check)[0]


@pytest.mark.parametrize("is_searched", [False, True])
def test_a_lane_is_seldom_named_by_chance_and_a_change_is_found(is_searched):
    random = np.random.default_rng(0)
    quiet = [simulated(random, is_searched) for _ in range(80)]
    assert sum(any(each.verdict in ("slower", "quicker") for each in run) for run in quiet) <= 4
    changed = [simulated(random, is_searched, 1.25)[0] for _ in range(40)]
    assert sum(each.verdict == "slower" for each in changed) >= 36
    assert sum(each.low <= 1.25 <= each.high for each in changed) >= 36
    assert np.median([each.high / each.low for each in changed]) < 1.3


def test_each_split_has_the_t_of_a_plain_two_sample_test():
    from scipy.stats import ttest_ind

    means = np.random.default_rng(0).normal(size=9)
    weeks = Weeks((means - means.mean())[None], np.full((1, 9), 0.5), np.ones(1), np.zeros(1))
    plain = [ttest_ind(means[:split], means[split:]).statistic ** 2 for split in range(2, 8)]
    assert weeks.t_of_splits(np.arange(9)[None], 2)[0, :, 0] == approx([0, *plain, 0, 0])


def commute(times, factor):
    costs = 30 * factor * np.random.default_rng(1).lognormal(0, 0.05, len(times))
    return log_of(
        [[stamp(at), "A", "B", float(cost)] for at, cost in zip(times, costs, strict=True)]
    )


def test_a_date_in_midweek_is_found_to_the_day():
    times = departures(np.random.default_rng(0), 84, 4)
    problem = commute(times, np.where(times >= 45 * DAY, 1.2, 1) * rush(times, 7, 9, 1.5))
    (lane,) = drspp.change(problem).lanes
    assert (lane.verdict, lane.since) == ("slower", "2026-02-19")
    assert lane.ratio == approx(1.2, abs=0.02)


@pytest.mark.parametrize("at", [None, "2026-02-16"])
def test_sides_that_share_no_hours_do_not_compare(at):
    random = np.random.default_rng(0)
    times = np.append(departures(random, 42, 3, (12, 14)), departures(random, 42, 3, (7, 8), 42))
    (lane,) = drspp.change(commute(times, rush(times, 7, 9, 1.5)), at=at).lanes
    assert (lane.verdict, lane.ratio) == ("unsure", None)


def test_the_quick_arrivals_at_the_logs_end_are_no_change(tmp_path):
    random = np.random.default_rng(0)
    left = np.repeat(np.arange(200), 6)
    arrived = left + random.integers(5, 60, len(left))
    dates = [
        [stamp(day * DAY).date() for day in row]
        for row in np.column_stack([left, arrived]).tolist()
    ]
    rows = [["A", "B", *row] for row, day in zip(dates, arrived, strict=True) if day < 200]
    path = write_csv(tmp_path / "l.csv", [["from", "to", "Ship date", "Delivery date"], *rows])
    assert drspp.change(drspp.load(path)).lanes[0].verdict != "quicker"


def test_windows_give_what_a_date_does(roadworks):
    at = drspp.change(roadworks, at="2026-04-06")
    for windows in ({"after": "last 5 weeks"}, {"before": "..2026-04-05", "after": "2026-04-06.."}):
        found = drspp.change(roadworks, **windows).lanes
        assert [lane.ratio for lane in found] == [lane.ratio for lane in at.lanes]
    assert at.to_frame()["after_trips"].sum() == at.overall.after.trips == 1260


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"at": "2027-01-01"}, "cover 2026-03-02 to 2026-05-10"),
        ({"at": "Easter"}, "no date"),
        ({"before": "April", "after": "last 4 weeks"}, "share some trips"),
        ({"before": "August", "after": "April"}, "No trip left in “August”"),
        ({"at": "2026-04-06", "after": "April"}, "either"),
    ],
)
def test_unfit_dates_are_explained(roadworks, asked, words):
    with pytest.raises(drspp.InputError, match=words):
        drspp.change(roadworks, **asked)


@pytest.mark.parametrize("at", [None, "2026-01-06"])
def test_a_log_of_a_few_days_is_unsure(at):
    (lane,) = drspp.change(commute(departures(np.random.default_rng(0), 3, 5), 1), at=at).lanes
    assert (lane.verdict, lane.low) == ("unsure", None)
