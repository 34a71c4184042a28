"""Figures that are possible but probably mistyped get a warning at their cell. Others get none."""

import pytest
from helpers import problem_of, read, said, settings, write
from pytest import approx

import drspp_gui as drspp

RANGES = ["from", "to", "min", "max"]
ARCS = [RANGES, ["A", "B", 20, 90], ["B", "C", 10, 2000], ["C", "D", 0, 2000]]
COUNTS = ["from", "to", "low", "high", "count", "n"]
CHANCES = ["from", "to", "low", "high", "p_min", "p_max"]
TRIPS = ["path", "n", "mean", "stdev", "mean_max"]


def bins(*counts, n=120):
    ends = (20, 40), (40, 60), (60, 90)
    return [["A", "B", *own, count, n] for own, count in zip(ends, counts, strict=False)]


def tail(arc, low, p_max):
    return [*arc, low, None, None, p_max]


SLIPS = {
    "bins hold more than n": ("Intervals", [COUNTS, *bins(81, 47, 12)], "E2", "140 of 120"),
    "two of the bins do": ("Intervals", [COUNTS, *bins(81, 47)], "E2", "128 of 120"),
    "beside an overlapping bin": (
        "Intervals",
        [COUNTS, ["A", "B", 30, 50, 60, 120], *bins(81, 47, 12)],
        "E3",
        "E3, E4, E5",
    ),
    "bins hold less than n": ("Intervals", [COUNTS, *bins(61, 37, 12)], "E2", "only 110 of 120"),
    "a part holds more than the whole": (
        "Intervals",
        [COUNTS, ["A", "B", 50, None, 10, 120], ["A", "B", 70, None, 13, 120]],
        "E3",
        "13 against 10",
    ),
    "a hundredth of the others": (
        "Intervals",
        [CHANCES, tail("AB", 70, 0.1), tail("BC", 70, 0.001), tail("CD", 70, 0.2)],
        "F3",
        "Did you mean 10%",
    ),
    "tails swapped": (
        "Intervals",
        [CHANCES, tail("AB", 50, 0.02), tail("AB", 70, 0.11)],
        "F2",
        "Intervals!F3 allows 11% above 70",
    ),
    "percentiles swapped": (
        "Intervals",
        [CHANCES, [*"AB", None, 70, 0.5], [*"AB", None, 50, 0.95]],
        "E3",
        "5% of trips above 50",
    ),
    "a tail under high": ("Intervals", [CHANCES, [*"AB", None, 70, None, 0.05]], "D2", "or less"),
    "a percentile under low": ("Intervals", [CHANCES, [*"AB", 70, None, 0.95]], "C2", "or more"),
    "1 for 1%": ("Intervals", [CHANCES, tail("AB", 70, 1)], "F2", "type 1%"),
    "an interval again": (
        "Intervals",
        [CHANCES, tail("AB", 70, 0.1), tail("AB", 70, 0.3)],
        "F3",
        "Intervals!F2 gives another",
    ),
    "a path again": (
        "Paths",
        [TRIPS, ["A > B", None, None, None, 40], ["A > B", None, None, None, 50]],
        "E3",
        "Paths!E2 gives another",
    ),
    "a total for a mean": ("Paths", [TRIPS, ["A > B > C", 12, 540]], "C2", "average is 45"),
    "a total among means": (
        "Paths",
        [TRIPS, ["A > B", 30, 40], ["A > B > C", 30, 75], ["C > D", 20, 900]],
        "C4",
        "average is 45",
    ),
    "a total for a bound": ("Paths", [TRIPS, ["A > B", None, None, None, 450]], "E2", "nothing"),
    "a variance": ("Paths", [TRIPS, ["A > B", 30, 40, 64]], "D2", "type 8"),
    "an arc again": ("Arcs", [*ARCS, ["a", "B", 50, 95]], "A5", "Arcs!A2 already joins"),
    "the way back of a two-way arc": (
        "Arcs",
        [[*RANGES, "two_way"], ["A", "B", 1, 2, "yes"], ["B", "A", 3, 4]],
        "A3",
        "two roads",
    ),
    "a mean above the max": ("Arcs", [[*RANGES, "mean_max"], ["A", "B", 1, 2, 30]], "E2", "total"),
    "0.95 in a per cent cell": ("Settings", settings(confidence=0.0095), "B2", "mean 95%"),
    "the risk for the confidence": ("Settings", settings(confidence=0.05), "B2", "mean 95%"),
}
SOUND = {
    "a histogram": ("Intervals", [COUNTS, *bins(61, 47, 12)]),
    "some of its bins": ("Intervals", [COUNTS, *bins(61, 47)]),
    "two months": ("Intervals", [COUNTS, *bins(61, 47, 12), *bins(65, 45, 10)]),
    "a month without its empty bin": ("Intervals", [COUNTS, *bins(70, 49, 1), *bins(72, 48)]),
    "other observations": ("Intervals", [COUNTS, *bins(61), ["A", "B", 40, 60, 100, 250]]),
    "counts that overlap": (
        "Intervals",
        [COUNTS, ["A", "B", 20, 60, 100, 120], ["A", "B", 40, 90, 70, 120]],
    ),
    "ever rarer tails": (
        "Intervals",
        [CHANCES, tail("BC", 50, 0.3), tail("BC", 70, 0.05), tail("BC", 500, 0.001)],
    ),
    "a lone small chance": ("Intervals", [CHANCES, tail("AB", 70, 0.005)]),
    "two ends in two rows": ("Intervals", [CHANCES, tail("AB", 70, 0.3), [*"AB", 70, None, 0.1]]),
    "means": ("Paths", [TRIPS, ["A > B", 30, 40, 8], ["A > B > C", 2, 75], ["C > D", 20, 200]]),
    "the way back": ("Arcs", [*ARCS, ["B", "A", 50, 95]]),
    "a named second road": ("Arcs", [[*RANGES, "arc"], ["A", "B", 1, 2], ["A", "B", 3, 4, "Toll"]]),
    "one of another length": ("Arcs", [[*RANGES, "km"], ["A", "B", 1, 2, 5], ["A", "B", 3, 4, 9]]),
}


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_used_and_warned_of(name):
    sheet, rows, cell, words = SLIPS[name]
    warnings = said(problem_of(**{"Arcs": ARCS, sheet: rows}).findings, "warning")
    assert list(warnings) == [f"{sheet}!{cell}"] and words in warnings[f"{sheet}!{cell}"]


@pytest.mark.parametrize("name", SOUND)
def test_sound_rows_pass_in_silence(name):
    sheet, rows = SOUND[name]
    assert problem_of(**{"Arcs": ARCS, sheet: rows}).findings == ()


def test_a_lone_tenth_of_a_per_cent_is_doubted_in_a_per_cent_cell(tmp_path):
    def in_per_cent(workbook):
        workbook["Intervals"]["F2"].number_format = "0.0%"

    path = write(
        tmp_path / "a.xlsx", in_per_cent, Arcs=ARCS, Intervals=[CHANCES, tail("AB", 70, 0.001)]
    )
    assert "Did you mean 10%" in said(drspp.check(path), "warning")["Intervals!F2"]


def test_an_impossible_mean_that_fits_as_a_total_is_called_one():
    errors = said(read(Arcs=ARCS, Paths=[TRIPS, ["A > B", 12, 540]]).findings)
    assert "Their average is 45" in errors["Paths!C2"]


MEANS = [[*RANGES, "mean_min", "mean_max"], ["A", "B", 10, 90, 15, 25], ["B", "C", 10, 20]]


@pytest.mark.parametrize("method", ["polynomial", "mip"])
def test_an_arc_s_stated_means_bound_it_under_every_method(method):
    problem = problem_of(Arcs=MEANS)
    result = drspp.solve(problem, "A", "C", method=method)
    assert result.proven and result.basis == "stated" and result.mean_range == approx((25, 45))
    assert drspp.explain(problem, result).reasons[0].cell == "F2"


@pytest.mark.parametrize(
    ("means", "cell"),
    [((30, 25), "E2"), ((None, 5), "F2"), ((95, None), "E2"), ((None, "x"), "F2")],
)
def test_unfit_means_are_errors_at_their_cell(means, cell):
    errors = said(read(Arcs=[MEANS[0], ["A", "B", 10, 90, *means]]).findings)
    assert list(errors) == [f"Arcs!{cell}"]


def test_a_stated_mean_that_its_intervals_rule_out_names_both():
    errors = said(read(Arcs=MEANS, Intervals=[CHANCES, ["A", "B", 60, None, 0.5]]).findings)
    assert errors.keys() == {"Arcs!F2", "Intervals!E2"}


def test_an_earlier_format_still_ignores_those_columns():
    problem = problem_of(Arcs=MEANS, Settings=settings(format_version=3))
    assert drspp.solve(problem, "A", "C").worst_case == 110
    assert said(problem.findings, "info").keys() == {"Arcs!E1", "Arcs!F1"}


@pytest.mark.parametrize(
    ("headers", "unit"),
    [
        (("minutes_min", "minutes_max"), "min"),
        (("hours_min", "hours_max"), "h"),
        (("Duration (min)", "Duration (max)"), ""),
        (("Transit days (min)", "Transit days (max)"), "days"),
        (("lead_time_minimum", "lead_time_maximum"), ""),
        (("duration_min_min", "duration_max_min"), "min"),
    ],
)
def test_min_beside_max_is_the_end_of_a_range_and_not_minutes(headers, unit):
    problem = problem_of(Arcs=[["from", "to", *headers], ["A", "B", 10, 30]])
    result = drspp.solve(problem, "A", "B")
    assert (result.legs[0].support, result.unit, problem.findings) == ((10, 30), unit, ())


def test_a_summary_of_trips_is_a_network_and_is_told_how_to_use_the_rest(tmp_path):
    (tmp_path / "a.csv").write_text("origin,destination,min,max,mean,p95,count\nA,B,10,30,14,22,9")
    told = " ".join(said(drspp.load(tmp_path / "a.csv").findings, "warning").values())
    assert "head it mean_max" in told and "a p_max of 5%" in told
