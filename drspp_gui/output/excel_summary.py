"""The workbook's first sheet: all that a manager needs, on one page."""

from collections.abc import Iterator
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.worksheet.page import PageMargins

from drspp_gui.content import input_tables, sentences
from drspp_gui.content.advice import (
    grounds,
    main_caveat,
    main_figures,
    promise_line,
    proof_line,
    recommendation,
)
from drspp_gui.content.flags import without_flags
from drspp_gui.content.report import Report
from drspp_gui.content.route_tables import EVEN_SPLIT
from drspp_gui.model.bidi import with_marks
from drspp_gui.model.names import counted
from drspp_gui.output.excel_chart import native_chart
from drspp_gui.output.excel_map import map_chart
from drspp_gui.output.input_workbook import WRAPPED, make_room, styled

_WIDTH = 95
_OVERVIEW_ROWS = 10
_MAP_ROWS = 22
_CHART_ROWS = 18
_CHART_SIZE = 18, 8  # cm
_BLUE = "1F4E79"
_GREY = "595959"
_PLAIN = Font("Calibri", 11)
_STRONG = Font("Calibri", 11, bold=True)
_QUIET = Font("Calibri", 10, color=_GREY)
_LARGE = Font("Calibri", 13, bold=True)
_GAP = "", _PLAIN


def fit_to_page_width(sheet: Any, orientation: str) -> None:
    sheet.page_setup.orientation = orientation
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_margins = PageMargins(0.5, 0.5, 0.6, 0.8)
    sheet.oddFooter.center.text = "&A, page &P"


def _opening(report: Report) -> Iterator[tuple[str, Font]]:
    yield report.title, Font("Calibri", 15, bold=True, color=_BLUE)
    section = report.opening
    if section:
        verdict, *grounds = map(without_flags, section.lead)
        yield from ((line, _QUIET) for line in (section.subject, section.scope) if line)
        yield from (_GAP, (verdict, _LARGE), (" ".join(grounds), _PLAIN))


def _to_act_on(report: Report) -> Iterator[tuple[str, Font]]:
    for table in report.opening.highlights if report.opening else ():
        if table.is_listed:
            yield table.title, _STRONG
            for name, *cells in map(table.shown, table.rows):
                pairs = zip(table.columns[1:], cells, strict=True)
                facts = (
                    cell if c.is_worded else f"{c.heading} {cell}" for c, cell in pairs if cell
                )
                yield f"{name}: {' · '.join(facts)}", _PLAIN


def _answer(report: Report) -> Iterator[tuple[str, Font]]:
    results = report.results
    if len(results) > 1:
        yield from (_GAP, ("All queries", _STRONG))
        for result in results[:_OVERVIEW_ROWS]:
            yield f"{sentences.query_title(result)}. {promise_line(report.brief(result))}", _PLAIN
        if len(results) > _OVERVIEW_ROWS:
            yield f"The Routes sheet lists all {len(results):,}.", _QUIET
    for result in results[:1]:
        advice = report.advice(result)
        yield from (
            _GAP,
            (f"{sentences.query_title(result)}. {sentences.verdict(result)}.", _STRONG),
        )
        yield recommendation(result), _LARGE
        yield from ((f"{title}: {value}", _STRONG) for title, value, _ in main_figures(advice))
        lines = [grounds(advice), advice.other_route, sentences.avoiding(result.avoid)]
        lines.append(EVEN_SPLIT if result.split_evenly else "")
        yield " ".join(filter(None, lines)), _PLAIN
        yield proof_line(advice), _PLAIN
        yield main_caveat(advice, input_tables.all_findings(report)), _QUIET


def _further(report: Report) -> Iterator[tuple[str, Font]]:
    firsts = {section.title: section for section in reversed(report.sections)}
    if report.opening:
        del firsts[report.opening.title]
    if report.results:
        firsts.pop("On time", None)  # the recommendation has said it
    for section in reversed(firsts.values()):
        words = " ".join([*map(without_flags, section.lead), section.scope]).strip()
        yield from (_GAP, (section.title, _STRONG), (words, _PLAIN))
    if report.problem:
        warnings = sum(f.severity == "warning" for f in input_tables.all_findings(report))
        see = f" Findings has {counted(warnings, 'warning')}." if warnings else ""
        yield from (
            _GAP,
            (f"About lists the assumptions, the settings and the inputs.{see}", _QUIET),
        )


def write_summary(workbook: Workbook, sheet: Any, report: Report) -> None:
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = _WIDTH
    sheet.column_dimensions["B"].width = 1
    fit_to_page_width(sheet, "portrait")
    lines = list(_opening(report))
    for table in report.opening.highlights if report.opening else ():
        if table.chart:
            course = native_chart(table, workbook[table.title], first_column=1)
            course.width, course.height = _CHART_SIZE
            sheet.add_chart(course, f"A{len(lines) + 2}")
            lines += [_GAP] * _CHART_ROWS
    lines += [*_to_act_on(report), *_answer(report)]
    has_a_route = bool(report.results and report.results[0].legs)
    if report.problem and has_a_route and report.problem.network.has_roads:
        chart = map_chart(workbook.create_sheet("Map"), report.problem.network, report.results[0])
        sheet.add_chart(chart, f"A{len(lines) + 2}")
        lines += [_GAP] * _MAP_ROWS
    for row, (line, font) in enumerate([*lines, *_further(report)], 1):
        make_room(sheet, row, line, _WIDTH, font.size or 11)
        # LibreOffice fits a sheet to the page only if it has a second column.
        sheet.append(
            [
                styled(sheet, with_marks(line), font=font, alignment=WRAPPED),
                *(" " if row == 1 else ""),
            ]
        )
