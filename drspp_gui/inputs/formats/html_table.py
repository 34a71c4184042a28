"""The tables of a web page, which web systems often call .xls."""

from contextlib import suppress
from functools import partial
from html.parser import HTMLParser
from typing import Any

from drspp_gui.inputs.formats.grid import Grid, Merge, Position, marked
from drspp_gui.inputs.formats.limits import UnreadableFileError, check_size
from drspp_gui.inputs.formats.markup import DEEPEST, whole_number
from drspp_gui.model.codes import Code

_WIDEST_SPAN = 1000


class _Table:
    def __init__(self) -> None:
        self.texts: dict[Position, list[str]] = {}
        self.merges: list[Merge] = []
        self.covered_until: dict[int, int] = {}  # the last row that a cell from above spans
        self.row = self.next_column = 0
        self.cell: list[str] | None = None

    def start_cell(self, attributes: dict[str, str | None]) -> None:
        row = max(self.row, 1)
        column = self.next_column + 1
        while self.covered_until.get(column, 0) >= row:
            column += 1
        down = max(whole_number(attributes.get("rowspan"), 1, _WIDEST_SPAN), 1) - 1
        across = max(whole_number(attributes.get("colspan"), 1, _WIDEST_SPAN), 1) - 1
        self.covered_until |= dict.fromkeys(range(column, column + across + 1), row + down)
        self.merges += [Merge(row, column, row + down, column + across)] * bool(down or across)
        self.cell = self.texts[row, column] = []
        self.next_column = column + across
        check_size(row, len(self.texts))

    def grid(self) -> Grid:
        texts = {at: " ".join("".join(parts).split()) for at, parts in self.texts.items()}
        grid = Grid.from_cells({at: marked(text) for at, text in texts.items() if text})
        grid.merges = self.merges
        return grid


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._is_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_code = tag in ("script", "style")
        if tag == "table":
            if len(self._open) >= DEEPEST:
                raise UnreadableFileError(
                    Code.TOO_LARGE, f"Line {self.getpos()[0]} is nested more than {DEEPEST} deep."
                )
            table = _Table()
            self._open.append(table)
            self.tables.append(table)
        elif self._open and tag == "tr":
            table = self._open[-1]
            table.row = table.row + 1
            table.next_column = 0
            table.cell = None
        elif self._open and tag in ("td", "th"):
            self._open[-1].start_cell(dict(attrs))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._is_code = False
        if self._open and tag == "table":
            self._open.pop()
        elif self._open and tag in ("td", "th"):
            self._open[-1].cell = None

    def handle_data(self, data: str) -> None:
        cell = self._open[-1].cell if self._open else None
        if cell is not None and not self._is_code:
            cell.append(data)


def open_book(text: str, stem: str) -> dict[str, Any]:
    """A table of one row or one column only lays out the page."""
    parser = _Parser()
    with suppress(AssertionError):  # how the parser gives up on a broken declaration
        parser.feed(text)
        parser.close()
    grids = [grid for table in parser.tables if min((grid := table.grid()).cells.shape) > 1]
    if not grids:
        raise UnreadableFileError(
            Code.FILE_UNSUPPORTED,
            "This is a web page with no table in it, and not a workbook. Export the data again.",
        )
    return {
        stem if len(grids) == 1 else f"Table {n}": partial(_itself, grid)
        for n, grid in enumerate(grids, 1)
    }


def _itself(grid: Grid) -> Grid:
    return grid
