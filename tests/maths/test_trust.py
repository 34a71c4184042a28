"""The baselines, the comparison, the backtest and the study."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import ARCS, COMMUTE, DELIVERY, PAPER, problem_of
from oracle import random_case
from pytest import approx
from scipy.optimize import brentq

from drspp_gui import InputError, backtest, certify, compare, load, solve, solve_all
from drspp_gui.analysis.backtest import earlier_part
from drspp_gui.analysis.layered import Design, Instance
from drspp_gui.analysis.moments import censored, censored_cost
from drspp_gui.analysis.study import TABLES, Study, run_study
from drspp_gui.model.control import Control
from drspp_gui.report.input_workbooks import instance_workbook


@pytest.mark.parametrize("seed", range(25))
def test_the_budget_model_matches_enumeration(seed):
    case, random = random_case(seed, nodes=8, arcs=20, sums=0), np.random.default_rng(seed)
    for arc in case.arcs:
        arc.intervals, arc.most = [], arc.most + random.uniform(0, 30)

    def cost(route, gamma):
        widths = [case.arcs[a].most - case.arcs[a].least for a in route]
        worst = [
            max(map(sum, itertools.combinations(widths, min(k, len(widths)))))
            for k in (int(gamma), int(gamma) + 1)
        ]
        return sum(case.arcs[a].least for a in route) + worst[0] + gamma % 1 * (worst[1] - worst[0])

    gammas = [0, 1, 1.5, 2, 3, 50]
    found = {
        m.method: m.route for m in compare(problem_of(**case.sheets()), 0, 7, gammas=gammas).methods
    }
    for gamma in gammas:
        chosen = [int(leg.arc[1:]) for leg in found[f"budget_{gamma}"].legs]
        assert cost(chosen, gamma) == approx(min(cost(route, gamma) for route in case.routes(0, 7)))


def test_the_moment_model_follows_the_appendix():
    low, high, values = (
        np.array([[10.0, 40]]),
        np.array([[60.0, 90]]),
        np.array([[5.0, 20, 50, 70, 95]]),
    )
    # Below 10 a value could only be told from 100 by an interval that holds 100.
    tops = [100, 40, 60, 90, 100]
    assert censored(values, low, high, np.array([100.0])).tolist() == [tops]

    def bound(power):
        def risk(margin):
            return (
                sum(math.exp(-2 * 5000 * (margin / (5 * top**power)) ** 2) for top in tops) - 0.01
            )

        return (np.mean(np.power(tops, power)) + brentq(risk, 0, 1e6)) ** (1 / power)

    cost = censored_cost(values, np.full((1, 5), 1000.0), low, high, np.array([[0.0, 100]]), 0.01)
    assert cost.item() == approx(min(bound(1), bound(2)))


def test_no_method_guarantees_less_than_the_robust_route():
    problem, today = load(DELIVERY), "Depot > South gate > Market > Stadium > Refinery > Port"
    methods = {m.method: m for m in compare(problem, "Depot", "Port", routes=[today]).methods}
    robust, plain = methods["robust"], methods["average"]
    assert all(m.route.worst_case >= robust.route.worst_case - 1e-9 for m in methods.values())
    assert plain.average < robust.average < robust.route.worst_case < plain.route.worst_case
    assert methods["typed"].route.worst_case == certify(problem, today).worst_case
    assert methods["typed"].average is None


def test_a_method_that_does_not_apply_says_why():
    methods = compare(load(PAPER), 1, 4).methods
    absent = {m.method: m.note for m in methods if m.route is None}
    assert absent.keys() == {"polynomial", "average", "moments", "moments_clipped"}
    assert "needs samples" in absent["average"]


@pytest.mark.parametrize(("route", "complaint"), [("1 > 4", "no arc"), ("1 > 2", "has to lead")])
def test_a_typed_route_is_checked(route, complaint):
    with pytest.raises(InputError, match=complaint):
        compare(load(PAPER), 1, 4, routes=[route])


def two_ways(direct, via):
    header = ["from", "to", *range(len(direct))]
    return problem_of(
        Arcs=[ARCS[0], ["A", "C"], ["A", "B"], ["B", "C", 0, 0]],
        Samples=[header, ["A", "C", *direct], ["A", "B", *via]],
        Queries=[["source", "target"], ["A", "C"]],
    )


def test_a_backtest_by_hand():
    scores = {s.method: s for s in backtest(two_ways([1, 9, 30, 10], [6, 6, 4, 6])).methods}
    robust, plain = scores["robust"], scores["average"]
    assert (robust.realised, robust.ratio, robust.held, robust.bound_ratio) == (5, 1, 1, 6 / 5)
    assert (plain.realised, plain.ratio, plain.held) == (20, 4, 0)


def test_nothing_leaks_from_the_later_samples():
    early = [3, None, 5, 4, 8, 2]
    answers = [
        solve(earlier_part(two_ways(early + later, [9] * 8), 0.25)[0], "A", "C")
        for later in ([4, 4], [0, 900], [None, None])
    ]
    assert answers[0] == answers[1] == answers[2]
    assert answers[0].legs[0].support == (2, 8)


def test_an_arc_first_seen_later_is_not_used():
    test = backtest(two_ways([None, None, 1, 1], [6, 6, 4, 6]))
    assert (test.methods[0].realised, test.methods[0].ratio) == (5, 5)
    assert "no earlier samples" in test.notes[0]


def test_a_backtest_needs_samples():
    assert backtest(load(COMMUTE), [("Home", "Office")]).queries == 1
    with pytest.raises(InputError, match="needs observations"):
        backtest(load(PAPER))


def test_the_study_is_seeded_whatever_the_number_of_workers():
    plan = Study(Design(layers=3, width=3), instances=4, seed=5)
    one = run_study(plan, ["comparison"], [0, 2], 1, Control())
    two = run_study(plan, TABLES, [0, 2], 2, Control())
    other = run_study(replace(plan, seed=6), ["comparison"], [0, 2], 1, Control())
    assert one.tables["comparison"] == two.tables["comparison"] != other.tables["comparison"]
    assert [len(two.tables[name]) for name in TABLES] == [9, 12, 12, 10]


@pytest.mark.parametrize(
    ("generator", "independent"),
    [
        ("text", [1.22, 1.17, 1.24, 1.27, 1.72, 1.24]),
        ("split", [1.72, 1.66, 1.87, 2.12, 2.15, 1.84]),
    ],
)
def test_the_study_agrees_with_an_independent_prototype(generator, independent):
    plan = Study(Design(generator=generator), instances=14, seed=1)
    rows = run_study(plan, ["comparison"], [0, 7], None, Control()).tables["comparison"]
    for row, loss in zip(rows, independent, strict=False):
        assert abs(row["loss"] - loss) <= 3 * row["loss_sd"] * (1 / 14 + 1 / 100) ** 0.5


@pytest.mark.parametrize("raw", [False, True])
def test_a_saved_instance_gives_the_same_answer(raw, tmp_path):
    instance = Instance(Design(layers=4, width=3), seed=1)
    (tmp_path / "saved.xlsx").write_bytes(instance_workbook(instance, raw))
    saved, (direct,) = (
        load(tmp_path / "saved.xlsx"),
        solve_all(instance.sampled if raw else instance.counted),
    )
    assert solve_all(saved)[0].worst_case == approx(direct.worst_case)
