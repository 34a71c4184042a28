"""A log's rows, column by column. Each distinct cell is read once, so length costs little."""

import copy
from collections import Counter
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from drspp_gui.inputs.formats.grid import BadCell, Coded
from drspp_gui.inputs.logs.combinations import combined
from drspp_gui.inputs.logs.fetching import fetch, passing
from drspp_gui.inputs.logs.layout import LogLayout
from drspp_gui.inputs.schema.headers import Header
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed, names_its_rows
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.inputs.text.joined_ends import ends_in
from drspp_gui.model.accounts import Account, Fate
from drspp_gui.model.arrays import Bools, Floats, Ints, no_ints
from drspp_gui.model.clock import Clock
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import FindingLog, Place, Severity
from drspp_gui.model.memory import Memory
from drspp_gui.model.names import counted, name_text, quoted
from drspp_gui.model.network import MADE_UP_ENDS, Network
from drspp_gui.model.places import PlaceList
from drspp_gui.model.settings import Settings

SUBJECT_ROLES = ("arc", "from", "to", "name", "path", "when")
_MOST_IMPOSSIBLE = 0.05
_LISTED = 10
_FEWEST_TO_BLAME = 5  # rows
_MOST_EXAMPLES = 2  # of the kinds of fault
_MOST_CELLS = 5  # of one kind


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
    listed: PlaceList | None = None  # by a sheet of Nodes
    clock: Clock = field(default_factory=Clock)
    layouts: list[LogLayout] = field(default_factory=list)
    account: Account = field(default_factory=Account)
    unclear_dates: list[Place] = field(default_factory=list)

    @property
    def known_places(self) -> Network | PlaceList | None:
        return self.network or self.listed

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


def _split(lanes: Coded) -> tuple[Coded, Coded]:
    """A name that holds no two ends gets made-up ones."""

    def ends_of(cell: object) -> tuple[object, ...]:
        if is_missing(cell) or isinstance(cell, BadCell):
            return cell, cell
        return ends_in(cell) or tuple(name_text(cell) + end for end in MADE_UP_ENDS)

    ends = np.array(list(map(ends_of, lanes.objects())), object).reshape(-1, 2)
    return Coded(ends[:, 0], lanes.code).distinct(), Coded(ends[:, 1], lanes.code).distinct()


class Rows:
    def __init__(self, table: Table, context: Context) -> None:
        self.table = table
        self.context = context
        self.statuses = {f"status {index}": index for index in table.statuses}
        self._indexes = {**table.columns, **self.statuses}
        self._indexes.pop("status", None)
        self._indexes.pop("group", None)
        indexes = list(self._indexes.values())
        self.numbers, columns = fetch(table, indexes, context.log, context.control)
        self.layout = LogLayout.of(table, self.numbers)
        context.layouts.append(self.layout)
        self.columns = dict(zip(self._indexes, columns, strict=True))
        for role in self.columns.keys() & {*SUBJECT_ROLES, "node", "trip", "vehicle"}:
            self.columns[role] = self.columns[role].distinct()
        if "from" in self and self._indexes["from"] == self._indexes.get("to"):
            self.columns["from"], self.columns["to"] = _split(self.columns["from"])
        if has_cost(table.columns) and not names_its_rows(table.columns):  # all rows are one lane
            self._indexes["arc"] = min(indexes)
            name = np.array([table.grid.name], object)
            self.columns["arc"] = Coded(name, np.zeros(len(self), np.int8))
        self.is_timed = is_timed(table.columns)
        self.without_arrival = no_ints()  # the rows that lack nothing else
        self.take_all_back()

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

    @property
    def losses(self) -> Counter[str]:
        """How many rows were left out at each role's column."""
        return sum((Counter({each.role: len(each.rows)}) for each in self._left_out), Counter())

    def first_losses(self) -> list[tuple[int, str]]:
        """The number of the first row for each reason, the commonest reason first."""
        return [
            (int(self.numbers[each.rows[0]]), each.reason or "It has no figure.")
            for each in sorted(self._left_out, key=lambda each: -len(each.rows))
        ]

    def aside(self) -> Self:
        """For reading further columns, whose faults cost no row and go unsaid."""
        log = FindingLog()
        units = UnitLedger(self.context.units.label, log)
        other = copy.copy(self)
        other.context = replace(self.context, log=log, units=units, unclear_dates=[])
        other.take_all_back()
        return other

    def take_all_back(self) -> None:
        self.is_out = np.zeros(len(self), bool)
        self._left_out: list[_LeftOut] = []

    @property
    def has_too_many_faults(self) -> bool:
        """A log may have a few. Plain samples may have none."""
        allowed = max(_MOST_IMPOSSIBLE * len(self), len(self) >= 10) if self.is_timed else 0
        return self.fates[Fate.IMPOSSIBLE] > allowed

    def report(self) -> None:
        is_refused = self.has_too_many_faults and self.context.settings.bad_rows == "refuse"
        if is_refused:
            self._refuse([each for each in self._left_out if each.fate is Fate.IMPOSSIBLE])
        for each in self._left_out:
            if each.reason and not (is_refused and each.fate is Fate.IMPOSSIBLE):
                self._mention(each)
        if self.is_timed:
            account = self.context.account
            account.total += len(self)
            for each in sorted(self._left_out, key=lambda each: each.rows[0]):
                account.leave_out(each.fate, len(each.rows), self.place(each.rows[0], each.role))

    def _refuse(self, faults: list[_LeftOut]) -> None:
        """Where most rows fail, the column is to blame, and one of its cells says enough."""
        count = self.fates[Fate.IMPOSSIBLE]
        is_most = self.is_timed and count > max(len(self) / 2, _FEWEST_TO_BLAME)
        if self.is_timed:
            worst = max(faults, key=lambda fault: len(fault.rows))
            advice = "To go on without them, give --set bad_rows=skip."
            if is_most:
                advice = f"Check that {quoted(self.title(worst.role))} is the right column."
            message = f"{count:,} of {counted(len(self), 'row')} cannot be right, which is too "
            message += f"many to leave out unasked. {advice}"
            self.say("error", Code.TOO_MANY_FAULTY_ROWS, worst.role, message, worst.rows[0])
        for fault in faults[:_MOST_EXAMPLES] if is_most else faults:
            self._name_cells(fault, most=1 if is_most else _MOST_CELLS)

    def _name_cells(self, fault: _LeftOut, most: int) -> None:
        """A log's further rows are listed with the last cell that is named."""
        place = partial(self.place, role=fault.role)
        if not self.is_timed:
            self.context.log.add_alike(
                "error", fault.code, fault.rows, place, lambda _: fault.reason
            )
            return
        *first, last = fault.rows[:most].tolist()
        for row in first:
            self.say("error", fault.code, fault.role, fault.reason, row)
        rest = fault.rows[most:]
        more = (
            f" So it is in {counted(len(rest), 'more row')}{self._listed(rest)}."
            if len(rest)
            else ""
        )
        self.say("error", fault.code, fault.role, fault.reason + more, last)

    def _listed(self, rows: Ints) -> str:
        """Blank where the rows stand in several files."""
        listed = ", ".join(map(str, self.numbers[rows[:_LISTED]].tolist()))
        if len(rows) > _LISTED:
            listed += f" and {len(rows) - _LISTED:,} more"
        return "" if self.table.grid.parts else f" (row{'s' * (len(rows) > 1)} {listed})"

    def _mention(self, left_out: _LeftOut) -> None:
        fate, code, rows, role, reason = left_out
        severity: Severity = "info" if fate in (Fate.REPEAT, Fate.CANCELLED) else "warning"
        message = f"Left out {len(rows):,} of {len(self):,} rows{self._listed(rows)}. {reason}"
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
