"""A table of pairs as plain CSV, for a vehicle-routing solver; or the table of lanes."""

import csv
import io
import re

from drspp_gui.content.parts import NO_ROUTE, PROMISES, Moment, Value, moment_text
from drspp_gui.content.report import Report
from drspp_gui.inputs import GUARDED
from drspp_gui.model.names import compact
from drspp_gui.output.saving import ExportError


def csv_bytes(report: Report, stem: str) -> bytes:
    """A file with promises in its name gets the table that can be read back."""
    tables = [table for section in report.sections for table in section.tables]
    named = [each for each in tables if each.title == PROMISES and "promises" in compact(stem)]
    own = [each for each in tables if each.is_the_users]
    main = [each for each in tables if each.is_grid or each.most_printed]
    table = next(iter(named + own + main), None)
    if table is None:
        raise ExportError(
            "Only tables of pairs, lanes or jobs can be written as CSV. Choose .xlsx."
        )
    table = table.in_order(table.csv_order) if table.csv_order else table
    titles = [column.title for column in table.columns]
    if table.is_grid:
        titles[0] = ""
    content = io.StringIO()
    writer = csv.writer(content)
    writer.writerow(map(as_text, titles))
    is_own = table.is_the_users
    for name, *cells in table.rows:
        figures = (_cell(cell, table.is_grid, is_own) for cell in cells)
        writer.writerow([_cell(name, False, is_own), *figures])
    # Excel needs the mark to read the arrows in lanes' names. Solvers may not expect one.
    return content.getvalue().encode("utf-8" if table.is_grid else "utf-8-sig")


def _cell(value: Value, is_grid: bool, is_own: bool) -> Value:
    if is_grid and value == NO_ROUTE:
        return "inf"
    if isinstance(value, Moment):
        return moment_text(value)
    if isinstance(value, float) and value.is_integer() and is_own:
        return int(value)
    return as_text(value) if isinstance(value, str) else value


def as_text(name: str) -> str:
    """A spreadsheet would run such a name as a formula. Our reader drops the apostrophe again."""
    is_number = re.fullmatch(r"-\d+(\.\d+)?", name)
    guarded = f"'{name}"
    return guarded if GUARDED.match(guarded) and not is_number else name
