"""Print how often each kind of bound holds, on simulated roads whose true mean is 10.

    python benchmarks/calibration.py [--trials N]

Five rival roads join two places. A trial holds if the chosen road's figure is at least the truth.
"""

import argparse
import itertools
from concurrent.futures import ProcessPoolExecutor

import networkx as nx
import numpy as np
from scipy import signal, special

import drspp_gui as drspp

MEAN = 10
MOST = 120
SIZES = {
    "3": [3] * 5,
    "10": [10] * 5,
    "30": [30] * 5,
    "100": [100] * 5,
    "1, 1, 1, 1, 100": [1, 1, 1, 1, 100],
}


def incidents(chance, factor, spread):
    def draw(random, n):
        usual = random.lognormal(-(spread**2) / 2, spread, n)
        return usual * np.where(random.random(n) < chance, factor, 1) / (1 + chance * (factor - 1))

    return draw


def in_runs(random, n):
    noise = signal.lfilter([0.6], [1, -0.8], random.normal(size=n + 50))[50:]
    return special.gammaincinv(4.5, special.ndtr(noise)) / 4.5


SHAPES = {
    "lognormal": lambda random, n: random.lognormal(-0.1, 0.2**0.5, n),
    "gamma": lambda random, n: random.gamma(4.5, 1 / 4.5, n),
    "5% take 3 times as long": incidents(0.05, 3, 0.15),
    "2% take 4 times as long": incidents(0.02, 4, 0.1),
    "2% take 8 times as long": incidents(0.02, 8, 0.1),
    "gamma, in runs": in_runs,
}
BINS = [0, 5, 10, 15, 25, MOST]
STATED = {"min": 0, "max": MOST}


def histogram(costs):
    counts = np.histogram(costs, BINS)[0].tolist()
    bins = zip(itertools.pairwise(BINS), counts, strict=True)
    return [{"low": low, "high": high, "count": k, "n": len(costs)} for (low, high), k in bins]


def monthly(number, costs):
    months = np.array_split(costs, min(len(costs), 6))
    terms = [{"arc": f"road {number}"}]
    return [{"n": len(month), "mean": month.mean(), "terms": terms} for month in months]


def trial(kind, shape, sizes, random):
    """The chosen road's figure, over the truth."""
    graph = nx.MultiDiGraph()
    paths = []
    for number, n in enumerate(sizes):
        costs = np.minimum(MEAN * SHAPES[shape](random, n), MOST)
        road = {"samples": costs} if kind.startswith("Blank") else STATED | {"samples": costs}
        if kind == "Histograms":
            road = STATED | {"intervals": histogram(costs)}
        elif kind == "Monthly means":
            road = STATED
            paths = paths + monthly(number, costs)
        graph.add_edge("A", "B", arc=f"road {number}", **road)
    rule = {"bounds": "hoeffding" if "hoeffding" in kind else "tight"}
    problem = drspp.from_networkx(graph, paths=paths, settings=rule)
    if "bad days" not in kind:
        return drspp.solve(problem, "A", "B").worst_case / MEAN
    worst_tenth = np.sort(MEAN * SHAPES[shape](np.random.default_rng(0), 20_000))[-2000:]
    return drspp.solve(problem, "A", "B", cvar=0.9).worst_case / worst_tenth.mean()


def record(kind, shape, sizes, trials):
    """The share of trials that held, and the median figure over the truth."""
    random = np.random.default_rng(sum(sizes))
    ratios = np.array([trial(kind, shape, sizes, random) for _ in range(trials)])
    return (ratios >= 1).mean(), np.median(ratios)


ROWS = [
    *(("Blank range", shape) for shape in SHAPES),
    ("Blank range, `hoeffding`", "lognormal"),
    ("Blank range, bad days", "lognormal"),
    ("Blank range, bad days", "5% take 3 times as long"),
    ("Stated range", "lognormal"),
    ("Stated range", "2% take 8 times as long"),
    ("Stated range", "gamma, in runs"),
    ("Stated range, bad days", "lognormal"),
    ("Histograms", "lognormal"),
    ("Monthly means", "lognormal"),
]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=400)
    trials = parser.parse_args().trials
    print(f"| Evidence | Costs | {' | '.join(SIZES)} |\n|{'---|' * (2 + len(SIZES))}")
    with ProcessPoolExecutor() as pool:
        work = [
            [pool.submit(record, *row, sizes, trials) for sizes in SIZES.values()] for row in ROWS
        ]
        for row, cells in zip(ROWS, work, strict=True):
            shown = ("{:.1%}, {:.2f}".format(*cell.result()) for cell in cells)
            print(f"| {' | '.join([*row, *shown])} |", flush=True)
