"""What each sheet accepts, and where it complains."""

import pytest
from helpers import A_TO_C, ARCS, INTERVALS, problem_of, read, said, write
from pytest import approx

from drspp_gui import check, load, solve, solve_all

BIN = ["from", "to", "low", "high", "p_min", "p_max", "count", "n"]
TRIP = ["name", "path", "n", "mean", "mean_min", "mean_max"]
TWINS = [["arc", *ARCS[0]], ["east", "A", "B", 0, 9], ["west", "A", "B", 0, 8]]


@pytest.mark.parametrize(
    ("sheets", "address", "complaint"),
    [
        ({"Arcs": [*ARCS, ["C", "D", 5, 4]]}, "Arcs!C5", "above max"),
        ({"Arcs": [*ARCS, ["C", None, 1, 4]]}, "Arcs!B5", "blank"),
        ({"Arcs": [*ARCS, ["C", "D", 1, None]]}, "Arcs!D5", "has no max"),
        ({"Arcs": [*TWINS, ["East", "B", "C", 0, 1]]}, "Arcs!A4", "already names"),
        ({"Arcs": [["form", "to", "min", "max"], *ARCS[1:]]}, "Arcs!A1", "Did you mean “from”"),
        ({"Arcs": [[*ARCS[0], "Max"], *ARCS[1:]]}, "Arcs!E1", "could both be max"),
        ({"Arcs": ARCS[1:]}, "Arcs!A1", "No header"),
        ({"Arcs": ARCS[:1]}, "Arcs!A2", "no arcs"),
        ({"Intervals": [BIN, ["B", "A", 0, 5, 0, 1]]}, "Intervals!A2", "only the other way"),
        ({"Intervals": [BIN, ["A", "B", 9, 5, 0, 1]]}, "Intervals!C2", "above high"),
        ({"Intervals": [BIN, ["A", "B", 0, 5, 0.5, 0.2]]}, "Intervals!E2", "above p_max"),
        ({"Intervals": [BIN, ["A", "B", 0, 5, None, 0.2, 1, 5]]}, "Intervals!G2", "Keep one"),
        ({"Intervals": [BIN, ["A", "B", 0, 5, None, None, 6, 5]]}, "Intervals!G2", "above n"),
        ({"Intervals": [BIN, ["A", "B", 0, 5, None, None, 1.5, 5]]}, "Intervals!G2", "whole"),
        ({"Intervals": [BIN, ["A", "B", 0, 5, None, None, 1]]}, "Intervals!H2", "needs n"),
        (
            {"Intervals": [BIN, ["A", "B", 0, 5, None, None, None, 9]]},
            "Intervals!G2",
            "needs a count",
        ),
        ({"Intervals": [BIN, ["A", "B", 200, 300, 0.5]]}, "Intervals!E2", "min and max in Arcs"),
        (
            {"Intervals": [[*BIN[:4], "odds"], ["A", "B", 0, 5, 1]]},
            "Intervals!A1",
            "needs the columns",
        ),
        ({"Arcs": TWINS, "Intervals": INTERVALS}, "Intervals!A2", "2 arcs lead"),
        ({"Arcs": TWINS, "Intervals": [["arc", "p"], ["wset", 1]]}, "Intervals!A2", "“west”"),
        (
            {"Arcs": TWINS, "Intervals": [["arc", "to", "p"], ["west", "A", 1]]},
            "Intervals!A2",
            "say otherwise",
        ),
        ({"Arcs": TWINS, "Paths": [TRIP, [None, "A > B", 5, 2]]}, "Paths!B2", "Terms"),
        ({"Paths": [TRIP, [None, "A > B", None, 20]]}, "Paths!C2", "needs n"),
        ({"Paths": [TRIP, [None, "A > B", 5, 20, None, 30]]}, "Paths!D2", "not both"),
        ({"Paths": [TRIP, [None, "A > B > C", 5, 500]]}, "Paths!D2", "from 10 to 150"),
        ({"Paths": [TRIP, ["x", None, 5, 20]]}, "Paths!B2", "Give a path"),
        ({"Terms": [["name", "from", "to"], ["x", "A", "B"]]}, "Terms!A2", "no row named"),
        ({"Samples": [["from", "to", 1, 2], ["A", "B", 5, 101]]}, "Samples!D2", "above 100"),
        (
            {"Samples": [["from", "to", 1], ["A", "B", 5], ["B", "C", "late"]]},
            "Samples!C3",
            "not a number",
        ),
        ({"Samples": [["name", "value"], ["x", 5]]}, "Samples!A2", "no row named"),
        ({"Queries": [["source", "target"], ["A", "Z"]]}, "Queries!B2", "no node “Z”"),
        ({"Queries": [["from", "to", "avoid"], ["A", "C", "B, Z"]]}, "Queries!C2", "to avoid"),
        ({"Settings": [["setting", "value"], ["confidense", 0.9]]}, "Settings!A2", "“confidence”"),
        ({"Settings": [["setting", "value"], ["confidence", 95]]}, "Settings!B2", "95%"),
        (
            {"Settings": [["setting", "value"], ["bounds", "loose"]]},
            "Settings!B2",
            "tight or hoeffding",
        ),
        (
            {"Settings": [["setting", "value"], ["unit", "h"], ["unit", "s"]]},
            "Settings!B3",
            "already set",
        ),
    ],
)
def test_one_fault_gives_one_error_at_its_cell(sheets, address, complaint):
    errors = said(read(**{"Arcs": ARCS} | sheets).findings)
    assert list(errors) == [address]
    assert complaint in errors[address]


def test_all_faults_come_in_one_pass():
    findings = read(
        Arcs=[*ARCS, ["C", "D", -1, 4]],
        Intervals=[
            BIN,
            ["A", "B", 0, 5, 0.6],
            ["A", "B", 9, 20, 0.6],
            ["B", "C", 0, 20, 7],
            ["C", "D", 0, 2, 1],
        ],
        Paths=[TRIP, [None, "A > C", None, None, None, 5], [None, "A > Q", 1, 1]],
    ).findings
    cells = {"Arcs!C5", "Intervals!E2", "Intervals!E3", "Intervals!E4", "Paths!F2", "Paths!B3"}
    assert said(findings).keys() == cells


def test_a_misspelt_header_does_not_hide_the_faults_below_it():
    arcs = [["from", "to", "min", "mxa"], ["A", "B", 5, 4]]
    findings = read(Arcs=arcs, Queries=[["source", "target"], ["A", "Z"]]).findings
    assert said(findings).keys() == {"Arcs!D1", "Arcs!C2", "Queries!B2"}


@pytest.mark.parametrize(
    ("name", "warned"),
    [
        ("Nort gate 1", True),
        ("North  gate 1", False),
        ("Notrh gate 1", True),
        ("North gate 2", False),
        ("South gate 1", False),
    ],
)
def test_a_misspelt_node_in_arcs_itself_is_suspected(name, warned):
    arcs = [*ARCS, ["A", "North gate 1", 0, 1], ["North gate 1", "B", 0, 1], [name, "C", 0, 1]]
    assert list(said(read(Arcs=arcs).findings, "warning")) == ["Arcs!A7"] * warned


def test_a_newer_format_is_the_only_error():
    (finding,) = read(
        Arcs=[*ARCS, ["?"]], Settings=[["setting", "value"], ["new", 1], ["format_version", 5]]
    ).findings
    assert "Upgrade" in finding.message


def test_repeated_findings_are_capped():
    findings = read(Arcs=[ARCS[0], *([i, "B", "?", 1] for i in range(4020))]).findings
    assert len(findings) == 21
    assert "4,000 more like this" in findings[-1].message


def test_totals_footnotes_repeated_headers_and_duplicates():
    arcs = [*ARCS, ARCS[0], ARCS[1], ["Total", None, 30, 350], [], ["From the 2024 survey"]]
    loaded = read(Arcs=arcs, Intervals=[*INTERVALS, INTERVALS[1]])
    assert solve(loaded.require(), "A", "C").worst_case == A_TO_C
    assert said(loaded.findings, "warning").keys() == {"Arcs!A6", "Arcs!A9", "Intervals!A3"}
    assert said(loaded.findings, "info").keys() == {"Arcs!A7"}


def test_things_that_are_really_named_total_stay():
    problem = problem_of(
        Arcs=[["arc", *ARCS[0]], ["Total", "A", "Total", 0, 100]],
        Intervals=[["arc", "low", "p_max"], ["Total", 70, 0.1]],
        Paths=[["name", "mean_max"], ["Sum", 50]],
        Terms=[["name", "arc"], ["Sum", "Total"]],
    )
    assert (solve(problem, "A", "Total").worst_case, len(problem.intervals.arc)) == (50, 1)


def test_min_in_brackets_is_minutes_unless_max_is_there_too():
    arcs = [["from", "to", "Cost (min)", "Cost (max)"], *ARCS[1:]]
    problem = problem_of(Arcs=arcs, Paths=[["path", "n", "Mean (min)"], ["A > B", 9, 20]])
    assert (problem.network.support_max[0], problem.paths.mean.item()) == (100, 20)


def test_wide_and_long_samples_agree_and_fill_blank_supports():
    arcs, values = [["from", "to"], ["A", "B"]], [5, None, 9, 7]
    long = problem_of(
        Arcs=arcs, Samples=[["from", "to", "value"], *(["A", "B", v] for v in values)]
    )
    wide = read(
        Arcs=arcs,
        Samples=[
            ["from", "to", "Driver", 1, "Tue", None, 4, "Total"],
            ["A", "B", "x", *values, 21],
        ],
    )
    result = solve(wide.require(), "A", "B")
    assert result == solve(long, "A", "B")
    assert result.legs[0].support[0] < 5 < 9 < result.legs[0].support[1]
    assert "nothing more extreme" in result.assumptions[1]
    assert said(wide.findings, "warning").keys() == {"Samples!C1", "Samples!H1"}


def test_files_are_appended_without_doubling_terms(tmp_path):
    def month(limit):
        return {
            "Paths": [["name", "mean_max"], ["x", limit]],
            "Terms": [["name", "from", "to"], ["x", "A", "B"]],
        }

    first = write(
        tmp_path / "may.xlsx", Arcs=ARCS, Queries=[["source", "target"], ["A", "B"]], **month(60)
    )
    second = write(tmp_path / "june.xlsx", Queries=[["source", "target"], ["A", "C"]], **month(50))
    assert [r.worst_case for r in solve_all(load(first, second))] == approx([50, 100])


def test_unknown_sheets_are_ignored_but_near_misses_are_errors(tmp_path):
    path = write(
        tmp_path / "a.xlsx", Arcs=ARCS, Intervalls=INTERVALS, Notes=[["text"]], Budget=[[1]]
    )
    found = [(f.severity, f.sheet) for f in check(path)]
    assert found == [("error", "Intervalls"), ("warning", "Budget"), ("info", "Notes")]


def test_settings_from_the_caller_win(tmp_path):
    path = write(
        tmp_path / "a.xlsx", Arcs=ARCS, Settings=[["setting", "value"], ["confidence", 95]]
    )
    assert load(path, settings={"Confidence": "99%"}).settings.confidence == 0.99
    with pytest.raises(ValueError, match="not a setting"):
        load(path, settings={"colour": "red"})
