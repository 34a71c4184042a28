"""One workbook as people save it: the clean answer, or an error at the right cell."""

import tempfile
from functools import cache
from pathlib import Path

import openpyxl
import pytest
from helpers import DELIVERY, FIXTURES, expected, read, said, write
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from drspp_gui import check, load, solve_all
from drspp_gui.inputs.formats.grid import BadCell
from drspp_gui.inputs.schema.headers import sheet_named

MESSY = expected(FIXTURES / "messy")
EVERY_SHEET = {
    "Arcs": [
        ["arc", "from", "to", "min", "max", "two_way"],
        [None, "Depot", "Gate", 1.5, 100, "yes"],
        ["Bridge", "Gate", 7, 10, 1250.5, None],
        ["Tunnel", "Gate", 7, 20, 60, "no"],
        [None, "Depot", 7, None, 400, None],
    ],
    "Intervals": [
        ["arc", "from", "to", "low", "high", "p_min", "p_max", "count", "n"],
        [None, "Depot", "Gate", 70, None, None, 0.125, None, None],
        ["Bridge", None, None, 10, 30.25, 0.99, None, None, None],
        ["Tunnel", None, None, 20, 30, None, None, 40, 50],
    ],
    "Paths": [
        ["name", "path", "n", "mean", "stdev", "mean_min", "mean_max"],
        ["Run", "Depot > Gate", 80, 40.5, 9, None, None],
        ["Both", None, None, None, None, 5, 70],
    ],
    "Terms": [["name", "arc", "weight"], ["Both", "Bridge", 1.5], ["Both", "Tunnel", None]],
    "Samples": [["from", "to", "value"], ["Depot", 7, 90], ["Depot", 7, 70.5], ["Depot", 7, 80]],
    "Queries": [
        ["source", "target", "avoid"],
        ["Depot", 7, None],
        ["Depot", 7, "Gate"],
        ["Gate", 7, "Tunnel"],
    ],
    "Nodes": [["node", "x", "y"], ["Depot", 0, 1], ["Gate", -2.5, 3]],
    "Settings": [["setting", "value"], ["confidence", 0.9], ["unit", "min"]],
}
SYNONYMS = {
    "from": "Origin",
    "to": "Destination",
    "low": "Lower (min)",
    "max": "Max cost [minutes]",
    "p_max": "P-max",
}


def answers(problem):
    return [result.worst_case for result in solve_all(problem)]


@pytest.mark.parametrize("name", MESSY)
def test_fixtures(name):
    path = FIXTURES / "messy" / name
    if "error_at" in MESSY[name]:
        assert list(said(check(path))) == [MESSY[name]["error_at"]]
    else:
        assert answers(load(path)) == approx(MESSY[name]["worst_case"])


def disguised(name, rows, random):
    def title(text):
        return random.choice(
            [text, text.upper(), f" {text.replace('_', ' ').title()} ", SYNONYMS.get(text, text)]
        )

    as_text = random.choice([None, ".", ","])

    def cell(value):
        if isinstance(value, str) and name != "Settings":
            return random.choice([value, value.upper(), f" {value} "])
        if value is None:
            return random.choice([None, None, " "])
        return str(value).replace(".", as_text) if as_text and not isinstance(value, str) else value

    order = random.sample(range(len(rows[0])), len(rows[0]))
    table = [
        [title(rows[0][c]) for c in order],
        *([cell(row[c]) for c in order] for row in rows[1:]),
    ]
    for extra in random.sample([None, "Comment"], random.randint(0, 2)):
        at = random.randint(0, len(table[0]))
        table = [
            [*row[:at], extra and (extra if i == 0 else "checked"), *row[at:]]
            for i, row in enumerate(table)
        ]
    for _ in range(random.randint(0, 2)):
        table.insert(random.randint(1, len(table)), [])
    above = [[f"{name} for March"], []][: random.randint(0, 2)]
    return (
        above
        + table
        + random.choice([[], [[], ["Compiled from the drivers' logs, third quarter"]]])
    )


@cache
def plain_answers():
    return answers(read(**EVERY_SHEET).require())


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_layout_never_changes_the_answer(random):
    with tempfile.TemporaryDirectory() as folder:
        files, together = [], {}
        for name in random.sample(list(EVERY_SHEET), len(EVERY_SHEET)):
            rows = disguised(name, EVERY_SHEET[name], random)
            if random.random() < 0.3:
                files.append(Path(folder) / f"{name.lower()}.csv")
                joint = random.choice(";\t|")
                text = "\r\n".join(
                    joint.join("" if c is None else str(c) for c in row) for row in rows
                )
                files[-1].write_bytes(text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16"])))
            else:
                together[random.choice([name, name.upper(), f"{name} "])] = rows
        if together:
            files.append(write(Path(folder) / "data.xlsx", Scratch=[[1, 2]], **together))
        assert answers(load(files)) == approx(plain_answers())


ANY_CELL = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(),
    st.floats(-2, 200),
    st.integers(-2, 200),
    st.text(max_size=12),
    st.text("0123456789.,%:-e €()/>", max_size=8),
    st.sampled_from([cell for rows in EVERY_SHEET.values() for row in rows for cell in row]),
    st.sampled_from(["Total", 1e15, 5e-324, "1e999", BadCell("#REF!")]),
    st.datetimes(),
    st.dates(),
    st.times(),
    st.timedeltas(),
)


@settings(max_examples=600)
@given(st.lists(st.tuples(st.randoms(use_true_random=True), ANY_CELL), min_size=1, max_size=4))
def test_no_cell_value_raises(edits):
    sheets = {name: [list(row) for row in rows] for name, rows in EVERY_SHEET.items()}
    for random, value in edits:
        row = random.choice(sheets[random.choice(list(sheets))])
        row[random.randrange(len(row))] = value
    loaded = read(**sheets)
    if loaded.problem:
        assert {result.status for result in solve_all(loaded.problem)} <= {"optimal", "unreachable"}
    else:
        assert all(f.sheet and f.cell for f in loaded.findings if f.severity == "error")


def test_the_delivery_example_uses_every_sheet_without_a_remark():
    assert check(DELIVERY) == []
    assert (
        len([name for name in openpyxl.load_workbook(DELIVERY).sheetnames if sheet_named(name)])
        == 8
    )
