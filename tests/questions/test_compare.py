"""The comparison of methods."""

import pytest
from helpers import ARCS, DELIVERY, PAPER, problem_of, settings
from pytest import approx

from drspp_gui import InputError, certify, compare, load


def test_no_method_guarantees_less_than_the_robust_route():
    problem, today = load(DELIVERY), "Depot > South gate > Market > Stadium > Refinery > Port"
    methods = {m.method: m for m in compare(problem, "Depot", "Port", routes=[today]).methods}
    robust, plain = methods["robust"], methods["average"]
    assert all(m.route.worst_case >= robust.route.worst_case - 1e-9 for m in methods.values())
    assert plain.average < robust.average < robust.route.worst_case < plain.route.worst_case
    assert methods["typed"].route.worst_case == certify(problem, today).worst_case
    assert methods["typed"].average is None


def test_a_method_that_does_not_apply_says_why():
    methods = compare(load(PAPER), 1, 4).methods
    absent = {m.method: m.note for m in methods if m.route is None}
    assert absent.keys() == {"polynomial", "average", "moments", "moments_clipped"}
    assert "needs samples" in absent["average"]


@pytest.mark.parametrize(("route", "complaint"), [("1 > 4", "no arc"), ("1 > 2", "has to lead")])
def test_a_typed_route_is_checked(route, complaint):
    with pytest.raises(InputError, match=complaint):
        compare(load(PAPER), 1, 4, routes=[route])


@pytest.mark.parametrize(("last_bin_ends", "has_average"), [(40, True), (1000, False)])
def test_a_wide_last_bin_gives_no_average(last_bin_ends, has_average):
    bins = [
        ["A", "B", low, high, count, 100]
        for low, high, count in ((10, 20, 30), (20, 30, 60), (30, None, 10))
    ]
    problem = problem_of(
        Arcs=[ARCS[0], ["A", "B", 10, last_bin_ends]],
        Intervals=[["from", "to", "low", "high", "count", "n"], *bins],
    )
    assert compare(problem, "A", "B").methods[0].average == (approx(23) if has_average else None)


@pytest.mark.parametrize("bounds", ["tight", "hoeffding"])
def test_each_method_gives_its_own_objective_and_trips_are_weighted(bounds):
    trips = [["path", "n", "mean"], ["A > B > C", 90, 30], ["A > B > C", 10, 40]]
    problem = problem_of(Arcs=ARCS, Paths=trips, Settings=settings(bounds=bounds))
    found = {m.method: m for m in compare(problem, "A", "C", gammas=[1]).methods}
    assert (found["budget_1"].objective, found["maximum"].objective) == (110, 150)
    assert found["robust"].average == approx(31)
