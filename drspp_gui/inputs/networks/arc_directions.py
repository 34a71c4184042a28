"""Which ways a row of Arcs can be travelled, by whichever column says so."""

import numpy as np

from drspp_gui.inputs.schema.vocabulary import BACKWARD, BOTH_WAYS, FORWARD, NO, YES
from drspp_gui.inputs.tables.arc_roles import direction_word
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.model.arrays import Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.names import quoted

_BOTH = 0
_FORWARD = 1
_BACKWARD = -1
_UNSAID = 2
_UNCLEAR = 3


def read_directions(cells: Cells, tail: Ints, head: Ints) -> Ints:
    """1 from its from to its to, -1 the other way, and 0 both ways."""
    way = np.full(len(cells), _UNSAID)
    columns = [
        column for column in ("two_way", "oneway", "directed", "direction") if cells.has(column)
    ]
    for column in columns:
        own = _said_by(cells, column)
        differs = (way != _UNSAID) & (own != _UNSAID) & (own != way)
        cells.reject(
            Code.CELLS_CONFLICT,
            differs,
            column,
            f"This contradicts the column {columns[0]}. Keep one of them.",
        )
        way = np.where(way == _UNSAID, own, way)
    is_unsaid = way == _UNSAID
    if columns == ["oneway"] and is_unsaid.any():
        way[is_unsaid] = _BOTH
        message = "A blank oneway is taken for both ways, as in OpenStreetMap."
        cells.log.add(
            "info",
            Code.DIRECTION_ASSUMED,
            cells.origins.place(int(is_unsaid.argmax()), "oneway"),
            message,
        )
    way[way == _UNSAID] = _FORWARD
    if columns and "two_way" not in columns:
        # Exports such as OSMnx's mark a street as two-way, and still list each direction.
        size = max(tail.max(), head.max()) + 1
        both = (way == _BOTH) & (tail != head)
        is_listed = both & np.isin(head * size + tail, (tail * size + head)[both])
        if is_listed.sum() * 2 > both.sum():
            way[is_listed] = _FORWARD
    return way


def _said_by(cells: Cells, column: str) -> Ints:
    def meaning(word: str) -> int:
        if word in YES or word in NO:
            return _BOTH if (word in YES) == (column == "two_way") else _FORWARD
        if word == "-1" or word in BACKWARD:
            return _UNCLEAR if column == "two_way" else _BACKWARD
        return _BOTH if word in BOTH_WAYS else _FORWARD if word in FORWARD else _UNCLEAR

    names = cells.names(column)
    ways = np.array(
        [meaning(direction_word(name)) if name else _UNSAID for name in names.spellings]
    )[names.code]
    cells.reject(
        Code.NOT_YES_OR_NO,
        ways == _UNCLEAR,
        column,
        lambda row: f"{quoted(names[row])} is neither yes nor no.",
    )
    return np.where(ways == _UNCLEAR, _FORWARD, ways)
