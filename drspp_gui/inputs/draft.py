"""A table's roles while the user is choosing them, and what they would give."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.logs.trial import Trial, try_out
from drspp_gui.inputs.schema.choices import DATE_OF, IGNORE, Role, column_flag
from drspp_gui.inputs.schema.headers import read_headers, sheet_named
from drspp_gui.inputs.schema.sheets import ARCS, PLANNED_ROLES, SAMPLES
from drspp_gui.inputs.tables.find_table import find_table, top_of
from drspp_gui.inputs.tables.identify import as_a_log
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.proposals import proposed_roles
from drspp_gui.inputs.tables.roles.columns import LOOKED_AT
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.text.durations import FORM_OF_UNIT
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import name_key
from drspp_gui.model.settings import Settings

TRIED_ROWS = 5_000
_UNIT_OF_FORM = {form: unit for unit, form in FORM_OF_UNIT.items()}  # 1:16 in h is h:mm
_COSTS = ("value", "cost", "min", "max", "arrival", "speed")


class Draft:
    """It starts as the table was read. If that failed, it starts from a proposal."""

    def __init__(self, grid: Grid, table: Table | None, is_understood: bool) -> None:
        self.grid = grid
        table = table or _if_timed(grid)
        self.sheet = table.sheet if table else sheet_named(grid.name) or ARCS
        self.titles = table.titles if table else grid.titles
        self.body = table.cells if table else grid.cells[grid.title_row + 1 :]
        self._samples = set(table.others if table and not has_cost(table.columns) else ())
        headers = table.headers if table else read_headers(list(self.titles), ARCS, grid.roles)
        self.units = [_UNIT_OF_FORM.get(header.form, header.unit) for header in headers]
        self.roles = {i: header.column for i, header in enumerate(headers) if header.column}
        if table:
            self.roles = {index: role for role, index in reversed(table.columns.items())}
            self.roles |= dict.fromkeys(table.statuses, "status")
        if self.is_plain and not is_understood:
            self.roles = proposed_roles(self.titles, self.body, self.roles)

    @property
    def is_plain(self) -> bool:
        """A network or a log, and none of the workbook's other sheets."""
        return self.sheet in (ARCS, SAMPLES)

    def column_of(self, *roles: str) -> int | None:
        found = (index for role in roles for index, own in self.roles.items() if own == role)
        return next(found, None)

    def is_a_date(self, column: int) -> bool:
        """Without a time of day."""
        return read_moments(self.body[:LOOKED_AT, column]).are_bare_dates

    def is_a_clock(self, column: int) -> bool:
        return not read_moments(self.body[:LOOKED_AT, column]).has_date.any()

    def free(self, roles: Collection[str]) -> None:
        self.roles = {index: role for index, role in self.roles.items() if role not in roles}

    def give(self, role: str, column: int) -> None:
        """The column that had the role loses it."""
        if role != "status":
            self.free([role])
        self.roles[column] = role

    def give_date_and_clock(self, role: str, date: int, clock: int) -> None:
        if self.roles.get(date) != "date":  # both ends may share a date
            self.give(DATE_OF[role], date)
        self.give(role, clock)

    @property
    def choices(self) -> dict[str, Role]:
        """By each header's key. Columns of samples, which have no role, are not set aside."""
        has_a_cost = any(role in _COSTS for role in self.roles.values())
        return {
            name_key(title): Role(self.roles.get(index, IGNORE), self.units[index])
            for index, title in enumerate(self.titles)
            if index in self.roles or has_a_cost or index not in self._samples
        }

    def trial(self, settings: Settings) -> Trial | None:
        grid = replace(top_of(self.grid, 2 * TRIED_ROWS), roles=self.choices)
        table = find_table(grid, SAMPLES, FindingLog())
        return try_out(table, settings, TRIED_ROWS) if table else None

    @property
    def flags(self) -> str:
        """The same choices, for the command line."""
        return " ".join(
            column_flag(role, self.titles[list(self._with_its_date(index))].tolist())
            for index, role in sorted(self.roles.items())
            if role not in (*PLANNED_ROLES, "status", "passing") and not self._dates_a_clock(role)
        )

    def _with_its_date(self, index: int) -> Sequence[int]:
        date = self.column_of(DATE_OF.get(self.roles[index], ""))
        return [date, index] if date is not None and self.is_a_clock(index) else [index]

    def _dates_a_clock(self, role: str) -> bool:
        clocks = (own for index, own in self.roles.items() if self.is_a_clock(index))
        return role in DATE_OF.values() and role in map(DATE_OF.get, clocks)


def _if_timed(grid: Grid) -> Table | None:
    """What the rules for logs make of a table that they could not finish."""
    table = None if sheet_named(grid.name) else as_a_log(grid)
    return table if table and is_timed(table.columns) else None
