"""Tours against the enumeration of every stage's simple routes."""

import itertools

import pytest
from helpers import ARCS, DELIVERY, problem_of, read, said, settings
from oracle import random_case
from pytest import approx

import drspp_gui as drspp
from drspp_gui.model.result import subtotals

RING = [[*ARCS[0], "two_way"], ["A", "B", 0, 10, "yes"], ["B", "C", 0, 10, "yes"]]


@pytest.mark.parametrize("level", [None, 0.7])
@pytest.mark.parametrize("seed", range(24))
def test_tours_match_enumeration(seed, level):
    case, stops = random_case(seed, arcs=8), [(0, 4, 0), (0, 3, 1, 4), (0, 2, 4)][seed % 3]
    stages = [case.routes(*ends) for ends in itertools.pairwise(stops)]
    tours = (list(itertools.chain(*parts)) for parts in itertools.product(*stages))
    ranking = sorted(case.worst_case(tour, level or 0) for tour in tours)
    problem, asked = problem_of(**case.sheets()), {"via": stops[1:-1], "cvar": level}
    for how in ({}, {"method": "mip", "solver": ("cbc", "highs")[seed % 2]}):
        result = drspp.solve(problem, stops[0], stops[-1], alternatives=2, **asked, **how)
        assert result.status == ("optimal" if ranking else "unreachable")
        if ranking:
            figures = [route.worst_case for route in (result, *result.alternatives)]
            assert figures == approx(ranking[:3], abs=1e-6)
            assert [stop for stop, *_ in subtotals(result)] == list(map(str, stops[1:]))
            assert subtotals(result)[-1][2] == approx(result.worst_case)


def test_a_tour_can_cost_less_than_its_parts():
    problem = problem_of(Arcs=RING, Paths=[["path", "mean_max"], ["A > B > C", 12]])
    assert [drspp.solve(problem, *ends).worst_case for ends in ("AB", "BC")] == approx([10, 10])
    assert drspp.solve(problem, "A", "C", via="B").worst_case == approx(12)
    there_and_back = drspp.solve(problem, "A", "A", via=["C"])
    assert (there_and_back.nodes, there_and_back.worst_case) == (list("ABCBA"), approx(24))


def test_a_stop_may_be_a_zone_or_repeated_but_not_avoided():
    problem = problem_of(Arcs=RING, Nodes=[["node", "through"], ["B", "no"]])
    assert drspp.solve(problem, "A", "C").status == "unreachable"
    assert drspp.solve(problem, "A", "C", via=["A", "B", "b", "C"]).nodes == list("ABC")
    assert drspp.solve(problem, "A", "A", via="B", avoid="B").status == "unreachable"


def test_the_column_is_read_checked_and_ignored_in_format_1():
    queries = [["source", "target", "via"], ["A", "A", "C, B"]]
    assert drspp.solve_all(problem_of(Arcs=RING, Queries=queries))[0].via == ["C", "B"]
    queries[1][2] = "Motorway"
    assert "no node “Motorway”" in said(read(Arcs=RING, Queries=queries).findings)["Queries!C2"]
    assert problem_of(Arcs=RING, Queries=queries, Settings=settings(format_version=1.0)).queries


def test_every_question_keeps_to_the_stops(tmp_path):
    problem, trip, via = drspp.load(DELIVERY), ("Depot", "Depot"), ["Airport", "Port"]
    answers = [
        result := drspp.solve(problem, *trip, via=via),
        compared := drspp.compare(problem, *trip, via=via),
        days := drspp.bad_days(problem, *trip, via=via),
        punctual := drspp.on_time(problem, *trip, via=via),
        plan := drspp.measure_next(problem, *trip, via=via),
        why := drspp.explain(problem, result),
        drspp.sweep(problem, *trip, via=via),
    ]
    routes = [m.route for m in compared.methods if m.route] + [days.best_on_bad_days, punctual]
    for route in routes:
        assert [node for node in route.nodes if node in via] == via and route.nodes[-1] == "Depot"
    assert [plan.worst_case, why.worst_case] == approx([result.worst_case] * 2)
    drspp.export(problem, answers, tmp_path / "tour.xlsx")
    with pytest.raises(drspp.InputError, match="has to call at"):
        drspp.compare(problem, *trip, via=via, routes=["Depot > North gate > Depot"])
