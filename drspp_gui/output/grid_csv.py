"""A table of pairs as plain CSV, for a vehicle-routing solver."""

import csv
import io
import re

from drspp_gui.content.parts import NO_ROUTE
from drspp_gui.content.report import Report
from drspp_gui.output.saving import ExportError


def csv_bytes(report: Report) -> bytes:
    grids = [table for section in report.sections for table in section.tables if table.is_grid]
    if not grids:
        raise ExportError("Only a table of all pairs can be written as CSV. Choose .xlsx.")
    content = io.StringIO()
    writer = csv.writer(content)
    writer.writerow(["", *(_as_text(column.title) for column in grids[0].columns[1:])])
    for name, *figures in grids[0].rows:
        writer.writerow([_as_text(str(name)), *("inf" if f == NO_ROUTE else f for f in figures)])
    return content.getvalue().encode()


def _as_text(name: str) -> str:
    """A spreadsheet would run such a name as a formula."""
    is_number = re.fullmatch(r"-\d+(\.\d+)?", name)
    is_formula = name.lstrip().startswith(tuple("=+-@")) and not is_number
    return f"'{name}" if is_formula else name
