"""A log's rows, column by column. Each distinct cell is read once, so length costs little."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.formats.limits import LARGEST_NUMBER
from drspp_gui.inputs.logs.clocks import Moments, on_the_local_clock, settled_days
from drspp_gui.inputs.schema.sheets import Sheet
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.log_roles import is_timed
from drspp_gui.inputs.tables.number_reader import NumberReader, clock_unit
from drspp_gui.inputs.tables.periods import Periods
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.inputs.text.moments import read_moments
from drspp_gui.model.arrays import Bools, Floats, Ints, constant, is_among
from drspp_gui.model.codes import Code
from drspp_gui.model.control import Control
from drspp_gui.model.finding import MOST_ALIKE, UNCLEAR_DATES, FindingLog, Place, Severity
from drspp_gui.model.names import counted, quoted
from drspp_gui.model.origin import cell_name
from drspp_gui.model.settings import Settings
from drspp_gui.model.window import DAY

_MOST_FAULTY = 0.05
_LISTED = 10
_MANY = 50_000


@dataclass(frozen=True, eq=False)
class Context:
    """What all the logs of one input share."""

    settings: Settings
    units: UnitLedger
    periods: Periods
    log: FindingLog
    control: Control
    unclear_dates: list[Place] = field(default_factory=list)


class _Fault(NamedTuple):
    code: Code
    rows: Ints
    role: str
    reason: str


def first_rows(code: Ints, count: int) -> Ints:
    """Where each code first stands; past the end for one that never does."""
    first = np.full(count, len(code))
    for start in range(0, len(code), _MANY):
        rows = start + np.flatnonzero(first.take(code[start : start + _MANY]) == len(code))[::-1]
        first[code[rows]] = rows
    return first


def combined(codes: Sequence[Ints]) -> tuple[Ints, Ints]:
    """Number the distinct combinations in order of appearance, and say where each first stands."""
    code: Ints = np.zeros(len(codes[0]), np.int32)
    first: Ints = np.zeros(min(len(code), 1), np.int64)
    for column in codes:
        if not len(code) or (column[first][code] == column).all():  # it follows from the others
            continue
        width = int(column.max()) + 1
        size = len(first) * (width)
        if size < 20_000_000:
            code *= width
            code += column
        else:
            keys, code = np.unique(code.astype(np.int64) * width + column, return_inverse=True)
            size = len(keys)
        starts = first_rows(code, size)
        first = np.sort(starts[starts < len(code)])
        code = np.searchsorted(first, starts).astype(np.int32)[code]
    return code, first


class Rows:
    def __init__(self, table: Table, context: Context) -> None:
        self.table = table
        self.context = context
        self._faults: list[_Fault] = []
        places = list(table.columns.values())
        bulk = table.grid.bulk
        if bulk:
            numbers = table.grid.column_numbers[places].tolist()
            self.numbers, columns = bulk(table.grid.header_row or 1, numbers, context.control)
        else:
            self.numbers = table.row_numbers
            columns = [Coded.of(table.cells[:, i]) for i in places]
        self.columns = dict(zip(table.columns, columns, strict=True))
        self.is_timed = is_timed(table.columns)
        self.is_faulty = np.zeros(len(self.numbers), bool)

    def __contains__(self, role: str) -> bool:
        return role in self.table.columns

    def place(self, row: int, role: str) -> Place:
        """Row -1 is the header."""
        header = self.table.place(-1, self.table.columns[role])
        number = int(self.table.grid.column_numbers[self.table.columns[role]])
        return (
            header if row < 0 else header._replace(cell=cell_name(int(self.numbers[row]), number))
        )

    def say(self, severity: Severity, code: Code, role: str, message: str) -> None:
        self.context.log.add(severity, code, self.place(-1, role), message)

    def where(self, role: str, test: Callable[[object], bool]) -> Bools:
        if role not in self:
            return np.zeros(len(self.numbers), bool)
        column = self.columns[role]
        passes = np.array(list(map(test, column.objects().tolist())), bool)
        return is_among(column.code, np.flatnonzero(passes))

    def fault(self, code: Code, rows: Bools, role: str, reason: str) -> None:
        new = rows & ~self.is_faulty
        if new.any():
            self._faults.append(_Fault(code, np.flatnonzero(new), role, reason))
            self.is_faulty |= new

    def report_faults(self) -> None:
        """A few impossible rows are left out of a log. Many, or any in plain samples, are
        errors."""
        count = int(self.is_faulty.sum())
        total = len(self.numbers)
        log = self.context.log
        are_few = self.is_timed and count <= max(_MOST_FAULTY * total, total >= 10)
        if count and self.is_timed and not are_few:
            _, rows, role, _ = self._faults[0]
            share = (
                f"{count:,} of {counted(total, 'row')} cannot be right, which is too many to leave "
                "out"
            )
            log.add(
                "error",
                Code.TOO_MANY_FAULTY_ROWS,
                self.place(rows[0], role),
                f"{share}. Check that each column is what its header says.",
            )
        for code, rows, role, reason in self._faults:
            if are_few:
                more = f" and {len(rows) - _LISTED:,} more" if len(rows) > _LISTED else ""
                listed = ", ".join(map(str, self.numbers[rows[:_LISTED]].tolist())) + more
                left_out = (
                    f"Left out {len(rows):,} of {total:,} rows "
                    f"({'row' if len(rows) == 1 else 'rows'} {listed})"
                )
                log.add("warning", code, self.place(rows[0], role), f"{left_out}. {reason}")
            else:
                log.add_alike(
                    "error", code, rows, partial(self.place, role=role), partial(_always, reason)
                )

    def figures(self, role: str) -> Floats:
        """NaN for blanks, and for the cells that are faulty."""
        column = self.columns.pop(role)
        units = self.context.units
        index = self.table.columns[role]
        kind = self.table.sheet.column(role).kind
        unit = self.table.headers[index].unit
        factor = units.factor(unit) if kind == "cost" else 1.0
        if kind == "cost" and unit:
            units.note(unit, self.place(-1, role))
        head = Cells(self.table, units, self.context.log)
        plain = _plain_figures(column.values, head)
        if plain is not None:
            return (plain * factor)[column.code]
        cells = column.objects()
        reader = NumberReader(
            kind,
            units,
            lambda: head.suspects_comma,
            factor=factor,
            clock=clock_unit(self.table.titles[index]),
        )
        values = reader.read(cells, cells != "")
        for cell_unit, position in reader.first_with_unit.items():
            units.note(cell_unit, self.place(int((column.code == position).argmax()), role))
        for code, complaints in reader.complaints.items():
            # Each of a few cells is explained. Of many, the first stands for its kind.
            is_few = is_among(column.code, np.array(list(complaints))).sum() <= MOST_ALIKE
            for cells_alike in [[c] for c in complaints] if is_few else [list(complaints)]:
                rows = np.isin(column.code, cells_alike)
                self.fault(
                    code,
                    rows,
                    role,
                    complaints[int(column.code[rows.argmax()])] if rows.any() else "",
                )
        return values[column.code]

    def moments(self, role: str, day: Floats | None = None) -> Moments:
        """`day` dates each row whose cell holds only a clock time."""
        column = self.columns.pop(role)
        settings = self.context.settings
        written = read_moments(column.values)
        days, is_unclear = settled_days(written, settings.date_order)
        if is_unclear:
            self.context.unclear_dates.append(self.place(-1, role))
            self.say("warning", Code.DATES_IN_DOUBT, role, UNCLEAR_DATES)
        if (
            not settings.timezone
            and (written.offset == 0).any()
            and not (np.abs(written.offset) > 0).any()
        ):
            self.say(
                "warning",
                Code.TIMES_IN_UTC,
                role,
                (
                    "These times are in UTC, and windows are taken in UTC too. For local hours, "
                    "set timezone, such as Europe/Copenhagen."
                ),
            )
        has_dates = (
            bool(written.has_date.any())
            and written.has_date.sum() * 2 >= (~np.isnan(written.clock)).sum()
        )
        seconds = (
            days * DAY + np.nan_to_num(written.clock)
            if has_dates
            else np.where(written.has_date, np.nan, written.clock)
        )
        unread = np.flatnonzero(np.isnan(seconds))
        is_faulty = np.zeros(len(seconds), bool)
        is_faulty[unread] = column.objects(unread) != ""
        if is_faulty.any():
            rows = is_faulty[column.code]
            example = quoted(column.objects(column.code[[rows.argmax()]])[0])
            self.fault(
                Code.NOT_A_TIME,
                rows,
                role,
                f"{example} is no date or time that can be read. Write it as 2026-03-09 07:30.",
            )
        has_offsets = not np.isnan(written.offset).all()
        if has_dates or day is None:
            seconds, offset = on_the_local_clock(seconds, written.offset, settings.timezone)
            local = seconds[column.code]
            offset = (
                offset[column.code] if has_offsets else constant(np.nan, len(column.code), float)
            )
        else:
            local, offset = on_the_local_clock(
                seconds[column.code] + day, written.offset[column.code], settings.timezone
            )
        return Moments(local, offset, has_dates, bool((written.clock > 0).any()) or not has_dates)

    def distinct(
        self, sheet: Sheet, columns: Mapping[str, tuple[str, Coded]], rows: Ints
    ) -> tuple[Cells, Ints]:
        """The distinct combinations of these columns as a table, and each row's place in it.

        Each column comes with the role of the one that it stands for. `rows` are their rows'
        numbers.
        """
        code, first = combined([column.code for _, column in columns.values()])
        cells = {
            name: (self.table.columns[role], column.objects(column.code[first]))
            for name, (role, column) in columns.items()
        }
        return Cells(
            self.table.derived(sheet, cells, rows[first]), self.context.units, self.context.log
        ), code


def _always(text: str, row: int) -> str:
    return text


def _plain_figures(values: NDArray[Any], head: Cells) -> Floats | None:
    """The quick way for very many distinct numbers, if there is no doubt about any."""
    if values.dtype.kind == "f" and not (np.abs(values) > LARGEST_NUMBER).any():
        return values.astype(float)
    if (
        values.dtype.kind != "S"
        or len(values) < _MANY
        or values.tobytes().strip(b"\0").translate(None, b"0123456789.-\0")
    ):
        return None
    try:
        numbers: Floats = np.where(values == b"", b"nan", values).astype(float)
    except ValueError:
        return None
    return None if head.suspects_comma or (np.abs(numbers) > LARGEST_NUMBER).any() else numbers
