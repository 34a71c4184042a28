"""Numbers, times, flags and names as people type them."""

import datetime

import pytest
from helpers import ARCS, problem_of, read, said
from pytest import approx

from drspp_gui import solve
from drspp_gui.inputs.formats.grid import UNCALCULATED, BadCell, Percent


def with_maxima(cells, header="max", unit=None):
    arcs = [
        ["from", "to", "min", header],
        *(["A", f"N{i}", 0, cell] for i, cell in enumerate(cells)),
    ]
    return read(Arcs=arcs, Settings=[["setting", "value"], ["unit", unit]])


@pytest.mark.parametrize(
    ("cells", "unit", "numbers"),
    [
        ([" 12 ", "1e3", "+4", ".5", "'7"], None, [12, 1000, 4, 0.5, 7]),
        (["1,5", "1,250", "2.500,75"], None, [1.5, 1.25, 2500.75]),
        (["1.5", "1,250", "2,500.75"], None, [1.5, 1250, 2500.75]),
        (["1.250", "3,5"], None, [1250, 3.5]),
        (["1.250", "3"], None, [1.25, 3]),
        (["1 250", "1\u00a0250,5", "1'250", "12,34,567"], None, [1250, 1250.5, 1250, 1234567]),
        (["€12", "12,50 €", "EUR 3"], "EUR", [12, 12.5, 3]),
        (["$1,250.00", "$ 3"], None, [1250, 3]),
        ([datetime.time(0, 35), datetime.timedelta(hours=26), "1:00:30"], None, [35, 1560, 60.5]),
        (
            [datetime.datetime(1900, 1, 1, 6), datetime.time(0, 30), "90 min"],
            "hours",
            [30, 0.5, 1.5],
        ),
        (["１２", "0,125"], None, [12, 0.125]),
    ],
)
def test_costs(cells, unit, numbers):
    assert with_maxima(cells, unit=unit).require().network.support_max.tolist() == approx(numbers)


@pytest.mark.parametrize(
    ("cells", "unit", "complaint"),
    [
        (["1,250", 3], None, "could be 1.25 or 1250"),
        (["1,250", "1,5", "2.5"], None, "could be"),
        (["n/a"], None, "not a number"),
        (["nan"], None, "not a number"),
        (["1,2,3"], None, "not a number"),
        (["5-10"], None, "not a number"),
        (["35:00"], None, "h:mm:ss"),
        (["5%"], None, "does not belong"),
        ([True], None, "not a number"),
        ([1e300], None, "beyond the limit"),
        (["(5)"], None, "negative"),
        ([datetime.date(2024, 5, 1)], None, "is a date"),
        ([datetime.time(1)], "EUR", "is a time"),
        (["$4"], "EUR", "one unit"),
        ([BadCell("#REF!")], None, "#REF!"),
        ([UNCALCULATED], None, "never been calculated"),
    ],
)
def test_unclear_costs(cells, unit, complaint):
    assert complaint in said(with_maxima(cells, unit=unit).findings)["Arcs!D2"]


def test_a_header_in_another_unit_is_converted_if_it_can_be():
    assert with_maxima([2], "Max (hours)", "min").require().network.support_max.item() == 120
    assert "one unit" in said(with_maxima([2], "Max (hours)", "EUR").findings)["Arcs!D1"]
    assert with_maxima([2], "Max (hours)").require().settings.unit == "h"


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("p_max", "10 %"),
        ("p_max", "0,1"),
        ("p_max", "1/10"),
        ("p", Percent(0.1)),
        ("Max probability", 0.1),
        ("p_max (%)", 10),
        ("p_max (%)", "10%"),
        ("p max %", Percent(0.1)),
    ],
)
def test_probabilities(header, cell):
    problem = problem_of(Arcs=ARCS, Intervals=[["from", "to", "low", header], ["A", "B", 70, cell]])
    assert solve(problem, "A", "B").worst_case == approx(73)


def test_counts_with_a_thousands_separator():
    rows = [["from", "to", "low", "count", "n"], ["A", "B", 70, "1,250", "2.500"]]
    intervals = problem_of(Arcs=ARCS, Intervals=rows).intervals
    assert (intervals.count.item(), intervals.n.item()) == (1250, 2500)


def test_flags():
    cells = ["yes", "Y", True, 1, "x", "TRUE", "no", False, 0, None]
    arcs = [[*ARCS[0], "Two-way"], *(["A", i, 0, 1, cell] for i, cell in enumerate(cells))]
    assert problem_of(Arcs=arcs).network.two_way.tolist() == [True] * 6 + [False] * 4
    assert "neither" in said(read(Arcs=[arcs[0], ["A", "B", 0, 1, "maybe"]]).findings)["Arcs!E2"]


def test_names_match_loosely_and_keep_their_spelling():
    arcs = [
        ARCS[0],
        ["Caf\u00e9", 7.0, 1, 2],
        [" 7", "Straße", 1, 2],
        ["STRASSE", True, 1, 2],
        [1, "x", 1, 2],
    ]
    problem = problem_of(Arcs=arcs)
    assert solve(problem, "CAFE\u0301 ", "true").nodes == ["Café", "7", "Straße", "TRUE"]
    assert len(problem.nodes) == 6


@pytest.mark.parametrize("joint", [" > ", "->", "→", ", ", ";", "-", " - "])
def test_paths_with_any_joint_even_one_inside_a_name(joint):
    arcs = [ARCS[0], ["Stoke-on-Trent", "Hull, docks", 0, 50], ["Hull, docks", "York", 0, 50]]
    paths = [["path", "mean_max"], [joint.join(["Stoke-on-Trent", "Hull, docks", "York"]), 60]]
    assert solve(problem_of(Arcs=arcs, Paths=paths), "Stoke-on-Trent", "York").worst_case == approx(
        60
    )


def test_a_path_that_reads_two_ways_is_an_error():
    arcs = [*ARCS, ["A-B", "C", 0, 1]]
    findings = read(Arcs=arcs, Paths=[["path", "mean_max"], ["A-B-C", 60]]).findings
    assert "Put > between" in said(findings)["Paths!A2"]
