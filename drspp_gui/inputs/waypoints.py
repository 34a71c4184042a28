"""Waypoints that come with tracks are the places, unless the user has listed those elsewhere."""

import numpy as np

from drspp_gui.inputs.formats.grid import Grid
from drspp_gui.inputs.schema.sheets import NODES, Sheet
from drspp_gui.inputs.text.numbers import plain_numbers
from drspp_gui.model.arrays import Floats
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog, Place
from drspp_gui.model.names import name_key, quoted

_ONE_PLACE = 0.002  # degrees, or about 200 m


def with_waypoints_settled(
    sheets: list[tuple[Sheet, Grid]], log: FindingLog
) -> list[tuple[Sheet, Grid]]:
    """A marked viewpoint would else cut a leg between two listed places in two."""
    waypoints = [grid for _, grid in sheets if grid.is_incidental]
    listed = [grid for sheet, grid in sheets if sheet is NODES and len(grid.cells) > 1]
    own = next((grid for grid in listed if not grid.is_incidental), None)
    if own is None or not waypoints:
        _warn_of_namesakes(waypoints, log)
        return sheets
    message = f"Waypoints beside tracks are not used, since {own.file} lists the places."
    log.add("info", Code.SHEET_IGNORED, Place(waypoints[0].file, waypoints[0].name), message)
    return [(sheet, grid) for sheet, grid in sheets if not grid.is_incidental]


def _warn_of_namesakes(grids: list[Grid], log: FindingLog) -> None:
    first: dict[str, Floats] = {}
    told = set()
    for grid in grids:
        for number, row in zip(grid.row_numbers[1:], grid.cells[1:], strict=True):
            key = name_key(row[0])
            position = plain_numbers(row[1:])
            is_elsewhere = (np.abs(position - first.setdefault(key, position)) > _ONE_PLACE).any()
            if is_elsewhere and key not in told:
                told.add(key)
                message = f"An earlier waypoint elsewhere is also {quoted(row[0])}, and is used."
                log.add("warning", Code.NAME_IN_DOUBT, grid.place(number, 1), message)
