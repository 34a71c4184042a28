"""The rows of a log that are no trips."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from drspp_gui.inputs.formats.grid import SPLIT_ROW, BadCell
from drspp_gui.inputs.logs.rows import SUBJECT_ROLES, Rows
from drspp_gui.inputs.tables.number_reader import explain_bad_cell
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.roles.statuses import is_called_off
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Bools, Floats, Ints, row_codes, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.names import name_key, quoted

MIDNIGHT = "A time of exactly 00:00 that fits no trip is taken for a missing one."


def leave_out_broken_names(rows: Rows) -> None:
    roles = ("trip", "node", "when") if "node" in rows else SUBJECT_ROLES
    for role in roles if rows.is_timed else ():
        is_split = rows.where(role, lambda cell: cell == SPLIT_ROW)
        rows.fault(Code.TOO_MANY_CELLS, is_split, role, explain_bad_cell(SPLIT_ROW))
        is_error = rows.where(role, lambda cell: isinstance(cell, BadCell))
        rows.fault(Code.CELL_ERROR, is_error, role, "A name is an error value.")


def leave_out_cancelled(rows: Rows) -> None:
    for role in rows.statuses:
        is_off = rows.where(role, partial(is_called_off, rows.title(role)))
        if is_off.any():
            status = quoted(rows.cell(int(is_off.argmax()), role))
            reason = f"They count as cancelled or skipped: {quoted(rows.title(role))} is {status}."
            rows.leave_out(Fate.CANCELLED, Code.TRIP_CANCELLED, is_off, role, reason)


def leave_out_placeless(rows: Rows, roles: Sequence[str], needed: Bools | bool = True) -> None:
    """A blank, or a word that programs write for one, unless Arcs has a place of that name."""
    is_of_codes = _has_na_among_country_codes(rows)

    def is_a_stand_in(cell: object) -> bool:
        is_a_place = name_key(cell) in rows.context.places or (cell == "NA" and is_of_codes)
        return is_missing(cell) and not is_a_place

    for role in roles:
        rows.lack_an_end(needed & ~rows.given(role), role, f"{quoted(rows.title(role))} is blank.")
        worded = needed & rows.where(role, is_a_stand_in) & ~rows.is_out
        if worded.any():
            word = quoted(rows.cell(int(worded.argmax()), role))
            advice = "If it is a real one, list it in Arcs or rename it."
            rows.lack_an_end(worded, role, f"{word} is taken for a missing place. {advice}")


def _has_na_among_country_codes(rows: Rows) -> bool:
    """Namibia's is NA. Where that means no place, it also stands at both ends of a row."""
    ends = [role for role in ("from", "to") if role in rows]
    is_na = [rows.where(role, lambda cell: cell == "NA") for role in ends]
    if len(ends) < 2 or not all(each.any() for each in is_na):
        return False
    names = {str(cell) for role in ends for cell in rows.columns[role].objects()} - {""}
    are_codes = all(len(name) == 2 and name.isupper() for name in names)
    if not are_codes or (is_na[0] & is_na[1]).sum() > (is_na[0] ^ is_na[1]).sum():
        return False
    message = "“NA” is taken for a place, as all others are codes of two letters too."
    rows.say("info", Code.NAME_IN_DOUBT, "from", message, int(is_na[0].argmax()))
    return True


def leave_out_repeats(rows: Rows, trip: Ints, *columns: Floats | Ints) -> None:
    """Only a trip's id tells a row that was written twice from two vans side by side."""
    candidates = np.flatnonzero((trip >= 0) & ~rows.is_out)
    code = row_codes([column[candidates].astype(float) for column in (trip, *columns)])
    in_order = np.sort(code)
    if (in_order[1:] == in_order[:-1]).any():
        is_repeat = np.zeros(len(rows), bool)
        is_repeat[np.delete(candidates, np.unique(code, return_index=True)[1])] = True
        reason = f"Each repeats an earlier row of the same trip, by {quoted(rows.title('trip'))}."
        rows.leave_out(Fate.REPEAT, Code.ROW_REPEATED, is_repeat, "trip", reason)


def leave_out_instants(rows: Rows, value: Floats, lane: Ints, role: str) -> None:
    is_zero = (value == 0) & ~rows.is_out
    if is_zero.any():
        usually_takes_time = total_by(lane, value > 0) > total_by(lane, is_zero)
        reason = "It took no time, on a leg that usually does."
        rows.fault(Code.IMPOSSIBLE_TIME, is_zero & usually_takes_time[lane], role, reason)
