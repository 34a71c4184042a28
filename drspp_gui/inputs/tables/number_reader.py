"""Turn a column of cells into numbers. Whatever is not clearly a number becomes a complaint."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from drspp_gui.inputs.formats.grid import (
    SPLIT_ROW,
    UNCALCULATED,
    BadCell,
    Measured,
    Objects,
    Percent,
)
from drspp_gui.inputs.formats.limits import LARGEST_NUMBER
from drspp_gui.inputs.schema.sheets import Kind
from drspp_gui.inputs.tables.units import UnitLedger
from drspp_gui.inputs.text.durations import two_part_seconds
from drspp_gui.inputs.text.numbers import NumberText, mark_by_size, parse_number, seconds_of
from drspp_gui.model.arrays import Bools, Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.names import figure, quoted
from drspp_gui.model.units import SECONDS_IN, known_unit

_UNUSUAL = re.compile(r"[^0-9.\n-]")
_THOUSANDS_OR_DECIMALS = re.compile(r"^-?[1-9]\d{0,2}\.\d{3}$", re.MULTILINE)


def code_of_bad_cell(cell: BadCell) -> Code:
    return Code.TOO_MANY_CELLS if cell == SPLIT_ROW else Code.CELL_ERROR


def explain_bad_cell(cell: BadCell) -> str:
    if cell == UNCALCULATED:
        return (
            "This formula has never been calculated, so it has no value. Open the workbook in "
            "your spreadsheet program, and save it."
        )
    if cell == SPLIT_ROW:
        advice = 'Put a number or name that holds a comma in quotation marks: "1,5".'
        return f"This row has more cells than the header. {advice}"
    return f"This cell shows {cell}. Correct its formula, or type the value."


def form_in_header(title: object) -> str:
    """Of a header such as Duration (h:mm)."""
    text = str(title).lower()
    if re.search(r"h:mm?\b", text):
        return "h:mm"
    return "m:ss" if "m:ss" in text else ""


@dataclass(eq=False)
class NumberReader:
    kind: Kind
    units: UnitLedger
    suspects_comma: Callable[[], bool]  # whether the rest of the sheet uses decimal commas
    in_percent: bool = False  # the header says that 10 means 10%
    factor: float = 1.0  # turns the header's unit into that of all costs
    form: str = ""  # how to read 35:00, if that is known
    is_duration: bool = False  # so 35m is minutes, and not metres
    is_of_a_log: bool = False  # so its figures are many, and of one size
    complaints: dict[Code, dict[int, str]] = field(default_factory=dict)
    first_with_unit: dict[str, int] = field(default_factory=dict)
    has_times: bool = False  # cells that say themselves how long they are

    def read(self, cells: Objects, filled: Bools) -> Floats:
        """NaN for blanks, and for the cells that `complaints` then explains."""
        values = np.full(len(cells), np.nan)
        present = cells[filled]
        plain = None if self.in_percent else self._plain_numbers(present)
        values[filled] = self._one_by_one(present, filled) if plain is None else plain * self.factor
        values += 0.0  # turns −0 into 0
        return values

    def _plain_numbers(self, present: Objects) -> Floats | None:
        items = present.tolist()
        types = set(map(type, items))
        if types == {str}:
            text = "\n".join(items)
            if _UNUSUAL.search(text):
                return None
            if _THOUSANDS_OR_DECIMALS.search(text) and (
                self.kind == "whole" or self.suspects_comma()
            ):
                return None
        elif not types <= {float, int, Percent}:
            return None
        try:
            values = present.astype(float)
        except ValueError:
            return None
        return values if (np.abs(values) <= LARGEST_NUMBER).all() else None

    def _one_by_one(self, present: Objects, filled: Bools) -> list[float]:
        items = present.tolist()
        fractions = self.kind == "probability"
        texts = {cell: parse_number(cell, fractions) for cell in set(items) if type(cell) is str}
        marks = {text.decimal_mark for text in texts.values() if text} - {None}
        if self.is_of_a_log and not marks and any(texts.values()):
            marks = {mark_by_size(filter(None, texts.values()))} - {None}
        values = []
        for position, cell in zip(np.flatnonzero(filled).tolist(), items, strict=True):
            try:
                value, unit = self._number(cell, texts.get(cell), marks)
                if not abs(value) <= LARGEST_NUMBER:
                    limit = f"{quoted(cell)} is beyond the limit of {LARGEST_NUMBER:.0e}."
                    raise TroubleError(Code.TOO_LARGE, f"{limit} Use a larger unit.")
            except TroubleError as trouble:
                self.complaints.setdefault(trouble.code, {})[position] = str(trouble)
                value = np.nan
                unit = None
            if unit:
                self.first_with_unit.setdefault(unit, position)
            values.append(value)
        return values

    def _number(
        self, cell: object, text: NumberText | None, marks: set[str | None]
    ) -> tuple[float, str | None]:
        if isinstance(cell, BadCell):
            raise TroubleError(code_of_bad_cell(cell), explain_bad_cell(cell))
        if isinstance(cell, Measured):
            return (
                (cell * self.units.factor(cell.unit), cell.unit)
                if self.kind == "cost"
                else (cell, None)
            )
        if type(cell) in (float, int, Percent):
            assert isinstance(cell, float | int)
            return self._bare(cell) if type(cell) is not Percent else cell, None
        seconds = seconds_of(cell)
        if seconds is not None:
            return self._time(cell, seconds)
        if isinstance(cell, datetime.date):
            advice = "Excel may have made it from what you typed. Format the cell as a number."
            raise TroubleError(Code.NOT_A_NUMBER, f"This is a date, {quoted(cell)}. {advice}")
        if text is None:
            advice = "Type a number, or leave the cell blank."
            seconds = two_part_seconds(str(cell), self.form)
            if seconds is not None:
                return self._time(cell, seconds)
            if re.fullmatch(r"\s*\d+:\d\d\s*", str(cell)):
                advice = "It could be hours or minutes: write h:mm:ss, such as 0:35:00."
            raise TroubleError(Code.NOT_A_NUMBER, f"{quoted(cell)} is not a number. {advice}")
        value = self._settled(cell, text, marks)
        if text.unit == "clock":
            return self._time(cell, value)
        if text.unit == "m" and self.is_duration:
            return self._time(cell, value * 60)
        if text.unit == "%" and self.kind in ("probability", "number"):
            return value / 100, None
        if text.unit in (None, "/"):
            return value if text.unit else self._bare(value), None
        if self.kind != "cost" or text.unit in ("%", "m"):
            raise TroubleError(
                Code.UNIT_UNFIT, f"{quoted(cell)} has a unit that does not belong here."
            )
        if text.unit in SECONDS_IN and known_unit(self.units.setting) in SECONDS_IN:
            return self._time(cell, value * SECONDS_IN[text.unit])
        return value, text.unit

    def _bare(self, value: float) -> float:
        return value / 100 if self.in_percent else value * self.factor

    def _time(self, cell: object, seconds: float) -> tuple[float, str | None]:
        if self.kind != "cost":
            raise TroubleError(
                Code.UNIT_UNFIT, f"{quoted(cell)} is a time. Format the cell as a number."
            )
        if self.units.seconds is None:
            message = f"{quoted(cell)} is a time, but the unit is {quoted(self.units.setting)}."
            raise TroubleError(Code.UNIT_UNFIT, f"{message} Set unit to s, min, h or days.")
        self.has_times = True
        return round(seconds, 3) / self.units.seconds, None if self.units.setting else "min"

    def _settled(self, cell: object, text: NumberText, marks: set[str | None]) -> float:
        """Choose between 1,250 as decimals and as thousands, by the rest of the column."""
        point = text.with_point
        comma = text.with_comma
        if point is None or comma is None or point == comma:
            return next(value for value in (point, comma) if value is not None)
        if len(marks) == 1:
            return comma if "," in marks else point
        if self.kind in ("whole", "probability") and not marks:
            return (max if self.kind == "whole" else min)(point, comma)
        if "." in str(cell) and not marks and not self.suspects_comma():
            return point
        small, large = sorted((point, comma), key=abs)
        raise TroubleError(
            Code.NUMBER_IN_DOUBT,
            f"{quoted(cell)} could be {figure(small)} or {figure(large)}, and the rest of the "
            "column does not tell. Retype it as a number, without a thousands separator.",
        )
