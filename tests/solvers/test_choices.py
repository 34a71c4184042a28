"""The method, the solver and the gap: who chooses them, and what the answer says of them."""

import json

import pytest
from helpers import ARCS, hard_sheets, problem_of, read, said, settings, write

import drspp_gui as drspp
from drspp_gui.cli import main

PATHS = [["path", "mean_max"], ["A > B > C", 90]]


def route(capsys, *arguments, status=0):
    assert main(["solve", *map(str, arguments), "--json"]) == status
    return json.loads(capsys.readouterr().out)["routes"][0]


@pytest.fixture
def workbook(tmp_path):
    sheets = {"Arcs": ARCS, "Paths": PATHS, "Queries": [["from", "to"], ["A", "C"]]}
    return write(tmp_path / "a.xlsx", **sheets, Settings=settings(method="polynomial"))


@pytest.mark.parametrize("key", ["settings", "options"])
def test_a_flag_wins_over_a_project_and_a_project_over_its_workbook(capsys, workbook, key):
    project = workbook.with_suffix(".drspp")
    chosen = {"method": "mip", "solver": "highs"}
    project.write_text(json.dumps({"drspp_project": 1, "files": ["a.xlsx"], key: chosen}))
    assert route(capsys, workbook)["worst_case"] == 150
    assert route(capsys, workbook, "--method=auto")["worst_case"] == 90
    assert route(capsys, project)["proof"] == "Proven best, by the MIP method on HiGHS."
    assert route(capsys, project, "--set=solver=highs", "--solver=cbc")["solver"] == "cbc"
    assert route(capsys, project, "--method=auto")["solver"] is None


def test_a_keyword_wins_over_the_setting(workbook):
    problem = drspp.load(workbook)
    assert [drspp.solve(problem, "A", "C", **o).proven for o in ({}, {"method": "auto"})] == [
        False,
        True,
    ]


def test_with_paths_ignored_nothing_says_proven_best_and_no_figure_uses_them(capsys, workbook):
    main(["solve", str(workbook), "--on-time=0.5"])
    told = capsys.readouterr().out
    assert "Proven best" not in told and "Allow 150" in told
    assert "polynomial method ignores Paths" in route(capsys, workbook)["proof"]


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_gap_stops_the_search_without_a_proof(solver):
    problem = problem_of(**hard_sheets(10, 16), Settings=settings(solver=solver))
    (proven,) = drspp.solve_all(problem)
    (rough,) = drspp.solve_all(problem, gap=0.3)
    assert (proven.proven, rough.proven, rough.status) == (True, False, "gap")
    assert (
        0.7 * rough.worst_case
        <= rough.lower_bound
        <= proven.worst_case
        <= rough.worst_case * (1 + 1e-9)
    )


@pytest.mark.parametrize(("solver", "words"), [("cbc", "CBC MILP Solver"), ("highs", "HiGHS")])
def test_the_solver_s_own_log_is_shown(capsys, workbook, solver, words):
    main(["solve", str(workbook), "--method=mip", f"--solver={solver}", "--solver-log", "--json"])
    printed = capsys.readouterr()
    assert "After the presolve" in printed.err and words in printed.err.partition("follows")[2]
    assert json.loads(printed.out)["routes"][0]["solver"] == solver


@pytest.mark.parametrize(("typed", "seconds"), [(30, 30), ("2 min", 120), ("none", None)])
def test_the_time_limit_is_read_as_people_write_it(typed, seconds):
    assert problem_of(Arcs=ARCS, Settings=settings(time_limit=typed)).settings.time_limit == seconds


@pytest.mark.parametrize(
    "unfit", [{"gap": 5}, {"time_limit": 0}, {"method": "lp"}, {"dependence": "no"}]
)
def test_an_unfit_choice_is_an_error_at_its_cell(unfit):
    assert list(said(read(Arcs=ARCS, Settings=settings(**unfit)).findings)) == ["Settings!B2"]
