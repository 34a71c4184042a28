"""Find a sheet's header. It may take two rows, and have a row of units below it."""

import numpy as np

from drspp_gui.inputs.formats.grid import Grid, Objects, is_worded
from drspp_gui.inputs.schema.headers import known_columns, read_headers
from drspp_gui.inputs.schema.sheets import Sheet
from drspp_gui.model.units import known_unit

_HEADER_ROWS = 50
_WIDEST_CAPTION = 2  # cells


def find_header(grid: Grid, sheet: Sheet) -> tuple[int, set[str]]:
    """The last row of the header, and the known columns that it names."""
    top, titles = header_titles(grid, sheet)
    return top, known_columns(titles[:100].tolist(), sheet, grid.roles)


def header_titles(grid: Grid, sheet: Sheet) -> tuple[int, Objects]:
    """Of the rows that name the most known columns the first, with any that belongs to it."""
    if grid.is_empty:
        return 0, grid.cells.ravel()

    def count(titles: Objects) -> int:
        return len(known_columns(titles[:100].tolist(), sheet, grid.roles))

    counts = list(map(count, grid.cells[:_HEADER_ROWS]))
    for row in _no_headers(grid, counts):
        counts[row] = 0
    top = counts.index(max(counts)) if any(counts) else grid.title_row
    titles = grid.cells[top]
    for upper in (row for row in (top - 1, top) if 0 <= row < len(grid.cells) - 2):
        pair = grid.cells[upper : upper + 2]
        has_gaps = (pair == "").any() and all(isinstance(cell, str) for cell in pair[1])
        joined = _joined(pair[0], pair[1], sheet) if has_gaps else titles
        if count(joined) > count(titles):
            top = upper + 1
            titles = joined
            break
    units = _units(grid.cells[top + 1], titles, sheet) if top + 2 < len(grid.cells) else []
    if units:
        pairs = zip(titles, units, strict=True)
        return top + 1, np.array(
            [f"{title} ({unit})" if unit else title for title, unit in pairs], object
        )
    return top, titles


def _no_headers(grid: Grid, counts: list[int]) -> list[int]:
    """Beside a full row of words: captions such as Report type, and data such as Departed."""
    if _has_figures(grid.titles):
        return []
    widths = grid.filled[: len(counts)].sum(axis=1)
    title_row = grid.title_row
    above = [row for row in range(title_row) if widths[row] <= _WIDEST_CAPTION]
    below = [row for row in range(title_row, len(counts)) if _has_figures(grid.cells[row])]
    return [row for row in above + below if counts[row] == 1]


def _has_figures(row: Objects) -> bool:
    return not all(map(is_worded, row[:100].tolist()))


def _joined(upper: Objects, lower: Objects, sheet: Sheet) -> Objects:
    """Travel time over Min and Max. An upper title spans the blanks to its right."""
    titles = []
    above = ""
    for first, second in zip(upper.tolist(), lower.tolist(), strict=True):
        above = first if first != "" else above
        both = f"{above} {second}".strip()
        whole, alone = read_headers([both, second], sheet)
        if second == "" or whole.column or not alone.column:
            titles.append(first if second == "" else both)
        else:
            titles.append(f"{second} ({whole.unit})" if whole.unit else second)
    return np.array(titles, object)


def _units(row: Objects, titles: Objects, sheet: Sheet) -> list[str]:
    """Nothing, unless the row holds only units, and none under a column of names."""
    units = [str(cell).strip("()[] ") for cell in row.tolist()]
    units = ["" if unit in ("-", "–") else unit for unit in units]
    headers = read_headers(titles.tolist(), sheet)
    for unit, header in zip(units, headers, strict=True):
        is_name = header.column is not None and sheet.column(header.column).kind in (
            "name",
            "any",
            "text",
        )
        if unit and (is_name or not (known_unit(unit) or unit == "%")):
            return []
    return units if any(units) or (row != "").any() else []
