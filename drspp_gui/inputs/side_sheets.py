"""The sheets that stand beside the data, and are no part of them: Promises and Holidays."""

from contextlib import suppress
from functools import cache

from drspp_gui.inputs.formats import opening
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.hints import Hints
from drspp_gui.inputs.schema.sheets import ARCS, HOLIDAYS, PROMISES, Sheet
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.identify import is_log, log_roles
from drspp_gui.model.names import compact

_OF_A_REPORT = {"Summary", "About", PROMISES.name}
_OF_A_REVIEW = {"suggested", "verdict"}  # whose promised times are the old ones


def take_side_sheets(book: opening.Book, label: str, hints: Hints) -> list[tuple[Sheet, Grid]]:
    """They leave the book. Of a report of ours, nothing else is data."""
    if _is_our_report(book):
        for name in set(book) - {PROMISES.name}:
            del book[name]
    found = []
    for name in [name for name in book if len(book) == 1 or _sheet_named(name)]:
        book[name] = cache(book[name])
        with suppress(UnreadableFileError):  # whoever reads it next will say so
            grid = hints.applied_to(book[name]())
            sheet = _side_sheet(grid, name)
            if sheet:
                grid.file = label
                grid.name = name
                found.append((sheet, grid))
    for _, grid in found:
        del book[grid.name]
    return found


def _is_our_report(book: opening.Book) -> bool:
    cells = book["About"]().cells[:2].flat if set(book) >= _OF_A_REPORT else ()
    return any(str(cell).startswith("DRSPP ") for cell in cells)


def _sheet_named(name: str) -> Sheet | None:
    named = (sheet for sheet in (PROMISES, HOLIDAYS) if sheet.synonyms in compact(name))
    return next(named, None)


def _side_sheet(grid: Grid, name: str) -> Sheet | None:
    """A log or a network may have such a name too."""
    if grid.map_file or grid.bulk or grid.is_empty:
        return None
    sheet = _sheet_named(name)
    of_promises = find_header(grid, PROMISES)[1]
    is_just_so_named = compact(name) == compact(PROMISES.name)
    if sheet is PROMISES and not (is_just_so_named or "planned" in of_promises):
        return None
    if sheet is None and not of_promises >= {"from", "to", "planned"}:
        return None
    of_arcs = find_header(grid, ARCS)[1]
    if sheet is HOLIDAYS:
        is_a_list = find_header(grid, HOLIDAYS)[1] and not of_arcs & {"from", "to", "cost"}
        return HOLIDAYS if is_a_list else None
    if of_arcs & {"min", "max"} or ("since" not in of_promises and _holds_trips(grid)):
        return None
    is_plain = of_arcs <= {"arc", "from", "to"} and not _OF_A_REVIEW & set(
        map(compact, grid.titles)
    )
    return PROMISES if sheet or is_plain else None


def _holds_trips(grid: Grid) -> bool:
    """They have times, or a cost beside the planned one."""
    roles = log_roles(grid).keys()
    return is_log(grid, may_be_undated=False) or roles >= {"value", "planned"}
