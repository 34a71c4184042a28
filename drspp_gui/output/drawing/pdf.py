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
from drspp_gui.content.flags import without_flags
from drspp_gui.content.layout import lay_out
from drspp_gui.content.parts import Section, Table, text
from drspp_gui.content.ranking import by_kind
from drspp_gui.content.report import Report
from drspp_gui.model.control import Control
from drspp_gui.model.result import Result, Route
from drspp_gui.model.settings import Settings
from drspp_gui.output.drawing.canvas import natural_height
from drspp_gui.output.drawing.chart_painter import ChartPainter
from drspp_gui.output.drawing.colours import LIGHT
from drspp_gui.output.drawing.map_image import overlay_of, page_font, paint_still_map
from drspp_gui.output.drawing.pages import Pages

_DETAILED_QUERIES = 10
_OVERVIEW_ROWS = 10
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
        has_roads = report.problem and report.problem.network.has_roads
        problem = report.problem if has_routes and has_roads else None
        self.layout = lay_out(problem.network, problem.arc_samples) if problem else None

    def write(self) -> None:
        report = self.report
        pages = self.pages
        pages.paragraph(report.title, 19, bold=True)
        if report.opening:
            self._open_with(report.opening)
        sections = [section for section in report.sections if section is not report.opening]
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
            self._table(input_tables.notes_table(by_kind(findings), len(report.inputs) > 1))
        settings = [
            (name, str(value))
            for name, value in input_tables.provenance(report)
            if value != getattr(Settings, name, None)
        ]
        pages.heading("Inputs, and the settings that were changed", 40 + 20 * len(settings))
        pages.table(Table("", [text("Item"), text("Value")], settings))

    def _open_with(self, section: Section) -> None:
        """The verdict, its chart and the rows to act on come before all else."""
        pages = self.pages
        for line in filter(None, [section.subject, section.scope]):
            pages.paragraph(line, 11, colour=LIGHT.quiet)
        verdict, *grounds = map(without_flags, section.lead)
        pages.claim(2, gap=0)
        pages.paragraph(verdict, 14, bold=True)
        pages.paragraph(" ".join(grounds), 11)
        pages.claim(4, gap=0)
        self._tables_of(section)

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
        has_rivals = any(section.title == "Scenarios" for section in self.report.sections)
        where = ", in the base" if has_rivals and not result.scenario else ""
        title = f"{sentences.query_title(result)}{where}. {sentences.verdict(result)}."
        pages.heading(title, 190 + _MAP_HEIGHT * bool(self.layout))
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
        room = _MAP_HEIGHT if _has_a_map(section) else 170 * bool(section.tables)
        self.pages.heading(section.title, 70 + room)
        for line in filter(None, [*map(without_flags, section.lead), section.scope]):
            self.pages.paragraph(line)
        self._tables_of(section)

    def _tables_of(self, section: Section) -> None:
        for table in section.highlights:
            if table.chart:
                self._chart(table)
            else:
                self._titled(table, table.title)
        if _has_a_map(section):
            self._map(section.routes)
        listed = [table for table in (*section.highlights, *section.tables) if table.is_listed]
        for table in section.tables:
            if len(listed) > 1 and table.rows and table.is_listed and not table.chart:
                is_the_whole = table.title == section.title and bool(section.highlights)
                self._titled(table, "The whole table" if is_the_whole else table.title)
            else:
                self._table(table)

    def _titled(self, table: Table, title: str) -> None:
        self.pages.keep_together(min(70 + 24 * len(table.rows), 320))
        self.pages.paragraph(title, 12, True, LIGHT.quiet)
        self._table(table)

    def _map(self, routes: Sequence[tuple[str, Route]]) -> None:
        if self.layout and self.report.problem:
            box = self.pages.claim(_MAP_HEIGHT)
            self.pages.painter.setFont(page_font(10))
            overlay = overlay_of(self.report.problem, routes)
            paint_still_map(self.pages.painter, box, self.layout, overlay)

    def _chart(self, table: Table) -> None:
        if table.chart and table.rows:
            box = self.pages.claim(min(natural_height(table, 14), _TALLEST_CHART), gap=8)
            self.pages.painter.setFont(page_font(10))
            ChartPainter(self.pages.painter, box, table, LIGHT).paint()

    def _table(self, table: Table) -> None:
        self._chart(table)
        if not table.is_listed:
            return
        table = table if table.is_grid else table.with_unit(self.report.unit)
        for part in _narrow_parts(table.in_brief()):
            self.pages.table(part)
        if table.note:
            self.pages.paragraph(table.note, 10)


def _has_a_map(section: Section) -> bool:
    return len({sentences.route_line(route) for _, route in section.routes}) > 1


def _narrow_parts(table: Table) -> Iterator[Table]:
    """A table of pairs goes on below itself."""
    if not table.is_grid:
        yield table
        return
    for start in range(1, len(table.rows) + 1, _GRID_COLUMNS):
        part = slice(start, start + _GRID_COLUMNS)
        rows = [[row[0], *row[part]] for row in table.rows]
        yield Table(table.title, [table.columns[0], *table.columns[part]], rows)
