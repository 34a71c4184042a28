"""Write workbooks in the input format, with the guidance that helps people fill them in."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from drspp_gui.inputs import GUIDE, KNOWN_SETTINGS, SHEETS, Column, Sheet
from drspp_gui.model.origin import column_letters
from drspp_gui.output.sheet_examples import SHEET_EXAMPLES
from drspp_gui.output.text_cell import safe_cell
from drspp_gui.output.workbooks import bytes_of, new_workbook

Record = Mapping[str, object]
HEADER_FONT = Font("Calibri", 11, bold=True, color="FFFFFF")
HEADER_FILL = PatternFill("solid", fgColor="1F4E79")
_EXAMPLE_FONT = Font("Courier New", 10, color="595959")
WRAPPED = Alignment(wrap_text=True, vertical="top")
# A probability gets no per cent format, as such a cell would store a typed 0.1 as 0.1%.
_FORMATS = {"name": "@", "text": "@", "moment": "yyyy-mm-dd hh:mm"}
_WIDTHS = {"name": 13, "text": 16, "moment": 17}
_WIDTHS_BY_NAME = {"arc": 8, "name": 9, "when": 9, "path": 26}
_NARROWEST = 7
_WIDEST = 60
_LONGEST_PROMPT = 255
_LAST_ROW = 1_048_576
_RULES: dict[str, dict[str, Any]] = {
    "cost": {"type": "decimal", "operator": "between", "formula1": "0", "formula2": "1E+15"},
    "probability": {"type": "decimal", "operator": "between", "formula1": "0", "formula2": "1"},
    "whole": {"type": "whole", "operator": "greaterThanOrEqual", "formula1": "0"},
    "flag": {"type": "list", "formula1": '"yes,no"'},
}


def input_workbook(
    title: str,
    introduction: Sequence[str],
    sheets: Mapping[str, Sequence[Record]],
    settings: Record | None = None,
) -> bytes:
    """Columns that the format does not know come after those it does. No `settings`, no sheet."""
    present = [sheet for sheet in SHEETS if sheet.name in sheets]
    with new_workbook() as workbook:
        workbook.properties.title = title
        _write_guide(workbook, title, introduction, present, is_blank=not any(sheets.values()))
        for sheet in present:
            _write_sheet(workbook, sheet, sheets[sheet.name], has_arcs="Arcs" in sheets)
        if settings is not None:
            _write_settings(workbook, settings)
        return bytes_of(workbook)


def styled(sheet: Any, value: object, **style: object) -> Any:
    cell = safe_cell(sheet, value)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def make_room(sheet: Any, row: int, text: str, width: float, points: float = 11) -> None:
    """Not every program fits a row to its wrapped text. Call this before the row is written."""
    lines = len(textwrap.wrap(text, max(int(width * 11 / points), 1)))
    if lines > 1 or points > 11:
        sheet.row_dimensions[row].height = min(lines * points * 1.35, 400)


def _write_guide(
    workbook: Workbook, title: str, lines: Sequence[str], sheets: list[Sheet], is_blank: bool
) -> None:
    page = workbook.create_sheet(GUIDE)
    page.sheet_view.showGridLines = False
    page.column_dimensions["A"].width = 110
    page.append([styled(page, title, font=Font("Calibri", 16, bold=True, color="1F4E79"))])
    for row, line in enumerate(lines, 2):
        make_room(page, row, line, 110)
        page.append([styled(page, line, alignment=WRAPPED)])
    for sheet in sheets:
        page.append([])
        page.append([styled(page, sheet.name, font=Font("Calibri", 11, bold=True))])
        page.append([styled(page, sheet.help, alignment=WRAPPED)])
        for line in SHEET_EXAMPLES[sheet.name].as_lines() if is_blank else ():
            page.append([styled(page, line, font=_EXAMPLE_FONT)])
    page.append([])
    page.append(["Select a cell, or point at its header, to see what its column holds."])


def _header(page: Any, title: str, help_text: str = "") -> Any:
    cell = styled(page, title, font=HEADER_FONT, fill=HEADER_FILL)
    if help_text:
        cell.comment = Comment(help_text, "DRSPP", height=90, width=260)
    return cell


def _write_sheet(workbook: Workbook, sheet: Sheet, rows: Sequence[Record], has_arcs: bool) -> None:
    page = workbook.create_sheet(sheet.name)
    page.freeze_panes = "A2"
    used = dict.fromkeys(key for row in rows for key in row)
    further = [key for key in used if all(key != column.name for column in sheet.columns)]
    is_wide = sheet.name == "Samples" and further
    usual = [
        c
        for c in sheet.columns
        if c.in_template and not (is_wide and c.name in ("value", "timestamp", "when"))
    ]
    columns = [column for column in sheet.columns if column.name in used or column in usual]
    columns += [Column(key, "cost" if is_wide else _kind_of(key, rows), "") for key in further]
    for number, column in enumerate(columns, 1):
        letter = column_letters(number)
        page.column_dimensions[letter].width = _width(column, rows)
        page.column_dimensions[letter].number_format = _FORMATS.get(column.kind, "General")
        if column.help:
            refers_to_arcs = has_arcs and sheet.name != "Arcs"
            _validate(page, column, letter, _prompt(sheet, column), refers_to_arcs)
    page.append([_header(page, column.name, column.help) for column in columns])
    for row in rows:
        page.append(
            [
                styled(page, row.get(column.name), number_format=_FORMATS[column.kind])
                if column.kind in _FORMATS
                else safe_cell(page, row.get(column.name))
                for column in columns
            ]
        )


def _kind_of(key: str, rows: Sequence[Record]) -> Literal["number", "text"]:
    return "number" if any(isinstance(row.get(key), float | int) for row in rows) else "text"


def _width(column: Column, rows: Sequence[Record]) -> int:
    """Narrow enough for the blank template's example to be in view."""
    usual = _WIDTHS_BY_NAME.get(column.name) or _WIDTHS.get(column.kind, 0)
    texts = (row.get(column.name) for row in rows[:1000])
    longest = max((len(text) for text in texts if isinstance(text, str)), default=0)
    return min(max(usual, len(column.name) + 3, longest + 2, _NARROWEST), _WIDEST)


def _prompt(sheet: Sheet, column: Column) -> str:
    example = SHEET_EXAMPLES[sheet.name].first_in(column.name)
    if column.kind == "probability":
        return f"{column.help} For one trip in ten, type 10% or 0.1."
    return f"{column.help} Example: {example}" if example else column.help


def _validate(page: Any, column: Column, letter: str, prompt: str, refers_to_arcs: bool) -> None:
    rule = _RULES.get(column.kind, {})
    error = prompt
    if refers_to_arcs and column.name in ("from", "to", "source", "target", "node"):
        rule = {"type": "custom", "formula1": f"COUNTIF(Arcs!$B:$C,{letter}2)>0"}
        error = "Arcs has no node of this name yet."
    check = _prompting(column.name, prompt, rule)
    # Only a warning: a weighted sum's mean, for one, may rightly be negative.
    check.errorStyle = "stop" if column.kind in ("probability", "whole") else "warning"
    check.errorTitle = column.name
    check.error = error
    check.add(f"{letter}2:{letter}{_LAST_ROW}")
    page.data_validations.append(check)


def _prompting(title: str, prompt: str, rule: Mapping[str, Any]) -> DataValidation:
    return DataValidation(
        allow_blank=True,
        showErrorMessage=bool(rule),
        showInputMessage=True,
        promptTitle=title,
        prompt=prompt[:_LONGEST_PROMPT],
        **rule,
    )


def _write_settings(workbook: Workbook, values: Record) -> None:
    page = workbook.create_sheet("Settings")
    page.freeze_panes = "A2"
    for letter, width in zip("ABC", (20, 14, 90), strict=True):
        page.column_dimensions[letter].width = width
    page.append([_header(page, title) for title in ("setting", "value", "notes")])
    for row, setting in enumerate(KNOWN_SETTINGS, 2):
        value = styled(page, values.get(setting.name, setting.default))
        value.alignment = Alignment(horizontal="left", vertical="top")
        rule = {}
        if setting.choices:
            rule = {"type": "list", "formula1": f'"{",".join(setting.choices)}"'}
        elif setting.name in ("confidence", "gap"):
            rule = _RULES["probability"]
        check = _prompting(setting.name, setting.help, rule)
        check.add(f"B{row}")
        page.data_validations.append(check)
        name = styled(page, setting.name, alignment=WRAPPED)
        note = styled(page, setting.help, alignment=WRAPPED)
        make_room(page, row, setting.help, 90)
        page.append([name, value, note])
