"""Read a table's columns as names, numbers and flags, and keep track of its faulty rows."""

import datetime
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from drspp_gui.inputs.formats.grid import BadCell, Measured, Objects
from drspp_gui.inputs.schema.headers import is_percent_header
from drspp_gui.inputs.schema.sheets import NUMERIC, Kind
from drspp_gui.inputs.schema.vocabulary import NO, YES
from drspp_gui.inputs.tables.number_reader import (
    NumberReader,
    code_of_bad_cell,
    explain_bad_cell,
    form_in_header,
)
from drspp_gui.inputs.tables.table import Table
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.inputs.text.numbers import parse_number
from drspp_gui.model.arrays import Bools, Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place, Severity, TroubleError
from drspp_gui.model.names import NameIndex, figure, name_key, name_text, quoted, unaccented

Message = str | Callable[[int], str]
_T = TypeVar("_T")


def distinct(items: Sequence[Hashable]) -> tuple[list[Hashable], Ints]:
    """The distinct items in order of appearance, and each item's place among them."""
    places = {item: place for place, item in enumerate(dict.fromkeys(items))}
    return list(places), np.fromiter(map(places.__getitem__, items), np.int64, len(items))


class Names:
    """A column of names, each spelling held once."""

    def __init__(self, spellings: list[str], code: Ints) -> None:
        self.spellings = spellings
        self.code = code

    def __getitem__(self, row: int) -> str:
        return self.spellings[int(self.code[row])]

    def tolist(self) -> list[str]:
        return [self.spellings[code] for code in self.code.tolist()]

    @property
    def given(self) -> Bools:
        return np.array([name != "" for name in self.spellings], bool)[self.code]

    def look_up(self, index: Mapping[str, int] | NameIndex) -> Ints:
        """-1 for a blank or unknown name."""
        found = [index.get(name_key(name), -1) for name in self.spellings]
        return np.array(found, np.int64)[self.code]


class Cells:
    def __init__(self, table: Table, units: UnitLedger, log: FindingLog) -> None:
        self.table = table
        self.units = units
        self.log = log
        self.origins = table.origins
        self.ok = np.ones(len(table), bool)
        self._unreadable: dict[str, Bools] = {}

    def __len__(self) -> int:
        return len(self.table)

    def has(self, *columns: str) -> bool:
        return any(column in self.table.columns for column in columns)

    def given(self, *columns: str) -> Bools:
        """The rows in which any of these columns is filled."""
        present = [self.table.columns[name] for name in columns if self.has(name)]
        return self.table.any_filled(present)

    def unreadable(self, *columns: str) -> Bools:
        """The rows for which one of these cells has been reported already."""
        masks = [self._unreadable[name] for name in columns if name in self._unreadable]
        reported: Bools = np.any([np.zeros(len(self), bool), *masks], axis=0)
        return reported

    def raw(self, column: str) -> Objects:
        if not self.has(column):
            return np.full(len(self), "", object)
        return self.table.cells[:, self.table.columns[column]]

    def say(
        self, severity: Severity, code: Code, rows: Bools, columns: str, message: Message
    ) -> None:
        """Report these rows, each at the first of the space-separated `columns` that exists."""
        self.log.add_alike(
            severity,
            code,
            np.flatnonzero(rows),
            lambda row: self.origins.place(row, *columns.split()),
            lambda row: message if isinstance(message, str) else message(row),
        )

    def reject(self, code: Code, rows: Bools, columns: str, message: Message) -> None:
        self.say("error", code, rows, columns, message)
        self.ok &= ~rows

    def reject_troubled(
        self, rows: Bools, columns: str, trouble_with: Callable[[int], TroubleError]
    ) -> None:
        """Like `reject`, where each row has a code of its own."""
        self.log.add_troubles(
            "error",
            np.flatnonzero(rows),
            lambda row: self.origins.place(row, *columns.split()),
            trouble_with,
        )
        self.ok &= ~rows

    def reject_each(self, troubles: Mapping[int, TroubleError], columns: str) -> None:
        rows = np.isin(np.arange(len(self)), list(troubles))
        self.reject_troubled(rows, columns, troubles.__getitem__)

    def read_each(self, column: str, read: Callable[[str], _T]) -> dict[int, _T]:
        """What each filled cell of a column names. The rows that cannot be read are rejected."""
        found = {}
        troubles = {}
        for row, text in enumerate(self.names(column).tolist()):
            try:
                if text:
                    found[row] = read(text)
            except TroubleError as error:
                troubles[row] = error
        self.reject_each(troubles, column)
        return found

    def reject_header(self, code: Code, message: str) -> None:
        self.log.add("error", code, self.table.place(-1, min(self.table.columns.values())), message)
        self.ok[:] = False

    def names(self, column: str) -> Names:
        """Cells that cannot be names are reported, and come back blank."""
        if not self.has(column):
            return Names([""], np.zeros(len(self), np.int64))
        items = self.raw(column).tolist()
        types = set(map(type, items))
        if bool in types:  # or TRUE and 1 would be one name
            items = [name_text(item) if isinstance(item, bool) else item for item in items]
        values, code = distinct(items)
        if not types <= {str, float, int, bool, Measured}:
            troubles = [_name_trouble(value, column) for value in values]
            self._unreadable[column] = np.array([bool(trouble) for trouble in troubles])[code]
            rows = np.flatnonzero(self._unreadable[column]).tolist()
            self.reject_each(
                {row: trouble for row in rows if (trouble := troubles[code[row]])}, column
            )
            values = ["" if t else value for value, t in zip(values, troubles, strict=True)]
        return Names([name_text(value) for value in values], code)

    def required_names(self, column: str) -> Names:
        names = self.names(column)
        hint = self.table.sheet.column(column).help
        blank = ~names.given & ~self.unreadable(column)
        self.reject(Code.CELL_BLANK, blank, column, f"{column} is blank. {hint[:-1]}: fill it in.")
        return names

    def flags(self, column: str) -> Bools:
        names = self.names(column)
        keys = [unaccented(name_key(name)) for name in names.spellings]
        unclear = np.array([key not in YES and key not in NO and key != "" for key in keys], bool)[
            names.code
        ]
        self.reject(
            Code.NOT_YES_OR_NO,
            unclear,
            column,
            lambda row: f"{quoted(names[row])} is neither yes nor no.",
        )
        return np.array([key in YES for key in keys], bool)[names.code]

    def numbers(self, column: str) -> Floats:
        """NaN for blanks, and for cells that have been reported."""
        if not self.has(column):
            return np.full(len(self), np.nan)
        kind = self.table.sheet.column(column).kind
        values = self.block([self.table.columns[column]], kind)[:, 0]
        if kind == "probability":
            wrong = (values < 0) | (values > 1)
            self.reject(
                Code.NOT_A_PROBABILITY, wrong, column, lambda row: not_a_probability(values[row])
            )
        elif kind == "whole":
            wrong = (values < 0) | (np.abs(values - np.round(values)) > 1e-9)
            advice = "is not a number of observations. Type a whole number, 0 or more."
            self.reject(
                Code.NOT_A_COUNT, wrong, column, lambda row: f"{figure(values[row])} {advice}"
            )
            values = np.round(values)
        else:
            return values
        return np.where(wrong, np.nan, values)

    def block(self, columns: list[int], kind: Kind) -> Floats:
        """Several columns of numbers, read as one."""
        table = self.table
        factors = {
            self.units.factor(table.headers[column].unit) if kind == "cost" else 1.0
            for column in columns
        }
        if len(factors) > 1:
            return np.hstack([self.block([column], kind) for column in columns])
        in_percent = kind == "probability" and is_percent_header(table.titles[columns[0]])
        reader = NumberReader(
            kind,
            self.units,
            lambda: self.suspects_comma,
            in_percent,
            max(factors),
            form_in_header(table.titles[columns[0]]),
        )
        flat = reader.read(table.cells[:, columns].ravel(), table.filled[:, columns].ravel())

        def place(position: int) -> Place:
            return table.place(position // len(columns), columns[position % len(columns)])

        for code, complaints in reader.complaints.items():
            self.log.add_alike("error", code, list(complaints), place, complaints.__getitem__)
            self.ok[np.array(list(complaints)) // len(columns)] = False
        for column in columns if kind == "cost" else ():
            unit = table.headers[column].unit
            if unit and table.filled[:, column].any():
                self.units.note(unit, table.place(-1, column))
        for unit, position in reader.first_with_unit.items():
            self.units.note(unit, place(position))
        if in_percent and not table.grid.shows_percent and not (flat > 0.01).any():
            self.reject_header(
                Code.NUMBER_IN_DOUBT,
                "Under a header with %, 0.1 could be 10% or 0.1%. Remove the %.",
            )
        values = flat.reshape(len(self), len(columns))
        if kind == "cost" and self.has("unit"):
            given = self.names("unit")
            own = self.units.factors(given.spellings, table.place(-1, table.columns["unit"]))[
                given.code
            ]
            values *= np.where(np.isnan(own), 1, own / max(factors))[:, None]
        return values

    @cached_property
    def suspects_comma(self) -> bool:
        table = self.table.parent or self.table
        columns = [i for c, i in table.columns.items() if table.sheet.column(c).kind in NUMERIC]
        sample = table.cells[:2000, columns + table.others].ravel().tolist()
        texts = {cell for cell in sample if isinstance(cell, str)}
        marks = {number.decimal_mark for number in map(parse_number, texts) if number}
        return "," in marks or (table.grid.likely_decimal_comma and "." not in marks)


def not_a_probability(value: float) -> str:
    advice = f"Did you mean {figure(value)}%?" if 1 < value <= 100 else "Give one from 0% to 100%."
    return f"{figure(value)} is not a probability. {advice}"


def _name_trouble(value: object, column: str) -> TroubleError | None:
    if isinstance(value, BadCell):
        return TroubleError(code_of_bad_cell(value), explain_bad_cell(value))
    if isinstance(value, datetime.date) and column != "name":
        example = "1-2-4" if column in ("path", "avoid") else "1-2"
        message = (
            f"This is a date, {quoted(value)}: Excel makes one out of text like {example}. Format "
            f"the column as Text and type it again{', as 1 > 2 > 4' if column == 'path' else ''}."
        )
        return TroubleError(Code.NOT_A_NAME, message)
    return None
