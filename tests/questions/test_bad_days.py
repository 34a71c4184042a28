"""Bad days."""

import numpy as np
import pytest
from helpers import ARCS, DELIVERY, problem_of

import drspp_gui as drspp
from drspp_gui.content.sentences import caveat


def test_bad_days_give_both_figures_for_both_routes():
    problem = drspp.load(DELIVERY)
    days = drspp.bad_days(problem, "Depot", "Port", level=0.9)
    usual, careful = days.best_on_average, days.best_on_bad_days
    assert usual.nodes != careful.nodes
    assert usual.worst_case < careful.mean_range[1] < careful.worst_case < days.its_cvar


@pytest.mark.parametrize("seed", range(12))
def test_trips_bound_the_tail_whatever_ties_their_legs(seed):
    random = np.random.default_rng(seed)
    first = random.gamma(4, 3, 40_000).clip(0, 59)
    second = (random.gamma(4, 3, 40_000), first, 60 - first)[seed % 3].clip(0, 59)
    legs = {"AB": first, "BC": second, "CD": random.uniform(0, 5, 40_000)}
    problem = problem_of(
        Arcs=[
            ARCS[0],
            ["A", "B", 0, 60],
            ["B", "C", 0, 60],
            ["C", "D", 0, 5],
            ["A", "D", 110, 110],
        ],
        Paths=[["name", "path"], ["Run", "A > B > C"]],
        Samples=[
            ["name", "value"],
            *(["Run", total] for total in (first + second)[:1500].tolist()),
        ],
    )
    for ends, used in (("AD", legs), ("AC", ["AB", "BC"]), ("AB", ["AB"])):
        truth = np.sort(sum(legs[leg] for leg in used))[-4000:].mean()
        for how in ({}, {"method": "mip", "solver": ("cbc", "highs")[seed % 2]}):
            result = drspp.solve(problem, *ends, cvar=0.9, **how)
            assert (result.status, truth <= result.worst_case) == ("optimal", True)
            assert ends == "AB" or result.worst_case < 1.35 * truth


def test_a_sum_of_maxima_is_called_that():
    result = drspp.solve(problem_of(Arcs=ARCS), "A", "C", cvar=0.9)
    assert "say nothing about the tail" in caveat(result)
    assert "say nothing about the tail" in result.assumptions[-1]
    assert "say nothing" not in caveat(drspp.solve(drspp.load(DELIVERY), "Depot", "Port", cvar=0.9))
