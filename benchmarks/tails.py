"""How tight allowances from stated tails are, against the tests' exact and slow methods."""

import bisect
import itertools
import sys
from pathlib import Path

import numpy as np

import drspp_gui as drspp
from drspp_gui.model.result import arcs_of

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from helpers import problem_of
from oracle import by_convolution, experts_case, greatest_risk

LEVEL = 0.9
NETWORKS = 300


def least_that_holds(case, route):
    """Over all joint distributions."""
    legs = (case.arcs[index] for index in route)
    costs = ([arc.most, *(row[0] for row in arc.intervals)] for arc in legs)
    totals = sorted(set(map(sum, itertools.product(*costs))))

    def holds(total):
        return greatest_risk(case, route, total + 1e-6) <= 1 - LEVEL + 1e-8

    return totals[bisect.bisect_left(totals, True, key=holds)]


def ratios(seed):
    case = experts_case(seed)
    problem = problem_of(**case.sheets())
    found = drspp.on_time(problem, 0, 1, level=LEVEL)
    exact = least_that_holds(case, arcs_of(found.route))
    independent = drspp.on_time(problem, 0, 1, level=LEVEL, dependence="independent").allowance
    wider = experts_case(seed, layers=4, width=3)
    best_tried = drspp.on_time(
        problem_of(**wider.sheets()), 0, 1, level=LEVEL, dependence="independent"
    ).allowance
    best_of_all = min(by_convolution(wider, route, LEVEL) for route in wider.routes(0, 1))
    return {
        "Our allowance, over the least that holds": found.allowance / exact,
        "The CVaR, over the same": drspp.solve(problem, 0, 1, cvar=LEVEL).worst_case / exact,
        "Independent legs, over any dependence": independent / found.allowance,
        "Independent legs: our route, over the best of all 81": best_tried / best_of_all,
    }


if __name__ == "__main__":
    results = [ratios(seed) for seed in range(NETWORKS)]
    print("| Ratio | Equal to 1 | Least | Median | Greatest |\n|---|---|---|---|---|")
    for name in results[0]:
        own = np.array([each[name] for each in results])
        spread = " | ".join(f"{ratio:.2f}" for ratio in np.quantile(own, [0, 0.5, 1]))
        print(f"| {name} | {np.isclose(own, 1).mean():.0%} | {spread} |")
