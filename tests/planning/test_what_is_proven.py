"""`proven` and `lower_bound` never claim more than was shown."""

import itertools

import numpy as np
from helpers import DELIVERY, LOG
from simulated import departures, log_of, noisy, rows_of

import drspp_gui as drspp
from drspp_gui.solvers.router import Router


def test_a_route_is_proven_only_with_all_the_evidence():
    problem = drspp.load(DELIVERY)
    assert all(result.proven for result in drspp.solve_all(problem))
    for result in drspp.solve_all(problem, method="polynomial"):
        assert (result.status, result.proven) == ("optimal", False)
    assert not any(pair.proven for pair in drspp.matrix(problem, method="polynomial").routes)
    assert all(pair.proven == bool(pair.nodes) for pair in drspp.matrix(problem).routes)


def test_bad_days_of_a_log_are_not_proven_and_their_bound_holds_for_every_route():
    random = np.random.default_rng(0)
    rows = []
    for leg in itertools.combinations("ABCDE", 2):
        usual = 10 * (ord(leg[1]) - ord(leg[0]))
        cost = noisy(random, lambda *_, usual=usual: usual, random.uniform(0.05, 0.5))
        rows += rows_of(leg, cost, departures(random, 40, 2))
    problem = log_of(rows, routing="chain")
    result = drspp.solve(problem, "A", "E", cvar=0.9)
    assert (result.status, result.proven) == ("optimal", False)
    between = (stops for size in range(4) for stops in itertools.combinations("BCD", size))
    figures = [drspp.certify(problem, ["A", *stops, "E"], cvar=0.9) for stops in between]
    assert result.lower_bound < min(route.worst_case for route in figures)
    assert drspp.solve(problem, "A", "E").proven


def test_lanes_need_no_router(monkeypatch):
    monkeypatch.delattr(Router, "__init__")
    assert all(lane.allowance for lane in drspp.lanes(drspp.load(LOG)).lanes)
