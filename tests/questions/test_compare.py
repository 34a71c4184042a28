"""The comparison of methods."""

import pytest
from helpers import DELIVERY, PAPER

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
