"""Time a table of answers against one plain query on the same file, and at ten times the size.

    python benchmarks/many.py [--log LOG.csv --from NODE --to NODE] [--journeys LOG JOBS]
                              [--network NETWORK.xlsx] [--only PART]

On Linux all runs on one core. Without files, all is simulated.
A given network keeps its arcs, and gets 1,000 simulated paths.
"""

import argparse
import csv
import itertools
import os
import statistics
import tempfile
from pathlib import Path

import instances
import logs
import networkx as nx
import numpy as np
from speed import process, report, start_the_table, timed

import drspp_gui

ON_TIME = "--on-time", 0.9
MORNINGS = "--when", logs.WINDOW
ROUNDS = 5
SEEDS = range(1, 6)


def measured(*arguments):
    seconds, megabytes, output = process("-m", "drspp_gui", *arguments, "--json")
    assert '"severity": "error"' not in output, output[:2000]
    return seconds, megabytes


def against_one_query(work, plain, many, most, rounds=ROUNDS):
    """They take turns, and medians are taken."""
    runs = [(measured(*plain)[0], *measured(*many)) for _ in range(rounds)]
    one, seconds, megabytes = map(statistics.median, zip(*runs, strict=True))
    text = f"{seconds / one:.1f} × one query ({seconds:.1f} s, {one:.1f} s), {megabytes:.0f} MB"
    report(work, text, f"{most} ×", seconds <= most * one)


def growth(work, small, large):
    before = measured(*small)
    after = measured(*large)
    time, memory = np.divide(after, before)
    text = f"{time:.1f} × the time ({after[0]:.0f} s), {memory:.1f} × the memory"
    report(work, text, "12 ×", max(time, memory) <= 12)


def connected_places(path):
    network = drspp_gui.load(path).network
    graph = nx.DiGraph(zip(network.tail.tolist(), network.head.tolist(), strict=True))
    largest = max(nx.strongly_connected_components(graph), key=len)
    return [network.nodes[node] for node in sorted(largest)]


def random_queries(log, path, count=100):
    random = np.random.default_rng(0)
    places = connected_places(log)
    with path.open("w", newline="") as file:
        pairs = (random.choice(places, 2, replace=False) for _ in range(count))
        csv.writer(file).writerows([("source", "target"), *pairs])
    return path


def sensor_log(log, ends, folder):
    plain = "solve", log, *ends, *MORNINGS
    queries = random_queries(log, folder / "Queries.csv")
    hours = "solve", log, *ends, "--when", "Mon-Fri", "--by-hour", *ON_TIME
    for work, many, most in (
        ("Sensors: 100 allowances", ("solve", log, queries, *MORNINGS, *ON_TIME), 2),
        ("Sensors: allowances for 24 hours", hours, 2.5),
        ("Sensors: all lanes by period", ("lanes", log, "--by", "period"), 2.5),
    ):
        against_one_query(work, plain, many, most)


def trip_log(folder):
    log = logs.simulate_trips(folder / "trips.csv", 1_000_000)
    shorter = logs.simulate_trips(folder / "fewer.csv", 100_000)
    queries = random_queries(shorter, folder / "Queries.csv")
    ends = "--from", "N0", "--to", "N63"
    plain = "solve", log, *ends, *MORNINGS
    for work, asked in (
        ("A million trips: By hour", (*ends, "--when", "Mon-Fri", "--by-hour", *ON_TIME)),
        ("A million trips: 100 allowances", (queries, *MORNINGS, *ON_TIME)),
    ):
        against_one_query(work, plain, ("solve", log, *asked), 3, rounds=1)
        growth("The same, against 100,000", ("solve", shorter, *asked), ("solve", log, *asked))


def journeys(log, jobs, folder):
    source, target = drspp_gui.load(log).network.ends_of(0)
    plain = "solve", log, "--from", source, "--to", target
    against_one_query("Journeys: 10,000 jobs", plain, ("plan", log, "--jobs", jobs), 2)
    against_one_query("Journeys: a review", plain, ("review", log), 2)
    against_one_query("Journeys: a search for changes", plain, ("change", log), 2)

    def simulated(name, **sizes):
        return logs.simulate_journeys(folder / f"{name}.csv", **sizes)

    year = simulated("year")
    lists = [simulated(f"jobs {count}", trips=count, jobs=True) for count in (10_000, 100_000)]
    growth("Ten times the jobs", *(("plan", year, "--jobs", each) for each in lists))
    wider = simulated("wider", lanes=2_200, trips=3_300_000)
    for command in ("review", "change"):
        growth(f"Ten times the lanes and rows: {command}", (command, year), (command, wider))


def each_pair(path, places):
    problem = drspp_gui.load(path)
    drspp_gui.solve(problem, *places[:2])  # the first prepares the bounds
    pairs = itertools.permutations(places, 2)
    seconds = [timed(drspp_gui.solve, problem, *pair)[0] for pair in pairs]
    text = f"median {statistics.median(seconds):.3f} s, slowest {max(seconds):.2f} s"
    report(f"Its {len(seconds)} pairs, one by one", text, "", None)


def observed_paths(network, folder, seed):
    path = folder / "paths.xlsx"
    sheets = (
        instances.with_paths(network, 1000, seed) if network else instances.fleet(1000, seed=seed)
    )
    instances.save(sheets, path)
    places = np.random.default_rng(seed).choice(connected_places(path), 20, replace=False).tolist()
    matrix = "matrix", path, *(word for place in places for word in ("--node", place))
    plain = "solve", path, "--from", places[0], "--to", places[1]
    against_one_query(f"1,000 observed paths, seed {seed}: 20 places", plain, matrix, 15, rounds=3)
    each_pair(path, places)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("sensors", "journeys", "paths", "trips"))
    parser.add_argument("--log", type=Path)
    parser.add_argument("--from", dest="source", default="1000")
    parser.add_argument("--to", dest="target", default="1120")
    parser.add_argument("--journeys", type=Path, nargs=2, metavar=("LOG", "JOBS"))
    parser.add_argument("--network", type=Path)
    args = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    start_the_table()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if args.only in (None, "sensors"):
            log = args.log or logs.simulate(folder / "log.csv")
            sensor_log(log, ("--from", args.source, "--to", args.target), folder)
        if args.only in (None, "journeys"):
            files = args.journeys or (
                logs.simulate_journeys(folder / "log.csv"),
                logs.simulate_journeys(folder / "list.csv", trips=10_000, jobs=True),
            )
            journeys(*files, folder)
        for seed in SEEDS if args.only in (None, "paths") else ():
            observed_paths(args.network, folder, seed)
        if args.only in (None, "trips"):
            trip_log(folder)


if __name__ == "__main__":
    main()
