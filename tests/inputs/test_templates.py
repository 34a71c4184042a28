"""The shipped workbooks."""

import io
import runpy

import openpyxl
import pytest
from helpers import ROOT

from drspp_gui import assets, check, load, solve, solve_all
from drspp_gui.inputs.schema.sheets import SHEETS

MAKERS = runpy.run_path(str(ROOT / "tools" / "make_templates.py"))["TEMPLATES"]


def wording(source):
    return {
        sheet.title: [(cell.value, cell.comment and cell.comment.text) for cell in sheet[1]]
        + ([*sheet.values] if sheet.title in ("DRSPP guide", "Settings", "Arcs") else [])
        for sheet in openpyxl.load_workbook(source)
    }


@pytest.mark.parametrize("name", MAKERS)
def test_they_match_the_schema(name):
    assert wording(assets.template(name)) == wording(io.BytesIO(MAKERS[name]()))


@pytest.mark.parametrize("name", assets.EXAMPLES)
def test_examples_are_solved_without_a_remark(name):
    problem = load(assets.template(name))
    assert [finding.code for finding in problem.findings] == ["pings-matched"] * (name == "town")
    assert {result.status for result in solve_all(problem)} == {"optimal"}


def test_the_blank_template_guides_and_works_with_one_row(tmp_path):
    assert "no arcs" in check(assets.template())[0].message
    workbook = openpyxl.load_workbook(assets.template())
    for sheet in (workbook[sheet.name] for sheet in SHEETS):
        assert sheet.freeze_panes == "A2"
        assert sheet.data_validations.count
        assert sheet.title == "Settings" or all(cell.comment for cell in sheet[1])
    assert workbook["Paths"].column_dimensions["B"].number_format == "@"
    assert workbook["Intervals"].column_dimensions["G"].number_format == "General"
    assert next(workbook["Settings"].iter_rows(2, values_only=True))[:2] == ("format_version", 4)
    workbook["Arcs"].append([None, "A", "B", 1, 2])
    workbook.save(tmp_path / "mine.xlsx")
    assert check(tmp_path / "mine.xlsx") == []
    assert solve(load(tmp_path / "mine.xlsx"), "A", "B").worst_case == 2
