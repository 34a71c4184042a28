"""A workbook in format 2 opens whole, and keeps its answers."""

import math
import subprocess
import sys
from pathlib import Path

from pytest import approx

from drspp_gui import load, solve, solve_all

WORKBOOK = Path(__file__).parent / "format_2.xlsx"


def test_its_answers_are_those_worked_out_by_hand():
    problem = load(WORKBOOK)
    assert problem.findings == ()
    morning, night = solve_all(problem)
    # One bound is estimated, from 20 weekday mornings that average 30, in a range of 50.
    assert morning.worst_case == approx(30 + 50 * math.sqrt(math.log(40) / 40) + 30)
    assert (morning.days, night.worst_case) == (20, approx(8 + 12))
    assert solve(problem, "Gate", "Quay", when="12-13").observations == 8


def test_a_project_opens_and_a_program_for_release_1_1_runs(tmp_path):
    subprocess.run([sys.executable, WORKBOOK.with_name("program_for_1_1.py"), tmp_path], check=True)
    assert {path.name for path in tmp_path.iterdir()} == {"report.xlsx", "pairs.csv"}
