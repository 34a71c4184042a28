"""Ranges that we infer: they hold, they are called estimates, and they cause no error."""

import runpy

import numpy as np
import pytest
from helpers import ARCS, ROOT, problem_of, read, said, samples, settings

import drspp_gui as drspp
from drspp_gui.content import sentences
from drspp_gui.content.advice import Advice, grounds
from drspp_gui.output.terminal import report_text
from drspp_gui.questions.catalogue import assemble

CALIBRATION = runpy.run_path(str(ROOT / "benchmarks" / "calibration.py"))
BLANK = [["from", "to"], ["A", "B"], ["B", "C"]]
RUN = ["name", "path", "n", "mean", "mean_min", "mean_max"]


def costs(mean, n, seed=0):
    return mean * np.random.default_rng(seed).gamma(25, 1 / 25, n)


@pytest.mark.parametrize("shape", ["lognormal", "gamma", "5% take 3 times as long"])
@pytest.mark.parametrize(
    ("sizes", "most"),
    list(zip(CALIBRATION["SIZES"].values(), [5, 2.5, 1.5, 1.25, 1.6], strict=True)),
)
def test_the_chosen_roads_bound_holds_and_is_tight(shape, sizes, most):
    held, ratio = CALIBRATION["record"]("Blank range", shape, sizes, 60)
    assert held >= 0.95 and ratio <= most


def test_each_route_has_its_own_basis():
    assert drspp.solve(problem_of(Arcs=ARCS), "A", "C").basis == "stated"
    arcs = [*ARCS, ["C", "D"]]
    problem = problem_of(Arcs=arcs, Samples=samples(AB=costs(20, 40), CD=[5, 7]))
    assert [drspp.solve(problem, "A", end).basis for end in "CD"] == ["statistical", "estimated"]
    assert [leg.thin for leg in drspp.solve(problem, "A", "D").legs] == [False, False, True]
    assert problem.findings == ()
    tied = problem_of(
        Arcs=arcs, Samples=samples(CD=[5, 7]), Paths=[RUN, [None, "B > C > D", 50, 30]]
    )
    assert drspp.solve(tied, "B", "C").basis == "estimated"
    assert drspp.solve(tied, "B", "C", method="polynomial").basis == "statistical"


@pytest.mark.parametrize("bounds", ["tight", "hoeffding"])
def test_no_answer_calls_an_estimate_a_guarantee(bounds):
    sheet = samples(AB=costs(10, 40), BC=costs(10, 40, 1), AC=costs(24, 40, 2))
    problem = problem_of(Arcs=[*BLANK, ["A", "C"]], Samples=sheet, Settings=settings(bounds=bounds))
    result = drspp.solve(problem, "A", "C")
    answers = [result, drspp.explain(problem, result), drspp.backtest(problem, [("A", "C")])]
    answers += [
        ask(problem, "A", "C")
        for ask in (drspp.compare, drspp.bad_days, drspp.measure_next, drspp.sweep)
    ]
    text = report_text(assemble(problem, answers))
    assert "Best by estimate" in text.splitlines()[0]
    assert (
        "guarantee" not in text.lower()
        and "Proven" not in text
        and "with 95% confidence" not in sentences.guarantee(result)
    )


def test_without_any_spread_there_is_no_confidence():
    result = drspp.solve(problem_of(Arcs=BLANK, Samples=samples(AB=[4], BC=[6, 6])), "A", "C")
    assert (result.worst_case, result.basis, result.confidence) == (10, "estimated", None)
    assert "Add each arc's min and max" in grounds(Advice(result))


def test_a_road_seen_once_does_not_beat_a_stated_range_just_above_it():
    problem = problem_of(
        Arcs=[ARCS[0], ["A", "B"], ["B", "C", 0, 0], ["A", "C", 10, 20]], Samples=samples(AB=[18])
    )
    assert drspp.solve(problem, "A", "C").nodes == ["A", "C"]


def test_zeros_and_constants_stay_near_their_value():
    arcs = [*BLANK, ["C", "D"], ["D", "E"]]
    sheet = samples(
        AB=costs(10, 200), BC=[0] * 200, CD=[3] * 200, DE=costs(1, 200) * (np.arange(200) % 3 > 0)
    )
    _, zero, toll, often_free = drspp.solve(problem_of(Arcs=arcs, Samples=sheet), "A", "E").legs
    assert (
        zero.worst_case < 0.1 and 3 <= toll.worst_case < 3.3 and 0.67 < often_free.worst_case < 1.1
    )


@pytest.mark.parametrize("bounds", ["tight", "hoeffding"])
@pytest.mark.parametrize(
    ("further", "at_least"),
    [
        ({"Paths": [RUN, [None, "A > B > C", 500, 90]]}, 90),
        ({"Paths": [RUN, [None, "A > B > C", 500, 2]]}, 20),
        ({"Paths": [RUN, [None, "A > B > C", None, None, 500]]}, 500),
        ({"Paths": [RUN, [None, "A > B > C", None, None, None, 3]]}, 0),
        ({"Intervals": [["from", "to", "low", "high", "p_min"], ["A", "B", 80, 90, 0.5]]}, 40),
        ({"Intervals": [["from", "to", "low", "count", "n"], ["A", "B", 80, 30, 100]]}, 24),
        (
            {
                "Paths": [RUN, ["x", None, 80, -70]],
                "Terms": [
                    ["name", "from", "to", "weight"],
                    ["x", "A", "B", 1],
                    ["x", "B", "C", -1],
                ],
            },
            20,
        ),
    ],
)
def test_an_inferred_range_gives_way(further, at_least, bounds):
    sheet = samples(AB=costs(10, 300), BC=costs(10, 300, 1))
    problem = problem_of(Arcs=BLANK, Samples=sheet, Settings=settings(bounds=bounds), **further)
    assert drspp.solve(problem, "A", "C").worst_case >= at_least
    assert drspp.solve(problem, "A", "C", cvar=0.9).worst_case >= at_least


def test_the_users_own_contradiction_is_still_named():
    paths = [RUN, [None, "A > B", None, None, 50], [None, "A > B > C", None, None, None, 40]]
    findings = read(
        Arcs=BLANK, Samples=samples(AB=costs(10, 30), BC=costs(10, 30)), Paths=paths
    ).findings
    assert said(findings).keys() == {"Paths!E2", "Paths!F3"}


def test_legs_seen_only_inside_trips():
    trips = [["name", "value"], *(["Run", value] for value in costs(30, 300).tolist())]
    problem = problem_of(Arcs=BLANK, Paths=[RUN, ["Run", "A > B > C"]], Samples=trips)
    assert 30 < drspp.solve(problem, "A", "C").worst_case < 33
    assert drspp.solve(problem, "A", "B").legs[0].support[0] == 0
