"""The rows of scenarios, and the columns and texts of limits."""

import copy

import networkx as nx
import pytest
from helpers import problem_of, read, said, settings, write, write_csv
from pytest import approx

import drspp_gui as drspp
from drspp_gui.cli import main

HEADER = ["arc", "from", "to", "min", "max", "toll", "scenario", "closed"]
BASE = [
    HEADER,
    ["", "A", "B", 0, 100, 5, "", ""],
    ["Lock", "B", "C", 10, 50, 2, "", ""],
    ["", "A", "C", 20, 200, 0, "", ""],
]
TAIL = [["from", "to", "low", "p_max", "scenario"], ["A", "B", 70, 0.1, ""]]


def with_rows(*rows, **sheets):
    return read(Arcs=[*BASE, *rows], **({"Intervals": TAIL} | sheets))


def figure(loaded, **asked):
    return drspp.solve(loaded.require(), "A", "C", **asked).worst_case


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["", "A", "B", 0, 110, "", "X", ""], 160),  # its interval goes
        (["", "A", "B", "", 120, "", "X", ""], 170),
        (["Lock", "", "", 55, 60, "", "x", ""], 133),
        (["", "A", "B", 0, 100, 5, "X", "yes"], 200),
        (["", "A", "B", "", "", 9, "X", ""], 123),  # only its toll changes
        (["Ferry", "A", "B", 1, 2, 0, "X", ""], 52),
        (["", "C", "A", 1, 2, 0, "X", ""], 123),
    ],
)
def test_a_row_of_arcs_changes_its_scenario_alone(row, expected):
    loaded = with_rows(row)
    assert figure(loaded) == approx(123)
    assert figure(loaded, scenario="X") == approx(expected)


def test_a_scenario_has_its_own_tolls_and_the_safest_route_keeps_the_limit_in_each():
    loaded = with_rows(["", "A", "B", "", "", 9, "Tariff", ""])
    assert figure(loaded, limits="toll=7") == approx(123)
    assert figure(loaded, limits="toll=7", scenario="Tariff") == 200
    found = drspp.scenarios(loaded.require(), "A", "C", limits="toll=7")
    assert (found.safest.nodes, found.scenarios[0].under["Tariff"]) == (["A", "C"], None)


def test_intervals_replace_and_paths_add_and_a_notice_says_what_went():
    paths = [["path", "mean_max", "scenario"], ["A > B > C", 90, ""], ["A > B > C", 80, "Deal"]]
    samples = [["from", "to", "value"], ["A", "B", 3], ["A", "B", 4]]
    intervals = [*TAIL, ["A", "B", 50, 0.5, "Wet"]]
    loaded = with_rows(Intervals=intervals, Paths=paths, Samples=samples)
    assert [figure(loaded, scenario=name) for name in ("Base", "Deal")] == approx([90, 80])
    wet = drspp.solve(loaded.require(), "A", "C", scenario="Wet")
    assert wet.worst_case == approx(125)
    assert "1 interval, 2 samples, 1 row of Paths (Paths!A2)" in wet.findings[0].message


def test_terms_follow_their_row_of_paths():
    paths = [["name", "mean_max", "scenario"], ["Cap", 20, "Deal"]]
    loaded = with_rows(Paths=paths, Terms=[["name", "arc"], ["Cap", "Lock"]])
    assert (figure(loaded), figure(loaded, scenario="Deal")) == approx((123, 93))


def test_an_arc_that_is_closed_in_the_base_can_be_reopened():
    rows = [*BASE[:2], [*BASE[2][:7], "yes"], BASE[3], ["Lock", *[""] * 5, "Repaired", "no"]]
    loaded = read(Arcs=rows)
    assert (figure(loaded), figure(loaded, scenario="Repaired")) == (200, 150)


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([["", "B", "A", "", "", "", "X", "yes"]], "B5", "only the other way"),
        ([["Lok", "", "", 1, 2, "", "X", ""]], "A5", "Did you mean “Lock”"),
        ([["Lock", "", "", 60, "", "", "X", ""]], "D5", "min 60 is above max 50"),
        ([["Lock", "", "", "", "", "lots", "X", ""]], "F5", "not a number"),
        ([["", "C", "A", 1, "", 0, "X", ""]], "E5", "no max"),
        ([["Lock", "", "", 1, n, "", "X", ""] for n in (2, 3)], "A6", "already changes this arc"),
    ],
)
def test_a_faulty_row_is_named(rows, cell, words):
    assert words in said(with_rows(*rows).findings)[f"Arcs!{cell}"]


def test_a_misspelt_node_in_a_scenario_is_no_silent_new_road():
    rows = [["from", "to", "min", "max", "scenario"], ["Depot", "Port", 1, 2, ""]]
    findings = read(Arcs=[*rows, ["Depot", "Prot", 5, 9, "Flood"]]).findings
    assert "Did you mean “Port”" in said(findings, "warning")["Arcs!B3"]


def test_where_every_row_has_a_scenario_the_first_is_the_base():
    rows = [["from", "to", "min", "max", "scenario"], ["A", "C", 1, 5, "Now"]]
    assert (figure(read(Arcs=rows)), read(Arcs=rows).findings) == (5, ())
    loaded = read(Arcs=[*rows, ["A", "C", 1, 3, "Later"]])
    assert (figure(loaded), figure(loaded, scenario="Later")) == (5, 3)
    assert "taken for the base" in said(loaded.findings, "warning")["Arcs!E2"]


def test_a_second_file_holds_what_ifs_for_a_network_or_a_log(tmp_path):
    what_ifs = [["from", "to", "cost", "scenario"], ["A", "C", 7, "Wet"], ["A", "C", 9, "Snow"]]
    network = [["from", "to", "cost"], ["A", "C", 5]]
    log = [["from", "to", "value"], *[["A", "C", 5]] * 30]
    for rows in (network, log):
        files = write_csv(tmp_path / "a.csv", rows), write_csv(tmp_path / "b.csv", what_ifs)
        found = drspp.scenarios(drspp.load(*files), "A", "C")
        assert [each.name for each in found.scenarios] == ["Base", "Wet", "Snow"]
        assert [each.worst_case for each in found.scenarios[1:]] == [7, 9]


def test_an_earlier_format_ignores_the_columns_unless_a_flag_asks(tmp_path, capsys):
    arcs = [*BASE, ["", "A", "C", 1, 2, 0, "Ice", ""]]
    path = write(tmp_path / "old.xlsx", Arcs=arcs, Settings=settings(format_version=3))
    assert drspp.solve(drspp.load(path), "A", "C").worst_case == 2
    assert main(["solve", str(path), "--from=A", "--to=C", "--scenario=Base"]) == 0
    assert "at most 150" in capsys.readouterr().out


def test_queries_take_a_scenario_limits_and_any_order():
    header = ["source", "target", "scenario", "limits", "via", "any_order"]
    queries = [header, ["A", "C", "x", "", "", ""], ["A", "C", "", "toll <= 6, legs=2", "", ""]]
    row = ["", "A", "B", 0, 110, "", "X", ""]
    problem = with_rows(row, Queries=[*queries, ["A", "C", "", "", "C, B", "yes"]]).require()
    assert [each.worst_case for each in drspp.solve_all(problem)] == approx([160, 200, 123])
    errors = said(with_rows(row, Queries=[header, ["A", "C", "Y", "tol=3", "", ""]]).findings)
    assert "The scenarios are “Base”, “X”" in errors["Queries!C2"]
    assert "Did you mean “toll”" in errors["Queries!D2"]


@pytest.mark.parametrize(
    ("cell", "words"), [("", "type 0"), ("n/a", "0 for none"), (-1, "negative")]
)
def test_a_gap_in_a_column_is_an_error_only_once_it_is_limited(cell, words):
    problem = problem_of(Arcs=[*BASE[:3], [*BASE[3][:5], cell, "", ""]])
    assert drspp.solve(copy.deepcopy(problem), "A", "C").worst_case == 150
    for ask in (
        lambda: drspp.solve(problem, "A", "C", limits="toll=1"),
        lambda: drspp.trade_off(problem, "A", "C", "toll"),
        lambda: drspp.matrix(problem, limits="toll=1"),
    ):
        with pytest.raises(drspp.InputError) as refused:
            ask()
        assert words in said(refused.value.findings)["Arcs!F4"]


def test_a_repeated_row_with_another_toll_is_not_passed_over():
    problem = problem_of(Arcs=[*BASE, [*BASE[1][:5], 1, "", ""]])
    with pytest.raises(drspp.InputError, match="F5 gives the same arc another toll"):
        drspp.solve(problem, "A", "C", limits="toll=3")


def test_a_limit_is_in_its_columns_own_unit():
    header = ["from", "to", "min", "max", "Toll (EUR)", "Distance (km)"]
    rows = [["A", "B", 0, 1, "€ 0.10", 4], ["B", "C", 0, 1, 0.2, 8], ["A", "C", 0, 9, 0, 10]]
    loaded = read(Arcs=[header, *rows])
    kept = ["toll=0.3", "toll=0,3 €", "length=12", "distance=12000 m", "km=12", "max=2"]
    assert [figure(loaded, limits=text) for text in kept] == [2] * len(kept)
    assert [figure(loaded, limits=text) for text in ("toll=0.29", "km=11", "legs=1")] == [9] * 3
    for text in ("toll", "toll>=3", "toll=-1", "toll=1,500", "toll=3 min", "tax=1"):
        with pytest.raises(drspp.InputError):
            figure(loaded, limits=text)


def test_a_graphs_further_attributes_can_be_limited_and_are_no_costs():
    graph = nx.DiGraph()
    graph.add_edge("A", "B", min=0, max=1, weight=5)
    graph.add_edge("B", "C", min=0, max=1, weight=5)
    graph.add_edge("A", "C", min=0, max=9, weight=1)
    problem = drspp.from_networkx(graph)
    assert (problem.findings, drspp.solve(problem, "A", "C").worst_case) == ((), 2)
    assert drspp.solve(problem, "A", "C", limits={"weight": 9}).totals == {"weight": 1}


def in_two_files(tmp_path, base, what_ifs):
    return write_csv(tmp_path / "a.csv", base), write_csv(tmp_path / "b.csv", what_ifs)


def worst_cases(problem, **asked):
    return [each.worst_case for each in drspp.scenarios(problem, "A", "C", **asked).scenarios]


def test_a_cost_follows_a_new_speed_or_length():
    header = ["from", "to", "Length (km)", "Speed (km/h)", "scenario"]
    rows = [["A", "C", 60, 60, ""], ["A", "C", "", 20, "Slow"], ["A", "C", 120, "", "Detour"]]
    assert worst_cases(problem_of(Arcs=[header, *rows])) == approx([60, 180, 120])


def test_a_second_file_may_head_a_column_a_little_differently(tmp_path):
    base = [["from", "to", "min", "max", "Toll ($)", "Distance (km)"], ["A", "C", 1, 2, 0, 1]]
    what_ifs = [["Scenario", "From", "To", "Toll", "Distance (m)"], ["X", "A", "C", 9, 3000]]
    problem = drspp.load(*in_two_files(tmp_path, base, what_ifs))
    result = drspp.solve(problem, "A", "C", scenario="X", limits="toll=9; distance=9")
    assert result.totals == {"toll": 9, "distance": 3}
    what_ifs[0][3] = "Toll (EUR)"
    assert "“EUR”" in said(drspp.check(*in_two_files(tmp_path, base, what_ifs)))["b!D2"]


@pytest.mark.parametrize(
    ("what_ifs", "severity", "cell", "words"),
    [
        ([["closed"], ["X", "A", "B", "yes"], ["", "A", "C", "yes"]], "error", "A3", "no scenario"),
        ([["max"], ["X", "A", "B", "+15"]], "error", "D2", "Give the new one"),
        ([["Status"], ["X", "A", "B", "Closed"]], "warning", "A2", "changes nothing"),
        ([["Delay"], ["X", "A", "B", 15]], "warning", "D1", "base has no column “Delay”"),
    ],
)
def test_a_what_if_that_would_be_misread_is_named(tmp_path, what_ifs, severity, cell, words):
    rows = [["scenario", "from", "to", *what_ifs[0]], *what_ifs[1:]]
    findings = drspp.check(*in_two_files(tmp_path, BASE, rows))
    assert words in said(findings, severity)[f"b!{cell}"]


def test_a_what_if_in_minutes_leaves_a_log_in_its_seconds_and_may_add_a_road(tmp_path):
    log = [["from", "to", "Duration (s)"], *[["A", "B", 300], ["B", "C", 300]] * 20]
    what_ifs = [["Scenario", "From", "To", "Time (min)"], ["Bypass", "A", "C", 5]]
    problem = drspp.load(*in_two_files(tmp_path, log, what_ifs))
    assert (drspp.solve(problem, "A", "C").unit, worst_cases(problem)[1]) == ("s", 300)


def test_what_ifs_may_have_their_own_sheet_and_name_just_an_arc_or_a_street(tmp_path):
    arcs = [
        [*row[:5], street] for row, street in zip(BASE, ["street", "Quay", "", ""], strict=True)
    ]
    own = [
        ["Scenario", "Link", "Street", "Closed"],
        ["X", "Lock", "", "yes"],
        ["Y", "", "quay", "yes"],
    ]
    problem = drspp.load(write(tmp_path / "a.xlsx", Arcs=arcs, Scenarios=own))
    assert worst_cases(problem) == [150, 200, 200]
    assert drspp.solve(problem, "A", "C", avoid="Quay").worst_case == 200


def test_a_tntp_network_has_its_tolls(tmp_path):
    links = ["1 2 9 1 1 0.15 4 0 7 1 ;", "1 3 9 1 2 0.15 4 0 0 1 ;", "3 2 9 1 2 0.15 4 0 0 1 ;"]
    (tmp_path / "a_net.tntp").write_text("\n".join(["<NUMBER OF LINKS> 3", *links]))
    found = drspp.trade_off(drspp.load(tmp_path / "a_net.tntp"), 1, 2, "toll")
    assert [(way.worst_case, way.totals["toll"]) for way in found.routes] == [(1, 7), (4, 0)]
