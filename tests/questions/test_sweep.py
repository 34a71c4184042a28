"""The confidence sweep."""

import numpy as np
from helpers import ARCS, PAPER, problem_of
from pytest import approx

import drspp_gui as drspp


def test_the_sweep_marks_where_the_route_changes():
    problem = problem_of(
        Arcs=[ARCS[0], ["A", "B", 0, 100], ["B", "C", 0, 0], ["A", "C", 60, 60]],
        Paths=[["path", "n", "mean"], ["A > B", 50, 40]],
        Settings=[["setting", "value"], ["bounds", "hoeffding"]],
    )
    points = drspp.sweep(problem, "A", "C").points
    (change,) = [point for point in points if point.route_changes]
    assert change.confidence == approx(1 - 2 * np.exp(-2 * 50 * 0.2**2), abs=0.004)
    guarantees = [point.result.worst_case for point in points]
    assert guarantees == sorted(guarantees)
    assert drspp.sweep(drspp.load(PAPER), 1, 4).points == []
