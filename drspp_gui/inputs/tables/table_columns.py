"""Which of a table's columns has which role, and what to say of the others."""

import re
from collections.abc import Collection

from drspp_gui.inputs.formats.grid import BadCell, Objects
from drspp_gui.inputs.schema.headers import (
    CHOSEN,
    Header,
    near_miss,
    words_of,
)
from drspp_gui.inputs.schema.sheets import (
    ARCS,
    NUMERIC,
    SAMPLES,
    SETTINGS,
    Column,
    first_format_of,
)
from drspp_gui.inputs.schema.vocabulary import SECOND_COSTS
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.table import Table
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Severity
from drspp_gui.model.names import quoted
from drspp_gui.model.units import METRES_A_SECOND_IN

_NOTES = ("note", "notes", "comment", "comments", "help", "meaning", "description", "remarks")


def headers_found(titles: Objects, role: str = "ROLE") -> str:
    listed = ", ".join(quoted(title) for title in titles[:25] if title != "")
    return f"The headers are {listed}. Say which is which with --column {role}=HEADER."


def choose_columns(table: Table, log: FindingLog) -> None:
    headers = table.headers
    for index in sorted(range(len(headers)), key=lambda index: headers[index].rank):
        name = headers[index].column
        if name is None:
            continue
        rival = table.columns.setdefault(name, index)
        if table.sheet is SAMPLES:
            unsure = name == "value"
        else:
            unsure = headers[rival].rank > 0 and table.sheet.column(name).kind in NUMERIC
        if (
            rival != index
            and name != "status"
            and (unsure or headers[rival].rank == headers[index].rank)
        ):
            other = f"{quoted(table.titles[rival])} in {table.place(-1, rival).cell}"
            message = (
                f"{quoted(table.titles[index])} and {other} could both be {name}. Rename one, or "
                f"choose with --column {name}=HEADER."
            )
            log.add("error", Code.COLUMN_IN_DOUBT, table.place(-1, index), message)


def _how_to_use(header: Header) -> str:
    """For a further column of Arcs that sums up its trips."""
    percentile = re.fullmatch(r"(?:p|q|percentile)(\d\d)|(\d\d)(?:th)?percentile", header.compact)
    if percentile:
        above = 100 - int(percentile[1] or percentile[2])
        return f"To use it, list each figure in Intervals under low, with a p_max of {above}%."
    if header.compact in ("mean", "average", "avg"):
        return "If no arc averages more than its figure, head it mean_max."
    return ""


def _report_ignored(table: Table, columns: list[int], log: FindingLog) -> None:
    """On Arcs, one of numbers has a use after all."""
    numeric = []
    for index in columns:
        title = table.titles[index]
        advice = _how_to_use(table.headers[index]) if table.sheet is ARCS else ""
        if title == "":
            first = table.place(int(table.filled[:, index].argmax()), index)
            message = "This cell's column has no header, and is ignored."
            log.add("warning", Code.COLUMN_IGNORED, first, message)
        elif table.sheet is ARCS and not advice and table.holds_numbers(index):
            if not words_of(str(title)) & SECOND_COSTS:
                numeric.append(index)
        else:
            severity: Severity = "info" if table.headers[index].compact in _NOTES else "warning"
            message = f"The column {quoted(title)} is ignored. {advice}".strip()
            log.add(severity, Code.COLUMN_IGNORED, table.place(-1, index), message)
    if numeric:
        titles = ", ".join(quoted(table.titles[index]) for index in numeric)
        message = f"Not part of the cost, and used only in a limit or a trade-off: {titles}."
        log.add("info", Code.COLUMN_IGNORED, table.place(-1, numeric[0]), message)


def review_other_columns(table: Table, log: FindingLog) -> None:
    sheet = table.sheet
    numbers = table.grid.column_numbers
    absent = [column for column in sheet.columns if column.name not in table.columns]
    names = {
        s: c.name
        for c in absent
        if c.in_template and first_format_of(sheet, c.name) == 1
        for s in c.spellings
        if s == c.spellings[0] or len(s) > 5
    }
    is_wide = sheet is SAMPLES and not has_cost(table.columns)
    ignored = []
    is_log = sheet is SAMPLES and is_timed(table.columns)
    is_typed = not is_log and not table.grid.is_export
    used = {*table.columns.values(), *table.statuses}
    for index, title in enumerate(table.titles):
        if index in used:
            continue
        header = table.headers[index]
        if header.rank == CHOSEN:
            continue
        may_be_misspelt = (
            is_typed and header.column is None and header.unit not in METRES_A_SECOND_IN
        )
        spelling = near_miss(header.compact, names) if may_be_misspelt and not is_wide else None
        if is_wide and (title != "" or numbers[index] - 1 == numbers[index - 1]):
            table.others.append(index)
        elif isinstance(title, BadCell):
            message = f"This header shows {title}. Type the column's name."
            log.add("error", Code.CELL_ERROR, table.place(-1, index), message)
        elif spelling is not None:
            table.columns.setdefault(names[spelling], index)  # so that its cells are checked too
            message = f"{quoted(title)} is not a column of {sheet.name}. Did you mean "
            log.add(
                "error",
                Code.COLUMN_MISSPELT,
                table.place(-1, index),
                f"{message}{quoted(names[spelling])}?",
            )
        elif table.filled[:, index].any() and not (sheet is SETTINGS and header.compact in _NOTES):
            ignored.append(index)
    if table.grid.is_export:
        ignored.clear()
    if is_log and ignored:  # a log is expected to hold much else
        table.passed_over.extend(ignored)
        titles = ", ".join(quoted(table.titles[index]) for index in ignored[:20])
        log.add(
            "info",
            Code.COLUMNS_PASSED_OVER,
            table.place(-1, ignored[0]),
            f"These columns count only if you filter, split or plan by them: {titles}.",
        )
    _report_ignored(table, [] if is_log else ignored[:20], log)
    for column in lacking_columns(table) if len(table) else ():
        message = (
            f"{sheet.name} needs a column {quoted(column.name)}. {column.help} "
            f"{headers_found(table.titles)}"
        )
        log.add("error", Code.COLUMN_MISSING, table.place(-1, min(used)), message)


def names_arcs_for_scenarios(roles: Collection[str]) -> bool:
    return "scenario" in roles and ("arc" in roles or "street" in roles)


def lacking_columns(table: Table) -> list[Column]:
    if table.sheet is ARCS and names_arcs_for_scenarios(table.columns):
        return []
    return [c for c in table.sheet.columns if c.required and c.name not in table.columns]
