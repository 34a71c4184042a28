"""The workbook, the PDF and the images, and how they are saved."""

import errno
import hashlib
import itertools
import json
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from helpers import ARCS, COMMUTE, DELIVERY, PAPER, problem_of
from pypdf import PdfReader
from pytest import approx

import drspp_gui as drspp

pytestmark = pytest.mark.usefixtures("qapp")
NAMES = ["=1+1", "<b>Port</b>", "#N/A", "@SUM(A1) & co"]


def text_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def rows_of(sheet):
    titles, *rows = sheet.values
    return [dict(zip(titles, row, strict=True)) for row in rows]


def test_the_workbook(tmp_path):
    problem = drspp.load(DELIVERY)
    results = drspp.solve_all(problem)
    drspp.export(problem, results, tmp_path / "r.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert workbook.sheetnames == [
        *("Summary", "Routes", "Legs", "Distributions", "Arc averages", "Interval bounds"),
        *("Mean bounds", "Findings", "About", "Map"),
    ]
    assert len(workbook["Summary"]._charts) == 1
    assert all(s.freeze_panes == "A2" and s.auto_filter.ref for s in workbook.worksheets[1:-1])
    guarantees = [row["Averages at most (min)"] for row in rows_of(workbook["Routes"])]
    assert guarantees == approx([result.worst_case for result in results])
    legs = [row for row in rows_of(workbook["Legs"]) if row["Query"].startswith("Port run")]
    assert legs[-1]["Running total (min)"] == approx(results[0].worst_case)
    for leg in legs:
        atoms = [
            r
            for r in rows_of(workbook["Distributions"])
            if (r["Query"], r["Leg"]) == (leg["Query"], leg["Leg"])
        ]
        assert sum(r["Cost (min)"] * r["Probability"] for r in atoms) == approx(
            leg["Average in the worst case (min)"]
        )
    about = dict(workbook["About"].values)
    assert about["SHA-256 of delivery.xlsx"] == hashlib.sha256(DELIVERY.read_bytes()).hexdigest()


def test_every_analysis_reaches_both_reports(tmp_path):
    problem, ends = drspp.load(COMMUTE), ("Home", "Office")
    result = drspp.solve(problem, *ends, alternatives=2)
    answers = [result, drspp.explain(problem, result), drspp.backtest(problem)]
    answers += [
        f(problem, *ends) for f in (drspp.compare, drspp.bad_days, drspp.measure_next, drspp.sweep)
    ]
    for name in ("r.xlsx", "r.pdf"):
        drspp.export(problem, answers, tmp_path / name)
    sheets = {
        "Alternatives",
        "Reasons",
        "Backtest",
        "Comparison",
        "Bad days",
        "Measure next",
        "Confidence",
    }
    assert sheets <= set(openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames)
    text = " ".join(text_of(tmp_path / "r.pdf"))
    for words in (
        "A single trip can cost more",
        "next-best",
        "rests most on",
        "Forecast",
        "hindsight",
        "Assumptions",
    ):
        assert words in text


def test_names_stay_as_typed(tmp_path):
    problem = problem_of(
        Arcs=[
            ARCS[0],
            *([a, b, 1, 2] for a, b in itertools.pairwise(NAMES)),
            ["x\x07", "y", 1, 2],
        ]
    )
    results = [drspp.solve(problem, NAMES[0], end) for end in NAMES[::-1]] + [
        drspp.solve(problem, "x\x07", "y")
    ]
    for suffix in ("xlsx", "pdf", "svg"):
        drspp.export(problem, results, tmp_path / f"r.{suffix}")
    workbook = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert [row["To"] for row in rows_of(workbook["Routes"])][:4] == NAMES[::-1]
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row} == {"s", "n"}
    assert all(name in text_of(tmp_path / "r.pdf")[0] for name in NAMES)
    assert set(NAMES) <= {
        e.text.strip() for e in ElementTree.parse(tmp_path / "r.svg").iterfind(".//{*}text")
    }


def test_a_long_sheet_is_alike_from_top_to_bottom(tmp_path):
    names = [f"=<b>&{number}" for number in range(1200)]
    problem = problem_of(Arcs=[ARCS[0], *([*ends, 1, 2.5] for ends in itertools.pairwise(names))])
    drspp.export(problem, drspp.solve(problem, names[0], names[-1]), tmp_path / "r.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "r.xlsx")["Legs"].iter_rows(min_row=2))
    assert [row[1].value for row in rows] == [
        " → ".join(ends) for ends in itertools.pairwise(names)
    ]
    assert [row[-3].value for row in rows] == [2.5 * legs for legs in range(1, 1200)]
    assert {(row[1].data_type, row[-3].number_format) for row in rows} == {("s", "#,##0.00")}


def test_a_long_table_repeats_its_header_and_loses_no_row(tmp_path):
    problem = problem_of(Arcs=[ARCS[0], *([f"n{i}", f"n{i + 1}", 1, 2] for i in range(120))])
    drspp.export(problem, drspp.solve(problem, "n0", "n120"), tmp_path / "r.pdf")
    pages = text_of(tmp_path / "r.pdf")
    assert all("Running" in page for page in pages if " 1.00 2.00 " in page)
    assert sum(page.count(" 1.00 2.00 1.00 2.00 ") for page in pages) == 120


def test_no_row_is_left_alone_on_a_page(tmp_path):
    problem = problem_of(Arcs=[ARCS[0], *([node, node + 1, 1, 2] for node in range(70))])
    for legs in range(53, 60):  # about a page
        drspp.export(problem, drspp.solve(problem, 0, legs), tmp_path / "r.pdf")
        counts = [page.count(" 1.00 2.00 1.00 2.00 ") for page in text_of(tmp_path / "r.pdf")]
        assert sum(counts) == legs
        assert not {1, 2} & set(counts)


@pytest.mark.parametrize(("cost", "shown"), [(0.0123456, "#,##0.0000"), (3e-9, "0.00E+00")])
def test_small_costs_show_three_digits(tmp_path, cost, shown):
    problem = problem_of(Arcs=[ARCS[0], ["A", "B", 0, cost]])
    drspp.export(problem, drspp.solve(problem, "A", "B"), tmp_path / "r.xlsx")
    total = openpyxl.load_workbook(tmp_path / "r.xlsx")["Legs"][2][-3]
    assert (total.value, total.number_format) == (cost, shown)


@pytest.mark.parametrize("suffix", ["xlsx", "pdf", "png", "svg"])
@pytest.mark.parametrize("ends", [(4, 1), (1, 1)])
def test_no_route_and_an_empty_route_can_be_exported(tmp_path, suffix, ends):
    problem = drspp.load(PAPER)
    answers = [
        drspp.solve(problem, *ends),
        drspp.compare(problem, *ends),
        drspp.bad_days(problem, *ends),
    ]
    drspp.export(problem, answers, tmp_path / f"r.{suffix}")
    assert (tmp_path / f"r.{suffix}").stat().st_size > 1000


def test_an_input_is_never_written_even_by_another_name(tmp_path):
    original = Path(shutil.copy(PAPER, tmp_path))
    os.link(original, tmp_path / "twin.xlsx")
    problem = drspp.load(original)
    for path in (original, tmp_path / "twin.xlsx"):
        with pytest.raises(drspp.ExportError, match="is an input"):
            drspp.export(problem, drspp.solve_all(problem), path)
    assert original.read_bytes() == PAPER.read_bytes()


@pytest.mark.parametrize(
    ("step", "error", "complaint"),
    [
        ((os, "fsync"), OSError(errno.ENOSPC, "No space"), "disk is full"),
        ((Path, "replace"), PermissionError(errno.EACCES, "Denied"), "open in another program"),
    ],
)
def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch, step, error, complaint):
    def fail(*_):
        raise error

    problem, target = drspp.load(PAPER), tmp_path / "r.xlsx"
    target.write_text("old")
    monkeypatch.setattr(*step, fail)
    with pytest.raises(drspp.ExportError, match=complaint):
        drspp.export(problem, drspp.solve_all(problem), target)
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")


def test_a_lock_file_means_that_the_target_is_open(tmp_path):
    problem = drspp.load(PAPER)
    for name in ("r.xlsx", "~$r.xlsx"):
        (tmp_path / name).write_text("old")
    with pytest.raises(drspp.ExportError, match="is open in a spreadsheet"):
        drspp.export(problem, drspp.solve_all(problem), tmp_path / "r.xlsx")


def test_the_first_page_suffices_and_no_route_is_listed_twice(tmp_path):
    problem = drspp.load(DELIVERY)
    answers = [*drspp.solve_all(problem), drspp.solve(problem, "Depot", "Port")]
    for suffix in ("pdf", "xlsx"):
        drspp.export(problem, answers, tmp_path / f"r.{suffix}")
    workbook = openpyxl.load_workbook(tmp_path / "r.xlsx")
    page = " ".join(PdfReader(tmp_path / "r.pdf").pages[0].extract_text().split())
    for text in (page, " ".join(str(cell.value) for cell in workbook["Summary"]["A"])):
        order = ["All queries", "Take Depot", "Usually", "Allow, for", "keep behaving"]
        assert sorted(order, key=text.index) == order
    assert workbook["Routes"].max_row == len(answers)


def test_geojson_gives_back_the_positions_and_needs_them_to_be_geographic(tmp_path):
    places = [["A", 10.1, 56.1], ["B", 10.2, 56.3], ["C", 10.4, 56.2]]
    problem = problem_of(Arcs=ARCS, Nodes=[["node", "lon", "lat"], *places])
    drspp.export(problem, drspp.solve(problem, "A", "C"), path := tmp_path / "r.geojson")
    (feature,) = json.loads(path.read_text())["features"]
    assert feature["geometry"]["coordinates"] == [place[1:] for place in places]
    problem = problem_of(Arcs=ARCS, Nodes=[["node", "x", "y"], *places])
    with pytest.raises(drspp.ExportError, match="lon and a lat"):
        drspp.export(problem, drspp.solve(problem, "A", "C"), path)
