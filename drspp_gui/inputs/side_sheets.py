"""The sheets that stand beside the data, and are no part of them: Promises and Holidays."""

import re
from contextlib import suppress
from functools import cache

from drspp_gui.inputs.formats import opening
from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.formats.limits import UnreadableFileError
from drspp_gui.inputs.hints import Hints
from drspp_gui.inputs.schema.headers import sheet_named
from drspp_gui.inputs.schema.sheets import ARCS, HOLIDAYS, PROMISES, Sheet
from drspp_gui.inputs.tables.header_rows import find_header
from drspp_gui.inputs.tables.identify import is_log, log_roles
from drspp_gui.model.names import compact

_OF_A_REPORT = {"Summary", "About", PROMISES.name}
_OF_A_PROMISE = re.compile("plan|promise|schedule|agreed|contract|sla|target(time|days)")
_OF_DAYS_OFF = re.compile(r"holidays?\d*$")
_OF_A_REVIEW = re.compile("suggested|verdict")  # whose promised times are the old ones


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
            sheet = _side_sheet(grid, name, hints.wants_promises)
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
    """Such as Promises for May, or Bank holidays 2026."""
    if _OF_DAYS_OFF.search(compact(name)):
        return HOLIDAYS
    return PROMISES if "promise" in compact(name) else None


def _side_sheet(grid: Grid, name: str, wants_promises: bool) -> Sheet | None:
    """A log or a network may have such a name too."""
    if grid.map_file or grid.bulk or grid.is_empty or sheet_named(name):
        return None
    if _sheet_named(name) is HOLIDAYS:
        is_of_arcs = find_header(grid, ARCS)[1] & {"from", "to", "cost"}
        return HOLIDAYS if find_header(grid, HOLIDAYS)[1] and not is_of_arcs else None
    return PROMISES if _lists_promises(grid, name, wants_promises) else None


def _lists_promises(grid: Grid, name: str, is_wanted: bool) -> bool:
    """A table of places and times is a network, unless its name or the question says otherwise."""
    columns = find_header(grid, PROMISES)[1]
    is_so_named = compact(name) == compact(PROMISES.name)
    is_so_named |= _sheet_named(name) is PROMISES and "planned" in columns
    if not (is_so_named or columns >= {"from", "to", "planned"}):
        return False
    of_arcs = find_header(grid, ARCS)[1]
    if of_arcs & {"min", "max"} or ("since" not in columns and _holds_trips(grid)):
        return False
    titles = " ".join(map(compact, grid.titles))
    is_meant = bool(_OF_A_PROMISE.search(titles)) and "cost" not in of_arcs
    is_plain = of_arcs <= {"arc", "from", "to", "cost"} and not _OF_A_REVIEW.search(titles)
    return is_so_named or (is_plain and (is_meant or is_wanted))


def _holds_trips(grid: Grid) -> bool:
    """They have times, or a cost beside the planned one."""
    roles = log_roles(grid).keys()
    return is_log(grid, may_be_undated=False) or roles >= {"value", "planned"}
