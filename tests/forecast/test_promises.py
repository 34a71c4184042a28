"""Promises from simulated logs, judged on later days: they have to hold, and to be tight."""

import numpy as np
import pytest
from helpers import ARCS
from pytest import approx
from simulated import DAY, codes, departures, log_of, noisy, rows_of, stamp, totals

import drspp_gui as drspp
from drspp_gui.forecast.pooled.changes import latest_changes
from drspp_gui.forecast.pooled.days import Days
from drspp_gui.model.spoken import spoken
from drspp_gui.questions import bad_days
from drspp_gui.questions.on_time.section import section

DAYS = 112


def steady(random):
    return noisy(random, lambda leg, now: 20)


def whole_days_differ(random):
    weather = random.lognormal(0, 0.15, DAYS + 28)
    return noisy(random, lambda leg, now: 20 * weather[(now // DAY).astype(int)])


def with_incidents(random):
    return noisy(random, lambda leg, now: np.where(random.random(len(now)) < 0.03, 70, 20))


def changed(first_day, factor, last_day=np.inf):
    def world(random):
        is_within = lambda now: (now >= first_day * DAY) & (now < last_day * DAY)  # noqa: E731
        return noisy(random, lambda leg, now: np.where(is_within(now), 20 * factor, 20))

    return world


def creeping(random):
    return noisy(random, lambda leg, now: 20 * np.exp(0.002 * now / DAY))


# Each with the most that the average's bound and the allowance may be, over the later truth.
WORLDS = {
    "steady": (steady, 1.1, 1.06),
    "whole days differ": (whole_days_differ, 1.18, 1.12),
    "incidents": (with_incidents, 1.25, 1.12),
    "lately slower": (changed(DAYS - 9, 1.4), 1.15, 1.12),
    "quicker for a month": (changed(DAYS - 30, 0.7), 1.12, 1.08),
    "one bad week long ago": (changed(7, 2, 14), 1.2, 1.1),
    "creeping up": (creeping, 1.1, 1.08),
}


def planned_and_later(world, seed, **settings):
    random = np.random.default_rng(seed)
    cost = world(random)
    problem = log_of(rows_of("ABC", cost, departures(random, DAYS, 3)), **settings)
    return problem, totals("ABC", cost, departures(random, 28, 100, first_day=DAYS))


@pytest.mark.parametrize("name", WORLDS)
def test_promises_hold_on_later_days_and_are_tight(name):
    world, most_for_the_average, most_for_the_allowance = WORLDS[name]
    levels = np.array([0.8, 0.9, 0.95])
    averages, shares, ratios = [], [], []
    for seed in range(6):
        problem, later = planned_and_later(world, seed)
        averages.append(drspp.solve(problem, "A", "C").worst_case / later.mean())
        allowances = [drspp.on_time(problem, "A", "C", level=each).allowance for each in levels]
        shares.append([(later <= allowance).mean() for allowance in allowances])
        ratios.append(allowances[1] / np.quantile(later, 0.9))
    assert min(averages) >= 1 and np.median(averages) < most_for_the_average
    assert (np.mean(shares, axis=0) >= levels).all()
    assert np.median(ratios) < most_for_the_allowance


def test_a_longer_horizon_has_a_wider_margin_and_a_later_date():
    figures = []
    for days in (7, 28, 120):
        problem, _ = planned_and_later(whole_days_differ, 0, horizon=days)
        result, found = drspp.solve(problem, "A", "C"), drspp.on_time(problem, "A", "C")
        last_date = str(stamp((DAYS - 1 + days) * DAY).date())
        assert result.valid_until == found.valid_until == last_date
        assert drspp.matrix(problem, ["A", "C"]).routes[0].valid_until == last_date
        figures.append((result.worst_case, found.allowance))
    assert (np.diff(figures, axis=0) > 0).all()


@pytest.mark.parametrize("horizon", [0, 2.5, "soon"])
def test_an_unfit_horizon_is_refused_at_its_cell(horizon):
    with pytest.raises(drspp.InputError, match="Settings!B3"):
        planned_and_later(steady, 0, horizon=horizon)


def test_the_record_counts_only_dates_that_the_promise_had_not_seen():
    problem, _ = planned_and_later(changed(DAYS - 28, 2), 0)
    found = drspp.on_time(problem, "A", "C")
    rows = drspp.backtest(problem, ["AC"], on_time=0.9).record
    assert rows[-1].on_time == 0 and min(row.on_time for row in rows[:-1]) > 0.85
    assert found.record.trips == sum(row.trips for row in rows)
    assert found.record.on_time == approx(
        sum(r.trips * r.on_time for r in rows) / found.record.trips
    )
    assert "poor-record" in codes(found)


def test_the_record_against_promises_made_afresh_from_the_earlier_rows():
    random = np.random.default_rng(3)
    rows = rows_of("AB", whole_days_differ(random), departures(random, DAYS, 5))
    last = drspp.backtest(log_of(rows), ["AB"], on_time=0.9).record[-1]
    earlier = [row for row in rows if str(row[0].date()) < last.first]
    later = np.array([row[3] for row in rows[len(earlier) :]])
    afresh = drspp.on_time(log_of(earlier), "A", "B")
    assert len(later) - last.trips in (0, 1)  # the last may not have had its full allowance
    assert last.on_time == approx((later <= afresh.allowance).mean(), abs=0.03)
    assert last.percentile_on_time == approx((later <= afresh.observed).mean(), abs=0.01)


def test_a_short_log_has_no_record_and_says_so():
    random = np.random.default_rng(0)
    found = drspp.on_time(log_of(rows_of("AB", steady(random), departures(random, 3, 9))), "A", "B")
    assert found.record is None and "too short" in " ".join(section(found).lead)


def test_a_thin_lane_borrows_from_like_lanes_and_says_how_thin_it_is():
    allowances = []
    for spread in (0.03, 0.4):
        random = np.random.default_rng(0)
        cost = noisy(random, lambda leg, now: 60, spread)
        rows = [
            r for end in "CDEFGHIJ" for r in rows_of(f"A{end}", cost, departures(random, 40, 1))
        ]
        thin = [[stamp(day * DAY + 600), "A", "B", value] for day, value in ((3, 59), (30, 61))]
        found = drspp.on_time(log_of(rows + thin), "A", "B")
        assert "only 2 trips" in found.findings[0].message
        allowances.append(found.allowance)
    assert 61 < allowances[0] < 70 and 85 < allowances[1] < 140


def test_erratic_roads_elsewhere_leave_a_steady_route_alone():
    random = np.random.default_rng(0)
    own = rows_of("ABC", steady(random), departures(random, 60, 1))
    wild = noisy(random, lambda leg, now: 20, 0.9)
    others = [r for end in "DEFGHIJK" for r in rows_of(f"X{end}", wild, departures(random, 60, 1))]
    alone, among = log_of(own), log_of(own + others)
    for ask, figure in ((drspp.solve, "worst_case"), (drspp.on_time, "allowance")):
        assert getattr(ask(among, "A", "C"), figure) < 1.05 * getattr(ask(alone, "A", "C"), figure)


def test_only_a_changed_road_on_the_route_is_named():
    random = np.random.default_rng(0)
    rows = rows_of("AB", steady(random), departures(random, DAYS, 3))
    rows += rows_of("BC", changed(DAYS - 9, 1.4)(random), departures(random, DAYS, 3))
    problem = log_of(rows)
    (finding,) = drspp.solve(problem, "A", "C").findings
    assert finding.code == "lately-changed" and "B → C" in finding.message
    assert str(stamp((DAYS - 9) * DAY).date()) in finding.message
    assert drspp.solve(problem, "A", "B").findings == []


def test_a_quiet_week_is_named_but_not_planned_on():
    problem, later = planned_and_later(changed(DAYS - 7, 0.6, DAYS), 0)
    result = drspp.solve(problem, "A", "C")
    assert result.worst_case > later.mean() and "do not count on" in result.findings[0].message


@pytest.mark.parametrize("seed", range(5))
def test_the_step_found_is_the_best_by_least_squares(seed):
    random = np.random.default_rng(seed)
    level = random.normal(0, 0.05, (3, 40)) + 0.3 * (
        np.arange(40) >= random.integers(12, 34, (3, 1))
    )
    days = Days(np.repeat(np.arange(3), 40), np.tile(np.arange(40.0), 3), series_count=3)
    found = latest_changes(days, level.ravel())
    for series, own in enumerate(level):
        first = min(range(8, 37), key=lambda k: own[:k].var() * k + own[k:].var() * (40 - k))
        assert found.first_day[series] == first
        assert found.step[series] == approx(own[first:].mean() - own[:first].mean())


def test_bad_days_lie_above_the_allowance_and_name_no_other():
    problem, later = planned_and_later(with_incidents, 0)
    days = drspp.bad_days(problem, "A", "C", level=0.9)
    truth = later[later >= np.quantile(later, 0.9)].mean()
    assert drspp.on_time(problem, "A", "C").allowance < truth < days.its_cvar < 1.35 * truth
    assert days.best_on_bad_days.worst_case == days.its_cvar
    assert sum(leg.worst_case for leg in days.best_on_bad_days.legs) == approx(days.its_cvar)
    assert "allow" not in " ".join(bad_days.section(days).lead).lower()


def with_values(values, sheets=None, **settings):
    random = np.random.default_rng(0)
    rows = rows_of("AB", steady(random), departures(random, 50, 4))
    for index, value in enumerate(values):
        rows[10 + 17 * index][3] = value
    return log_of(rows, sheets=sheets, **settings)


@pytest.mark.parametrize("values", [[9999], [480], [700, 820], [999] * 6, [86_400, 9999]], ids=str)
def test_a_suspect_row_is_set_aside_and_named_with_what_it_would_do(values):
    result = drspp.solve(with_values(values), "A", "B")
    kept = drspp.solve(with_values(values, suspect_rows="keep"), "A", "B")
    assert result.worst_case == approx(drspp.solve(with_values([]), "A", "B").worst_case, rel=0.01)
    assert kept.worst_case > 20 + sum(values) / 200
    for answer in (result, kept):
        named = next(finding for finding in answer.findings if finding.cell == "D12")
        assert named.code == "suspect-row" and f"{values[0]:,}" in named.message
    with_them = spoken(kept.worst_case, "min", 1)
    assert any(f"would be at most {with_them}" in f.message for f in result.findings)


@pytest.mark.parametrize("values", [[120], [300, 260, 340, 280, 310], [500] * 8], ids=str)
def test_incidents_count(values):
    result = drspp.solve(with_values(values), "A", "B")
    assert "suspect-row" not in codes(result) and result.worst_case > 20 + sum(values) / 200


def test_a_stated_max_and_hoeffding_keep_every_row():
    stated = with_values([9999], {"Arcs": [ARCS[0], ["A", "B", 0, 10_000]]})
    for problem in (stated, with_values([9999], bounds="hoeffding")):
        assert drspp.solve(problem, "A", "B").worst_case > 70


def test_costs_in_whole_days_get_a_whole_allowance_and_a_fair_chance():
    days = np.random.default_rng(0).poisson(4, 300) + 1.0
    problem = log_of(
        [[stamp(n * DAY), "A", "B", value] for n, value in enumerate(days.tolist())], unit="days"
    )
    found = drspp.on_time(problem, "A", "B", level=0.9, deadline=7)
    assert found.allowance == 8 and 0.8 < found.probability < 0.9  # the truth is 0.889


def test_a_lane_that_has_long_been_unobserved_is_named_and_gets_more_room():
    random = np.random.default_rng(0)
    old = rows_of("AB", steady(random), departures(random, 60, 2))
    problem = log_of(old + rows_of("AC", steady(random), departures(random, 400, 1)))
    result = drspp.solve(problem, "A", "B")
    assert codes(result) == ["long-unobserved"] and codes(drspp.solve(problem, "A", "C")) == []
    assert result.worst_case > 1.03 * drspp.solve(log_of(old), "A", "B").worst_case


@pytest.mark.parametrize("seed", range(3))
def test_an_erratic_lane_is_not_promised_far_beyond_its_slowest_trip(seed):
    random = np.random.default_rng(seed)
    of_the_day = random.choice([10, 600], 60)
    cost = noisy(random, lambda leg, now: of_the_day[(now // 1440).astype(int)])
    rows = rows_of("AB", cost, departures(random, 60, 3))
    slowest = max(row[3] for row in rows)
    found = drspp.on_time(log_of(rows, horizon=365), "A", "B", level=0.9)
    assert found.observed < found.allowance <= 1.3 * slowest
