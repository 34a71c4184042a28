"""Trips through time, on simulated roads where the truth is known."""

import datetime
import json

import numpy as np
import pytest
from helpers import ARCS, DELIVERY, problem_of, read, said, settings, write
from pytest import approx
from simulated import (
    DAY,
    HEADER,
    clock,
    codes,
    departures,
    drive,
    log_of,
    noisy,
    rows_of,
    rush,
    stamp,
    totals,
)

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.questions.on_time.section import section

ALL_DAY = (0, 24)


def leg_by_leg(random, legs, cost, days=30, each_day=48, hours=ALL_DAY):
    """Each leg is logged on its own, by other vehicles at other moments."""
    return [
        r for leg in legs for r in rows_of(leg, cost, departures(random, days, each_day, hours))
    ]


def evening_rush(random):
    return noisy(random, lambda leg, now: 50 * rush(now, 17, 20, 1.8), 0.06)


@pytest.fixture(scope="module")
def evenings():
    random = np.random.default_rng(0)
    cost = evening_rush(random)
    return log_of(leg_by_leg(random, ["AB", "BC", "CD"], cost)), cost, random


@pytest.mark.parametrize("hour", [13, 15, 16, 18, 19, 23])
def test_later_legs_cost_what_they_do_when_they_are_reached(evenings, hour):
    problem, cost, random = evenings
    when = f"{hour}-{hour + 1}"
    truth = totals("ABCD", cost, departures(random, 30, 100, (hour, hour + 1)))
    result = drspp.solve(problem, "A", "D", when=when)
    found = drspp.on_time(problem, "A", "D", when=when)
    assert truth.mean() <= result.worst_case <= 1.25 * truth.mean()
    assert (truth <= found.allowance).mean() >= 0.87 and found.allowance < 1.15 * np.quantile(
        truth, 0.9
    )
    assert result.usual == approx(np.median(truth), rel=0.1)


def test_every_question_takes_the_window_for_the_time_of_leaving(evenings, tmp_path):
    problem, when = evenings[0], "16-17"
    result = drspp.solve(problem, "A", "D", when=when)
    assert result.worst_case > 200 and "half an hour" in " ".join(result.assumptions)
    assert drspp.matrix(problem, ["A", "D"], when=when).routes[0].worst_case == result.worst_case
    assert (
        drspp.by_hour(problem, "A", "D", when=when).hours[0].result.worst_case == result.worst_case
    )
    assert drspp.explain(problem, result).worst_case == approx(result.worst_case)
    assert drspp.certify(problem, "A > B > C > D", when=when).worst_case == approx(
        result.worst_case
    )
    ours = drspp.backtest(problem, ["AD"], when=when, gammas=[0]).methods[0]
    assert ours.held == 1 and ours.realised > 200
    drspp.export(problem, result, tmp_path / "report.xlsx")


@pytest.mark.parametrize(("hour", "nodes"), [(6, "ACD"), (8, "ABD")])
def test_a_road_that_is_jammed_by_the_time_we_reach_it_loses(hour, nodes):
    random = np.random.default_rng(0)
    usual = {"AB": 60, "AC": 60, "BD": 20, "CD": 35}
    cost = noisy(
        random, lambda leg, now: usual[leg] * rush(now, 7, 8.7, 3 if leg == "BD" else 1), 0.05
    )
    problem = log_of(leg_by_leg(random, usual, cost, days=20, each_day=24, hours=(5, 11)))
    when = f"{hour}-{hour + 1}"
    assert drspp.solve(problem, "A", "D", when=when).nodes == list(nodes)
    assert drspp.on_time(problem, "A", "D", when=when).nodes == list(nodes)


def test_a_short_route_has_nearly_the_answer_of_a_file_with_only_its_window():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda leg, now: 12 * rush(now, 8, 10, 2))
    rows = leg_by_leg(random, ["AB", "BC"], cost, each_day=20, hours=(6, 11))
    whole, part = log_of(rows), log_of([row for row in rows[::-1] if row[0].hour == 7])
    for ask, figure in ((drspp.solve, "worst_case"), (drspp.on_time, "allowance")):
        assert getattr(ask(whole, "A", "C", when="7-8"), figure) == approx(
            getattr(ask(part, "A", "C"), figure), rel=0.04
        )


def vehicles(random, count, stay):
    """One in five is slow on every leg. Each stands at B for `stay(count)` minutes."""
    pace = np.where(random.random(count) < 0.2, 1.6, 1)
    leaving = departures(random, count // 20, 20, (8, 10))
    first, second = (30 * pace * random.lognormal(0, 0.05, count) for _ in range(2))
    stood = stay(count)
    rows = [
        [stamp(t), "A", "B", c, f"T{n}"]
        for n, (t, c) in enumerate(zip(leaving, first, strict=True))
    ]
    onward = zip(leaving + first + stood, second, strict=True)
    rows += [[stamp(t), "B", "C", c, f"T{n}"] for n, (t, c) in enumerate(onward)]
    return [[*row[:3], float(row[3]), row[4]] for row in rows], first + second, stood


def test_vehicles_stay_together_and_their_standing_time_is_counted_and_shown():
    random = np.random.default_rng(0)
    rows, driving, stood = vehicles(random, 600, lambda count: random.uniform(5, 25, count))
    problem = log_of(rows, [*HEADER, "Trip ID"])
    found = drspp.on_time(problem, "A", "C")
    assert found.evidence == "trips" and found.dwell == approx(stood.mean(), abs=0.05)
    assert found.observed == approx(np.quantile(driving + stood, 0.9), abs=0.05)
    assert found.observed < found.allowance < 1.1 * found.observed
    assert drspp.on_time(problem, "A", "B").evidence == "replay"
    assert driving.mean() < drspp.solve(problem, "A", "C").worst_case < (driving + stood).mean()
    assert "standing at stops" in " ".join(section(found).lead)
    assert drspp.on_time(log_of([row[:4] for row in rows]), "A", "C").dwell == 0


def test_rows_of_other_vehicles_do_not_average_the_slow_ones_away():
    random = np.random.default_rng(1)
    runs, driving, _ = vehicles(random, 600, np.zeros)
    strangers = [[*row[:4], f"S{n}"] for n, row in enumerate(vehicles(random, 600, np.zeros)[0])]
    found = drspp.on_time(log_of(runs + strangers, [*HEADER, "trip"]), "A", "C")
    assert 0.97 < found.allowance / np.quantile(driving, 0.9) < 1.12


def test_a_sparse_log_gets_better_as_it_grows():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda leg, now: 15, 0.25)
    truth = np.quantile(totals("ABCDE", cost, np.zeros(20_000)), 0.9)
    rows = leg_by_leg(random, ["AB", "BC", "CD", "DE"], cost, days=300, each_day=1)
    ratios = [
        drspp.on_time(
            log_of([row for row in rows if row[0] < stamp(days * DAY)]), "A", "E"
        ).allowance
        / truth
        for days in (20, 300)
    ]
    assert 1 <= ratios[1] < ratios[0] < 1.35 and ratios[1] < 1.12


def whole_trips(random, path, usual, days, first_day=0):
    leaving = departures(random, days, 1, first_day=first_day)
    return [[stamp(t), None, None, usual * random.lognormal(0, 0.05), path] for t in leaving]


def test_whole_trips_count_only_for_their_own_direction():
    random = np.random.default_rng(0)
    rows = whole_trips(random, "A > B > C", 60, 40) + whole_trips(random, "C > B > A", 30, 40)
    arcs = [["from", "to", "two_way"], ["A", "B", "yes"], ["B", "C", "yes"]]
    problem = log_of(rows, [*HEADER, "path"], {"Arcs": arcs})
    assert 60 < drspp.on_time(problem, "A", "C").allowance < 72
    assert 30 < drspp.on_time(problem, "C", "A").allowance < 36
    assert drspp.solve(problem, "A", "C").worst_case > 60


@pytest.mark.parametrize("old_cost", [25, 70])
def test_a_few_old_whole_trips_give_way_to_newer_legs(old_cost):
    random = np.random.default_rng(0)
    cost = noisy(random, lambda leg, now: 20)
    legs = rows_of("ABC", cost, departures(random, 84, 4, first_day=60))
    problem = log_of(whole_trips(random, "A > B > C", old_cost, 15) + legs, [*HEADER, "path"])
    assert 40 < drspp.solve(problem, "A", "C").worst_case < 46
    assert 43 < drspp.on_time(problem, "A", "C").allowance < 50


def test_whole_trips_show_standing_time_that_their_legs_do_not():
    random = np.random.default_rng(0)
    legs = rows_of("ABC", noisy(random, lambda leg, now: 20), departures(random, 40, 12))
    found = drspp.on_time(
        log_of(whole_trips(random, "A > B > C", 60, 40) + legs, [*HEADER, "path"]), "A", "C"
    )
    assert found.dwell == approx(20, abs=2) and 62 < found.allowance < 72


@pytest.mark.parametrize("arrival", ["12:00", "18:30", "21:00", "00:40"])
def test_leaving_then_is_on_time_and_leaving_much_later_is_not(evenings, arrival):
    problem, cost, _ = evenings
    found = drspp.on_time(problem, "A", "D", arrive_by=arrival)
    leaving = clock(found.leave_by) - DAY * found.days_before

    def share_on_time(minute):
        return (
            minute + totals("ABCD", cost, np.full(2000, float(minute))) <= clock(arrival)
        ).mean()

    assert found.days_before == (arrival == "00:40") and found.level == 0.9
    assert share_on_time(leaving) >= 0.88 and share_on_time(leaving + 30) < 0.9
    assert section(found).lead[0].startswith(f"Leave by {found.leave_by}")


def test_a_haul_of_several_days_gives_the_day_of_leaving_and_each_stop():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda leg, now: 26, 0.04)
    hauls = drive("ABC", lambda leg, now: 60 * cost(leg, now), departures(random, 60, 8, ALL_DAY))
    rows = [
        [stamp(t), *leg, c / 60]
        for leg, starts, costs in hauls
        for t, c in zip(starts, costs.tolist(), strict=True)
    ]
    found = drspp.on_time(log_of(rows, unit="h"), "A", "C", via=["B"], arrive_by=datetime.time(9))
    hours = (clock("09:00") + DAY * found.days_before - clock(found.leave_by)) / 60
    assert found.days_before == 2 and 53.5 < hours < 57
    stop, end = found.stops
    assert (stop.node, stop.usual) == ("B", approx(26, rel=0.03)) and 27 < stop.allowance < 29
    assert clock(stop.usual_arrival) == approx(
        (clock(found.leave_by) + 60 * stop.usual) % DAY, abs=1
    )
    assert end.usual_arrival < end.safe_arrival <= "09:00"


def test_arriving_at_an_hour_that_the_log_does_not_cover_is_flagged():
    random = np.random.default_rng(0)
    problem = log_of(
        rows_of("AB", noisy(random, lambda leg, now: 20), departures(random, 40, 3, (7, 9)))
    )
    assert codes(drspp.on_time(problem, "A", "B", arrive_by="8:30")) == []
    assert codes(drspp.on_time(problem, "A", "B", arrive_by="10pm")) == ["few-trips"]


def test_without_a_log_the_bound_gives_the_time_and_money_gives_none():
    found = drspp.on_time(drspp.load(DELIVERY), "Depot", "Port", arrive_by="09:00")
    assert clock(found.leave_by) == int(clock("09:00") - found.allowance)
    with pytest.raises(drspp.InputError, match="EUR"):
        drspp.on_time(problem_of(Arcs=ARCS, Settings=settings(unit="EUR")), "A", "C", arrive_by="9")


@pytest.mark.parametrize("cell", ["09:30", "9.30 am", datetime.time(9, 30), 9.5 / 24])
def test_the_queries_sheet_asks_for_a_time_to_leave(cell, tmp_path, capsys):
    queries = [["source", "target", "when", "Arrive by"], ["A", "B", "Mon-Fri 7-8", cell]]
    random = np.random.default_rng(0)
    rows = rows_of("AB", noisy(random, lambda leg, now: 20), departures(random, 20, 6))
    path = write(tmp_path / "log.xlsx", Samples=[HEADER, *rows], Queries=queries)
    assert main(["solve", str(path), "--json"]) == 0
    (route,) = json.loads(capsys.readouterr().out)["routes"]
    assert route["when"] == "Mon-Fri" and "09:00" < route["on_time"]["leave_by"] < "09:10"
    assert route["leaving"].startswith("Mon-Fri 08:") and route["usual"] < route["worst_case"]


def test_an_unreadable_time_names_its_cell_and_format_2_ignores_the_column():
    queries = [["source", "target", "arrive_by"], ["A", "C", "before lunch"]]
    assert "no time of day" in said(read(Arcs=ARCS, Queries=queries).findings)["Queries!C2"]
    old = read(Arcs=ARCS, Queries=queries, Settings=settings(format_version=2))
    assert old.problem.queries[0].arrive_by is None and codes(old) == ["column-ignored"]


def test_by_hour_gives_the_usual_time_and_the_allowance_and_leaves_empty_hours_blank():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda leg, now: 20 * rush(now, 8, 9, 2), 0.05)
    rows = leg_by_leg(random, ["AB"], cost, each_day=6, hours=(7, 10))
    rows += leg_by_leg(random, ["XY"], cost, each_day=6, hours=(5, 12))
    hours = drspp.by_hour(log_of(rows), "A", "B", when="6-11", on_time=0.9).hours
    assert [hour.usual for hour in hours[1:-1]] == approx([20, 40, 20], rel=0.03)
    assert [hour.allowance for hour in hours[1:-1]] == approx([22, 44, 22], rel=0.08)
    for empty in (hours[0], hours[-1]):
        assert (empty.result, empty.usual, empty.allowance, empty.observations) == (
            None,
            None,
            None,
            0,
        )


def test_an_hourly_probe_speaks_for_all_who_leave_in_its_hour():
    random = np.random.default_rng(0)
    cost = noisy(random, lambda leg, now: 40 * rush(now, 7, 9, 1.7), 0.04)
    hours = 60.0 * np.arange(24 * 40)
    problem = log_of(rows_of("AB", cost, hours) + rows_of("BC", cost, hours))
    for hour in (5, 6, 7, 8):
        truth = totals("ABC", cost, departures(random, 10, 200, (hour, hour + 1)))
        when = f"{hour}-{hour + 1}"
        assert (
            truth.mean() < drspp.solve(problem, "A", "C", when=when).worst_case < 1.2 * truth.mean()
        )
        assert (truth <= drspp.on_time(problem, "A", "C", when=when).allowance).mean() > 0.87


def test_with_a_time_to_arrive_by_the_average_is_for_the_hours_of_leaving():
    random = np.random.default_rng(0)
    rows = leg_by_leg(random, ["AB"], noisy(random, lambda leg, now: 20 * rush(now, 7, 10, 2)))
    queries = [["source", "target", "arrive_by"], ["A", "B", "09:00"], ["A", "B", "14:00"]]
    problem = log_of(rows, sheets={"Queries": queries})
    morning, noon = drspp.solve_all(problem)
    assert 40 < morning.worst_case < 46 and 20 < noon.worst_case < 23
    assert drspp.explain(problem, morning).worst_case == morning.worst_case


def test_a_large_table_of_long_routes_agrees_with_single_queries(evenings, monkeypatch):
    singly = drspp.matrix(evenings[0], when="16-17").routes
    monkeypatch.setattr("drspp_gui.questions.matrix._MOST_SOLVED_SINGLY", 0)
    for one, other in zip(singly, drspp.matrix(evenings[0], when="16-17").routes, strict=True):
        assert other.nodes == one.nodes
        assert not one.nodes or other.worst_case == approx(one.worst_case, rel=0.05)


def test_an_id_that_many_vehicles_share_is_not_followed():
    random = np.random.default_rng(0)
    rows = leg_by_leg(
        random, ["AB", "BC"], noisy(random, lambda leg, now: 25), each_day=10, hours=(7, 17)
    )
    by_shift = log_of(
        [[*row, "AM" if row[0].hour < 12 else "PM"] for row in rows], [*HEADER, "run"]
    )
    assert (
        drspp.on_time(by_shift, "A", "C").allowance
        == drspp.on_time(log_of(rows), "A", "C").allowance
    )
