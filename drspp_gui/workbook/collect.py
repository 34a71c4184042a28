"""Open the input files, and decide which sheet of the format each of their sheets is."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place, Severity
from drspp_gui.model.names import quoted
from drspp_gui.model.problem import InputFile
from drspp_gui.workbook import files
from drspp_gui.workbook.grid import Grid
from drspp_gui.workbook.headers import compact, near_miss, sheet_named
from drspp_gui.workbook.limits import UnreadableFileError
from drspp_gui.workbook.schema import ARCS, GUIDE, INTERVALS, SHEETS, Sheet
from drspp_gui.workbook.table import find_header

_SHEET_NAMES = [sheet.name for sheet in SHEETS]
_PROSE = ("readme", "instructions", "notes", "about")


def collect(
    paths: Sequence[Path], log: FindingLog, control: Control
) -> tuple[list[tuple[Sheet, Grid]], list[InputFile], bool]:
    """The known sheets, the files that they came from, and whether every file could be read."""
    sheets: list[tuple[Sheet, Grid]] = []
    inputs: list[InputFile] = []
    read: list[tuple[str, tuple[list[tuple[Sheet, Grid]], str]]] = []
    namesakes, complete = Counter(path.name for path in set(paths)), True
    for path in paths:
        label = path.name if namesakes[path.name] == 1 else str(path)
        control.step(f"Reading {label}")
        try:
            content, digest = files.read_bytes(path)
            inputs.append(InputFile(path.resolve(), label, digest))
            with files.reporting_damage():
                found = _known_sheets(files.open_book(content, path), path, label, log)
            twins = (name for name, other in read if _is_copy(found, digest, *other))
            if twin := next(twins, None):
                log.add("warning", Place(label), f"This is the same as {twin}, and is read once.")
            else:
                sheets += found
                read.append((label, (found, digest)))
        except UnreadableFileError as error:
            log.add("error", Place(label), str(error))
            complete = False
    return sheets, inputs, complete


def _is_copy(
    sheets: list[tuple[Sheet, Grid]],
    digest: str,
    others: list[tuple[Sheet, Grid]],
    other_digest: str,
) -> bool:
    """A copy that was saved again has other bytes. A lone row may well agree by chance."""
    if [sheet for sheet, _ in sheets] != [sheet for sheet, _ in others]:
        return False
    pairs = zip(sheets, others, strict=True)
    return digest == other_digest or (
        sum(len(grid.cells) - 1 for _, grid in sheets) > 1
        and all(np.array_equal(grid.cells, other.cells) for (_, grid), (_, other) in pairs)
    )


def _known_sheets(
    book: files.Book, path: Path, label: str, log: FindingLog
) -> list[tuple[Sheet, Grid]]:
    def read(name: str) -> Grid:
        grid = book[name]()
        grid.file, grid.name = label, name
        return grid

    found = [(sheet, read(name)) for name in book if (sheet := sheet_named(name))]
    others = [name for name in book if not sheet_named(name) and name != GUIDE]
    if not found:
        grids = [grid for grid in map(read, others) if not grid.is_empty]
        grids = [grid for grid in grids if len(grids) == 1 or compact(grid.name) not in _PROSE]
        if len(grids) == 1 and (sheet := _lone_sheet(grids[0], path.stem)):
            found.append((sheet, grids[0]))
            others.remove(grids[0].name)
    absent = [name for name in _SHEET_NAMES if all(sheet.name != name for sheet, _ in found)]
    for name in others:
        meant = near_miss(name, absent) or (None if found else near_miss(path.stem, absent))
        sheet = sheet_named(meant) if meant else None
        if sheet and _has_columns_of(grid := read(name), sheet):
            message = f"{quoted(name)} is not a known sheet. Did you mean {quoted(meant)}?"
            log.add("error", Place(label, name), message)
            found.append((sheet, grid))  # to check its cells too
        elif found:
            severity: Severity = "info" if compact(name) in _PROSE else "warning"
            log.add(severity, Place(label, name), f"The sheet {quoted(name)} is ignored.")
    if not found:
        raise UnreadableFileError(
            "No sheet here has a known name. Name the sheet, or a CSV file itself, one of: "
            f"{', '.join(_SHEET_NAMES)}."
        )
    return found


def _has_columns_of(grid: Grid, sheet: Sheet) -> bool:
    return len(find_header(grid, sheet)[1]) >= (1 if sheet.name == "Samples" else 2)


def _lone_sheet(grid: Grid, stem: str) -> Sheet | None:
    if sheet := sheet_named(stem):
        return sheet
    has_probabilities = find_header(grid, INTERVALS)[1] & {"p", "p_min", "p_max", "count"}
    if find_header(grid, ARCS)[1] >= {"from", "to", "min", "max"} and not has_probabilities:
        return ARCS
    # Exports and downloads add words: "Deliveries - Intervals (2)".
    named = {sheet_named(word) for word in re.findall(r"[^\W\d_]+", stem)} - {None}
    sheet = named.pop() if len(named) == 1 else None
    return sheet if sheet and _has_columns_of(grid, sheet) else None
