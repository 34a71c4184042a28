"""Which times a leg or a stop runs between, and whether another column gives its cost."""

import itertools

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.log_roles import is_another_quantity
from drspp_gui.inputs.tables.roles import costs, times
from drspp_gui.inputs.tables.roles.columns import (
    Column,
    Content,
    Doubt,
    Side,
    lanes_of,
    option,
    with_role,
)
from drspp_gui.inputs.tables.roles.times import Moment, Span, best_of, give_roles
from drspp_gui.model.arrays import Ints, number_alike
from drspp_gui.model.window import DAY

_FEWEST_ROWS = 5
_NEAR_DAYS = 365
_MATERIAL = 0.1  # the share by which two spans have to differ to be worth a question


def time_stops(columns: list[Column], moments: list[Moment]) -> list[Doubt]:
    trip = with_role(columns, "trip")
    moments = [moment for moment in moments if not (trip and _is_of_the_trip(moment, trip))]
    arrival = best_of([moment for moment in moments if moment.side is Side.END])
    others = [moment for moment in moments if moment.side is not Side.END]
    departure = best_of([moment for moment in others if moment.side or not arrival])
    if arrival and departure and arrival.is_planned != departure.is_planned:
        arrival, departure = (None if own.is_planned else own for own in (arrival, departure))
    if arrival and departure and not departure.has_clock and arrival.has_clock:
        departure = None
    give_roles(departure, arrival)
    note_day_of_service(moments)
    _note_passing_times(moments, [moment for moment in (arrival, departure) if moment])
    return _if_planned(departure, arrival) or _if_timed_twice(arrival or departure, moments)


def _is_of_the_trip(moment: Moment, trip: Column) -> bool:
    """A time that stays the same at all its stops, such as that of its start."""
    if moment.column.is_chosen or not moment.has_clock:
        return False
    filled = moment.column.filled
    trips = len(set(trip.code[filled].tolist()))
    further_stops = int(filled.sum()) - trips
    further_times = len(number_alike(trip.code[filled], moment.column.code[filled])[1]) - trips
    is_told = bool(moment.side) and len(moment.column.distinct) > 1
    return is_told and further_stops > _FEWEST_ROWS and further_times < further_stops / 10


def _note_passing_times(moments: list[Moment], taken: list[Moment]) -> None:
    """A column that has its times just where the others have none."""
    if not taken or any(moment.column.role == "passing" for moment in moments):
        return
    is_untimed = ~np.any([moment.column.filled for moment in taken], axis=0)
    free = [moment.column for moment in moments if moment.column.is_free and not moment.side]
    passing = [column for column in free if column.mostly(is_untimed)]
    if passing:
        max(passing, key=lambda column: column.filled.sum()).role = "passing"


def note_day_of_service(moments: list[Moment]) -> None:
    """It tells one night's run from the next, though each stop has a date of its own."""
    days = [
        m.column for m in moments if not m.has_clock and m.side is not Side.END and not m.is_weak
    ]
    if days and not any(moment.column.role == "date" for moment in moments):
        days[0].role = days[0].role or "date"


def _if_timed_twice(taken: Moment | None, moments: list[Moment]) -> list[Doubt]:
    """Nothing in the headers says which of two times of a stop is the actual one."""
    if taken is None or taken.column.is_chosen or taken.column.says(vocabulary.OBSERVED):
        return []
    for rival in moments:
        is_likely = rival.has_clock and not rival.is_planned and not rival.is_weak
        is_likely = is_likely and rival.column.mostly(taken.column.filled)
        if is_likely and rival.column.role is None and rival.side in (None, taken.side):
            role = taken.column.role or ""
            guess = f"{taken} is taken as the {role}, though {rival} could be it too."
            return [Doubt(taken.column.index, guess, _to_use(role, rival))]
    return []


def time_and_cost_legs(columns: list[Column], moments: list[Moment], is_dated: bool) -> list[Doubt]:
    lane = lanes_of(columns)
    spans = times.spans_of(moments)
    in_spans = [moment.column for span in spans for moment in span.moments]
    # A lone column of clock times, such as Time, may just as well be the duration.
    could_last = [m.column for m in moments if _could_be_a_duration(m) and m.column not in in_spans]
    for moment in moments:
        moment.column.is_spent = moment.column not in could_last
    candidates = costs.candidates_among(columns)
    if len(candidates) > 1 or spans or with_role(columns, "speed"):
        candidates = [column for column in candidates if column not in could_last]
    clocks = [moment for moment in moments if moment.side and moment.has_clock]
    candidates = [c for c in candidates if not any(_moves_with(own, c) for own in clocks)]
    candidates = [c for c in candidates if not any(_holds_dates_near(own, c) for own in clocks)]
    if spans:
        span = max(spans, key=lambda span: _merit(span, candidates, lane))
        wants_times = span.end.column.is_chosen and not with_role(columns, "value")
        doubts = [] if wants_times else costs.choose_beside_times(candidates, span, lane)
        if with_role(columns, "value"):
            give_roles(span.start, None)
            return doubts
        give_roles(span.start, span.end)
        return doubts + _if_planned(*span.moments) + _if_rivalled(span, spans, candidates)
    if with_role(columns, "speed"):
        costs.settle_unit_by_speed(candidates, columns)
        candidates = [c for c in candidates if c.role or c.header.column or c.unit]
    lead_time = None if any(map(costs.is_named, candidates)) else _lead_time(columns, moments)
    if lead_time:
        give_roles(*lead_time.moments)
        guess = f"The cost is taken as {lead_time}, though that includes any wait before leaving."
        return [Doubt(lead_time.start.column.index, guess), *_if_planned(lead_time.end)]
    is_log = is_dated or any(moment.column not in candidates for moment in moments)
    is_log |= bool(with_role(columns, "length")) or any(map(_is_a_further_figure, columns))
    doubts = costs.choose_alone(candidates, lane, is_log)
    moments = [moment for moment in moments if moment.column.role != "value"]
    moments = [moment for moment in moments if moment.form in ("", "hhmm") or moment.column.role]
    start = best_of([moment for moment in moments if moment.side is not Side.END])
    end = best_of([moment for moment in moments if moment.side is Side.END])
    if end and (not start or times.standing(end)[:3] > times.standing(start)[:3]):
        give_roles(None, end)
    else:
        give_roles(start, None)
    return doubts


def _lead_time(columns: list[Column], moments: list[Moment]) -> Span | None:
    if with_role(columns, "speed"):
        return None
    spans = (Span(*pair) for pair in itertools.permutations(moments, 2))
    likely = [span for span in spans if span.runs_from_the_order]
    return max(likely, key=lambda span: times.merit_alone(span.end), default=None)


def _could_be_a_duration(moment: Moment) -> bool:
    column = moment.column
    is_unexplained = not moment.side and column.header.column is None and not column.is_chosen
    return is_unexplained and column.content is Content.CLOCKS


def _moves_with(start: Moment, column: Column) -> bool:
    """Then it is a time of day too, such as that of the order."""
    if column.content is not Content.CLOCKS or column.is_chosen:
        return False
    lead = (start.clock - column.written.clock + DAY / 2) % DAY
    known = ~np.isnan(lead)
    return known.sum() > _FEWEST_ROWS and bool(lead[known].std() < start.clock[known].std() / 2)


def _holds_dates_near(moment: Moment, column: Column) -> bool:
    """Excel's numbers for dates, under a header such as Ping time."""
    if column.content is not Content.SERIALS or column.is_chosen or moment.day is None:
        return False
    return column.mostly(np.abs(column.written.day - moment.day) < _NEAR_DAYS)


def _is_a_further_figure(column: Column) -> bool:
    is_figure = column.role is None and column.content is Content.NUMBERS
    return is_figure and is_another_quantity(column.title, column.header)


def _merit(span: Span, candidates: list[Column], lane: Ints) -> tuple[float, ...]:
    durations = [column for column in candidates if not column.is_planned]
    return (
        *np.add(times.standing(span.start), times.standing(span.end), dtype=float),
        bool(span.start.side) + bool(span.end.side),
        not costs.is_fixed(span.seconds, lane),
        costs.agreeing(durations, span) is not None,
        sum(moment.column.says(vocabulary.OBSERVED) for moment in span.moments),
        span.start.column.event_side is Side.START,
        span.start.column.says(times.IN_UTC),  # which is right across zones too
        *np.add(times.plainness(span.start), times.plainness(span.end), dtype=float),
    )


def _if_planned(*moments: Moment | None) -> list[Doubt]:
    planned = [moment for moment in moments if moment and moment.is_planned]
    return [
        Doubt(
            moment.column.index,
            f"{moment} seems to be a plan, and is used for want of actual times. Real trips will "
            "vary more.",
        )
        for moment in planned[:1]
    ]


def _if_rivalled(span: Span, spans: list[Span], candidates: list[Column]) -> list[Doubt]:
    """Another pair of times is as likely, and gives other costs."""
    if costs.agreeing(candidates, span):
        return []
    for other in spans:
        pairs = zip(span.moments, other.moments, strict=True)
        swapped = [(own, rival) for own, rival in pairs if own is not rival]
        if len(swapped) != 1 or not _is_as_likely(*swapped[0]):
            continue
        gap = np.abs(other.seconds - span.seconds)
        if (gap > _MATERIAL * np.abs(span.seconds)).mean() > 0.5:
            own, rival = swapped[0]
            role = "departure" if own is span.start else "arrival"
            guess = f"The cost is taken as {span}, though {rival} could be the {role} too."
            return [Doubt(own.column.index, guess, _to_use(role, rival))]
    return []


def _to_use(role: str, rival: Moment) -> str:
    return f"To use that, give {option(role, *rival.columns)}."


def _is_as_likely(own: Moment, rival: Moment) -> bool:
    is_its_timetable = rival.column.words < own.column.words and own.column.says(
        vocabulary.OBSERVED
    )
    if is_its_timetable or rival.side is not own.side:
        return False
    return times.standing(rival) >= times.standing(own)
