"""Decide which sheet of the format each sheet of a file is."""

from contextlib import suppress
from functools import cache

from drspp_gui.inputs.formats import opening
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.hints import Hints
from drspp_gui.inputs.networks.matrices import MATRIX_ENDS, is_matrix
from drspp_gui.inputs.schema.headers import near_miss, sheet_named
from drspp_gui.inputs.schema.sheets import ARCS, GUIDE, SAMPLES, SETTINGS, SHEETS, Sheet
from drspp_gui.inputs.tables.find_table import stated_format
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.identify import has_columns_of, is_log, lone_sheet
from drspp_gui.inputs.tables.table_columns import names_arcs_for_scenarios
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place, Severity
from drspp_gui.model.names import compact, quoted

SHEET_NAMES = [sheet.name for sheet in SHEETS]
_PROSE = ("readme", "instructions", "notes", "about")


def known_sheets(
    book: opening.Book, stem: str, label: str, hints: Hints, log: FindingLog
) -> tuple[list[tuple[Sheet, Grid]], list[Grid]]:
    """The sheets to read, and those to show."""

    @cache
    def read(name: str) -> Grid:
        grid = book[name]()
        grid.file = label
        grid.name = name
        return hints.applied_to(grid)

    def readable(name: str) -> bool:
        """A sheet that is not ours must not keep the workbook from opening."""
        with suppress(UnreadableFileError), opening.reporting_damage():
            return not read(name).is_empty
        return False

    if len(book) == 1 and stem in book and read(stem).map_file:
        return [(ARCS, read(stem))], [read(stem)]
    found = [(sheet, read(name)) for name in book if (sheet := sheet_named(name))]
    others = [name for name in book if not sheet_named(name) and name != GUIDE]
    tables = (
        [read(name) for name in others if len(others) == 1 or compact(name) not in _PROSE]
        if not found
        else []
    )
    tables = [grid for grid in tables if not grid.is_empty]
    if not any(sheet is SETTINGS and stated_format(grid) == 1 for sheet, grid in found):
        is_free = [name for name in others if readable(name)]
        logs = [
            name
            for name in is_free
            if len(tables) != 1 and is_log(read(name), may_be_undated=False)
        ]
        found += [(SAMPLES, read(name)) for name in logs]
        if not any(sheet is ARCS for sheet, _ in found):
            rest = [read(name) for name in is_free if name not in logs]
            found += [
                (ARCS, grid)
                for grid in rest
                if is_matrix(grid) and compact(grid.name) in MATRIX_ENDS
            ]
            networks = [
                grid
                for grid in rest
                if is_matrix(grid) or (len(tables) != 1 and lone_sheet(grid, "") is ARCS)
            ]
            if len(networks) == 1 and not any(sheet is ARCS for sheet, _ in found):
                found.append((ARCS, networks[0]))
    if not found and len(tables) == 1:
        sheet = lone_sheet(tables[0], stem)
        found = [(sheet, tables[0])] if sheet else []
    formats = (stated_format(grid) for sheet, grid in found if sheet is SETTINGS)
    if hints.wants_scenarios or (next(formats, None) or 4) >= 4:
        unread = (name for name in others if all(grid.name != name for _, grid in found))
        for grid in (read(name) for name in list(unread) if readable(name)):
            found += [(ARCS, grid)] if _holds_what_ifs(grid) else []
    absent = [name for name in SHEET_NAMES if all(sheet.name != name for sheet, _ in found)]
    for name in [name for name in others if all(grid.name != name for _, grid in found)]:
        meant = near_miss(name, absent) or (None if found else near_miss(stem, absent))
        sheet = sheet_named(meant) if meant else None
        if sheet and has_columns_of(read(name), sheet):
            message = f"{quoted(name)} is not a known sheet. Did you mean {quoted(meant)}?"
            log.add("error", Code.SHEET_MISSPELT, Place(label, name), message)
            found.append((sheet, read(name)))  # to check its cells too
        elif found and not (tables and not readable(name)):
            severity: Severity = "info" if compact(name) in _PROSE else "warning"
            log.add(
                severity,
                Code.SHEET_IGNORED,
                Place(label, name),
                f"The sheet {quoted(name)} is ignored.",
            )
    return found, [grid for _, grid in found] or tables


def _holds_what_ifs(grid: Grid) -> bool:
    """On a sheet of its own, which is called Scenarios or the like."""
    is_called_so = compact(grid.name) in ("scenario", "scenarios", "whatif", "whatifs")
    roles = find_header(grid, ARCS)[1] if is_called_so else set()
    return roles >= {"scenario", "from", "to"} or names_arcs_for_scenarios(roles)
