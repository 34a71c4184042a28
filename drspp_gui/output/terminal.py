"""A report as plain text."""

import re
import textwrap
from dataclasses import replace

from drspp_gui.content.advice import in_four_lines
from drspp_gui.content.input_tables import all_assumptions
from drspp_gui.content.parts import Table
from drspp_gui.content.report import Report
from drspp_gui.content.route_tables import legs_table
from drspp_gui.content.sentences import query_title, verdict
from drspp_gui.model.bidi import isolated

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_WIDTH = 100
_WIDEST_PADDING = 60
_WIDEST_GRID = 20


def printable(text: str) -> str:
    """A name must not be able to send commands to the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], isolated(text))


def table_lines(table: Table) -> list[str]:
    rows = [[column.heading for column in table.columns], *map(table.shown, table.rows)]
    widths = [min(max(map(len, cells)), _WIDEST_PADDING) for cells in zip(*rows, strict=True)]
    aligners = [str.ljust if column.is_worded else str.rjust for column in table.columns]
    return [
        "  ".join(
            align(cell, n) for align, cell, n in zip(aligners, row, widths, strict=True)
        ).rstrip()
        for row in rows
    ]


def _paragraph(text: str, bullet: str = "") -> list[str]:
    hanging = " " * (2 + len(bullet))
    return textwrap.wrap(text, _WIDTH, initial_indent=f"  {bullet}", subsequent_indent=hanging)


def report_text(report: Report, in_full: bool = False) -> str:
    """Only `in_full` has the legs, the grounds of each allowance, and the assumptions."""
    lines: list[str] = []
    said: set[str] = set()

    def add(table: Table) -> None:
        if table.is_grid and len(table.rows) > _WIDEST_GRID:
            lines.append("  The table is too wide to print. Write it with -o table.xlsx or .csv.")
        elif table.rows and table.is_listed:
            first_rows = replace(table, rows=table.rows[: table.most_printed]).in_brief()
            lines.extend(["", *(f"  {line}" for line in table_lines(first_rows))])
            lines.extend(_paragraph(table.note))
            if len(first_rows.rows) < len(table.rows):
                lines.append(f"  Write all {len(table.rows):,} rows with -o table.xlsx or .csv.")

    for result in report.results:
        lines.append(f"{query_title(result)}  [{verdict(result)}]")
        lines += [f"  {line}" for line in in_four_lines(report.brief(result), said)]
        if in_full:
            add(legs_table(result))
        lines.append("")
    is_told = all(map(report.is_advised, report.results)) and bool(report.results)
    for section in report.sections:
        if section.title == "On time" and is_told and not in_full:
            continue
        lines.append(f"{section.title} ({section.subject})" if section.subject else section.title)
        lines += [
            line for sentence in (*section.lead, section.scope) for line in _paragraph(sentence)
        ]
        for table in section.tables:
            add(table)
        lines.append("")
    if report.results and in_full:
        lines.append("Assumptions")
        lines += [line for message in all_assumptions(report) for line in _paragraph(message, "- ")]
    return "\n".join(map(printable, lines)).rstrip()
