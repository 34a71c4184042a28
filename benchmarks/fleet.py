"""Time a fleet's worth of observed lanes.

    python benchmarks/fleet.py [FLEET.xlsx] [--city CITY.xlsx]

Without files, the instances are simulated.
"""

import argparse
import statistics
import tempfile
from pathlib import Path

import instances
from speed import against_floor, process, report, solve, start_the_table, timed

import drspp_gui


def further_questions(path):
    first = solve(path)[2]["routes"][0]
    ends = "--from", first["source"], "--to", first["target"]
    for question in (["--alternatives", 3], ["--explain"], ["--measure", 100]):
        runs = [(solve(path, *ends, *question)[0], solve(path, *ends)[0]) for _ in range(3)]
        seconds, plain = map(statistics.median, zip(*runs, strict=True))
        measured = f"{seconds / plain:.1f} × the query alone ({seconds:.1f} s)"
        report(f"One query with {question[0]}", measured, "", None)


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
        against_floor(args.fleet or small)
        further_questions(args.fleet or small)
        further_queries(args.fleet or small)
        growth(small, simulated("fleet_50000"))
        with_a_report(args.city or simulated("city"), folder)


if __name__ == "__main__":
    main()
