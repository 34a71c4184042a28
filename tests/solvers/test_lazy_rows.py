"""Leaving rows out until they are broken must never change an answer."""

import highspy
import networkx as nx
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
from drspp_gui.solvers import branching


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


def grid_under_budgets(seed):
    """The relaxation's flow divides on these. All legs lead right or down."""
    random = np.random.default_rng(seed)
    legs = list(nx.grid_2d_graph(4, 5).edges)
    least = random.uniform(1, 3, len(legs))
    tolls = random.integers(0, 4, len(legs))
    groups = random.random((9, len(legs))) < 0.2
    groups[:, 0] |= ~groups.any(axis=1)
    budgets = (groups @ (least + 3)).tolist()
    figures = np.column_stack([least, least + 20, tolls]).tolist()
    arcs = [
        [f"a{n}", "{}_{}".format(*tail), "{}_{}".format(*head), *figures[n]]
        for n, (tail, head) in enumerate(legs)
    ]
    problem = problem_of(
        Arcs=[["arc", "from", "to", "min", "max", "toll"], *arcs],
        Paths=[["name", "mean_max"], *([f"g{n}", most] for n, most in enumerate(budgets))],
        Terms=[["name", "arc"], *([f"g{n}", f"a{arc}"] for n, arc in np.argwhere(groups))],
    )
    routes = []
    for way in nx.all_simple_edge_paths(nx.DiGraph(legs), (0, 0), (3, 4)):
        usage = np.array([leg in way for leg in legs], float)
        ranges = np.column_stack([least, least + 20])
        routes.append((-linprog(-usage, groups, budgets, bounds=ranges).fun, usage @ tolls))
    return problem, routes


def test_branching_proves_the_best_route_without_a_mip(always_lazy, monkeypatch):
    splits = []
    halves = branching._halves
    monkeypatch.setattr(branching, "_halves", lambda *given: splits.append(1) or halves(*given))
    for seed in range(12):
        problem, routes = grid_under_budgets(seed)
        usual_toll = np.median([toll for _, toll in routes])
        for most in (100, usual_toll):
            result = drspp.solve(problem, "0_0", "3_4", limits={"toll": most})
            assert (result.status, result.solver) == ("optimal", None)
            assert result.worst_case == approx(min(cost for cost, toll in routes if toll <= most))
    assert len(splits) > 24


def test_a_gap_that_branching_leaves_is_closed_by_the_mip(always_lazy, monkeypatch):
    monkeypatch.setattr(branching, "_MOST_SPLITS", 1)
    solvers = set()
    for seed in range(6):
        problem, routes = grid_under_budgets(seed)
        result = drspp.solve(problem, "0_0", "3_4", solver="highs")
        assert (result.status, result.worst_case) == ("optimal", approx(min(routes)[0]))
        solvers.add(result.solver)
    assert "highs" in solvers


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
