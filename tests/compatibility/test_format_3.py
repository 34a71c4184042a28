"""A workbook in format 3 opens whole, and so does a project of release 1.2."""

import json
import subprocess
import sys
from pathlib import Path

from drspp_gui import load, solve_all
from drspp_gui.cli import main

HERE = Path(__file__).parent


def test_the_workbook_opens_whole():
    problem = load(HERE / "format_3.xlsx")
    settings = problem.settings
    assert [finding for finding in problem.findings if finding.severity == "error"] == []
    assert (settings.horizon, settings.suspect_rows, settings.radius) == (14, "keep", 80)
    assert (settings.travel_mode, len(problem.arc_samples.value)) == ("bicycle", 80)
    out, back = solve_all(problem)
    # The legs take 20 to 24 minutes and 10, and vehicles stand for 5 between them.
    assert (out.nodes, out.usual, back.worst_case) == (["Mill", "Ferry", "Store"], 37, 45)
    assert problem.queries[0].arrive_by == 9 * 60


def test_the_project_keeps_its_choices(capsys):
    assert main(["solve", str(HERE / "project_1_2.drspp"), "--json"]) == 0
    early = json.loads(capsys.readouterr().out)["routes"][2]
    asked = [early["on_time"][key] for key in ("level", "deadline", "arrive_by", "valid_until")]
    assert (early["name"], asked) == ("Early", [0.8, 60, "08:30", "2026-04-17"])


def test_a_program_for_release_1_2_runs(tmp_path):
    subprocess.run([sys.executable, HERE / "program_for_1_2.py", tmp_path], check=True)
    assert {path.name for path in tmp_path.iterdir()} == {"lanes.csv", "town.zip", "legs.csv"}
