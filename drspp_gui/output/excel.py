"""A report as a workbook."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.formatting.rule import CellIsRule, ColorScale, DataBar, FormatObject, Rule
from openpyxl.styles import Alignment, Font, PatternFill

from drspp_gui.content import input_tables, route_tables, sentences
from drspp_gui.content.arc_averages import arc_averages_table
from drspp_gui.content.parts import ENDS, Column, Section, Table
from drspp_gui.content.report import Report
from drspp_gui.model.bidi import with_marks
from drspp_gui.model.control import Control
from drspp_gui.model.origin import column_letters
from drspp_gui.output.excel_bulk import Bulk, with_bulk
from drspp_gui.output.excel_chart import native_chart
from drspp_gui.output.excel_formats import number_format, with_moments_as_numbers
from drspp_gui.output.excel_summary import fit_to_page_width, write_summary
from drspp_gui.output.input_workbook import HEADER_FILL, HEADER_FONT, make_room, styled
from drspp_gui.output.text_cell import safe_cell
from drspp_gui.output.workbooks import bytes_of, new_workbook

_ROWS_A_SHEET = 1_000_000
_FIRST_ROWS = 1_000
_SCREEN_ROWS = 25
_WIDTH_OF_A_PAGE = 220  # letters that are still legible across it
_WIDEST = 80
_URGENT_FONT = Font(color="B3261E", bold=True)
_URGENT_FILL = PatternFill(bgColor="F6E5E4")
Part = tuple[str, Table]  # a table, and the query that it is about


def workbook_bytes(report: Report, control: Control) -> bytes:
    bulks: list[tuple[Any, Bulk]] = []
    with new_workbook() as workbook:
        own, *others = _sheets(report)
        opens_on_it = own[0][1].is_the_users
        if opens_on_it:
            bulks += _write_parts(workbook, own, report.unit, control)
        summary = workbook.create_sheet("Summary")
        for parts in others if opens_on_it else [own, *others]:
            bulks += _write_parts(workbook, parts, report.unit, control)
        write_summary(workbook, summary, report)
        content = bytes_of(workbook)
    by_member = {sheet.path.lstrip("/"): bulk for sheet, bulk in bulks if bulk.rows}
    return with_bulk(content, by_member, control)


def _sheets(report: Report) -> Iterator[list[Part]]:
    sets = report.sets
    results = report.results
    routes = [(sentences.query_title(result), result) for result in results if result.legs]
    opening = report.opening
    sections = sorted(report.sections, key=lambda section: section is not opening)
    alike = _tables_by_title(sections)
    for table in _for_workbooks(opening) if opening else ():
        yield alike.pop(table.title)
    if results:
        yield [("", route_tables.routes_table(results, report.allowances(results)))]
    if routes:
        yield [(title, route_tables.legs_table(result)) for title, result in routes]
    yield from alike.values()
    if routes:
        yield [(title, route_tables.distributions_table(result)) for title, result in routes]
    of_bounds = input_tables.interval_bounds_table, input_tables.mean_bounds_table
    for bounds in (arc_averages_table, *of_bounds):
        tables = [(words, bounds(each)) for words, each in sets.items()]
        if any(table.rows for _, table in tables):
            yield [("", route_tables.stacked("When", tables))] if any(sets) else tables
    if report.problem:
        yield [("", input_tables.findings_table(input_tables.all_findings(report)))]
    yield [("", input_tables.about_table(report))]


def _for_workbooks(section: Section) -> list[Table]:
    charts = (table for table in section.highlights if table.chart)
    return [table for table in (*section.tables, *charts) if not table.is_for_print]


def _tables_by_title(sections: Sequence[Section]) -> dict[str, list[Part]]:
    alike = defaultdict(list)
    for section in sections:
        for table in _for_workbooks(section):
            alike[table.title].append((section.subject, table))
    return alike


def _write_parts(
    workbook: Workbook, parts: list[Part], unit: str, control: Control
) -> Iterator[tuple[Any, Bulk]]:
    subject, first = parts[0]
    keyed = bool(subject) or len(parts) > 1
    table = route_tables.stacked("Query", parts) if keyed else first
    table = table if first.is_grid else table.with_unit(unit)
    for start in range(0, max(len(table.rows), 1), _ROWS_A_SHEET):
        suffix = f" {start // _ROWS_A_SHEET + 1}" if start else ""
        sheet = workbook.create_sheet(table.title + suffix)
        rows = table.rows[start : start + _ROWS_A_SHEET]
        yield sheet, _write_table(sheet, replace(table, rows=rows), control)
        if first.is_grid:
            scale = Rule(
                "colorScale",
                colorScale=ColorScale(
                    [FormatObject("min"), FormatObject("max")], ["FFFFFF", "56B4E9"]
                ),
            )
            sheet.conditional_formatting.add(
                f"B2:{column_letters(len(table.columns))}{len(rows) + 1}", scale
            )
        if first.chart and first.rows and not start:
            beside = f"{column_letters(len(table.columns) + 2)}2"
            beside = f"A{len(rows) + 3}" if len(rows) < _SCREEN_ROWS else beside
            sheet.add_chart(native_chart(first, sheet, first_column=1 + keyed), beside)


def _rules_for(column: Column) -> Iterator[Rule]:
    if column.has_bars:
        ends = [FormatObject("min"), FormatObject("max")]
        if column.style == "percent":
            ends = [FormatObject("num", 0), FormatObject("num", 1)]
        yield Rule("dataBar", dataBar=DataBar(cfvo=ends, color="9CCBEA"))
    for words in column.urgent:
        yield CellIsRule("equal", [f'"{words}"'], font=_URGENT_FONT, fill=_URGENT_FILL)  # type: ignore[no-untyped-call]


def _write_table(sheet: Any, table: Table, control: Control) -> Bulk:
    """Write the header and the first rows, and return the rest."""
    columns = table.columns
    formats = [
        number_format(column, [row[index] for row in table.rows])
        for index, column in enumerate(columns)
    ]
    rows = with_moments_as_numbers(table).rows
    is_wide = (
        table.is_grid or table.is_the_users or any(c.is_detail and c not in ENDS for c in columns)
    )
    sheet.freeze_panes = "B2" if is_wide else "A2"
    sheet.auto_filter.ref = f"A1:{column_letters(len(columns))}{len(rows) + 1}"
    sheet.print_title_rows = "1:1"
    if table.is_the_users:  # the reasons in its last column would shrink the page
        sheet.print_area = f"A1:{column_letters(len(columns) - 1)}{len(rows) + 1}"
    fit_to_page_width(sheet, "landscape")
    styles: list[dict[str, object]] = []
    header = []
    wrapped = []
    for index, column in enumerate(columns):
        sample = [row[index] for row in table.rows[:_FIRST_ROWS]]
        longest = max(
            (len(replace(column, spoken_unit=None).show(value)) for value in sample), default=0
        )
        width = min(max(longest + 3, len(column.title) + 5), _WIDEST)
        sheet.column_dimensions[column_letters(index + 1)].width = width
        if rows:
            letters = column_letters(index + 1)
            for rule in _rules_for(column):
                sheet.conditional_formatting.add(f"{letters}2:{letters}{len(rows) + 1}", rule)
        has_only_words = all(value is None or isinstance(value, str) for value in sample)
        is_text = column.style == "text" or (column.style == "cell" and has_only_words)
        if is_text and width == _WIDEST and not table.is_the_users:
            wrapped.append(index)
        side = Alignment("left", "top", indent=1, wrap_text=index in wrapped)
        number = {"number_format": formats[index], "alignment": Alignment(vertical="top")}
        styles.append({"alignment": side} if is_text else dict(number))
        # The indent clears the filter's button.
        over = Alignment("left", indent=1) if is_text else Alignment("right", indent=2)
        header.append(
            styled(sheet, column.title, font=HEADER_FONT, fill=HEADER_FILL, alignment=over)
        )
    if table.is_the_users:
        widths = [dimension.width for dimension in sheet.column_dimensions.values()]
        sheet.page_setup.fitToWidth = math.ceil(sum(widths[:-1]) / _WIDTH_OF_A_PAGE)
    sheet.append(header)
    # Only these get a height of their own, and the prefix that keeps an edited = from waking.
    first_rows = _FIRST_ROWS if wrapped or len(rows) * len(columns) < 5_000 else _SCREEN_ROWS
    # Looking a style up is slow, so it is done once a column.
    models = [styled(sheet, None, **style) for style in styles]
    for line, row in enumerate(rows[:first_rows], 2):
        control.check()
        longest_text = max((str(row[i]) for i in wrapped), key=len, default="")
        make_room(sheet, line, longest_text, _WIDEST - 3)
        sheet.append(
            [
                safe_cell(sheet, with_marks(v) if isinstance(v, str) else v, like)
                for v, like in zip(row, models, strict=True)
            ]
        )
    return Bulk(first_rows + 2, [model.style_id for model in models], rows[first_rows:])
