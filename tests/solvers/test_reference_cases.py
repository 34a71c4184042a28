"""Workbooks whose answers come from an independent implementation."""

import pytest
from helpers import FIXTURES, ROOT, expected
from pytest import approx

from drspp_gui import backtest, check, load, solve_all

CASES = expected(FIXTURES / "cases")
BENCH = ROOT.parent / "shared" / "bench"
needs_large_files = pytest.mark.skipif(not BENCH.is_dir(), reason="the large workbooks are absent")


@pytest.mark.parametrize(("method", "solver"), [("auto", "cbc"), ("mip", "cbc"), ("mip", "highs")])
@pytest.mark.parametrize("name", [name for name in CASES if "routes" in CASES[name]])
def test_every_figure_matches(name, method, solver):
    problem, how = load(FIXTURES / "cases" / name), {"method": method, "solver": solver}
    for wanted, best, polynomial, careful in zip(
        CASES[name]["routes"],
        solve_all(problem, alternatives=2, **how),
        solve_all(problem, method="polynomial"),
        solve_all(problem, cvar=0.8, **how),
        strict=True,
    ):
        assert (best.source, best.target) == (str(wanted["source"]), str(wanted["target"]))
        assert best.status == careful.status == wanted["status"]
        if best.status == "optimal":
            assert [r.worst_case for r in (best, *best.alternatives)] == approx(
                wanted["three_best"]
            )
            assert best.worst_case == approx(wanted["worst_case"])
            assert polynomial.worst_case == approx(wanted["polynomial"])
            assert careful.worst_case == approx(wanted["cvar_0.8"])
            assert method != "mip" or not best.legs or best.solver == solver


@pytest.mark.parametrize("name", [name for name in CASES if "conflict_rows" in CASES[name]])
def test_contradicting_rows_are_named(name):
    rows = [f"{f.sheet}!{f.cell[1:]}" for f in check(FIXTURES / "cases" / name)]
    assert rows == CASES[name]["conflict_rows"]


@needs_large_files
@pytest.mark.parametrize("name", expected(BENCH) if BENCH.is_dir() else [])
def test_large_workbooks_match_the_full_mip(name):
    results = solve_all(load(BENCH / name))
    assert [r.worst_case for r in results] == approx(expected(BENCH)[name]["worst_case"])
    assert {r.status for r in results} == {"optimal"}


@needs_large_files
def test_the_guarantee_holds_on_measured_latencies():
    problem = load(BENCH / "seattle_30.xlsx")
    assert [r.status for r in solve_all(problem)] == ["optimal"] * 870
    test = backtest(problem, gammas=[0])
    assert test.queries == 870
    assert test.methods[0].held >= 0.95
    assert test.methods[0].bound_ratio <= 1.75
