"""A log's planned times. A cell that cannot be read is a plan that is not known, and no fault."""

import numpy as np

from drspp_gui.inputs.logs.figures import read_figures
from drspp_gui.inputs.logs.moment_cells import read_column
from drspp_gui.inputs.logs.rows import Rows
from drspp_gui.inputs.logs.schedules import Ends, schedule_of
from drspp_gui.inputs.logs.timing import Times
from drspp_gui.inputs.schema.choices import DATE_OF
from drspp_gui.model.arrays import Floats, Ints
from drspp_gui.model.codes import Code
from drspp_gui.model.planned import Plans
from drspp_gui.model.promises import likeliest_unit
from drspp_gui.model.window import CLOCK_ONLY, DAY


def read_plans(rows: Rows, times: Times, left: Floats, value: Floats) -> dict[str, Floats]:
    """By role, for each row. `left` is when it really left, and `value` what it cost."""
    plans: dict[str, Floats] = {}
    if "planned" in rows:
        plans["planned"] = _duration(rows, value)
    if "planned_departure" not in rows and "planned_arrival" not in rows:
        return plans
    earliest = left - DAY / 2  # a bare clock time is on the day that puts it nearest
    if "planned_departure" in rows:
        of_service = earliest if times.day is None or "node" in rows else times.day
        plans["planned_departure"] = _moment(rows.aside(), "planned_departure", of_service)
    if "planned_arrival" in rows:
        if "planned_departure" in rows and "node" not in rows:  # it may cross a few time zones
            earliest = np.fmax(plans["planned_departure"] - DAY / 8, earliest - DAY)
        plans["planned_arrival"] = _moment(rows.aside(), "planned_arrival", earliest)
    return plans


def plans_of(numbers: Ints, plans: dict[str, Floats], ends: Ends, precision: int) -> Plans:
    schedule = schedule_of(plans, ends)
    if precision == CLOCK_ONLY:
        plans = {role: own if role == "planned" else own % DAY for role, own in plans.items()}
    return Plans(numbers, plans, schedule)


def _duration(rows: Rows, value: Floats) -> Floats:
    """Without a unit of its own, it is in that of the cost, unless that cannot be."""
    units = rows.context.units
    figures, states_unit = read_figures(rows.aside(), "planned")
    if states_unit:
        return figures
    if "value" in rows:
        figures = figures * units.factor(rows.header("value").unit)
    factor, remark = likeliest_unit(figures, value, units.label)
    if remark:
        rows.say("warning", Code.UNIT_ASSUMED, "planned", remark)
    return figures * factor


def _moment(rows: Rows, role: str, earliest: Floats) -> Floats:
    if DATE_OF[role] in rows:
        day = read_column(rows, DATE_OF[role]).local // DAY * DAY
        return read_column(rows, role, day).local
    moments = read_column(rows, role)
    if moments.has_dates:
        return moments.local
    on_its_day: Floats = earliest + (moments.local - earliest) % DAY
    return on_its_day
