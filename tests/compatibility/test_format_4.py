"""Workbooks in format 4 open whole, and so do projects of release 1.3."""

import json
import subprocess
import sys
from pathlib import Path

from drspp_gui import lanes, load, solve_all
from drspp_gui.cli import main

HERE = Path(__file__).parent


def graver_findings(problem):
    return [finding for finding in problem.findings if finding.severity != "info"]


def printed(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_workbook_of_ranges_opens_whole():
    problem = load(HERE / "format_4.xlsx")
    settings = problem.settings
    assert graver_findings(problem) == []
    assert (settings.dependence, settings.solver, settings.time_limit) == (
        "independent",
        "highs",
        30,
    )
    # The bridge has a toll, the ford floods, and the direct road averages 60 at most.
    assert [result.worst_case for result in solve_all(problem)] == [40, 50, 60]


def test_the_workbook_with_a_log_opens_whole():
    problem = load(HERE / "format_4_log.xlsx")
    assert graver_findings(problem) == []
    assert (problem.settings.unit, problem.settings.bad_rows) == ("working days", "skip")
    # Red always takes two days, but only if all holidays are known. Test is excluded.
    slowest = {lane.group["Carrier"]: lane.p95 for lane in lanes(problem, by="Carrier").lanes}
    assert slowest == {"Red": 2, "Blue": 5}


def test_a_project_keeps_its_what_ifs(capsys):
    *_, dearer, calling = printed(capsys, "solve", HERE / "project_1_3.drspp")["routes"]
    assert (dearer["scenario"], dearer["limits"], dearer["worst_case"]) == (
        "Works",
        {"toll": 20},
        55,
    )
    assert (calling["any_order"], calling["worst_case"]) == (True, 40)


def test_a_project_keeps_its_rows_and_its_jobs(capsys):
    project = HERE / "project_1_3_log.drspp"
    (lane,) = printed(capsys, "lanes", project)["lanes"]
    assert (lane["trips"], lane["usual"]) == (19, 3)
    jobs = printed(capsys, "plan", project)["jobs"]
    assert [(job["name"], job["due"]) for job in jobs] == [("L1", None), ("L2", None)]


def test_a_program_for_release_1_3_runs(tmp_path):
    subprocess.run([sys.executable, HERE / "program_for_1_3.py", tmp_path], check=True)
    written = {path.name for path in tmp_path.iterdir()}
    assert written == {"scenarios.xlsx", "promises.csv", "model.mps"}
