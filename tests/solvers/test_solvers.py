"""The solvers against the enumeration of all simple routes."""

import threading
from pathlib import Path

import pytest
from helpers import ARCS, hard_sheets, problem_of, running_cbc
from oracle import random_case
from pytest import approx

from drspp_gui import InputError, certify, solve, solve_all
from drspp_gui.ambiguity import ambiguity_set
from drspp_gui.model.graph import Graph
from drspp_gui.solvers import best_route, cbc, contraction, highs
from drspp_gui.solvers.formulation import Outcome


def arcs_of(route):
    return [int(leg.arc[1:]) for leg in route.legs]


@pytest.mark.parametrize("level", [None, 0.7])
@pytest.mark.parametrize("seed", range(40))
def test_best_routes_match_enumeration(seed, level):
    case = random_case(seed, arcs=12)
    problem, ranking = problem_of(**case.sheets()), case.ranking(0, 4, level or 0)
    for how in ({}, {"method": "mip", "solver": ("cbc", "highs")[seed % 2]}):
        result = solve(problem, 0, 4, alternatives=4, cvar=level, **how)
        routes = [result, *result.alternatives]
        assert (result.status, result.findings) == ("optimal", [])
        assert [route.worst_case for route in routes] == approx(ranking[:5], abs=1e-6)
        assert len({tuple(arcs_of(route)) for route in routes}) == len(routes)
        assert all(arcs_of(route) in case.routes(0, 4) for route in routes)
    assert result.worst_case == approx(case.worst_case(arcs_of(result), level or 0), abs=1e-6)
    usage = [-arcs_of(result).count(arc) for arc in range(len(case.arcs))]
    assert result.mean_range == approx(
        (-case.optimum(usage), case.worst_case(arcs_of(result))), abs=1e-6
    )


@pytest.mark.parametrize("seed", range(15))
def test_the_polynomial_method_ignores_paths_and_says_so(seed):
    case = random_case(seed)
    result = solve(problem_of(**case.sheets()), 0, 4, method="polynomial", alternatives=3)
    case.sums = []
    assert [r.worst_case for r in (result, *result.alternatives)] == approx(case.ranking(0, 4)[:4])
    assert "ignores Paths" in result.findings[0].message


@pytest.mark.parametrize("seed", range(30))
def test_the_presolve_never_changes_an_optimum(seed, monkeypatch):
    sheets = random_case(seed, nodes=30, arcs=110, sums=25).sheets()
    problem = problem_of(**(sheets if seed % 2 else hard_sheets(5, 5, seed)))
    ends = (0, 29) if seed % 2 else ("0_0", "4_4")
    quick = solve(problem, *ends)
    monkeypatch.setattr(best_route, "presolve", lambda search, control: None)
    monkeypatch.setattr(contraction, "_MOST_DISTANCES", 0)
    plain = solve(problem, *ends, method="mip", solver="highs")
    assert quick.status == plain.status == "optimal"
    assert quick.worst_case == approx(plain.worst_case)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1e9])
def test_the_unit_does_not_matter(scale, solver):
    for case in map(random_case, range(8)):
        result = solve(problem_of(**case.sheets(scale)), 0, 4, method="mip", solver=solver)
        assert (result.status, result.findings) == ("optimal", [])
        assert result.worst_case / scale == approx(case.ranking(0, 4)[0], abs=1e-6)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_huge_max_that_stands_for_no_limit(solver):
    sheets = hard_sheets(5, 5)
    bound = {term[1] for term in sheets["Terms"][1:]}

    def with_max(most):
        arcs = [[*row[:4], most] if row[0] in bound else row for row in sheets["Arcs"]]
        return solve_all(problem_of(**sheets | {"Arcs": arcs}), solver=solver)[0]

    assert with_max(1e12).status == "optimal"
    assert with_max(1e12).worst_case == approx(with_max(1000).worst_case)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_time_limit_gives_a_true_worst_case_and_a_bound(solver):
    problem = problem_of(**hard_sheets())
    (result,) = solve_all(problem, solver=solver, time_limit=1)
    assert result.status == "time_limit"
    assert 0 < result.lower_bound < result.worst_case
    assert result.worst_case == approx(certify(problem, result.nodes).worst_case)
    assert not running_cbc()


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_cancel_keeps_the_best_route_so_far(solver):
    cancel = threading.Event()
    problem = problem_of(**hard_sheets())
    soon = threading.Timer(0.4, cancel.set)
    (result,) = solve_all(problem, solver=solver, cancel=cancel, progress=lambda _: soon.start())
    assert (result.status, result.nodes[-1]) == ("cancelled", "23_23")
    assert not running_cbc()


def test_queries_whose_turn_never_came_are_not_called_unreachable():
    cancel = threading.Event()
    cancel.set()
    problem = problem_of(Arcs=ARCS, Queries=[["source", "target"], ["A", "B"], ["A", "C"]])
    first, second = solve_all(problem, cancel=cancel)
    assert (first.status, second.status, second.worst_case) == ("optimal", "cancelled", None)


def test_queries_share_their_bounds_and_one_shortest_path_tree(monkeypatch):
    problem = problem_of(Arcs=ARCS, Queries=[["source", "target"], ["A", "B"], ["A", "C"]])
    trees, tree = [], Graph.tree
    monkeypatch.setattr(ambiguity_set, "build", None)
    monkeypatch.setattr(Graph, "tree", lambda *given: trees.append(given) or tree(*given))
    assert [result.worst_case for result in solve_all(problem)] == [100, 150]
    assert len(trees) == 1


def test_highs_stands_in_when_cbc_cannot_start(monkeypatch):
    monkeypatch.setattr(cbc, "executable", lambda: Path("no such program"))
    result = solve(problem_of(Arcs=ARCS), "A", "C", method="mip")
    assert (result.status, result.solver, result.worst_case) == ("optimal", "highs", 150)
    assert "CBC could not be used" in result.findings[0].message


@pytest.mark.parametrize("claimed_bound", [0.0, 1e30])
def test_a_solver_is_not_taken_at_its_word(monkeypatch, claimed_bound):
    for back_end in (cbc, highs):
        monkeypatch.setattr(back_end, "solve", lambda *_: Outcome(None, claimed_bound, ""))
    (result,) = solve_all(problem_of(**hard_sheets(8, 10)))
    assert result.status != "optimal"
    assert "without a proof" in result.findings[0].message


@pytest.mark.parametrize("avoid", ["B", "A > B", ["b"], "B > C, A > B"])
def test_avoiding(avoid):
    assert solve(problem_of(Arcs=ARCS), "A", "C", avoid=avoid).nodes == ["A", "C"]


def test_ends_that_are_the_same_unreachable_avoided_or_unknown():
    problem = problem_of(Arcs=ARCS)
    assert solve(problem, "A", "a", method="mip", alternatives=1).worst_case == 0
    assert solve(problem, "C", "A").status == "unreachable"
    assert solve(problem, "A", "C", avoid="A").status == "unreachable"
    with pytest.raises(InputError, match="no node “D”"):
        solve(problem, "A", "D")
