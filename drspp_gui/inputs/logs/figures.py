"""The columns of a log that hold figures: costs, speeds and lengths."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.formats.limits import LARGEST_NUMBER
from drspp_gui.inputs.logs.rows import Rows
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import CHOSEN, words_of
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.inputs.tables.number_reader import NumberReader, form_in_header
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.text.durations import FORM_OF_UNIT
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Floats, is_among
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import MOST_ALIKE
from drspp_gui.model.names import quoted
from drspp_gui.model.units import METRES_A_SECOND_IN, METRES_IN, paired_units

_MANY = 50_000


def read_figures(rows: Rows, role: str) -> tuple[Floats, bool]:
    """NaN for blanks and faulty cells. Also whether the header or the cells state a unit."""
    column = rows.columns.pop(role)
    units = rows.context.units
    kind = rows.table.sheet.column(role).kind
    header = rows.header(role)
    factor = units.factor(header.unit) if kind == "cost" else 1.0
    if kind == "cost" and header.unit:
        units.note(header.unit, rows.place(-1, role))
    head = Cells(rows.table, units, rows.context.log)
    plain = _plain_figures(column.values, head)
    if plain is not None:
        return (plain * factor)[column.code], bool(header.unit)
    cells = column.objects()
    chosen_form = FORM_OF_UNIT.get(header.unit or "", "") if header.rank == CHOSEN else ""
    reader = NumberReader(
        kind,
        units,
        lambda: head.suspects_comma,
        factor=factor,
        form=header.form or form_in_header(rows.title(role)) or chosen_form,
        is_duration=bool(words_of(str(rows.title(role))) & vocabulary.DURATION),
        is_of_a_log=rows.is_timed,
    )
    values = reader.read(cells, cells != "")
    for unit, position in reader.first_with_unit.items():
        units.note(unit, rows.place(int((column.code == position).argmax()), role))
    for code, complaints in reader.complaints.items():
        _leave_out_unread(rows, role, column, code, complaints)
    return values[column.code], bool(header.unit or reader.first_with_unit or reader.has_times)


def _leave_out_unread(
    rows: Rows, role: str, column: Coded, code: Code, complaints: dict[int, str]
) -> None:
    for position, cell in zip(complaints, column.objects(np.array(list(complaints))), strict=True):
        if rows.is_timed and is_missing(cell):
            reason = f"{quoted(cell)} is taken for a missing figure."
            rows.leave_out(Fate.WITHOUT_A_FIGURE, code, column.code == position, role, reason)
    # Each of a few cells is explained. Of many, the first stands for its kind.
    is_few = is_among(column.code, np.array(list(complaints))).sum() <= MOST_ALIKE
    for alike in [[position] for position in complaints] if is_few else [list(complaints)]:
        unread = np.isin(column.code, alike) & ~rows.is_out
        if unread.any():
            rows.fault(code, unread, role, complaints[int(column.code[unread.argmax()])])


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


def read_costs(rows: Rows) -> tuple[Floats, bool]:
    """The same for the value, whose unit may also stand in a column of its own."""
    value, states_unit = read_figures(rows, "value")
    if "unit" not in rows:
        return value, states_unit
    units = rows.context.units
    given = rows.columns["unit"]
    factors = units.factors(given.objects(), rows.place(-1, "unit"))
    factors /= units.factor(rows.header("value").unit)
    return value * np.nan_to_num(factors, nan=1)[given.code], True


def seconds_from_speeds(rows: Rows) -> Floats:
    """Without a column of lengths, seconds a metre."""
    stated = {role: rows.header(role).unit for role in ("speed", "length") if role in rows}
    speed_unit, length_unit = paired_units(stated["speed"], stated.get("length"))
    for role, unit in (("speed", speed_unit), ("length", length_unit)):
        if role in stated and stated[role] != unit:
            advice = f"Put its unit in the header: {role} ({unit})."
            message = f"The {role} is taken to be in {unit}. {advice}"
            rows.say("warning", Code.UNIT_ASSUMED, role, message)
    speed = read_figures(rows, "speed")[0] * METRES_A_SECOND_IN[speed_unit]
    rows.fault(Code.IMPOSSIBLE_TIME, speed <= 0, "speed", "A speed of 0 or less gives no time.")
    metres: Floats | float = 1.0
    if "length" in rows:
        metres = read_figures(rows, "length")[0] * METRES_IN[length_unit]
        is_missed = np.isnan(metres) & (speed > 0)
        rows.fault(Code.CELL_BLANK, is_missed, "length", "The length is missing.")
    return metres / np.where(speed > 0, speed, np.nan)
