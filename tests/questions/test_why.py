"""Reasons and their prices, against finite differences."""

import copy

import numpy as np
from helpers import PAPER, problem_of
from oracle import random_case
from pytest import approx

import drspp_gui as drspp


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
