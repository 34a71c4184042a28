"""A log's rows, column by column. Each distinct cell is read once, so length costs little."""

from collections import Counter
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.logs.combinations import combined
from drspp_gui.inputs.logs.fetching import fetch, passing
from drspp_gui.inputs.logs.layout import LogLayout
from drspp_gui.inputs.schema.headers import Header
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed, names_its_rows
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.model.accounts import Account, Fate
from drspp_gui.model.arrays import Bools, Floats, Ints, no_ints
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place, Severity
from drspp_gui.model.memory import Memory
from drspp_gui.model.names import counted
from drspp_gui.model.network import Network
from drspp_gui.model.settings import Settings

SUBJECT_ROLES = ("arc", "from", "to", "name", "path", "when")
_MOST_IMPOSSIBLE = 0.05
_LISTED = 10


@dataclass(frozen=True, eq=False)
class Context:
    """What all the logs of one input share."""

    settings: Settings
    units: UnitLedger
    periods: Periods
    log: FindingLog
    control: Control
    network: Network | None = None  # unless the logs have to imply it
    memory: Memory = field(default_factory=Memory)
    layouts: list[LogLayout] = field(default_factory=list)
    account: Account = field(default_factory=Account)
    unclear_dates: list[Place] = field(default_factory=list)

    @property
    def places(self) -> Container[str]:
        """The keys of those that the network names."""
        return self.network.node_by_key.exact if self.network else ()


@dataclass(frozen=True, eq=False)
class Observations:
    """The one form to which each shape of log is brought."""

    subjects: Cells  # each distinct way in which rows name their arc or path, and their period
    subject: Ints
    value: Floats  # NaN for a gap
    time: Floats
    precision: int  # UNSAID, DATE_ONLY or CLOCK_ONLY
    row: Ints
    column: Ints
    trip: Ints  # the same for the rows of one journey; -1 where that is not known
    is_per_metre: bool = False  # the value still needs the arc's length
    states_unit: bool = True
    are_journeys: bool = False  # whether it is plain that its pairs need not be arcs
    still_open: "Observations | None" = None  # the rows that have left, but not arrived


class _LeftOut(NamedTuple):
    fate: Fate
    code: Code
    rows: Ints
    role: str
    reason: str  # blank if it goes without saying


class Rows:
    def __init__(self, table: Table, context: Context) -> None:
        self.table = table
        self.context = context
        self.statuses = {f"status {index}": index for index in table.statuses}
        self._indexes = {**table.columns, **self.statuses}
        self._indexes.pop("status", None)
        indexes = list(self._indexes.values())
        self.numbers, columns = fetch(table, indexes, context.log, context.control)
        self.layout = LogLayout.of(table, self.numbers)
        context.layouts.append(self.layout)
        self.columns = dict(zip(self._indexes, columns, strict=True))
        for role in self.columns.keys() & {*SUBJECT_ROLES, "node", "trip", "vehicle"}:
            self.columns[role] = self.columns[role].distinct()
        if has_cost(table.columns) and not names_its_rows(table.columns):  # all rows are one lane
            self._indexes["arc"] = min(indexes)
            name = np.array([table.grid.name], object)
            self.columns["arc"] = Coded(name, np.zeros(len(self), np.int8))
        self.is_timed = is_timed(table.columns)
        self.is_out = np.zeros(len(self), bool)
        self.without_arrival = no_ints()  # of those, the ones that lack nothing else
        self._left_out: list[_LeftOut] = []

    def __len__(self) -> int:
        return len(self.numbers)

    def __contains__(self, role: str) -> bool:
        return role in self._indexes

    def first_of(self, *roles: str) -> str | None:
        return next((role for role in roles if role in self), None)

    def header(self, role: str) -> Header:
        return self.table.headers[self._indexes[role]]

    def title(self, role: str) -> object:
        return self.table.titles[self._indexes[role]]

    def column_number(self, role: str) -> int:
        return int(self.table.grid.column_numbers[self._indexes[role]])

    def cell(self, row: int, role: str) -> object:
        return self.columns[role].cell(row)

    def place(self, row: int, role: str) -> Place:
        """Row -1 is the header."""
        if row < 0:
            return self.table.place(-1, self._indexes[role])
        return self.table.grid.place(self.numbers[row], self.column_number(role))

    def say(self, severity: Severity, code: Code, role: str, message: str, row: int = -1) -> None:
        self.context.log.add(severity, code, self.place(row, role), message)

    def where(self, role: str, test: Callable[[object], bool]) -> Bools:
        return passing(self.columns[role], test) if role in self else np.zeros(len(self), bool)

    def given(self, role: str) -> Bools:
        if role not in self:
            return np.zeros(len(self), bool)
        return ~self.where(role, lambda cell: cell == "")

    def leave_out(self, fate: Fate, code: Code, rows: Bools, role: str, reason: str) -> None:
        """A row is counted under the first reason that is found for it."""
        if not rows.any():
            return
        new = np.flatnonzero(rows & ~self.is_out)
        if len(new):
            self._left_out.append(_LeftOut(fate, code, new, role, reason))
            self.is_out[new] = True

    def fault(self, code: Code, rows: Bools, role: str, reason: str) -> None:
        self.leave_out(Fate.IMPOSSIBLE, code, rows, role, reason)

    def lack_an_end(self, rows: Bools, role: str, reason: str) -> None:
        self.leave_out(Fate.WITHOUT_AN_END, Code.WITHOUT_AN_END, rows, role, reason)

    def is_out_but_for(self, role: str) -> Bools:
        """The rows that are out for more than a word in place of this end."""
        is_out = self.is_out.copy()
        for each in self._left_out:
            if each.fate is Fate.WITHOUT_AN_END and each.role == role:
                is_out[each.rows] = False
        return is_out

    @property
    def fates(self) -> Counter[Fate]:
        return sum((Counter({each.fate: len(each.rows)}) for each in self._left_out), Counter())

    def report(self) -> None:
        """A few impossible rows are left out of a log. Many, or any in plain samples, refuse it."""
        faults = [each for each in self._left_out if each.fate is Fate.IMPOSSIBLE]
        count = sum(len(fault.rows) for fault in faults)
        are_few = self.is_timed and count <= max(_MOST_IMPOSSIBLE * len(self), len(self) >= 10)
        if count and self.is_timed and not are_few:
            message = (
                f"{count:,} of {counted(len(self), 'row')} cannot be right, which is too many to "
                "leave out. Check that each column is what its header says."
            )
            self.say("error", Code.TOO_MANY_FAULTY_ROWS, faults[0].role, message, faults[0].rows[0])
        for each in self._left_out:
            if each.fate is Fate.IMPOSSIBLE and not are_few:
                self._refuse(each)
            elif each.reason:
                self._mention(each)
        if self.is_timed:
            account = self.context.account
            account.total += len(self)
            for each in sorted(self._left_out, key=lambda each: each.rows[0]):
                account.leave_out(each.fate, len(each.rows), self.place(each.rows[0], each.role))

    def _refuse(self, fault: _LeftOut) -> None:
        place = partial(self.place, role=fault.role)
        self.context.log.add_alike("error", fault.code, fault.rows, place, lambda _: fault.reason)

    def _mention(self, left_out: _LeftOut) -> None:
        fate, code, rows, role, reason = left_out
        listed = ", ".join(map(str, self.numbers[rows[:_LISTED]].tolist()))
        if len(rows) > _LISTED:
            listed += f" and {len(rows) - _LISTED:,} more"
        which = "" if self.table.grid.parts else f" (row{'s' * (len(rows) > 1)} {listed})"
        severity: Severity = "info" if fate in (Fate.REPEAT, Fate.CANCELLED) else "warning"
        message = f"Left out {len(rows):,} of {len(self):,} rows{which}. {reason}"
        self.say("error" if self.is_out.all() else severity, code, role, message, rows[0])

    def subjects(
        self, columns: Mapping[str, tuple[str, Coded]], rows: Ints, log: FindingLog | None = None
    ) -> tuple[Cells, Ints]:
        """The distinct combinations of these columns as a table, and each row's place in it.

        Each column comes with the role that it was read from. `rows` are the rows' numbers.
        """
        code, first = combined([column.code for _, column in columns.values()])
        cells = {
            name: (self._indexes[role], column.objects(column.code[first]))
            for name, (role, column) in columns.items()
        }
        table = self.table.derived(SAMPLES, cells, rows[first])
        return Cells(table, self.context.units, log or self.context.log), code
