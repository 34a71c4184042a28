"""Open the input files, and decide which sheet of the format each of their sheets is."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place, Severity
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.problem import InputFile
from drspp_gui.workbook import files
from drspp_gui.workbook.grid import Grid, Objects
from drspp_gui.workbook.headers import compact, near_miss, sheet_named
from drspp_gui.workbook.limits import UnreadableFileError
from drspp_gui.workbook.log_roles import has_cost, is_timed
from drspp_gui.workbook.moment_text import read_moments
from drspp_gui.workbook.schema import (
    ARCS,
    GUIDE,
    INTERVALS,
    PATHS,
    QUERIES,
    SAMPLES,
    SETTINGS,
    SHEETS,
    Sheet,
)
from drspp_gui.workbook.table import find_header, find_table, headers_found, says_format_1

_SHEET_NAMES = [sheet.name for sheet in SHEETS]
_PROSE = ("readme", "instructions", "notes", "about")


def collect(
    paths: Sequence[Path], roles: Mapping[str, str], log: FindingLog, control: Control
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
            with files.reporting_damage():
                book, digest = files.open_file(path, partial(_is_long_log, path, roles), control)
                inputs.append(InputFile(path.resolve(), label, digest))
                found = _known_sheets(book, files.stem_of(path), label, roles, log)
            twins = (name for name, other in read if _is_copy(found, digest, *other))
            if twin := next(twins, None):
                log.add("warning", Place(label), f"This is the same as {twin}, and is read once.")
            else:
                sheets += found
                read.append((label, (found, digest)))
        except UnreadableFileError as error:
            log.add("error", Place(label), str(error))
            complete = False
    titles = (
        {name_key(cell) for _, grid in sheets for cell in grid.cells[:50, :200].flat}
        if roles
        else set()
    )
    for header in (header for header in roles if header not in titles and complete):
        found_there = " ".join(headers_found(_titles(grid)) for _, grid in sheets[:1])
        log.add("error", Place(), f"No column is headed {quoted(header)}. {found_there}")
    return sheets, inputs, complete


def _titles(grid: Grid) -> Objects:
    """The row that is most like a header: the first of the fullest."""
    titles: Objects = (
        grid.cells[grid.filled[:50].sum(axis=1).argmax()] if grid.cells.size else grid.cells.ravel()
    )
    return titles


def _is_long_log(path: Path, roles: Mapping[str, str], grid: Grid) -> bool:
    grid.roles = roles
    return _lone_sheet(grid, files.stem_of(path)) is SAMPLES and has_cost(_log_roles(grid))


def _log_roles(grid: Grid) -> dict[str, int]:
    table = find_table(
        replace(
            grid,
            cells=grid.cells[:300],
            filled=grid.filled[:300],
            row_numbers=grid.row_numbers[:300],
        ),
        SAMPLES,
        FindingLog(),
    )
    return table.columns if table else {}


def _is_log(grid: Grid, may_be_undated: bool) -> bool:
    """Timestamped legs, trips or stops; or legs with a cost whose pairs repeat, and have no
    names."""
    roles = _log_roles(grid)
    has_ends = "from" in roles and "to" in roles
    if not (has_ends or {"arc", "path", "name", "node"} & roles.keys()):
        return False
    top, _ = find_header(grid, SAMPLES)
    if is_timed(roles) or read_moments(grid.cells[top, -1:]).has_date.any():
        return True
    if (
        not may_be_undated
        or not (has_cost(roles) or "path" in roles)
        or ("arc" in roles and has_ends)
    ):
        return False
    if not has_ends:
        return has_cost(roles)
    pairs = [
        tuple(map(name_key, ends))
        for ends in grid.cells[top + 1 :, [roles["from"], roles["to"]]].tolist()
    ]
    is_named = "arc" in find_header(grid, ARCS)[1]
    return not is_named and len(set(pairs)) < len(pairs)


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
    book: files.Book, stem: str, label: str, roles: Mapping[str, str], log: FindingLog
) -> list[tuple[Sheet, Grid]]:
    @cache
    def read(name: str) -> Grid:
        grid = book[name]()
        grid.file, grid.name, grid.roles = label, name, roles
        return grid

    found = [(sheet, read(name)) for name in book if (sheet := sheet_named(name))]
    others = [name for name in book if not sheet_named(name) and name != GUIDE]
    if not found:
        grids = [grid for grid in map(read, others) if not grid.is_empty]
        grids = [grid for grid in grids if len(grids) == 1 or compact(grid.name) not in _PROSE]
        if len(grids) == 1 and (sheet := _lone_sheet(grids[0], stem)):
            found.append((sheet, grids[0]))
            others.remove(grids[0].name)
    if not any(sheet is SETTINGS and says_format_1(grid) for sheet, grid in found):
        for name in [name for name in others if _is_log_beside_others(name, read)]:
            found.append((SAMPLES, read(name)))
            others.remove(name)
    absent = [name for name in _SHEET_NAMES if all(sheet.name != name for sheet, _ in found)]
    for name in others:
        meant = near_miss(name, absent) or (None if found else near_miss(stem, absent))
        sheet = sheet_named(meant) if meant else None
        if sheet and _has_columns_of(grid := read(name), sheet):
            message = f"{quoted(name)} is not a known sheet. Did you mean {quoted(meant)}?"
            log.add("error", Place(label, name), message)
            found.append((sheet, grid))  # to check its cells too
        elif found:
            severity: Severity = "info" if compact(name) in _PROSE else "warning"
            log.add(severity, Place(label, name), f"The sheet {quoted(name)} is ignored.")
    if not found:
        seen = next(
            (headers_found(_titles(read(name))) for name in others if not read(name).is_empty), ""
        )
        raise UnreadableFileError(
            "No sheet here has a known name, or the columns of a network or a log. Name the sheet, "
            f"or a CSV file itself, one of: {', '.join(_SHEET_NAMES)}. {seen}"
        )
    return found


def _is_log_beside_others(name: str, read: Callable[[str], Grid]) -> bool:
    try:
        with files.reporting_damage():
            return not read(name).is_empty and _is_log(read(name), may_be_undated=False)
    except UnreadableFileError:  # a sheet that is not ours must not keep the workbook from opening
        return False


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
    if (
        sheet in (INTERVALS, PATHS, QUERIES)
        and _has_columns_of(grid, sheet)
        and not is_timed(_log_roles(grid))
    ):
        return sheet
    if not has_probabilities and _is_log(grid, may_be_undated=True):
        return SAMPLES
    if sheet and _has_columns_of(grid, sheet):
        return sheet
    return ARCS if find_header(grid, ARCS)[1] >= {"from", "to"} and not has_probabilities else None
