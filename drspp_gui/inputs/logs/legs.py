"""Logs of legs and of whole trips: with a cost, a speed, or a start and an end."""

import numpy as np

from drspp_gui.inputs.logs import screening
from drspp_gui.inputs.logs.combinations import combined
from drspp_gui.inputs.logs.figures import read_costs, seconds_from_speeds
from drspp_gui.inputs.logs.plans import plans_of, read_plans
from drspp_gui.inputs.logs.rows import SUBJECT_ROLES, Observations, Rows
from drspp_gui.inputs.logs.schedules import Ends
from drspp_gui.inputs.logs.timing import Times, leg_seconds, midnight_stand_ins, read_times
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import words_of
from drspp_gui.inputs.tables.roles.columns import is_missing
from drspp_gui.inputs.tables.units import in_cost_unit
from drspp_gui.model.accounts import Fate
from drspp_gui.model.arrays import Floats, Ints, constant
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import FindingLog
from drspp_gui.model.names import quoted
from drspp_gui.model.units import SECONDS_IN, is_working_days, known_unit, seconds_in
from drspp_gui.model.window import CLOCK_ONLY, DATE_ONLY, DAY


def read_legs(rows: Rows) -> Observations:
    named = [role for role in SUBJECT_ROLES if role in rows]
    screening.leave_out_broken_names(rows)
    screening.leave_out_cancelled(rows)
    if rows.is_timed:
        is_unnamed = ~(rows.given("name") | rows.given("path") | rows.given("arc"))
        places = ["from", "to"] if "from" in rows and "to" in rows else named[:1]
        screening.leave_out_placeless(rows, places, is_unnamed)
    rows.context.control.check()
    times = read_times(rows)
    rows.context.control.check()
    lane, _ = combined([rows.columns[role].code for role in named])
    role = _role_of_cost(rows, times)
    value, states_unit = _costs(rows, role, times, lane)
    time = _leaving_times(rows, times, value)
    trip = _trips(rows)
    _note_plans(rows, times, time, value, role)
    if role == "value" and rows.context.clock.has_days_off:
        states_unit &= _counts_every_day(rows, times)
    if "value" in rows and times.precision == DATE_ONLY:
        _doubt_averages(rows)
    if rows.is_timed:
        rows.leave_out(Fate.WITHOUT_A_FIGURE, Code.CELL_BLANK, np.isnan(value), role, "")
        if role == "value" and _is_duration(rows):
            _leave_out_zeros_at_midnight(rows, value, times)
        is_negative = (value < 0) & ~rows.given("name")
        rows.fault(Code.NEGATIVE_VALUE, is_negative, role, "A cost cannot be negative.")
        if _is_duration(rows) and not _counts_whole_days(rows, times):
            screening.leave_out_instants(rows, value, lane, role)
        if "trip" in rows and times.precision != CLOCK_ONLY:
            screening.leave_out_repeats(rows, np.where(np.isnan(time), -1, trip), lane, time, value)
    rows.context.control.check()
    still_open = _open_trips(rows, named, time, times.precision, role)
    kept = ~rows.is_out if rows.is_out.any() else slice(None)
    columns = {role: (role, rows.columns[role].take(kept)) for role in named}
    numbers = rows.numbers[kept]
    subjects, subject = rows.subjects(columns, numbers)
    return Observations(
        subjects,
        subject,
        value[kept],
        time[kept],
        times.precision,
        numbers,
        constant(rows.column_number(role), len(numbers), np.int16),
        trip[kept],
        is_per_metre=role == "speed" and "length" not in rows,
        states_unit=states_unit,
        still_open=still_open,
    )


def _note_plans(rows: Rows, times: Times, left: Floats, value: Floats, role: str) -> None:
    plans = read_plans(rows, times, left, value)
    if plans:
        unit_seconds = seconds_in(rows.context.units.label) or np.nan
        reached = times.end.local if times.end else None
        ends = Ends(left, reached, value * unit_seconds, role == "arrival", unit_seconds)
        rows.layout.plans = plans_of(rows.numbers, plans, ends, times.precision)


def _counts_every_day(rows: Rows, times: Times) -> bool:
    """Whether a column of durations has yet to lose its weekends and holidays."""
    title = rows.title("value")
    if is_working_days(str(title)) or not rows.header("value").unit or not times.start:
        return False
    message = (
        f"{quoted(title)} is taken to count every day, so weekends and holidays are taken out. If "
        "it leaves them out already, put working days in its header."
    )
    rows.say("warning", Code.UNIT_ASSUMED, "value", message)
    return True


def _leave_out_zeros_at_midnight(rows: Rows, value: Floats, times: Times) -> None:
    """Some systems write a trip that was not made as 0 minutes, at 00:00."""
    moments = times.end or times.start
    if moments and moments.has_clock and (value == 0).any():
        rows.lack_an_end((value == 0) & (moments.local % DAY == 0), "value", screening.MIDNIGHT)


def _doubt_averages(rows: Rows) -> None:
    """A month's average hides the bad days that an allowance is for."""
    title = rows.title("value")
    if words_of(str(title)) & vocabulary.AVERAGED:
        message = (
            f"{quoted(title)} seems to be an average of many trips. Each row is taken for one "
            "trip, so the allowances are for such averages. Single trips vary more."
        )
        rows.say("warning", Code.FIGURE_DOUBTED, "value", message)


def _open_trips(
    rows: Rows, named: list[str], time: Floats, precision: int, role: str
) -> Observations | None:
    """They are no trips, so what is wrong with their names goes unsaid."""
    if precision == CLOCK_ONLY or not len(rows.without_arrival):
        return None
    kept = rows.without_arrival
    columns = {name: (name, rows.columns[name].take(kept)) for name in named}
    subjects, subject = rows.subjects(columns, rows.numbers[kept], FindingLog())
    return Observations(
        subjects,
        subject,
        np.full(len(kept), np.nan),
        time[kept],
        precision,
        rows.numbers[kept],
        constant(rows.column_number(role), len(kept), np.int16),
        constant(-1, len(kept), np.int32),
    )


def _role_of_cost(rows: Rows, times: Times) -> str:
    if "value" in rows:
        return "value"
    return "arrival" if times.start and times.end else "speed"


def _costs(rows: Rows, role: str, times: Times, lane: Ints) -> tuple[Floats, bool]:
    """And whether the log itself says their unit."""
    if role == "value":
        return read_costs(rows)
    seconds = seconds_from_speeds(rows) if role == "speed" else _elapsed(rows, times, lane)
    return in_cost_unit(seconds, rows.context.units, rows.place(-1, role)), True


def _elapsed(rows: Rows, times: Times, lane: Ints) -> Floats:
    start = times.start
    end = times.end
    assert start and end
    start_role = rows.first_of("departure", "timestamp", "clock", "hour", "date") or "arrival"
    rows.lack_an_end(np.isnan(start.local), start_role, "The departure is missing.")
    is_open = np.isnan(end.local) & ~np.isnan(start.local)
    rows.without_arrival = np.flatnonzero(is_open & ~rows.is_out_but_for("arrival"))
    reason = "The arrival is missing. Trips that may still be under way count in the allowances."
    rows.lack_an_end(np.isnan(end.local), "arrival", reason)
    seconds = leg_seconds(rows, "arrival", start, end, lane, np.arange(len(rows)))
    no_start, no_end = midnight_stand_ins(start, end, seconds, lane)
    rows.lack_an_end(no_start, start_role, screening.MIDNIGHT)
    rows.lack_an_end(no_end, "arrival", screening.MIDNIGHT)
    reason = "The arrival comes before the departure."
    rows.fault(Code.IMPOSSIBLE_TIME, seconds < 0, "arrival", reason)
    return seconds


def _leaving_times(rows: Rows, times: Times, value: Floats) -> Floats:
    """A row that was stamped on arrival left as long before as it took."""
    if times.start:
        return times.start.local
    if not times.end:
        unknown: Floats = constant(np.nan, len(rows), float)
        return unknown
    if times.precision == DATE_ONLY or ("speed" in rows and "length" not in rows):
        return times.end.local
    seconds = SECONDS_IN.get(known_unit(rows.context.units.label) or "")
    if seconds:
        left: Floats = times.end.local - np.nan_to_num(value) * seconds
        return left % DAY if times.precision == CLOCK_ONLY else left
    if _is_duration(rows):
        message = (
            "These are times of arrival, and are taken as those of leaving, since the costs have "
            "no unit. Set unit, such as min, to have the times of leaving worked out."
        )
        rows.say("warning", Code.UNIT_ASSUMED, "arrival", message)
    return times.end.local


def _trips(rows: Rows) -> Ints:
    if "trip" not in rows:
        unknown: Ints = constant(-1, len(rows), np.int32)
        return unknown
    return np.where(rows.where("trip", is_missing), -1, rows.columns["trip"].code.astype(np.int32))


def _counts_whole_days(rows: Rows, times: Times) -> bool:
    """Then 0 is a delivery on the day of dispatch."""
    if "value" in rows:
        return (rows.header("value").unit or known_unit(rows.context.units.label)) == "days"
    return not all(moments.has_clock for moments in (times.start, times.end) if moments)


def _is_duration(rows: Rows) -> bool:
    """A toll of 0 is no fault. Format 1 knew no such rule."""
    if "value" not in rows:
        return True
    header = rows.header("value")
    unit = header.unit or rows.context.units.label
    is_time = known_unit(unit) in SECONDS_IN if unit else header.compact != "cost"
    return is_time and rows.context.settings.format_version > 1
