"""Give each column of a log its role: the places first, then the times, then the cost."""

from collections.abc import Collection
from dataclasses import replace

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.choices import DATE_OF
from drspp_gui.inputs.schema.headers import Header
from drspp_gui.inputs.schema.sheets import DATE_PARTS
from drspp_gui.inputs.tables.log_roles import has_cost, is_timed
from drspp_gui.inputs.tables.roles import times
from drspp_gui.inputs.tables.roles.calls import calls_at
from drspp_gui.inputs.tables.roles.columns import (
    Column,
    Content,
    Doubt,
    columns_of,
    with_role,
)
from drspp_gui.inputs.tables.roles.consignments import choose_consignment
from drspp_gui.inputs.tables.roles.lanes import has_a_column_a_route
from drspp_gui.inputs.tables.roles.parts import choose_zones, complete_from_parts, set_parts_aside
from drspp_gui.inputs.tables.roles.places import choose_places
from drspp_gui.inputs.tables.roles.planned import choose_planned
from drspp_gui.inputs.tables.roles.positions import choose_pings
from drspp_gui.inputs.tables.roles.spans import note_day_of_service, time_and_cost_legs, time_stops
from drspp_gui.inputs.tables.roles.statuses import choose_statuses, choose_validity
from drspp_gui.inputs.tables.roles.times import Moment, best_of, give_roles
from drspp_gui.inputs.tables.roles.traces import time_of_pings
from drspp_gui.inputs.text.routes import has_arrow

_MOST_COLUMNS = 150
_TAKEN_AT_THEIR_WORD = (
    "arc",
    "name",
    "path",
    "when",
    "unit",
    "speed",
    "length",
    "trip",
    "sequence",
)


def assign_roles(
    headers: list[Header], titles: Objects, body: Objects, barred: Collection[int] = ()
) -> tuple[list[Header], list[Doubt]]:
    """The `barred` columns get no role."""
    columns = columns_of(headers, titles, body)
    columns = [c for c in columns if c.index < _MOST_COLUMNS or c.header.column]
    columns = [column for column in columns if column.index not in barred]
    for column in columns:
        if column.is_chosen or _is_as_headed(column):
            column.role = column.header.column
    _put_dates_before_clocks(columns)
    choose_zones(columns)
    doubts_of_pings = choose_pings(columns)
    are_pings = doubts_of_pings is not None
    is_wide = not are_pings and has_a_column_a_route(columns)
    doubts = (doubts_of_pings or []) if are_pings or is_wide else choose_places(columns)
    parts = set_parts_aside(columns)
    if are_pings:
        choose_validity(columns)
    else:
        choose_statuses(columns)
    moments = times.find_moments(columns)
    if are_pings:
        moment, doubts_of_time = time_of_pings(moments)
        give_roles(moment, None)
        doubts += doubts_of_time
    elif is_wide:
        give_roles(best_of([moment for moment in moments if _is_no_route(moment)]), None)
    elif with_role(columns, "node"):
        doubts += time_stops(columns, moments)
    else:
        doubts += time_and_cost_legs(columns, moments, is_dated=set(DATE_PARTS) <= parts.keys())
        doubts += _take_legs_for_stops(columns, moments)
    doubts += times.dates_in_doubt(moments)
    complete_from_parts(columns, parts)
    if not (are_pings or is_wide):
        choose_consignment(columns)
        choose_planned(columns, moments)
    _drop_what_has_no_use(columns)
    settled = [replace(header, column=None) for header in headers]
    for column in columns:
        settled[column.index] = replace(
            column.header, column=column.role, unit=column.unit, form=column.form
        )
    return settled, doubts


def _is_as_headed(column: Column) -> bool:
    if column.header.column == "when":
        return column.content is not Content.DATES
    if column.header.column == "trip":  # Trip time and Trip duration are no ids
        is_figure = column.unit or column.says(vocabulary.DURATION)
        return not is_figure and column.content is not Content.DATES
    return column.header.column in _TAKEN_AT_THEIR_WORD


def _put_dates_before_clocks(columns: list[Column]) -> None:
    """The user may well have said CLOCK+DAY."""
    for role, role_of_date in DATE_OF.items():
        clock = with_role(columns, role)
        date = with_role(columns, role_of_date)
        if clock and date and clock.written.has_date.any() and not date.written.has_date.any():
            clock.role = role_of_date
            date.role = role


def _take_legs_for_stops(columns: list[Column], moments: list[Moment]) -> list[Doubt]:
    """With one time a leg and no cost, a trip's next row may still say how long it took."""
    roles = [column.role for column in columns]
    start = with_role(columns, "from")
    end = with_role(columns, "to")
    if has_cost(roles) or not start or not end or end.is_chosen:
        return []
    calls = calls_at(end, columns)
    if calls is None or not any(moment.has_clock and moment.column.role for moment in moments):
        return []
    start.role = None
    calls.adopt()
    note_day_of_service(moments)
    guess = f"No column says how long a leg took, so each row is taken for a stop at {end}."
    return [Doubt(end.index, guess, "If one does, give --column value=HEADER.")]


def _is_no_route(moment: Moment) -> bool:
    """Clock times under a route's name are its durations."""
    column = moment.column
    return moment.has_own_date or column.says(vocabulary.OF_TIME) or bool(column.header.column)


def _drop_what_has_no_use(columns: list[Column]) -> None:
    roles = [column.role for column in columns]
    unwanted = set()
    if "node" not in roles:
        unwanted.add("sequence")
        # Beside legs, a trip id only joins them up. One that is in doubt is better left unread.
        if roles.count("trip") > 1 or not (has_cost(roles) and is_timed(roles)):
            unwanted.add("trip")
    if "value" in roles or has_cost(set(roles) - {"speed"}):
        unwanted.add("speed")
    if "speed" not in roles or "speed" in unwanted:
        unwanted.add("length")
    if "arrival" not in roles:
        unwanted.add("arrival_zone")
    if "node" in roles or _is_a_line_beside_its_ends(columns):
        unwanted.add("path")
    if not is_timed(roles):
        unwanted.add("zone")
    if not has_cost(roles):
        unwanted.add("status")
    for column in columns:
        if column.role in unwanted and not column.is_chosen:
            column.role = None


def _is_a_line_beside_its_ends(columns: list[Column]) -> bool:
    """Such as the number of a bus under Route."""
    path = with_role(columns, "path")
    start = with_role(columns, "from", "arc")
    if not (path and start and path.header.rank):
        return False
    return bool(start.filled[path.filled].all()) and not any(map(has_arrow, path.distinct))
