"""Print DRSPP's speed as ratios to its peers, all taken in this run.

    python benchmarks/speed.py [--only NAME]... [WORKBOOK...]

A workbook named like a simulated instance takes its place. Any other is timed against its floor.
"""

import argparse
import importlib.util
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import instances
import numpy as np
import peers

import drspp_gui
from drspp_gui.ambiguity.arc_ranges import mean_range
from drspp_gui.planning.workings import Workings

FLOOR = """import sys, scipy.sparse.csgraph, python_calamine
book = python_calamine.CalamineWorkbook.from_path(sys.argv[1])
for name in book.sheet_names: book.get_sheet_by_name(name).to_python()"""
# A child's peak memory starts from its parent's, so a small process stands in between.
MEASURE = """import resource, subprocess, sys, time
start = time.perf_counter(); subprocess.run(sys.argv[1:], stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
peak /= 1e6 if sys.platform == "darwin" else 1e3
print(time.perf_counter() - start, peak, file=sys.stderr)"""
ARCS_SAMPLED = 300


def process(*arguments):
    """Seconds, megabytes and output."""
    command = [sys.executable, "-c", MEASURE, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return *map(float, done.stderr.split()), done.stdout


def solve(path, *options):
    seconds, megabytes, output = process("-m", "drspp_gui", "solve", path, "--json", *options)
    return seconds, megabytes, json.loads(output)


def timed(work, *arguments):
    start = time.perf_counter()
    answer = work(*arguments)
    return time.perf_counter() - start, answer


def start_the_table():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # installed programs have their bytecode
    print("| Work | Measured | Target | |\n|---|---|---|---|")


def report(work, measured, target, met):
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)


def faster(work, ours, theirs, target):
    measured = f"{theirs / ours:,.1f} × as fast ({ours:.3f} s, {theirs:.2f} s)"
    report(work, measured, f"{target:,} ×", theirs / ours >= target)


def against_floor(path, most=None, repeats=5):
    """Runs alternate with the floor's, and medians are taken."""
    pairs = [(solve(path), process("-c", FLOOR, path)[0]) for _ in range(repeats)]
    seconds, megabytes = (statistics.median(run[i] for run, _ in pairs) for i in (0, 1))
    floor = statistics.median(floor for _, floor in pairs)
    assert all(route["status"] == "optimal" for route in pairs[0][0][2]["routes"])
    measured = (
        f"{seconds / floor:.2f} × its floor ({seconds:.2f} s, {floor:.2f} s), {megabytes:.0f} MB"
    )
    met = most and seconds <= most * floor and megabytes < 1000
    report(f"{path.stem}, whole process", measured, f"{most} ×" if most else "", met)
    return [run[2] for run, _ in pairs]


def layered_100(find):
    answers = against_floor(find("layered_100"), 2)
    problem = drspp_gui.load(find("layered_100"))
    masses = Workings(problem).ambiguity().estimates.masses
    count = problem.network.arc_count
    ours = statistics.median(timed(mean_range, masses, problem.network)[0] for _ in range(5))
    sample = np.linspace(0, count - 1, ARCS_SAMPLED).astype(int)
    seconds, greatest = timed(peers.one_lp_an_arc, problem, sample)
    assert np.allclose(greatest, mean_range(masses, problem.network)[1][sample])
    faster("Its arc ranges, against `linprog`", ours, seconds * count / ARCS_SAMPLED, 1000)

    ours = statistics.median(answer["seconds"]["solve"] for answer in answers)
    rivals = [
        ("the full F3 on CBC", peers.f3_on_cbc, 10),
        ("the full F3 on HiGHS", peers.f3_on_highs, 2),
    ]
    if importlib.util.find_spec("rsome"):
        rivals.append(("RSOME", peers.in_rsome, 100))
    for name, rival, target in rivals:
        seconds, optimum = timed(rival, problem)
        assert math.isclose(optimum, answers[0]["routes"][0]["worst_case"], rel_tol=1e-5)
        faster(f"Its solve, against {name}", ours, seconds, target)


def city(find):
    against_floor(find("city"), 4, repeats=3)
    loading, problem = timed(drspp_gui.load, find("city"))
    ends = [(problem.nodes[q.source], problem.nodes[q.target]) for q in problem.queries]
    seconds = statistics.median(timed(drspp_gui.solve, problem, *pair)[0] for pair in ends)
    report(
        "Another query on it", f"{seconds / loading:.3f} × loading it ({seconds:.3f} s)", "", None
    )


def layered_1000(find):
    small, large = (
        np.median([solve(find(name))[:2] for _ in range(3)], axis=0)
        for name in ("layered_100", "layered_1000")
    )
    ratio = large / small
    measured = f"{ratio[0]:.1f} × the time ({large[0]:.1f} s), "
    measured += f"{ratio[1]:.1f} × the memory ({large[1]:.0f} MB)"
    report("1,000 layers, against 100", measured, "12 ×", ratio.max() <= 12)


def budgets_12(find):
    problem = drspp_gui.load(find("budgets_12"))
    for solver, rival in (("cbc", peers.f3_on_cbc), ("highs", peers.f3_on_highs)):
        answer = solve(find("budgets_12"), "--solver", solver)[2]
        (seconds, optimum) = timed(rival, problem)
        (route,) = answer["routes"]
        assert route["status"] == "optimal"
        assert math.isclose(optimum, route["worst_case"], rel_tol=1e-5)
        faster(
            f"budgets_12 on {solver}, against the full F3", answer["seconds"]["solve"], seconds, 1
        )


def budgets_30(find):
    for solver in ("cbc", "highs"):
        seconds, _, answer = solve(find("budgets_30"), "--solver", solver, "--time-limit", 5)
        (route,) = answer["routes"]
        measured = (
            f"{seconds:.1f} s: route {route['worst_case']:,.0f}, bound {route['lower_bound']:,.0f}"
        )
        report(
            f"budgets_30 on {solver}, limit 5 s",
            measured,
            "10 s",
            seconds <= 10 and route["lower_bound"] > 0,
        )


def main():
    benchmarks = {f.__name__: f for f in (layered_100, city, layered_1000, budgets_12, budgets_30)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbooks", nargs="*", type=Path)
    parser.add_argument("--only", action="append", choices=[*benchmarks, "given"])
    args = parser.parse_args()
    given = {path.stem: path for path in args.workbooks}
    start_the_table()
    with tempfile.TemporaryDirectory() as folder:

        def find(name):
            path = given.get(name, Path(folder) / f"{name}.xlsx")
            if not path.exists():
                instances.save(instances.MAKERS[name](), path)
            return path

        for name, benchmark in benchmarks.items():
            if name in (args.only or benchmarks):
                benchmark(find)
    for name, path in given.items():
        if name not in benchmarks:
            against_floor(path, repeats=3)


if __name__ == "__main__":
    main()
