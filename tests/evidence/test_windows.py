"""Windows select rows, days count as days, and the answer says what stands behind it."""

import datetime

import numpy as np
import openpyxl
import pytest
from helpers import ARCS, LOG, problem_of, settings
from pytest import approx

import drspp_gui as drspp
from drspp_gui.inputs.text.windows import read_window
from drspp_gui.model.window import Almanac

MONDAY = datetime.datetime(2026, 3, 2)


def log(cost, days=56, hours=(7, 8, 12), leg="AB", each=1):
    moments = [
        MONDAY + datetime.timedelta(d, hours=h, minutes=m)
        for d in range(days)
        for h in hours
        for m in range(each)
    ]
    return [[at, *leg, float(cost((at - MONDAY).days, at.hour))] for at in moments]


def logged(*rows, **sheets):
    return problem_of(
        Samples=[["timestamp", "from", "to", "value"], *(row for part in rows for row in part)],
        **sheets,
    )


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("Mon-Fri 07:00-09:00", lambda t: t.weekday() < 5 and 7 <= t.hour < 9),
        ("weekdays 7-9, 3-5pm", lambda t: t.weekday() < 5 and t.hour in (7, 8, 15, 16)),
        ("Saturday and Sunday", lambda t: t.weekday() > 4),
        ("Fri–Mon", lambda t: t.weekday() in (4, 5, 6, 0)),
        (
            "Sun 23:30-01:00",
            lambda t: (
                (t.weekday(), t.hour, t.minute > 29) in ((6, 23, True), (0, 0, True), (0, 0, False))
            ),
        ),
        ("2026-03-04..2026-03-05 0-24", lambda t: t.day in (4, 5)),
        ("weekends ..2026-03-07", lambda t: t.day == 7),
        ("2026-03-14..", lambda t: t.day >= 14),
    ],
)
def test_windows_against_the_calendar(text, rule):
    moments = [MONDAY + datetime.timedelta(minutes=15 * step) for step in range(96 * 14)]
    seconds = np.array(
        [(moment - datetime.datetime(1970, 1, 1)).total_seconds() for moment in moments]
    )
    window = read_window(text, Almanac())
    assert window.holds(seconds).tolist() == list(map(rule, moments))
    if "23:30" in text or ".." not in text:
        assert sum(hour.holds(seconds) for hour in window.by_hour()).tolist() == list(
            map(rule, moments)
        )
        assert all(read_window(hour.text, Almanac()) == hour for hour in window.by_hour())


def test_a_keyword_wins_over_the_column_and_that_over_the_setting():
    queries = [["source", "target", "when"], ["A", "B", "7-8"], ["A", "B", None]]
    problem = logged(
        log(lambda day, hour: hour + day % 2), Queries=queries, Settings=settings(when="12-13")
    )
    assert [r.when for r in drspp.solve_all(problem)] == ["7-8", "12-13"]
    assert [r.when for r in drspp.solve_all(problem, when="8-9")] == ["8-9", "8-9"]
    assert drspp.solve(problem, "A", "B").when == "12-13"
    result = drspp.solve(problem, "A", "B", when="Mon-Fri 7-9")
    assert (result.days, result.observations) == (40, 80)
    assert (
        drspp.explain(problem, result).worst_case
        == drspp.certify(problem, "A > B", when=result.when).worst_case
        == result.worst_case
    )


def test_an_arc_unseen_in_the_window_gets_its_range_and_no_credit():
    problem = logged(
        log(lambda day, hour: 10 + day % 3),
        log(lambda day, hour: 5 + day % 2, hours=[12], leg="BC"),
    )
    leg = drspp.solve(problem, "A", "C", when="7-9").legs[1]
    assert (leg.worst_case, leg.samples, leg.thin) == (leg.support[1], 0, True)
    assert 6 < leg.worst_case < 20


def test_a_period_is_not_mixed_with_another_or_with_all_hours():
    rows = [
        ["A", "B", 10, 1, None, None, "Night"],
        ["A", "B", 50, None, 90, 100, "Day"],
        ["A", "B", 80, 1],
    ]
    problem = problem_of(
        Arcs=ARCS, Intervals=[["from", "to", "high", "p", "count", "n", "when"], *rows]
    )
    night, day, any_time = (
        drspp.solve(problem, "A", "B", when=when) for when in ("night", "DAY", None)
    )
    assert night.worst_case == 10 and 55 < any_time.worst_case < day.worst_case < 60
    assert "undated" in night.findings[0].message
    with pytest.raises(drspp.InputError, match="“Night”, “Day”"):
        drspp.solve(problem, "A", "B", when="Evening")


@pytest.mark.parametrize(("days", "runs"), [(4, 0), (30, 0), (120, 0.7)])
def test_the_bound_holds_when_days_differ_more_than_their_trips(days, runs):
    held = []
    for seed in range(40):
        random, weather = np.random.default_rng(seed), [0.0]
        for _ in range(days + 20):
            weather.append(runs * weather[-1] + (1 - runs**2) ** 0.5 * random.normal())
        rows = log(
            lambda d, h, w=weather, r=random: 20 + 4 * np.clip(w[d + 20], -4, 4) + r.uniform(-1, 1),
            days,
            [8],
            each=15,
        )
        held.append(
            drspp.solve(logged(rows, Arcs=[ARCS[0], ["A", "B", 0, 40]]), "A", "B").worst_case >= 20
        )
    assert np.mean(held) >= 0.95


def test_days_on_either_side_of_a_gap_are_no_neighbours():
    def effective_sizes(dates):
        rows = [
            [MONDAY + datetime.timedelta(day), "A", "B", 10 + 5 * (i // 2 % 2)]
            for i, day in enumerate(dates)
        ]
        rows = [[*row[:3], row[3] + 5 * (i // 2 // 6 % 2) * 3] for i, row in enumerate(rows)]
        problem = logged(rows, Arcs=[ARCS[0], ["A", "B", 0, 40]])
        return problem.workings.ambiguity().estimates.evidence.arc_effective_size.item()

    in_bursts = [30 * (i // 3) + i % 3 for i in range(96)]
    assert effective_sizes(range(96)) < 0.75 * effective_sizes(in_bursts)


def test_a_leg_that_has_lately_changed_is_named():
    noise = np.random.default_rng(0)

    def warnings(cost, when):
        problem = logged(
            log(lambda day, hour: cost(day) + noise.uniform(0, 3)), Settings=settings(unit="min")
        )
        return " ".join(
            finding.message for finding in drspp.solve(problem, "A", "B", when=when).findings
        )

    assert warnings(lambda day: 20, "7-9") == ""
    assert "less since 2026-04-10" in warnings(lambda day: 30 - 10 * (day > 38), "7-9")
    assert "A → B has cost 45% more since 2026-04-10" in warnings(
        lambda day: 20 + 10 * (day > 38), "7-9"
    )


def test_each_hour_is_the_answer_for_that_hour(tmp_path, qapp):
    problem = drspp.load(LOG)
    found = drspp.by_hour(problem, "Home", "Office", when="Mon-Fri 05:00-12:00")
    assert [hour.result is None for hour in found.hours] == [True] + [False] * 6
    for hour in found.hours[1:]:
        assert (
            hour.result.worst_case
            == drspp.solve(problem, "Home", "Office", when=hour.when).worst_case
        )
    assert [hour.when for hour in found.hours if hour.route_changes] == ["Mon-Fri 10:00-11:00"]
    drspp.export(problem, [*drspp.solve_all(problem), found], tmp_path / "r.xlsx")
    assert {"By hour", "Mean bounds"} <= set(openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames)


def test_every_question_keeps_to_the_window(tmp_path):
    problem, how = drspp.load(LOG), {"when": "Sat,Sun"}
    figure = drspp.solve(problem, "Home", "Office", **how).worst_case
    plan = drspp.measure_next(problem, "Home", "Office", **how)
    assert (
        plan.worst_case
        == drspp.compare(problem, "Home", "Office", **how).result.worst_case
        == figure
    )
    assert drspp.bad_days(problem, "Home", "Office", **how).best_on_average.worst_case == figure
    assert figure in [
        point.result.worst_case for point in drspp.sweep(problem, "Home", "Office", **how).points
    ]
    drspp.export_collection(problem, plan, tmp_path / "form.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "form.xlsx")
    for index, cell in enumerate(workbook["Samples"][2][5:]):
        cell.value = 9 + index * 7 % 5 / 10
    workbook.save(tmp_path / "form.xlsx")
    assert (
        drspp.solve(drspp.load(LOG, tmp_path / "form.xlsx"), "Home", "Office", **how).worst_case
        < figure
    )


def test_a_backtest_splits_by_time_whatever_the_order_of_the_rows():
    rows = log(lambda day, hour: (10 if day < 28 else 30) + day % 2 + 100 * (hour == 12))
    for ask in ({"split": "2026-03-30"}, {"split": datetime.date(2026, 3, 30)}, {"holdout": 0.5}):
        test = drspp.backtest(logged(rows[::-1]), [("A", "B")], when="7-9", **ask)
        assert (test.split, test.days, test.methods[0].held) == ("2026-03-30", (28, 28), 0)
        assert test.methods[0].realised == approx(30.5)
    with pytest.raises(drspp.InputError, match="2026-03-02 to 2026-04-26"):
        drspp.backtest(logged(rows), [("A", "B")], split="2027-01-01")
