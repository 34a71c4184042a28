"""What a release has promised: its workbooks open, and its programs run."""

import subprocess
import sys
from pathlib import Path

from helpers import ROOT
from pytest import approx

from drspp_gui import load, solve_all

HERE = Path(__file__).parent
WORKBOOK = HERE / "format_1.xlsx"


def test_a_format_1_workbook_opens_whole():
    problem = load(WORKBOOK)
    assert problem.findings == ()
    network, paths = problem.network, problem.paths
    assert (network.arc_count, network.two_way.sum(), network.coordinates.shape) == (5, 1, (4, 2))
    assert (len(problem.intervals.arc), len(paths), len(paths.terms.arc)) == (4, 3, 6)
    assert (len(problem.arc_samples.value), len(problem.path_samples.value)) == (6, 3)
    assert paths.stdev[0] == 6
    assert list(vars(problem.settings).values())[1:6] == [
        0.99,
        "hoeffding",
        "both",
        "independent",
        "min",
    ]


def test_its_answers_are_those_worked_out_by_hand():
    # Four bounds are estimated, so ε = √(ln 800 / 2n), and the observed run spans 180 minutes.
    run = 50 + 180 * (6.684611727667927 / 800) ** 0.5
    assert [result.worst_case for result in solve_all(load(WORKBOOK))] == approx(
        [run, 44 + 45, run - 10]
    )


def test_a_program_for_the_first_release_runs(tmp_path):
    program = [sys.executable, HERE / "program_for_1_0.py", WORKBOOK, tmp_path]
    subprocess.run(program, check=True, cwd=ROOT)
    assert {path.name for path in tmp_path.iterdir()} == {"report.xlsx", "form.xlsx"}
