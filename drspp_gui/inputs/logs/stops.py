"""Logs of stops. A leg runs from leaving one stop to reaching the trip's next."""

from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.grid import Coded
from drspp_gui.inputs.logs import screening
from drspp_gui.inputs.logs.clocks import Moments
from drspp_gui.inputs.logs.combinations import combined
from drspp_gui.inputs.logs.plans import plans_of, read_plans
from drspp_gui.inputs.logs.rows import Observations, Rows
from drspp_gui.inputs.logs.schedules import Ends
from drspp_gui.inputs.logs.timing import leg_seconds, midnight_stand_ins, read_times
from drspp_gui.inputs.schema.sheets import PLANNED_MOMENTS
from drspp_gui.inputs.tables.cells import distinct
from drspp_gui.inputs.tables.log_roles import ROLES_WITH_A_TIME
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.units import in_cost_unit
from drspp_gui.inputs.text.numbers import plain_numbers
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Bools, Floats, Ints, constant, total_by
from drspp_gui.model.codes import Code
from drspp_gui.model.names import name_key, quoted
from drspp_gui.model.window import DAY, UNSAID

_LONG_PAUSE = 4 * 3600
_LATE_START = 3 * 3600  # by which one day's run may start later than another's
_CLOCKS_APART = 3_900  # seconds, with room for the hour that comes twice in autumn
_PASSED = "They have no time of arriving or leaving, and are taken for points that a leg passes."
_SHORT_STEP_BACK = 3 * 3600  # which would else be a leg of over 21 hours
_OUT_OF_ORDER = 0.2  # of the steps from row to row


def read_stops(rows: Rows) -> Observations:
    screening.leave_out_broken_names(rows)
    screening.leave_out_cancelled(rows)
    rows.lack_an_end(rows.where("trip", is_missing), "trip", "The trip is missing.")
    screening.leave_out_placeless(rows, ["node"])
    times = read_times(rows)
    role = rows.first_of(*ROLES_WITH_A_TIME) or "node"
    left = _filled(times.start, times.end)
    reached = _filled(times.end, times.start)
    node = _by_key(rows.columns["node"])
    is_never_timed = (total_by(node, ~np.isnan(left.local)) == 0)[node]
    is_passed = (is_never_timed | rows.given("passing")) & np.isnan(left.local) & ~rows.is_out
    rows.leave_out(Fate.WITHOUT_AN_END, Code.WITHOUT_AN_END, is_passed, role, _PASSED)
    rows.lack_an_end(np.isnan(left.local), role, "The stop has no time.")
    early = reached.local - left.local
    is_early = (early > _CLOCKS_APART) & (
        (early < DAY / 2) | (left.has_dates and reached.has_dates)
    )
    reason = "The stop is left long before it is reached."
    rows.fault(Code.IMPOSSIBLE_TIME, is_early, rows.first_of("departure") or role, reason)
    trip = _by_key(rows.columns["trip"])
    if times.day is not None and _is_the_day_of_service(times.day, left):
        trip, _ = combined([trip, np.unique(times.day, return_inverse=True)[1]])
    breaks_a_leg = rows.is_out & ~is_passed
    if times.precision == UNSAID:
        screening.leave_out_repeats(rows, trip, node, reached.local, left.local)
    order = _in_order(rows, np.flatnonzero(breaks_a_leg | ~rows.is_out), trip, node, reached)
    first, second, seconds = _legs(rows, role, order, trip, node, left, reached)

    value = np.full(len(rows), np.nan)
    value[second] = in_cost_unit(seconds, rows.context.units, rows.place(-1, role))
    before = np.zeros(len(rows), np.int32)
    before[second] = first
    reason = "It is reached before the last stop was left."
    rows.fault(Code.IMPOSSIBLE_TIME, value < 0, role, reason)
    screening.leave_out_instants(rows, value, combined([node[before], node])[0], role)
    ends = np.flatnonzero(~np.isnan(value) & ~rows.is_out)
    starts = before[ends]
    rows.layout.note_legs(rows.numbers[starts], rows.numbers[ends])
    plans = _plans_of_legs(read_plans(rows, times, left.local, value), starts, ends)
    if plans:
        seconds = value[ends] * (rows.context.units.seconds or np.nan)
        if not left.has_dates:  # each stop's clock times start again at midnight
            days = np.round((left.local[starts] + seconds - plans["planned_arrival"]) / DAY)
            plans["planned_arrival"] += days * DAY
        real = Ends(left.local[starts], reached.local[ends], seconds, is_elapsed=True)
        rows.layout.plans = plans_of(rows.numbers[ends], plans, real, times.precision)
    if not len(ends) and not rows.is_out.any():
        message = f"By {quoted(rows.title('trip'))}, no trip goes from one stop to another."
        rows.say("error", Code.COLUMN_MISSING, "trip", f"{message} Say which column is the trip.")
    columns = {
        "from": ("node", rows.columns["node"].take(starts)),
        "to": ("node", rows.columns["node"].take(ends)),
    }
    if "when" in rows:
        columns["when"] = ("when", rows.columns["when"].take(starts))
    subjects, subject = rows.subjects(columns, rows.numbers[ends])
    return Observations(
        subjects,
        subject,
        value[ends],
        left.local[starts],
        times.precision,
        rows.numbers[ends],
        constant(rows.column_number(role), len(ends), np.int16),
        trip[ends],
    )


def _plans_of_legs(plans: dict[str, Floats], starts: Ints, ends: Ints) -> dict[str, Floats]:
    """A timetable may give a stop only one time, for reaching it and for leaving it."""
    of_stops = [plans[role] for role in PLANNED_MOMENTS if role in plans]
    if not of_stops:
        return {}
    leaving = np.where(np.isnan(of_stops[0]), of_stops[-1], of_stops[0])
    reaching = np.where(np.isnan(of_stops[-1]), of_stops[0], of_stops[-1])
    return {"planned_departure": leaving[starts], "planned_arrival": reaching[ends]}


def _is_the_day_of_service(day: Floats, left: Moments) -> bool:
    """It stays the same all through a night's run, where the stops' own dates do not."""
    return not left.has_dates or bool((left.local >= day + DAY).any())


def _legs(
    rows: Rows, role: str, order: Ints, trip: Ints, node: Ints, left: Moments, reached: Moments
) -> tuple[Ints, Ints, Floats]:
    """The rows at which each begins and ends, and its seconds. None passes a row that is out."""
    first = order[:-1]
    second = order[1:]
    is_leg = (trip[first] == trip[second]) & (node[first] != node[second])
    is_leg &= ~rows.is_out[first] & ~rows.is_out[second]
    first = first[is_leg]
    second = second[is_leg]
    start = left.take(first)
    end = reached.take(second)
    lane, _ = combined([node[first], node[second]])
    seconds = leg_seconds(rows, role, start, end, lane, second)

    # A timetable's trip number comes back each day, starting from the same stop.
    origin = order[np.searchsorted(trip[order], trip[second])]
    off_its_hour = np.abs((end.local - left.local[origin] + DAY / 2) % DAY - DAY / 2)
    is_new_day = (start.local // DAY < end.local // DAY) | (seconds > DAY / 2)
    is_new_day |= (off_its_hour < _LATE_START) & (end.local - left.local[origin] > DAY / 2)
    is_new_run = (node[second] == node[origin]) & is_new_day & (seconds > _LONG_PAUSE)

    no_start, no_end = midnight_stand_ins(start, end, np.where(is_new_run, np.nan, seconds), lane)
    is_untimed = np.zeros(len(rows), bool)
    is_untimed[np.append(first[no_start], second[no_end])] = True
    rows.lack_an_end(is_untimed, role, screening.MIDNIGHT)
    is_leg = ~is_new_run & ~is_untimed[first] & ~is_untimed[second]
    return first[is_leg], second[is_leg], seconds[is_leg]


def _in_order(rows: Rows, kept: Ints, trip: Ints, node: Ints, reached: Moments) -> Ints:
    """The rows trip by trip: by their sequence, or else by their times, or else as listed."""
    order = kept[np.argsort(trip[kept], kind="stable")]
    own_trip = trip[order]
    zone = rows.context.settings.timezone
    # A stop without a time stays behind the one listed before it.
    positions = np.where(np.isnan(reached.local[order]), 0, np.arange(len(order)))
    key = (reached.local - np.nan_to_num(reached.offset))[order][np.maximum.accumulate(positions)]
    if reached.has_dates:
        stays = _in_a_trip_with(reached.in_repeated_hour(zone)[order], own_trip)
    else:
        stays = ~_is_shuffled(rows, own_trip, node[order], key)
    key = np.where(stays, 0, key)
    sequence = np.zeros(len(order))
    if "sequence" in rows:
        column = rows.columns["sequence"]
        sequence = plain_numbers(column.values)[column.code[order]]
        is_unclear = _in_a_trip_with(
            np.isnan(sequence) | _comes_twice(own_trip, sequence), own_trip
        )
        key = np.where(is_unclear, key, 0)
        sequence = np.where(is_unclear & stays, 0, sequence)
    return order[np.lexsort((sequence, key, own_trip))]


def _is_shuffled(rows: Rows, trip: Ints, node: Ints, clock: Floats) -> Bools:
    """Clock times start again at midnight, so only many short steps back show a disorder."""
    could_be = ~_in_a_trip_with(_comes_twice(trip, node), trip)
    steps = np.diff(clock)[(trip[1:] == trip[:-1]) & could_be[1:]]
    is_back = (steps < 0) & (steps > -_SHORT_STEP_BACK)
    if "sequence" in rows or is_back.sum() <= max(_OUT_OF_ORDER * len(steps), 1):
        return np.zeros(len(trip), bool)
    message = "The stops of a trip are not listed in order, and are sorted by their clock times."
    rows.say("info", Code.STOPS_SORTED, "node", message)
    is_overnight = np.abs(clock - clock[np.searchsorted(trip, trip)]) > DAY / 2
    return could_be & ~_in_a_trip_with(is_overnight, trip)


def _in_a_trip_with(marked: Bools, trip: Ints) -> Bools:
    return (total_by(trip, marked) > 0)[trip]


def _comes_twice(trip: Ints, column: Floats | Ints) -> Bools:
    order = np.lexsort((column, trip))
    is_second = np.zeros(len(trip), bool)
    is_second[order[1:]] = (np.diff(trip[order]) == 0) & (np.diff(column[order]) == 0)
    return is_second


def _filled(own: Moments | None, other: Moments | None) -> Moments:
    """A trip's first stop may have no arrival, and its last no departure."""
    known = own or other
    assert known is not None
    if own is None or other is None:
        return known
    is_blank = np.isnan(own.local)
    return replace(
        own,
        local=np.where(is_blank, other.local, own.local),
        offset=np.where(is_blank, other.offset, own.offset),
    )


def _by_key(column: Coded) -> Ints:
    return distinct([name_key(cell) for cell in column.objects().tolist()])[1][column.code]
