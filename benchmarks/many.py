"""Time a table of answers against one plain query on the same file, and at ten times the size.

    python benchmarks/many.py [--log LOG.csv --from NODE --to NODE] [--network NETWORK.xlsx]

Without files, all is simulated. A given network keeps its arcs, and gets 1,000 simulated paths.
"""

import argparse
import csv
import statistics
import tempfile
from pathlib import Path

import instances
import logs
import networkx as nx
import numpy as np
from speed import process, report, start_the_table

import drspp_gui

ON_TIME = "--on-time", 0.9
MORNINGS = "--when", logs.WINDOW
ROUNDS = 5
AS_A_COMMAND = "-m", "drspp_gui"
WITHOUT_FORKS = (
    "-c",
    """import os, drspp_gui.cli
def refuse(): raise OSError
os.fork = refuse
drspp_gui.cli.main()""",
)


def measured(*arguments, start=AS_A_COMMAND):
    seconds, megabytes, output = process(*start, *arguments, "--json")
    assert '"severity": "error"' not in output, output[:2000]
    return seconds, megabytes


def against_one_query(work, plain, many, most):
    """They take turns, and medians are taken."""
    runs = [
        (measured(*plain)[0], *measured(*many), measured(*many, start=WITHOUT_FORKS)[0])
        for _ in range(ROUNDS)
    ]
    one, seconds, megabytes, alone = map(statistics.median, zip(*runs, strict=True))
    text = f"{seconds / one:.1f} × one query ({seconds:.1f} s, {one:.1f} s), {megabytes:.0f} MB"
    report(work, f"{text}; {alone / one:.1f} × without forks", f"{most} ×", seconds <= most * one)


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
        ("Sensors: allowances for 24 hours", hours, 2),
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
        against_one_query(work, plain, ("solve", log, *asked), 3)
        growth("The same, against 100,000", ("solve", shorter, *asked), ("solve", log, *asked))


def observed_paths(network, folder):
    path = folder / "paths.xlsx"
    instances.save(instances.with_paths(network, 1000) if network else instances.fleet(1000), path)
    places = np.random.default_rng(0).choice(connected_places(path), 20, replace=False)

    def matrix(count):
        return "matrix", path, *(word for place in places[:count] for word in ("--node", place))

    plain = "solve", path, "--from", places[0], "--to", places[1]
    against_one_query("1,000 observed paths: a matrix of 20 places", plain, matrix(20), 8)
    growth("Its 380 pairs, against 42", matrix(7), matrix(20))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--log", type=Path)
    parser.add_argument("--from", dest="source", default="1000")
    parser.add_argument("--to", dest="target", default="1120")
    parser.add_argument("--network", type=Path)
    args = parser.parse_args()
    start_the_table()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ends = "--from", args.source, "--to", args.target
        log = args.log or logs.simulate(folder / "log.csv")
        sensor_log(log, ends, folder)
        observed_paths(args.network, folder)
        trip_log(folder)


if __name__ == "__main__":
    main()
