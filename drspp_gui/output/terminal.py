"""A report as plain text."""

import re
import textwrap
from dataclasses import replace

from drspp_gui.content.input_tables import all_assumptions
from drspp_gui.content.parts import Table
from drspp_gui.content.report import Report
from drspp_gui.content.route_tables import legs_table
from drspp_gui.content.sentences import answer_lines, headline, query_title, verdict
from drspp_gui.model.bidi import isolated

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_WIDTH = 100
_WIDEST_PADDING = 60
_WIDEST_GRID = 20


def printable(text: str) -> str:
    """A name must not be able to send commands to the terminal."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], isolated(text))


def table_lines(table: Table) -> list[str]:
    rows = [[column.title for column in table.columns], *map(table.shown, table.rows)]
    widths = [min(max(map(len, cells)), _WIDEST_PADDING) for cells in zip(*rows, strict=True)]
    aligners = [str.ljust if column.style == "text" else str.rjust for column in table.columns]
    return [
        "  ".join(
            align(cell, n) for align, cell, n in zip(aligners, row, widths, strict=True)
        ).rstrip()
        for row in rows
    ]


def _paragraph(text: str, bullet: str = "") -> list[str]:
    hanging = " " * (2 + len(bullet))
    return textwrap.wrap(text, _WIDTH, initial_indent=f"  {bullet}", subsequent_indent=hanging)


def report_text(report: Report) -> str:
    lines: list[str] = []

    def add(table: Table) -> None:
        if table.is_grid and len(table.rows) > _WIDEST_GRID:
            lines.append("  The table is too wide to print. Write it with -o table.xlsx or .csv.")
        elif table.rows and table.is_listed:
            first_rows = replace(table, rows=table.rows[: table.most_printed]).in_brief()
            lines.extend(["", *(f"  {line}" for line in table_lines(first_rows))])
            if len(first_rows.rows) < len(table.rows):
                lines.append(f"  Write all {len(table.rows):,} rows with -o table.xlsx or .csv.")

    for result in report.results:
        lines += [f"{query_title(result)}  [{verdict(result)}]", f"  {headline(result)}"]
        lines += [line for sentence in answer_lines(result) for line in _paragraph(sentence)]
        if len(report.results) == 1:
            add(legs_table(result))
        lines.append("")
    for section in report.sections:
        lines.append(f"{section.title} ({section.subject})" if section.subject else section.title)
        lines += [line for sentence in section.lead for line in _paragraph(sentence)]
        for table in section.tables:
            add(table)
        lines.append("")
    if report.results:
        lines.append("Assumptions")
        lines += [line for message in all_assumptions(report) for line in _paragraph(message, "- ")]
    return "\n".join(map(printable, lines)).rstrip()
