"""The table of all pairs, against one solve for each."""

import itertools
import json

import openpyxl
import pytest
from helpers import ARCS, DELIVERY, LOG, hard_sheets, problem_of
from oracle import random_case
from pytest import approx

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.questions.matrix import section


@pytest.mark.parametrize("method", ["auto", "polynomial"])
@pytest.mark.parametrize("seed", range(6))
def test_each_pair_is_as_if_it_were_solved_alone(seed, method):
    problem = problem_of(**random_case(seed).sheets())
    table = drspp.matrix(problem, method=method, avoid=["a0"])
    for pair, ends in zip(table.routes, itertools.permutations(problem.nodes, 2), strict=True):
        alone = drspp.solve(problem, *ends, method=method, avoid=["a0"])
        assert (pair.source, pair.target, pair.status) == (*ends, alone.status)
        assert pair.worst_case == approx(alone.worst_case)


def test_the_places_are_those_chosen_or_in_queries_or_all():
    assert drspp.matrix(drspp.load(DELIVERY)).nodes[:2] == ["Depot", "Port"]
    table = drspp.matrix(log := drspp.load(LOG), ["home", "Office", "Home"], when="Sat,Sun")
    assert (
        table.routes[0].worst_case == drspp.solve(log, "Home", "Office", when="Sat,Sun").worst_case
    )
    with pytest.raises(drspp.InputError, match="202 places"):
        drspp.matrix(problem_of(Arcs=[ARCS[0], *([n, n + 1, 1, 2] for n in range(201))]))
    with pytest.raises(drspp.InputError, match="no node “Hom”"):
        drspp.matrix(log, ["Hom", "Office"])


def test_an_unproven_pair_is_marked():
    table = drspp.matrix(problem_of(**hard_sheets()), ["0_0", "23_23"], time_limit=0.01)
    assert section(table).tables[0].rows[0][2].endswith("*")


def test_the_files_mark_pairs_without_a_route(tmp_path, capsys):
    (path := tmp_path / "arcs.csv").write_text("from,to,min,max\n=A,B,1,2.5\n")
    outputs = [
        item for end in ("csv", "xlsx", "pdf") for item in ("-o", str(tmp_path / f"m.{end}"))
    ]
    assert main(["matrix", str(path), "--json", *outputs]) == 3
    assert [r["worst_case"] for r in json.loads(capsys.readouterr().out)["routes"]] == [2.5, None]
    assert (tmp_path / "m.csv").read_text().splitlines() == [",'=A,B", "'=A,0.0,2.5", "B,inf,0.0"]
    sheet = openpyxl.load_workbook(tmp_path / "m.xlsx")["Matrix"]
    assert (sheet["B3"].value, sheet["A2"].data_type) == ("no route", "s")
    assert [rule.type for cells in sheet.conditional_formatting for rule in cells.rules] == [
        "colorScale"
    ]
