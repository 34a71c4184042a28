"""The columns that say what was planned or promised, beside those of what happened."""

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.choices import DATE_OF
from drspp_gui.inputs.schema.sheets import PLANNED_MOMENTS
from drspp_gui.inputs.tables.log_roles import has_cost
from drspp_gui.inputs.tables.roles.columns import Column, Content, Side, with_role
from drspp_gui.inputs.tables.roles.costs import is_a_duration
from drspp_gui.inputs.tables.roles.times import Moment, best_of, form_of

# What a road would take, which nobody promised.
_OF_A_MODEL = {"free", "freeflow", "typical", "reference", "baseline", "historic", "historical"}
_OF_A_MODEL |= {"static", "osrm"}
_OF_AN_ARRIVAL = {"due", "promised", "promise", "appointment", "appt", "committed", "sla"}
_OF_AN_ARRIVAL |= {"required", "deadline", "needed"}
_ACTUAL = {"actual", "act", "real", "observed"}


def choose_planned(columns: list[Column], moments: list[Moment]) -> None:
    for column in columns:
        if column.role in PLANNED_MOMENTS:  # by the user's choice
            column.form = form_of(column)
    if not has_cost([column.role for column in columns]):
        return
    for role, side in zip(PLANNED_MOMENTS, Side, strict=True):
        fitting = [each for each in moments if _is_unused_plan(each, moments)]
        fitting = [moment for moment in fitting if _side(moment) is side]
        moment = None if with_role(columns, role) else best_of(fitting)
        if moment:
            moment.column.role = role
            moment.column.form = moment.form
            if moment.date and moment.date.role is None and moment.date.is_planned:
                moment.date.role = DATE_OF[role]
    durations = list(filter(_is_a_planned_duration, columns))
    if len(durations) == 1 and not with_role(columns, "planned"):
        durations[0].role = "planned"


def _is_unused_plan(moment: Moment, moments: list[Moment]) -> bool:
    is_a_plan = moment.is_planned or any(_is_the_timetable_of(each, moment) for each in moments)
    return moment.column.role is None and is_a_plan and not moment.is_weak


def _is_the_timetable_of(real: Moment, moment: Moment) -> bool:
    """Arrival time, beside Actual arrival time."""
    own = moment.column.words
    is_taken = real.column.role in ("departure", "arrival") and real.has_clock == moment.has_clock
    return is_taken and own < real.column.words and real.column.words - own <= _ACTUAL


def _side(moment: Moment) -> Side | None:
    return moment.side or (Side.END if moment.column.says(_OF_AN_ARRIVAL) else None)


def _is_a_planned_duration(column: Column) -> bool:
    if not column.is_free or not column.is_planned or column.side:
        return False
    if column.says(_OF_A_MODEL | vocabulary.NOT_THE_TRIP):
        return False
    is_a_figure = column.content in (Content.NUMBERS, Content.CLOCKS)
    return (
        is_a_figure
        and (is_a_duration(column) or len(column.words) == 1)
        and not np.isnan(column.numbers).all()
    )
