"""Bad days, reasons, what to measure next, and the confidence sweep."""

import copy
import threading
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from helpers import ARCS, DELIVERY, PAPER, problem_of
from oracle import random_case
from pytest import approx

import drspp_gui as drspp
from drspp_gui.analysis.forecast import with_path, with_samples
from drspp_gui.analysis.layered import Design, Instance


def test_bad_days_give_both_figures_for_both_routes():
    problem = drspp.load(DELIVERY)
    days = drspp.bad_days(problem, "Depot", "Port", level=0.9)
    usual, careful = days.best_on_average, days.best_on_bad_days
    assert usual.nodes != careful.nodes
    assert usual.worst_case < careful.mean_range[1] < careful.worst_case < days.its_cvar


def nudged(case, reason, step):
    case, row = copy.deepcopy(case), int(reason.cell[1:]) - 2
    if reason.sheet == "Paths":
        weights, low, high = case.sums[row]
        is_top = reason.bound == "mean_max"
        case.sums[row] = weights, low + step * (not is_top), high + step * is_top
    else:
        [r for arc in case.arcs for r in arc.intervals][row][2 + (reason.bound == "p_max")] += step
    return case


def test_shadow_prices_lie_between_the_finite_differences():
    step, exact = 1e-4, set()
    for case in map(random_case, range(40)):
        problem = problem_of(**case.sheets())
        result = drspp.solve(problem, 0, 4)
        route, why = [int(leg.arc[1:]) for leg in result.legs], drspp.explain(problem, result)
        rows = {f"{sheet}!{row}" for sheet in ("Intervals", "Paths") for row in range(99)}
        for reason in (reason for reason in why.reasons if reason.bound != "max"):
            up, down = (nudged(case, reason, change).worst_case(route) for change in (step, -step))
            rising = -np.inf if up is None else (up - why.worst_case) / step
            falling = np.inf if down is None else (why.worst_case - down) / step
            assert rising - 1e-3 <= reason.price <= falling + 1e-3
            exact |= {reason.bound} if falling - rising < 1e-3 else set()
            usage = np.bincount(route, minlength=len(case.arcs))
            without = case.optimum(usage, kept=rows - {f"{reason.sheet}!{reason.cell[1:]}"})
            assert reason.without == approx(without, abs=1e-6)
    assert exact >= {"p_min", "p_max", "mean_max"}


def test_the_papers_example_explained():
    problem = drspp.load(PAPER)
    why = drspp.explain(problem, drspp.solve(problem, 1, 4))
    found = [(r.sheet, r.cell, r.price, r.without) for r in why.reasons]
    assert found == [
        ("Intervals", "G2", 30, 201),
        ("Arcs", "E3", 1, None),
        ("Arcs", "E2", approx(0.1), None),
    ]
    assert [leg.target for leg in why.widest_legs] == ["4", "2"]


def test_an_arc_off_the_route_is_worth_measuring():
    arcs = [ARCS[0], ["A", "B", 30, 32], ["B", "C", 30, 32], ["A", "C", 10, 90]]
    best, *rest = drspp.measure_next(problem_of(Arcs=arcs), "A", "C").measurements
    assert (best.label, best.changes_route) == ("A → C", True)
    assert 50 < best.worst_case < 60
    assert rest and all(0 < other.gain < 2 for other in rest)


def test_more_trips_are_forecast_around_the_observed_mean():
    # The middles of the ranges add up to 100, far above what the trips have shown.
    problem = problem_of(
        Arcs=[ARCS[0], ["A", "B", 0, 100], ["B", "C", 0, 100]],
        Paths=[["name", "path", "n", "mean"], ["Run", "A > B > C", 100, 40]],
    )
    plan = drspp.measure_next(problem, "A", "C", observations=5000)
    assert plan.worst_case > 55
    assert plan.measurements[0].label == "Trips: Run"
    assert 40 < plan.measurements[0].worst_case < 42


def test_a_collection_workbook_opens_beside_the_original(tmp_path):
    problem, form = drspp.load(DELIVERY), tmp_path / "form.xlsx"
    plan = drspp.measure_next(problem, "Airport", "Refinery", observations=60)
    drspp.export_collection(problem, plan, form)
    assert {m.kind for m in plan.measurements} == {"arc", "path"}
    assert (
        drspp.solve(drspp.load(DELIVERY, form), "Airport", "Refinery").worst_case == plan.worst_case
    )

    workbook = openpyxl.load_workbook(form)
    row = next(r for r in workbook["Samples"].iter_rows() if r[3].value == "New trips 1")
    for index, cell in enumerate(row[4:]):
        cell.value = 46 + index * 7 % 5
    workbook.save(form)
    after = drspp.solve(drspp.load(DELIVERY, form), "Airport", "Refinery")
    assert after.worst_case < plan.worst_case


def measured(problem, instance, subject, count):
    if subject.arc is not None:
        arcs = np.array([subject.arc])
        return replace(
            problem, arc_samples=with_samples(problem.arc_samples, arcs, instance.draw(arcs, count))
        )
    paths = problem.paths if subject.walk is None else with_path(problem.paths, subject.walk.arcs)
    path = len(paths) - 1 if subject.path is None else subject.path
    totals = instance.draw(paths.terms.arc[paths.terms.path == path], count).sum(
        axis=0, keepdims=True
    )
    return replace(
        problem,
        paths=paths,
        path_samples=with_samples(problem.path_samples, np.array([path]), totals),
    )


@pytest.mark.parametrize("evidence", ["counted", "sampled"])
def test_following_the_advice_beats_spreading_observations_evenly(evidence):
    rounds, each = 5, 384  # five subjects a round: one observation an arc
    instance = Instance(Design(), seed=2)
    start = getattr(instance, evidence)
    advised = start = replace(start, settings=replace(start.settings, bounds="tight"))
    for _ in range(rounds):
        for measurement in drspp.measure_next(advised, "s", "t", observations=each).measurements[
            :5
        ]:
            advised = measured(advised, instance, measurement._subject, each)
    arcs = np.arange(instance.network.arc_count)
    even = replace(
        start, arc_samples=with_samples(start.arc_samples, arcs, instance.draw(arcs, rounds))
    )
    before = drspp.solve_all(start)[0].worst_case
    gains = [before - drspp.solve_all(problem)[0].worst_case for problem in (advised, even)]
    assert gains[0] > 0.02 * before
    assert gains[0] >= 3 * gains[1]


def test_the_sweep_marks_where_the_route_changes():
    problem = problem_of(
        Arcs=[ARCS[0], ["A", "B", 0, 100], ["B", "C", 0, 0], ["A", "C", 60, 60]],
        Paths=[["path", "n", "mean"], ["A > B", 50, 40]],
        Settings=[["setting", "value"], ["bounds", "hoeffding"]],
    )
    points = drspp.sweep(problem, "A", "C").points
    (change,) = [point for point in points if point.route_changes]
    assert change.confidence == approx(1 - 2 * np.exp(-2 * 50 * 0.2**2), abs=0.004)
    guarantees = [point.result.worst_case for point in points]
    assert guarantees == sorted(guarantees)
    assert drspp.sweep(drspp.load(PAPER), 1, 4).points == []


@pytest.mark.parametrize("name", ["bad_days", "compare", "measure_next", "sweep"])
def test_analyses_can_be_cancelled(name):
    cancel = threading.Event()
    cancel.set()
    with pytest.raises(drspp.CancelledError):
        getattr(drspp, name)(drspp.load(DELIVERY), "Depot", "Port", cancel=cancel)
