"""Plan on the earlier dates of a real log, and judge on the later ones.

    python benchmarks/aarhus.py LOG.csv

The log is the City of Aarhus's travel times of 2014, one row for each link and quarter of an hour.
Only links with data in over half of the window's quarters, on both sides of the split, are used.
"""

import sys
from dataclasses import replace

import numpy as np

import drspp_gui as drspp
from drspp_gui.inputs.text.windows import day_number, read_window
from drspp_gui.model.graph import Graph
from drspp_gui.model.window import DAY

SPLITS = (("2014-04-01", "2014-06-30"), ("2014-07-01", "2014-12-31"))
WINDOWS = ("Mon-Fri 07:00-09:00", "Mon-Fri 15:00-17:00")
HORIZON = 120
PAIRS = 100
LEVELS = (0.8, 0.9, 0.95)


def well_covered(problem, window, split, last):
    samples = problem.arc_samples
    count = problem.network.arc_count
    until_the_last = read_window(f"{window} ..{last}", problem.almanac)
    samples = samples.take(until_the_last.holds(samples.time))
    is_later = samples.time >= day_number(split) * DAY
    sides = samples.take(is_later), samples.take(~is_later)
    covered = np.all([s.counts(count) > len(np.unique(s.time)) / 2 for s in sides], axis=0)
    return replace(problem, arc_samples=samples).without_arcs(~covered)


def random_pairs(problem, seed):
    graph = Graph.of(problem.network)
    random = np.random.default_rng(seed)
    pairs = []
    while len(pairs) < PAIRS:
        source, target = random.choice(len(problem.nodes), 2, replace=False)
        if graph.tree(np.ones(problem.network.arc_count), source).walk_to(target):
            pairs.append((problem.nodes[source], problem.nodes[target]))
    return pairs


def runs(log, seed=0):
    for split, last in SPLITS:
        for window in WINDOWS:
            problem = well_covered(log, window, split, last)
            yield problem, random_pairs(problem, seed), window, split


def averages(problem, pairs, window, split):
    test = drspp.backtest(problem, pairs, when=window, split=split, gammas=[0])
    ours, plain = (next(s for s in test.methods if s.method == m) for m in ("robust", "average"))
    return (
        "{}, {}".format(*test.days),
        f"{ours.held:.0%}, {ours.bound_ratio:.2f}",
        f"{plain.held:.0%}",
    )


def allowances(problem, pairs, window, split):
    for level in LEVELS:
        test = drspp.backtest(problem, pairs, when=window, split=split, gammas=[0], on_time=level)
        ours, plain = test.on_time
        yield f"{ours.on_time:.1%}, {ours.ratio:.2f} ({plain.on_time:.0%})"


if __name__ == "__main__":
    titles = ["Judged from", "Window", "Days", "Average held", "Plain average held"]
    titles += [f"On time at {level:.0%}" for level in LEVELS]
    print("|", " | ".join(titles), "|\n" + "|---" * len(titles) + "|")
    for run in runs(drspp.load(sys.argv[1], settings={"horizon": HORIZON})):
        print(
            "|", " | ".join([run[3], run[2], *averages(*run), *allowances(*run)]), "|", flush=True
        )
