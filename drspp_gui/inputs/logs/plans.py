"""A log's planned times. A cell that cannot be read is a plan that is not known, and no fault."""

import numpy as np

from drspp_gui.inputs.logs.figures import read_figures
from drspp_gui.inputs.logs.moment_cells import read_column
from drspp_gui.inputs.logs.rows import Rows
from drspp_gui.inputs.logs.timing import Times
from drspp_gui.inputs.schema.choices import DATE_OF
from drspp_gui.model.arrays import Floats
from drspp_gui.model.window import CLOCK_ONLY, DAY


def read_plans(rows: Rows, times: Times, left: Floats) -> dict[str, Floats]:
    """By role, for each row. `left` is when it really left."""
    plans: dict[str, Floats] = {}
    if "planned" in rows:
        plans["planned"] = _duration(rows.aside())
    earliest = left - DAY / 2  # a bare clock time is on the day that puts it nearest
    if "planned_departure" in rows:
        of_service = earliest if times.day is None or "node" in rows else times.day
        plans["planned_departure"] = _moment(rows.aside(), "planned_departure", of_service)
    if "planned_arrival" in rows:
        if "planned_departure" in rows and "node" not in rows:  # it may cross a few time zones
            earliest = np.fmax(plans["planned_departure"] - DAY / 8, earliest - DAY)
        plans["planned_arrival"] = _moment(rows.aside(), "planned_arrival", earliest)
    if times.precision == CLOCK_ONLY:
        return {role: own if role == "planned" else own % DAY for role, own in plans.items()}
    return plans


def _duration(rows: Rows) -> Floats:
    """Without a unit of its own, it is in that of the cost."""
    figures, states_unit = read_figures(rows, "planned")
    if states_unit or "value" not in rows:
        return figures
    return figures * rows.context.units.factor(rows.header("value").unit)


def _moment(rows: Rows, role: str, earliest: Floats) -> Floats:
    if DATE_OF[role] in rows:
        day = read_column(rows, DATE_OF[role]).local // DAY * DAY
        return read_column(rows, role, day).local
    moments = read_column(rows, role)
    if moments.has_dates:
        return moments.local
    on_its_day: Floats = earliest + (moments.local - earliest) % DAY
    return on_its_day
