"""The sheet Holidays."""

from collections.abc import Iterator

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.sheets import HOLIDAYS
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.date_cells import read_dates
from drspp_gui.inputs.tables.find_table import find_table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.model.finding import FindingLog


def read_holidays(grid: Grid, date_order: str, log: FindingLog) -> Iterator[int]:
    """As days since 1970. Its other columns, such as a holiday's name, go without a word."""
    table = find_table(grid, HOLIDAYS, FindingLog())
    if table is not None and len(table):
        cells = Cells(table, UnitLedger("", log), log)
        days = read_dates(cells, "date", date_order)
        yield from map(int, days[cells.ok & cells.given("date")])
