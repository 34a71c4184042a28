"""Small inputs, in memory and on disk. A sheet is a list of rows, the header first."""

import csv
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import psutil

from drspp_gui import assets
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.reader import read_grids
from drspp_gui.inputs.schema.headers import sheet_named
from drspp_gui.loading import bounded
from drspp_gui.model.finding import FindingLog
from drspp_gui.planning.workings import Workings

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
DELIVERY, PAPER, COMMUTE, LOG = map(assets.template, ("delivery", "paper", "commute", "log"))
ARCS = [["from", "to", "min", "max"], ["A", "B", 0, 100], ["B", "C", 10, 50], ["A", "C", 20, 200]]
INTERVALS = [["from", "to", "low", "high", "p_max"], ["A", "B", 70, 100, 0.1]]
A_TO_C = 123  # 73 + 50


def expected(folder):
    return json.loads((folder / "expected.json").read_text(encoding="utf-8"))


def read(**sheets):
    grids = []
    for name, rows in sheets.items():
        grid = Grid.from_rows([["" if cell is None else cell for cell in row] for row in rows])
        grid.name = name
        grids.append((sheet_named(name), grid))
    return bounded(read_grids(grids, {}, FindingLog()))


def problem_of(**sheets):
    return read(**sheets).require()


def said(findings, severity="error"):
    """Messages by address."""
    return {f"{f.sheet}!{f.cell}": f.message for f in findings if f.severity == severity}


def write(path, adjust=None, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if adjust:
        adjust(workbook)
    workbook.save(path)
    return path


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def hard_sheets(size=24, groups=40, seed=0):
    """A grid under overlapping budgets, which no solver proves for a long time."""
    random = np.random.default_rng(seed)
    arcs = [
        [
            f"a{x}_{y}_{dx}",
            f"{x}_{y}",
            f"{x + dx}_{y + 1 - dx}",
            random.uniform(1, 20),
            random.uniform(60, 100),
        ]
        for x in range(size)
        for y in range(size)
        for dx in (0, 1)
        if x + dx < size and y + 1 - dx < size
    ]
    paths, terms = [], []
    for group in range(groups):
        members = random.choice(len(arcs), 2 * len(arcs) // groups, replace=False)
        paths.append([f"g{group}", sum(arcs[m][3] for m in members) + 120])
        terms += [[f"g{group}", arcs[m][0]] for m in members]
    return {
        "Arcs": [["arc", "from", "to", "min", "max"], *arcs],
        "Paths": [["name", "mean_max"], *paths],
        "Terms": [["name", "arc"], *terms],
        "Queries": [["source", "target"], ["0_0", f"{size - 1}_{size - 1}"]],
    }


def running_cbc(parent=None):
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        with suppress(psutil.Error, OSError):
            if "model.mps" in child.cmdline():  # Wine does not tell a process's name
                found.append(child)
    return found


def drspp(*arguments, cwd=None, **environment):
    """The real command, in a process of its own. None removes a variable."""
    merged = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"} | environment
    return subprocess.run(
        [sys.executable, "-m", "drspp_gui", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env={name: value for name, value in merged.items() if value is not None},
        timeout=300,
    )


def settings(**values):
    return [["setting", "value"], *map(list, values.items())]


def samples(**by_leg):
    """samples(AB=[1, 2]) is a Samples sheet for the arc from A to B."""
    rows = ([*leg, float(value)] for leg, values in by_leg.items() for value in values)
    return [["from", "to", "value"], *rows]


def ambiguity_set(problem):
    return Workings(problem).ambiguity()
