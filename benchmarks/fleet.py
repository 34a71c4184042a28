"""Time a fleet's worth of observed lanes against release 1.0.0, which git provides.

    python benchmarks/fleet.py [FLEET.xlsx] [--city CITY.xlsx]

Without files, the instances are simulated. The old release is stopped once it is far behind.
"""

import argparse
import io
import json
import math
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import instances
from speed import faster, process, report, solve, start_the_table, timed

import drspp_gui

RELEASE = "6647d25"
PATIENCE = 8
ROOT = Path(__file__).parents[1]


def old_release(folder):
    archive = subprocess.run(
        ["git", "archive", RELEASE, "drspp_gui"], cwd=ROOT, capture_output=True, check=True
    )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")

    def run(*arguments, timeout=None):
        command = [sys.executable, "-m", "drspp_gui", "solve", *map(str, arguments), "--json"]
        with subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as child:
            try:
                return json.loads(child.communicate(timeout=timeout)[0])
            except subprocess.TimeoutExpired:
                child.kill()
                return None

    return run


def against_the_release(path, old):
    runs = [solve(path) for _ in range(3)]
    seconds, answer = timed(old, path)
    for ours, theirs in zip(runs[0][2]["routes"], answer["routes"], strict=True):
        assert ours["status"] == "optimal"
        assert math.isclose(ours["worst_case"], theirs["worst_case"], rel_tol=1e-5)
    faster(f"{path.stem}, whole process", statistics.median(run[0] for run in runs), seconds, 5)

    first = answer["routes"][0]
    ends = "--from", first["source"], "--to", first["target"]
    for question in (["--alternatives", 3], ["--explain"], ["--measure", 100]):
        ours = solve(path, *ends, *question)[0]
        theirs, finished = timed(
            lambda q=question, t=PATIENCE * ours: old(path, *ends, *q, timeout=t)
        )
        faster(
            f"One query with {question[0]}" + ("" if finished else " (1.0.0 stopped)"),
            ours,
            theirs,
            5,
        )


def plain_workbook(path, old):
    runs = [(solve(path)[0], timed(old, path)[0]) for _ in range(9)]
    ours, theirs = map(statistics.median, zip(*runs, strict=True))
    measured = f"{ours / theirs:.2f} × the time of 1.0.0 ({ours:.2f} s)"
    report(f"{path.stem}, whole process", measured, "1 ×", ours <= theirs)


def further_queries(path):
    loading, problem = timed(drspp_gui.load, path)
    ends = [(problem.nodes[q.source], problem.nodes[q.target]) for q in problem.queries]
    first, *others = (timed(drspp_gui.solve, problem, *pair)[0] for pair in ends)
    share = statistics.median(others) / (loading + first)
    report("Another query", f"{share:.2f} × loading and the first", "0.33 ×", share <= 1 / 3)


def growth(small, large):
    before = solve(small)[0]
    seconds, megabytes, answer = solve(large, "--time-limit", 30)
    assert all(route["nodes"] and route["lower_bound"] > 0 for route in answer["routes"])
    proven = sum(route["status"] == "optimal" for route in answer["routes"])
    measured = f"{seconds / before:.1f} × the time ({seconds:.1f} s), {megabytes:.0f} MB"
    measured += f", {proven} of 5 proven"
    report("50,000 lanes, against 5,000", measured, "2 GB", megabytes < 2000)


def with_a_report(path, folder):
    command = "-m", "drspp_gui", "solve", path, "--json"
    runs = [(process(*command, "-o", folder / "r.xlsx")[0], process(*command)[0]) for _ in range(3)]
    full, plain = map(statistics.median, zip(*runs, strict=True))
    measured = f"{full / plain:.2f} × the time without ({full:.2f} s)"
    report(f"{path.stem} with its Excel report", measured, "2 ×", full <= 2 * plain)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fleet", nargs="?", type=Path)
    parser.add_argument("--city", type=Path)
    args = parser.parse_args()
    start_the_table()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def simulated(name):
            path = folder / f"{name}.xlsx"
            instances.save(instances.MAKERS[name](), path)
            return path

        small = simulated("fleet_5000")
        old = old_release(folder)
        plain_workbook(simulated("layered_100"), old)
        against_the_release((args.fleet or small).resolve(), old)
        further_queries(args.fleet or small)
        growth(small, simulated("fleet_50000"))
        with_a_report(args.city or simulated("city"), folder)


if __name__ == "__main__":
    main()
