"""Allowances, tried on simulated days that come after those they were set on."""

import json
from datetime import datetime, timedelta

import numpy as np
import pytest
from helpers import ARCS, DELIVERY, LOG, problem_of, settings
from pytest import approx

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.questions.on_time.section import section

MONDAY = datetime(2026, 3, 2, 7)


def log(**by_leg):
    """Each leg has a row of costs for each day, a quarter of an hour apart. NaN is a gap."""
    rows = [
        [*leg, str(MONDAY + timedelta(days=day, minutes=15 * slot)), float(cost)]
        for leg, days in by_leg.items()
        for (day, slot), cost in np.ndenumerate(days)
        if not np.isnan(cost)
    ]
    return [["from", "to", "timestamp", "value"], *rows]


def days_alike(random, days):
    """Two legs that have their bad days together."""
    weather = random.lognormal(0, 0.2, (days, 1))
    return 10 * weather * random.lognormal(0, 0.1, (2, days, 4))


def told(found):
    return " ".join(section(found).lead)


@pytest.mark.parametrize("level", [0.8, 0.9, 0.95])
def test_the_promise_holds_on_later_days_and_is_not_idle(level):
    random, shares, ratios = np.random.default_rng(1), [], []
    later = days_alike(random, 5000).sum(axis=0)
    for _ in range(12):
        first, second = days_alike(random, 40)
        found = drspp.on_time(problem_of(Samples=log(AB=first, BC=second)), "A", "C", level=level)
        shares.append((later <= found.allowance).mean())
        ratios.append(found.allowance / np.quantile(later, level))
    assert np.mean(shares) >= level and np.median(ratios) < 1.2
    assert (found.evidence, found.basis, found.days) == ("replay", "estimated", 40)


@pytest.mark.parametrize("path", [LOG, DELIVERY])
def test_level_and_deadline_agree_and_rise_together(path):
    problem, trip = drspp.load(path), ("Home", "Office") if path == LOG else ("Depot", "Port")
    levels = [0.3, 0.8, 0.9, 0.995]
    allowances = [drspp.on_time(problem, *trip, level=level).allowance for level in levels]
    assert allowances == sorted(allowances)
    for level, allowance in zip(levels, allowances, strict=True):
        assert drspp.on_time(problem, *trip, deadline=allowance).probability >= level
        assert drspp.on_time(problem, *trip, deadline=allowance * 0.9999).probability < level


def test_legs_that_make_up_for_each_other_are_seen_to():
    swing = np.random.default_rng(0).uniform(-5, 5, (30, 4))
    together, opposed = (
        drspp.on_time(problem_of(Samples=log(AB=10 + swing, BC=10 + sign * swing)), "A", "C")
        for sign in (1, -1)
    )
    assert together.allowance > 27 and opposed.allowance == approx(20)


def test_a_sensor_that_fails_on_bad_days_does_not_flatter():
    costs = np.random.default_rng(0).normal(10, 0.2, (40, 4))
    costs[::5] *= 2
    for blind in ("AB", "BC"):
        legs = {"AB": costs, "BC": costs} | {blind: np.where(costs > 15, np.nan, costs)}
        found = drspp.on_time(problem_of(Samples=log(**legs)), "A", "C")
        assert found.allowance >= 38 and found.gaps == approx(0.2)


def test_the_steady_route_wins_though_it_is_dearer_on_average():
    random = np.random.default_rng(0)
    wild = np.where(random.random((200, 4)) < 0.2, 40, 10)
    steady = random.normal(12, 0.2, (200, 4))
    problem = problem_of(Samples=log(AC=wild, AB=steady, BC=steady))
    found = drspp.on_time(problem, "A", "C")
    assert (drspp.solve(problem, "A", "C").nodes, found.nodes) == (["A", "C"], ["A", "B", "C"])
    assert len(found.tried) == 2 and "not proven" in told(found)


def test_whole_trips_serve_for_money_until_they_are_too_few():
    costs = np.random.default_rng(0).normal(60, 3, 30).tolist()
    trips = [["path", "value"], *(["A > B > C", cost] for cost in costs)]
    problem = problem_of(Arcs=ARCS, Samples=trips, Settings=settings(unit="EUR"))
    usual, rare = (drspp.on_time(problem, "A", "C", level=level) for level in (0.8, 0.99))
    assert usual.evidence == "trips" and np.quantile(costs, 0.8) < usual.allowance < 75
    assert "EUR to stay within it 8 times in 10" in told(usual) and usual.buffer_index is None
    assert rare.allowance == approx(drspp.solve(problem, "A", "C", cvar=0.99).worst_case)
    assert "30 departures is too short" in told(rare) and "every leg at its max" in told(rare)


def test_with_only_a_mean_the_chance_is_markov_s():
    problem = problem_of(
        Arcs=[ARCS[0], ["A", "B", 10, 100]], Paths=[["path", "mean_max"], ["A > B", 20]]
    )
    chances = [drspp.on_time(problem, "A", "B", deadline=d).probability for d in (15, 50, 100)]
    assert chances == approx([0, 0.75, 1])
    (too_soon,) = drspp.on_time(problem, "A", "B", deadline=5).findings
    assert "below the least cost possible" in too_soon.message
    assert drspp.on_time(problem, "B", "A").nodes == []


def test_the_indices_are_those_of_the_highway_administration():
    costs = np.random.default_rng(0).lognormal(3, 0.3, (30, 4))
    found = drspp.on_time(problem_of(Samples=log(AB=costs)), "A", "B")
    free, planning = np.quantile(costs, [0.15, 0.95])
    assert found.buffer_index == approx((planning - costs.mean()) / costs.mean())
    assert found.planning_time_index == approx(planning / free)


def test_a_backtest_shows_a_promise_that_was_broken():
    costs = np.random.default_rng(0).normal(10, 1, (60, 4))
    for later, kept in ((1, 1), (2, 0)):
        problem = problem_of(Samples=log(AB=np.vstack([costs[:30], later * costs[30:]])))
        ours, plain = drspp.backtest(problem, ["AB"], on_time=0.9).on_time
        assert ours.on_time == approx(kept, abs=0.07) and plain.on_time <= ours.on_time


def test_the_command_line(capsys, tmp_path):
    solve = ["solve", str(LOG), "--from", "Home", "--to", "Office", "--json"]
    assert main([*solve, "--deadline", "45", "-o", str(tmp_path / "r.xlsx")]) == 0
    found = json.loads(capsys.readouterr().out)["routes"][0]["on_time"]
    assert found["level"] is None and 0 < found["probability"] < 1
    with pytest.raises(SystemExit):
        main([*solve, "--on-time", "90"])
    assert "a level such as 0.9" in capsys.readouterr().err
