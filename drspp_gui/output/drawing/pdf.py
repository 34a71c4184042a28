"""A report as a PDF."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QPageLayout, QPageSize, QPainter, QPdfWriter

from drspp_gui.content import input_tables, route_tables, sentences
from drspp_gui.content.advice import (
    grounds,
    main_caveat,
    main_figures,
    promise_line,
    proof_line,
    recommendation,
)
from drspp_gui.content.layout import lay_out
from drspp_gui.content.parts import Section, Table, text
from drspp_gui.content.report import Report
from drspp_gui.model.control import Control
from drspp_gui.model.result import Result, Route
from drspp_gui.output.drawing.chart_painter import ChartPainter, natural_height
from drspp_gui.output.drawing.colours import LIGHT
from drspp_gui.output.drawing.map_image import overlay_of, page_font, paint_still_map
from drspp_gui.output.drawing.pages import Pages

_DETAILED_QUERIES = 10
_OVERVIEW_ROWS = 10
_MOST_ROWS = 25
_GRID_COLUMNS = 9
_MAP_HEIGHT = 330
_TALLEST_CHART = 420


def pdf_bytes(report: Report, control: Control) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(18, 16, 18, 12), QPageLayout.Unit.Millimeter)
    writer.setTitle(report.title)
    writer.setCreator("DRSPP")
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _Writer(report, Pages(writer, painter, report.title, control)).write()
    return bytes(buffer.data().data())


class _Writer:
    def __init__(self, report: Report, pages: Pages) -> None:
        self.report = report
        self.pages = pages
        has_routes = report.results or any(section.routes for section in report.sections)
        problem = report.problem if has_routes else None
        self.layout = lay_out(problem.network, problem.arc_samples) if problem else None

    def write(self) -> None:
        report = self.report
        pages = self.pages
        pages.paragraph(report.title, 19, bold=True)
        sections = list(report.sections)
        results = report.results
        if len(results) > 1:
            self._overview(_OVERVIEW_ROWS)
        for result in results[:_DETAILED_QUERIES]:
            self._result(result)
            for section in [s for s in sections if s.subject == sentences.query_title(result)]:
                self._section(section)
                sections.remove(section)
        if len(results) > _OVERVIEW_ROWS:
            self._overview(len(results))
        for section in sections:
            if not section.subject:
                self._section(section)
        assumptions = input_tables.all_assumptions(report)
        if assumptions:
            pages.heading("Assumptions")
            for line in assumptions:
                pages.paragraph(f"• {line}", 11)
        findings = input_tables.all_findings(report)
        if findings:
            pages.heading("Notes on the input")
            self._table(input_tables.findings_table(findings), _MOST_ROWS)
        settings = [(name, str(value)) for name, value in input_tables.provenance(report)]
        pages.heading("Settings and inputs", 40 + 20 * len(settings))
        pages.table(Table("", [text("Item"), text("Value")], settings))

    def _overview(self, most: int) -> None:
        results = self.report.results
        self.pages.heading("All queries" if most >= len(results) else "The first queries", 140)
        if most < len(results):
            self.pages.paragraph(
                f"These are shown in detail. All {len(results):,} are listed further on.", 11
            )
        rows = [
            (
                sentences.query_title(result),
                promise_line(self.report.brief(result)),
                sentences.verdict(result),
            )
            for result in results[:most]
        ]
        self.pages.table(Table("", [text("Query"), text("Answer"), text("Status")], rows))

    def _result(self, result: Result) -> None:
        pages = self.pages
        advice = self.report.advice(result)
        title = f"{sentences.query_title(result)}. {sentences.verdict(result)}."
        pages.heading(title, 190 + _MAP_HEIGHT)
        pages.paragraph(recommendation(result), 13, bold=True)
        pages.figures([figure[:2] for figure in main_figures(advice)])
        lines = grounds(advice), advice.other_route, sentences.avoiding(result.avoid)
        pages.paragraph(" ".join(filter(None, lines)))
        if proof_line(advice):
            pages.paragraph(proof_line(advice))
        pages.paragraph(
            main_caveat(advice, input_tables.all_findings(replace(self.report, results=()))),
            11,
            colour=LIGHT.quiet,
        )
        self._map([("Route", result)])
        self._table(route_tables.legs_table(result))

    def _section(self, section: Section) -> None:
        has_map = len({sentences.route_line(route) for _, route in section.routes}) > 1
        self.pages.heading(
            section.title, 70 + (_MAP_HEIGHT if has_map else 170 * bool(section.tables))
        )
        for line in section.lead:
            self.pages.paragraph(line)
        if has_map:
            self._map(section.routes)
        for table in section.tables:
            is_one_of_several = sum(each.is_listed for each in section.tables) > 1
            if is_one_of_several and table.rows and table.is_listed and not table.chart:
                self.pages.keep_together(220)
                self.pages.paragraph(table.title, 12, True, LIGHT.quiet)
            self._table(table, _MOST_ROWS)

    def _map(self, routes: Sequence[tuple[str, Route]]) -> None:
        if self.layout and self.report.problem:
            box = self.pages.claim(_MAP_HEIGHT)
            self.pages.painter.setFont(page_font(10))
            overlay = overlay_of(self.report.problem, routes)
            paint_still_map(self.pages.painter, box, self.layout, overlay)

    def _table(self, table: Table, most_rows: int | None = None) -> None:
        if table.chart and table.rows:
            box = self.pages.claim(min(natural_height(table, 13), _TALLEST_CHART), gap=4)
            self.pages.painter.setFont(page_font(10))
            ChartPainter(self.pages.painter, box, table, LIGHT).paint()
        if not table.is_listed:
            return
        for part in _narrow_parts(replace(table, rows=table.rows[:most_rows]).in_brief()):
            self.pages.table(part)
        if table.note:
            self.pages.paragraph(table.note, 10)
        if most_rows and len(table.rows) > most_rows:
            self.pages.paragraph(f"The Excel report has all {len(table.rows):,} rows.", 10)


def _narrow_parts(table: Table) -> Iterator[Table]:
    """A table of pairs goes on below itself."""
    if not table.is_grid:
        yield table
        return
    for start in range(1, len(table.rows) + 1, _GRID_COLUMNS):
        part = slice(start, start + _GRID_COLUMNS)
        rows = [[row[0], *row[part]] for row in table.rows]
        yield Table(table.title, [table.columns[0], *table.columns[part]], rows)
