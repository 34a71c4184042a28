"""Read the top of a log on trial, to see what a choice of columns would give."""

from dataclasses import dataclass, replace

from drspp_gui.inputs.logs.legs import read_legs
from drspp_gui.inputs.logs.rows import Context, Observations, Rows
from drspp_gui.inputs.logs.stops import read_stops
from drspp_gui.inputs.tables.find_table import top_of
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import MixedTimesError, UnitLedger
from drspp_gui.model.accounts import Fate
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Trial:
    rows: Rows
    trips: Observations
    is_partial: bool  # the table has further rows

    @property
    def unit(self) -> str:
        return self.rows.context.units.label

    @property
    def used(self) -> int:
        return int((~self.rows.is_out).sum())

    @property
    def share(self) -> float:
        """Of the rows that should give a trip, those that do. Two stops give only one leg."""
        if self.rows.context.log.has(Code.UNIT_UNFIT):
            return 0
        fates = self.rows.fates
        expected = len(self.rows) - fates[Fate.CANCELLED] - fates[Fate.REPEAT]
        found = len(self.trips.value) * (2 if "node" in self.rows else 1)
        return min(found / expected, 1) if expected else 1


def try_out(table: Table, settings: Settings, row_count: int) -> Trial | None:
    """None unless it is a log of legs or of stops. Pings mean nothing without their places."""
    roles = table.columns
    if not has_cost(roles) or "lat" in roles or ("node" in roles and not is_timed(roles)):
        return None
    if not len(table) or ("node" in roles and "trip" not in roles):
        return None
    log = FindingLog()
    context = Context(settings, UnitLedger(settings.unit, log), Periods(), log, Control())
    rows = Rows(_top(table, row_count), context)
    try:
        trips = read_stops(rows) if "node" in rows else read_legs(rows)
    except MixedTimesError:
        return try_out(table, replace(settings, unit="min"), row_count)
    return Trial(rows, trips, is_partial=len(table) > row_count or table.grid.expected_rows > 0)


def _top(table: Table, row_count: int) -> Table:
    grid = top_of(table.grid, row_count)
    grid.header_row = table.grid.header_row
    kept = {name: getattr(table, name)[:row_count] for name in ("cells", "filled", "row_numbers")}
    return replace(table, grid=grid, **kept)
