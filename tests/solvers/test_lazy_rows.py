"""Leaving rows out until they are broken must never change an answer."""

import highspy
import numpy as np
import pytest
from helpers import ARCS, PAPER, problem_of, read
from oracle import random_case
from pytest import approx
from scipy import sparse
from scipy.optimize import linprog

import drspp_gui as drspp
from drspp_gui.ambiguity.polytope import Polytope
from drspp_gui.ambiguity.programs import lazy as lazy_program
from drspp_gui.ambiguity.programs import linear as linear_program
from drspp_gui.histories.selection import Selection
from drspp_gui.model.control import CancelledError, Control
from drspp_gui.model.problem import Query
from drspp_gui.planning.planner import Planner
from drspp_gui.planning.workings import Workings


@pytest.fixture
def always_lazy(monkeypatch):
    monkeypatch.setattr(Polytope, "has_many_rows", property(lambda polytope: len(polytope.low) > 0))
    monkeypatch.setattr(lazy_program, "_ROWS_A_ROUND", 1)


@pytest.mark.parametrize("level", [None, 0.7])
@pytest.mark.parametrize("seed", range(30))
def test_routes_match_enumeration(always_lazy, seed, level):
    case = random_case(seed, arcs=12, sums=10)
    result = drspp.solve(problem_of(**case.sheets()), 0, 4, alternatives=3, cvar=level)
    assert (result.status, result.findings) == ("optimal", [])
    figures = [route.worst_case for route in (result, *result.alternatives)]
    assert figures == approx(case.ranking(0, 4, level or 0)[:4], abs=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_contradictions_are_the_same(always_lazy, seed):
    case = random_case(seed, honest=False)
    assert (read(**case.sheets()).problem is None) == (case.optimum([0] * len(case.arcs)) is None)


def test_a_lower_bound_elsewhere_holds_the_route_down(always_lazy):
    paths = [["path", "mean_min", "mean_max"], ["A > B > C", None, 100], ["B > C > D", 90, None]]
    problem = problem_of(Arcs=[*ARCS, ["C", "D", 0, 50]], Paths=paths)
    assert drspp.solve(problem, "A", "B").worst_case == approx(60)


@pytest.mark.parametrize("width", [0, 0.01, 1])
def test_hundreds_of_rows_match_the_whole_program(width):
    random = np.random.default_rng(0)
    rows = (random.random((400, 600)) < 0.01).astype(float)
    totals, cost = rows @ random.random(600), -1.0 * (np.arange(600) < 20)
    ends = totals - width, totals + width
    program = linear_program.LinearProgram(
        cost, 0 * cost, 1 + 0 * cost, sparse.csr_array(rows), *ends
    )
    whole = linprog(cost, np.vstack([rows, -rows]), np.append(ends[1], -ends[0]), bounds=(0, 1))
    anchor = lazy_program.anchor_of(program, Control())
    x = lazy_program.LazyProgram(program, anchor, Control()).minimise().x
    assert cost @ x == approx(whole.fun) and np.abs(rows @ x - totals).max() <= width + 1e-7


def test_another_library_s_thread_count_does_no_harm():
    highspy.Highs.resetGlobalScheduler(True)
    try:
        other = highspy.Highs()
        other.setOptionValue("output_flag", False)
        other.setOptionValue("threads", 3)
        other.minimize(other.addVariable(0, 1))
        assert drspp.solve(
            drspp.load(PAPER), 1, 4, method="mip", solver="highs"
        ).worst_case == approx(174)
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def test_a_failing_solver_is_no_contradiction(monkeypatch):
    monkeypatch.setattr(linear_program, "run", lambda highs: None)
    with pytest.raises(ArithmeticError, match="no sign that the data contradict"):
        problem_of(Arcs=ARCS, Paths=[["path", "mean_max"], ["A > B > C", 100]])


def test_working_out_the_bounds_can_be_cancelled():
    control = Control()
    control.cancel.set()
    problem = problem_of(Arcs=[ARCS[0], ["A", "B", 1, 2]])
    with pytest.raises(CancelledError):
        Workings(problem).grounds(Selection(), control)
    (result,) = Planner(Workings(problem), control=control).solve_all([Query(0, 1)])
    assert result.status == "cancelled"
