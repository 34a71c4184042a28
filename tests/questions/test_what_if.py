"""What the what-ifs say, in JSON, in the terminal and in reports."""

import json

import highspy
import openpyxl
import pytest
from helpers import DELIVERY, LOG, problem_of, write
from pytest import approx

import drspp_gui as drspp
from drspp_gui.cli import main

ARCS = [
    ["from", "to", "min", "max", "toll", "km"],
    ["A", "B", 0, 10, 0, 1],
    ["B", "C", 0, 10, 9, 1],
    ["B", "D", 0, 10, 1, 5],
    ["D", "C", 0, 5, 1, 5],
]


def run(capsys, *words):
    status = main(list(map(str, words)))
    return status, " ".join(capsys.readouterr().out.split())


@pytest.fixture
def small(tmp_path):
    return [write(tmp_path / "arcs.xlsx", Arcs=ARCS), "--from=A", "--to=C"]


def test_json_has_each_what_if(small, capsys):
    status, out = run(
        capsys, "solve", *small, "--trade-off=toll", "--backup", "--weak-links", "--json"
    )
    [route] = json.loads(out)["routes"]
    assert (status, route["totals"]) == (0, {"toll": 9})
    assert [(way["worst_case"], way["totals"]["toll"]) for way in route["trade_off"]] == [
        (20, 9),
        (25, 2),
    ]
    assert route["backup"]["nodes"] == list("ABDC")
    assert route["backup"]["shared"] == [{"source": "A", "target": "B", "arc": ""}]
    links = [(link["source"], link["nodes"], link["rise"]) for link in route["weak_links"]]
    assert links == [("A", None, None), ("B", list("ABDC"), 5)]


def test_the_text_says_what_cannot_be_had(small, capsys):
    _, out = run(capsys, "solve", *small, "--backup", "--weak-links")
    assert "There is no way round A → B." in out
    assert "It shares 1 leg, as few as any can: A → B." in out
    _, out = run(capsys, "solve", *small, "--backup", "--limit=toll=5")
    assert "There is no backup: every route that keeps the limits" in out


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        (["toll=1", "km=50"], "No route keeps toll at most 1: the least that any has is 2."),
        (["toll=5", "legs=9", "km=5"], "No route keeps toll at most 5 and km at most 5 at once."),
    ],
)
def test_the_limit_to_blame_is_named(small, capsys, limits, words):
    status, out = run(capsys, "solve", *small, *(f"--limit={text}" for text in limits))
    assert (status, words in out) == (3, True)


def test_no_limit_is_blamed_where_no_road_leads():
    result = drspp.solve(problem_of(Arcs=ARCS), "C", "A", limits="toll=1")
    assert (result.status, result.findings) == ("unreachable", [])


def test_the_examples_safest_route_is_best_in_no_scenario(capsys):
    status, out = run(capsys, "scenarios", DELIVERY, "--json")
    found = json.loads(out)
    assert status == 0
    assert [each["name"] for each in found["scenarios"]] == ["Base", "Flood", "Match day"]
    for each in found["scenarios"]:
        assert (each["under"][each["name"]], each["loss"][each["name"]]) == (each["worst_case"], 0)
        assert max(each["under"].values()) > found["safest"]["worst_case"]


def test_all_of_them_reach_both_reports(tmp_path, qapp):
    problem, trip = drspp.load(DELIVERY), ("Depot", "Port")
    asked = {"limits": "toll=7", "via": ["Market", "Hospital"], "any_order": True}
    answers = [
        drspp.solve(problem, *trip, **asked),
        drspp.on_time(problem, *trip, **asked),
        drspp.scenarios(problem, *trip, **asked),
        drspp.trade_off(problem, *trip, "toll", **asked),
        drspp.backup(problem, *trip, **asked),
        drspp.weak_links(problem, *trip, **asked),
    ]
    for name in ("report.xlsx", "report.pdf", "map.png"):
        drspp.export(problem, answers, tmp_path / name)
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert {"Scenarios", "Losses", "Trade-off", "Backup", "Weak links"} <= set(book.sheetnames)
    routes = dict(zip(*book["Routes"].values, strict=True))
    assert (routes["Limits"], routes["Total toll"] <= 7) == ("toll=7", True)
    assert len(answers[2].to_frame()) == 4


def test_the_model_file_has_the_limits_and_the_scenario(tmp_path):
    problem = drspp.load(DELIVERY)
    result = drspp.solve(problem, "Depot", "Port", limits="toll=3", scenario="Flood")
    drspp.export(problem, result, tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == approx(result.worst_case)


def test_too_many_stops_are_refused_with_a_way_out():
    problem = problem_of(Arcs=[ARCS[0][:4], *([n, n + 1, 0, 1] for n in range(110))])
    for stops, any_order in ((range(1, 17), True), (range(1, 102), False)):
        with pytest.raises(drspp.InputError, match=r"matrix of all pairs.*vehicle-routing"):
            drspp.solve(problem, 0, 110, via=stops, any_order=any_order)
    result = drspp.solve(problem, 0, 110, via=range(15, 0, -1), any_order=True)
    assert (result.via, result.proven) == (list(map(str, range(1, 16))), True)


def test_on_a_log_an_order_for_given_hours_is_not_called_proven():
    problem = drspp.load(LOG)
    asked = {"via": ["Old town", "Ring road"], "any_order": True}
    at_any_time = drspp.solve(problem, "Home", "Office", **asked)
    mornings = drspp.solve(problem, "Home", "Office", when="Mon-Fri 07:00-09:00", **asked)
    assert at_any_time.via == mornings.via == ["Ring road", "Old town"]
    assert (at_any_time.proven, mornings.proven) == (True, False)
    allowed = drspp.on_time(problem, "Home", "Office", arrive_by="09:00", **asked)
    assert [stop.node for stop in allowed.stops] == [*mornings.via, "Office"]


def test_a_cancelled_allowance_is_not_worked_out_again_for_the_report(capsys, monkeypatch):
    attempts = []

    def cancel(found, plan, places):
        attempts.append(places)
        plan.planner.control.cancel.set()
        plan.planner.control.check()

    monkeypatch.setattr("drspp_gui.questions.on_time.question.arrivals", cancel)
    first, *_, last = drspp.load(LOG).nodes
    ends = [f"--from={first}", f"--to={last}"]
    status, printed = run(capsys, "solve", LOG, *ends, "--on-time=0.9")
    assert (status, len(attempts)) == (3, 1)
    assert "average at most" in printed


def test_a_long_route_with_one_way_round_is_one_row(capsys, tmp_path):
    chain = [[step, step + 1, 0, 1] for step in range(13)]
    book = write(tmp_path / "chain.xlsx", Arcs=[ARCS[0][:4], *chain, [0, 13, 0, 20]])
    _, printed = run(capsys, "solve", book, "--from=0", "--to=13", "--weak-links")
    assert "The weakest link is any leg of the route." in printed
