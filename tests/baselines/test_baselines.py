"""The budget and moment models."""

import itertools
import math

import numpy as np
import pytest
from helpers import problem_of
from oracle import random_case
from pytest import approx
from scipy.optimize import brentq

from drspp_gui import compare
from drspp_gui.baselines.moments import censored, censored_cost


@pytest.mark.parametrize("seed", range(25))
def test_the_budget_model_matches_enumeration(seed):
    case, random = random_case(seed, nodes=8, arcs=20, sums=0), np.random.default_rng(seed)
    for arc in case.arcs:
        arc.intervals, arc.most = [], arc.most + random.uniform(0, 30)

    def cost(route, gamma):
        widths = [case.arcs[a].most - case.arcs[a].least for a in route]
        worst = [
            max(map(sum, itertools.combinations(widths, min(k, len(widths)))))
            for k in (int(gamma), int(gamma) + 1)
        ]
        return sum(case.arcs[a].least for a in route) + worst[0] + gamma % 1 * (worst[1] - worst[0])

    gammas = [0, 1, 1.5, 2, 3, 50]
    found = {
        m.method: m.route for m in compare(problem_of(**case.sheets()), 0, 7, gammas=gammas).methods
    }
    for gamma in gammas:
        chosen = [int(leg.arc[1:]) for leg in found[f"budget_{gamma}"].legs]
        assert cost(chosen, gamma) == approx(min(cost(route, gamma) for route in case.routes(0, 7)))


def test_the_moment_model_follows_the_appendix():
    low, high, values = (
        np.array([[10.0, 40]]),
        np.array([[60.0, 90]]),
        np.array([[5.0, 20, 50, 70, 95]]),
    )
    # Below 10 a value could only be told from 100 by an interval that holds 100.
    tops = [100, 40, 60, 90, 100]
    assert censored(values, low, high, np.array([100.0])).tolist() == [tops]

    def bound(power):
        def risk(margin):
            return (
                sum(math.exp(-2 * 5000 * (margin / (5 * top**power)) ** 2) for top in tops) - 0.01
            )

        return (np.mean(np.power(tops, power)) + brentq(risk, 0, 1e6)) ** (1 / power)

    cost = censored_cost(values, np.full((1, 5), 1000.0), low, high, np.array([[0.0, 100]]), 0.01)
    assert cost.item() == approx(min(bound(1), bound(2)))
