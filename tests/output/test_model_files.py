"""An exported model, given to each solver as a file, has our worst case as its optimum."""

import subprocess

import highspy
import pytest
from helpers import ARCS, DELIVERY, LOG, problem_of
from oracle import random_case
from pytest import approx

import drspp_gui as drspp
from drspp_gui.solvers import cbc


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-9)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


def by_cbc(path):
    command = [cbc.executable(), path.name, "-solve", "-solution", "solution"]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    verdict = (path.parent / "solution").read_text().splitlines()[0]
    assert verdict.startswith("Optimal")
    return float(verdict.split()[-1])


def check(problem, result, folder):
    for name in ("model.mps", "model.lp"):
        drspp.export(problem, result, folder / name)
        optima = by_highs(folder / name), by_cbc(folder / name)
        assert optima == approx((result.worst_case,) * 2, rel=1e-6, abs=1e-6)
    return (folder / "model.lp").read_text()


@pytest.mark.parametrize("seed", range(12))
def test_random_networks(seed, tmp_path):
    problem = problem_of(**random_case(seed).sheets())
    options = [{}, {"cvar": 0.8}, {"method": "polynomial"}][seed % 3]
    check(problem, drspp.solve(problem, 0, 4, **options), tmp_path)


@pytest.mark.parametrize("options", [{}, {"cvar": 0.9}, {"via": "Airport", "avoid": "Bridge"}])
def test_every_kind_of_evidence(options, tmp_path):
    problem = drspp.load(DELIVERY)
    text = check(problem, drspp.solve(problem, "Depot", "Port", **options), tmp_path)
    assert "y_arc1_Depot_to_North_gate" in text and "y_arc14_Stadium_to_Market" in text
    assert "cvar" in options or "_Paths_D2_South_run" in text


def test_a_window_of_a_log(tmp_path):
    problem = drspp.load(LOG)
    check(problem, drspp.solve(problem, "Home", "Office", when="Mon-Fri 07:00-09:00"), tmp_path)
    with pytest.raises(drspp.ExportError, match="no model"):
        drspp.export(problem, drspp.solve(problem, "Home", "Office", cvar=0.9), tmp_path / "m.lp")


def test_names_that_no_solver_could_read(tmp_path):
    names = ["東京", "大阪", "a + b <= 3 \\ " + "x" * 200, "Müller: End"]
    problem = problem_of(Arcs=[ARCS[0], *([a, b, 1, 2] for a in names for b in names if a != b)])
    assert "Muller_End" in check(problem, drspp.solve(problem, names[0], names[2]), tmp_path)
