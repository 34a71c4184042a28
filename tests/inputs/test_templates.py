"""The shipped workbooks."""

import io
import runpy
import zipfile

import openpyxl
import pytest
from helpers import ROOT, problem_of

from drspp_gui import assets, check, load, solve, solve_all
from drspp_gui.inputs.schema.sheets import SHEETS
from drspp_gui.output.sheet_examples import SHEET_EXAMPLES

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
    notices = {"town": ["pings-matched"], "freight": ["sheet-ignored", "columns-passed-over"]}
    assert [finding.code for finding in problem.findings] == notices.get(name, [])
    assert {result.status for result in solve_all(problem)} <= {"optimal"}
    assert problem.queries or problem.job_sheets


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


def test_every_column_of_the_blank_template_has_a_prompt_and_no_cell_holds_an_example():
    workbook = openpyxl.load_workbook(assets.template())
    with zipfile.ZipFile(assets.template()) as archive:
        boxes = [archive.read(name) for name in archive.namelist() if "drawings/drawing" in name]
    assert len(boxes) == len(SHEET_EXAMPLES) and b"at most 10% of trips" in b"".join(boxes)
    for sheet in (workbook[name] for name in SHEET_EXAMPLES):
        prompts = {
            each.promptTitle for each in sheet.data_validations.dataValidation if each.prompt
        }
        assert sheet.max_row == 1 and prompts == {cell.value for cell in sheet[1]}


def test_the_examples_make_a_sound_workbook_when_they_are_typed_in():
    sheets = {name: [each.columns, *each.rows] for name, each in SHEET_EXAMPLES.items()}
    del sheets["Terms"], sheets["Samples"]  # one needs a row of Paths, and the other has a date
    problem = problem_of(**sheets)
    assert problem.findings == () and solve(problem, "Depot", "Port").worst_case == 60
