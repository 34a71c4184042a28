"""A table of pairs as plain CSV, for a vehicle-routing solver; or the table of lanes."""

import csv
import io
import re

from drspp_gui.content.parts import NO_ROUTE, Value
from drspp_gui.content.report import Report
from drspp_gui.inputs import GUARDED
from drspp_gui.output.saving import ExportError


def csv_bytes(report: Report) -> bytes:
    tables = [table for section in report.sections for table in section.tables]
    table = next((each for each in tables if each.is_grid or each.most_printed), None)
    if table is None:
        raise ExportError("Only all pairs, lanes and plans can be written as CSV. Choose .xlsx.")
    titles = [column.title for column in table.columns]
    if table.is_grid:
        titles[0] = ""
    content = io.StringIO()
    writer = csv.writer(content)
    writer.writerow(map(as_text, titles))
    for name, *cells in table.rows:
        writer.writerow([as_text(str(name)), *(_cell(cell, table.is_grid) for cell in cells)])
    # Excel needs the mark to read the arrows in lanes' names. Solvers may not expect one.
    return content.getvalue().encode("utf-8" if table.is_grid else "utf-8-sig")


def _cell(value: Value, is_grid: bool) -> Value:
    if is_grid and value == NO_ROUTE:
        return "inf"
    return as_text(value) if isinstance(value, str) else value


def as_text(name: str) -> str:
    """A spreadsheet would run such a name as a formula. Our reader drops the apostrophe again."""
    is_number = re.fullmatch(r"-\d+(\.\d+)?", name)
    guarded = f"'{name}"
    return guarded if GUARDED.match(guarded) and not is_number else name
