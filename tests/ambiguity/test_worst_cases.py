"""The distributions and the split that stand behind a route's worst case."""

import json

import numpy as np
import openpyxl
import pytest
from helpers import problem_of, write
from oracle import holds, random_case
from pytest import approx

import drspp_gui as drspp
from drspp_gui.cli import main
from drspp_gui.model.result import arcs_of

ARCS = ["from", "to", "min", "max"]
TOTALS = ["path", "mean_max"]


@pytest.mark.parametrize("seed", range(40))
def test_each_leg_s_distribution_meets_its_rows_to_the_letter(seed):
    case = random_case(seed)
    result = drspp.solve(problem_of(**case.sheets()), 0, 4)
    assert result.worst_case == approx(case.worst_case(arcs_of(result)), abs=1e-6)
    for index, leg in zip(arcs_of(result), result.legs, strict=True):
        arc = case.arcs[index]
        costs, chances = np.array([(each.cost, each.probability) for each in leg.distribution]).T
        assert (chances.sum(), costs @ chances) == approx((1, leg.worst_case_mean), abs=1e-6)
        assert arc.least <= costs.min() and costs.max() <= arc.most
        for row in arc.intervals:
            share = chances @ holds(arc, row, costs, case.shared_endpoint)
            assert row[2] - 1e-7 <= share <= row[3] + 1e-7


def test_a_cost_just_under_an_interval_is_called_so(tmp_path, capsys):
    tail = [["from", "to", "low", "p_max"], ["A", "B", 50, 0.05]]
    path = write(tmp_path / "a.xlsx", Arcs=[ARCS, ["A", "B", 0, 64]], Intervals=tail)
    main(["solve", str(path), "--from=A", "--to=B", "--json", "-o", str(tmp_path / "r.xlsx")])
    usual, rare = json.loads(capsys.readouterr().out)["routes"][0]["legs"][0]["distribution"]
    assert usual == {"cost": approx(50), "probability": approx(0.95), "side": "just under"}
    assert usual["cost"] < 50 and (rare["cost"], rare["side"]) == (64, "exactly")
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Distributions"].values)
    assert [row[-3:] for row in rows[1:]] == [("just under 50", "A", "B"), ("64", "A", "B")]


def shares(arcs, totals, **options):
    problem = problem_of(Arcs=[ARCS, *arcs], Paths=[TOTALS, *totals])
    result = drspp.solve(problem, arcs[0][0], arcs[-1][1], **options)
    return [leg.worst_case for leg in result.legs], result.split_evenly


THREE = [["A", "B", 10, 40], ["B", "C", 10, 40], ["C", "D", 0, 60]]


def test_each_leg_takes_the_same_share_of_its_room():
    assert shares(THREE, [["A > B > C > D", 80]]) == (approx([25, 25, 30]), True)


def test_legs_that_are_held_lower_leave_the_rest_to_the_others():
    totals = [["A > B > C > D", 80], ["A > B > C", 30]]
    assert shares(THREE, totals) == (approx([15, 15, 50]), True)


def test_a_split_that_the_rows_fix_is_not_called_even():
    totals = [["A > B > C", 50], ["B > C > D", 70]]
    assert shares(THREE, totals) == (approx([40, 10, 60]), False)


def test_bad_days_are_split_evenly_too():
    assert shares(THREE, [["A > B > C > D", 26]], cvar=0.9) == (approx([25, 25, 30]), True)


@pytest.mark.parametrize("seed", range(10))
def test_the_split_does_not_depend_on_the_order_of_the_rows(seed):
    sheets = random_case(seed, arcs=4).sheets()
    backwards = {name: [rows[0], *rows[:0:-1]] for name, rows in sheets.items()}
    first, second = (drspp.solve(problem_of(**each), 0, 4).legs for each in (sheets, backwards))
    assert [leg.worst_case for leg in first] == approx([leg.worst_case for leg in second], abs=1e-5)
