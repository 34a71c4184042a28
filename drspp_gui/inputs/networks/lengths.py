"""Arcs' lengths and speeds, checked against their coordinates."""

import numpy as np

from drspp_gui.inputs.networks.nodes import end_positions
from drspp_gui.inputs.tables.cells import Cells
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.units import METRES_A_DEGREE, METRES_A_SECOND_IN, METRES_IN, paired_units

_USUAL_DETOUR = 1.05
_LEAST_DETOUR = 0.8
_MOST_DETOUR = 2.8


def read_lengths(sheet: Cells, node_sheets: list[Cells]) -> tuple[Floats, Floats]:
    """Metres, and with a speed seconds. NaN where either is missing or no number."""
    if not sheet.has("length"):
        return np.full(len(sheet), np.nan), np.full(len(sheet), np.nan)
    table = sheet.table
    cells = Cells(table, sheet.units, FindingLog())  # what cannot be read is a hole
    length = cells.numbers("length")
    speed = cells.numbers("speed")
    stated = {
        name: table.headers[table.columns[name]].unit
        for name in ("length", "speed")
        if cells.has(name)
    }
    place = table.place(-1, table.columns["length"])
    fitting_units = _unit_by_coordinates(cells, length, node_sheets)
    length_unit = (
        stated["length"] if stated["length"] in METRES_IN else next(iter(fitting_units), None)
    )
    if not (length_unit or "speed" in stated):
        return np.full(len(sheet), np.nan), np.full(len(sheet), np.nan)
    speed_unit, length_unit = paired_units(stated.get("speed"), length_unit)
    guessed = [
        f"{name}s in {unit}"
        for name, unit in (("length", length_unit), ("speed", speed_unit))
        if stated.get(name, unit) != unit
    ]
    if guessed and "speed" in stated and not cells.given("cost", "max").all():
        sheet.log.add(
            "warning",
            Code.UNIT_ASSUMED,
            place,
            f"No unit is given, so this takes {' and '.join(guessed)}. If that is wrong, put the "
            "units in the headers.",
        )
    if fitting_units and length_unit not in fitting_units:
        message = (
            f"These lengths are given in {length_unit}, but the coordinates say that they are in "
            f"{fitting_units[0]}."
        )
        sheet.log.add(
            "warning",
            Code.UNIT_DOUBTED,
            place,
            f"{message} If so, every cost that is worked out from them is wrong.",
        )
    metres = np.where(length >= 0, length, np.nan) * METRES_IN[length_unit]
    return metres, metres / (np.where(speed > 0, speed, np.nan) * METRES_A_SECOND_IN[speed_unit])


def _unit_by_coordinates(cells: Cells, length: Floats, node_sheets: list[Cells]) -> list[str]:
    """The units in which the lengths are a little above the straight lines, the likeliest first."""
    ends, on_globe = end_positions(cells, node_sheets)
    if not (on_globe or cells.table.grid.is_export) or np.isnan(ends).all():
        return []
    along = ends[1] - ends[0]
    if on_globe:
        along *= METRES_A_DEGREE * np.column_stack(
            [np.cos(np.radians(ends[0, :, 1])), np.ones(len(along))]
        )
    straight = np.hypot(*along.T)
    usable = (straight > 0) & (length > 0)
    if usable.sum() < 2:
        return []
    ratio = np.median(length[usable] / straight[usable])
    # A projection's coordinates may be in metres or in feet.
    detours = [
        (ratio * metres / scale, unit)
        for scale in ([1] if on_globe else [1, METRES_IN["ft"]])
        for unit, metres in METRES_IN.items()
    ]
    fitting = [
        (abs(np.log(detour / _USUAL_DETOUR)), unit)
        for detour, unit in detours
        if _LEAST_DETOUR < detour < _MOST_DETOUR
    ]
    return [unit for _, unit in sorted(fitting, key=lambda pair: round(pair[0], 6))]
