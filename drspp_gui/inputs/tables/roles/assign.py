"""Give each column of a log its role: the places first, then the times, then the cost."""

from dataclasses import replace

import numpy as np

from drspp_gui.inputs.formats.grid import Coded, Objects
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import Header
from drspp_gui.inputs.schema.sheets import DATE_PARTS
from drspp_gui.inputs.tables.log_roles import has_cost, is_another_quantity, is_timed
from drspp_gui.inputs.tables.roles import costs, times
from drspp_gui.inputs.tables.roles.columns import (
    Column,
    Content,
    Doubt,
    Side,
    columns_of,
    with_role,
)
from drspp_gui.inputs.tables.roles.lanes import has_a_column_a_route
from drspp_gui.inputs.tables.roles.places import choose_places
from drspp_gui.inputs.tables.roles.positions import choose_pings
from drspp_gui.inputs.tables.roles.statuses import choose_statuses
from drspp_gui.inputs.tables.roles.times import Moment, Span
from drspp_gui.inputs.text.routes import has_arrow
from drspp_gui.model.arrays import Ints, number_alike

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
_MATERIAL = 0.1  # the share by which two spans have to differ to be worth a question


def assign_roles(
    headers: list[Header], titles: Objects, body: Objects
) -> tuple[list[Header], list[Doubt]]:
    columns = columns_of(headers, titles, body)
    columns = [c for c in columns if c.index < _MOST_COLUMNS or c.header.column]
    for column in columns:
        if column.is_chosen or _is_as_headed(column):
            column.role = column.header.column
    times.choose_zones(columns)
    doubts_of_pings = choose_pings(columns)
    are_pings = doubts_of_pings is not None
    is_wide = not are_pings and has_a_column_a_route(columns)
    doubts = (doubts_of_pings or []) if are_pings or is_wide else choose_places(columns)
    parts = times.set_parts_aside(columns)
    if not are_pings:
        choose_statuses(columns)
    moments = times.find_moments(columns)
    if are_pings:
        taken = [moment for moment in moments if moment.side is not Side.END and moment.has_clock]
        _give(_best(taken or moments), None)
    elif is_wide:
        _give(_best([moment for moment in moments if _is_no_route(moment)]), None)
    elif with_role(columns, "node"):
        doubts += _time_stops(moments)
    else:
        doubts += _time_and_cost_legs(columns, moments, is_dated=set(DATE_PARTS) <= parts.keys())
    _complete_from_parts(columns, parts)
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


def _lanes(columns: list[Column]) -> Ints:
    """The same number for the rows of one arc or path."""
    naming = [c for c in columns if c.role in ("arc", "from", "to", "name", "path")]
    codes = [Coded.of(column.cells).code for column in naming]
    return number_alike(np.zeros(len(columns[0].cells), np.int64), *codes)[0]


def _best(moments: list[Moment]) -> Moment | None:
    """A lone moment is better on the local clock, since windows are."""

    def merit(moment: Moment) -> tuple[float, ...]:
        is_local = not moment.column.says(times.IN_UTC)
        return *times.standing(moment), is_local, *times.plainness(moment)

    return max(moments, key=merit, default=None)


def _is_no_route(moment: Moment) -> bool:
    """Clock times under a route's name are its durations."""
    column = moment.column
    return moment.has_own_date or column.says(vocabulary.OF_TIME) or bool(column.header.column)


def _time_stops(moments: list[Moment]) -> list[Doubt]:
    arrival = _best([moment for moment in moments if moment.side is Side.END])
    others = [moment for moment in moments if moment.side is not Side.END]
    departure = _best([moment for moment in others if moment.side or not arrival])
    if arrival and departure and arrival.is_planned != departure.is_planned:
        arrival, departure = (None if own.is_planned else own for own in (arrival, departure))
    if arrival and departure and not departure.has_clock and arrival.has_clock:
        departure = None
    _give(departure, arrival)
    return _if_planned(departure, arrival) or _if_timed_twice(arrival or departure, moments)


def _if_timed_twice(taken: Moment | None, moments: list[Moment]) -> list[Doubt]:
    """Nothing in the headers says which of two times of a stop is the actual one."""
    if taken is None or taken.column.is_chosen or taken.column.says(vocabulary.OBSERVED):
        return []
    for rival in moments:
        is_likely = rival.has_clock and not rival.is_planned and not rival.is_weak
        if is_likely and rival.column.role is None and rival.side in (None, taken.side):
            role = taken.column.role or ""
            guess = f"{taken} is taken as the {role}, though {rival} could be it too."
            return [Doubt(taken.column.index, guess, _to_use(role, rival))]
    return []


def _time_and_cost_legs(
    columns: list[Column], moments: list[Moment], is_dated: bool
) -> list[Doubt]:
    lane = _lanes(columns)
    spans = times.spans_of(moments)
    in_spans = [moment.column for span in spans for moment in span.moments]
    # A lone column of clock times, such as Time, may just as well be the duration.
    could_last = [m.column for m in moments if _could_be_a_duration(m) and m.column not in in_spans]
    for moment in moments:
        moment.column.is_spent = moment.column not in could_last
    candidates = costs.candidates_among(columns)
    if len(candidates) > 1 or spans or with_role(columns, "speed"):
        candidates = [column for column in candidates if column not in could_last]
    if spans:
        span = max(spans, key=lambda span: _merit(span, candidates, lane))
        wants_times = span.end.column.is_chosen and not with_role(columns, "value")
        doubts = [] if wants_times else costs.choose_beside_times(candidates, span, lane)
        if with_role(columns, "value"):
            _give(span.start, None)
            return doubts
        _give(span.start, span.end)
        return doubts + _if_planned(*span.moments) + _if_rivalled(span, spans, candidates)
    if with_role(columns, "speed"):
        candidates = [c for c in candidates if c.role or c.header.column or c.unit]
    is_log = is_dated or any(moment.column not in candidates for moment in moments)
    is_log |= bool(with_role(columns, "length")) or any(map(_is_a_further_figure, columns))
    doubts = costs.choose_alone(candidates, lane, is_log)
    moments = [moment for moment in moments if moment.column.role != "value"]
    moments = [moment for moment in moments if moment.form in ("", "hhmm") or moment.column.role]
    start = _best([moment for moment in moments if moment.side is not Side.END])
    end = _best([moment for moment in moments if moment.side is Side.END])
    if end and (not start or times.standing(end)[:3] > times.standing(start)[:3]):
        _give(None, end)
    else:
        _give(start, None)
    return doubts


def _could_be_a_duration(moment: Moment) -> bool:
    column = moment.column
    is_unexplained = not moment.side and column.header.column is None and not column.is_chosen
    return is_unexplained and column.content is Content.CLOCKS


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
    return f"To use that, give {costs.option(role, rival.column)}."


def _is_as_likely(own: Moment, rival: Moment) -> bool:
    is_its_timetable = rival.column.words < own.column.words and own.column.says(
        vocabulary.OBSERVED
    )
    if is_its_timetable or rival.side is not own.side:
        return False
    return times.standing(rival) >= times.standing(own)


def _give(start: Moment | None, end: Moment | None) -> None:
    for moment, role in ((start, _role_of_start(start, end)), (end, "arrival")):
        if moment is None:
            continue
        moment.column.role = moment.column.role or role
        moment.column.form = moment.form
        if moment.date and moment.date.role is None:
            is_its_own = moment is end and start and moment.date not in (start.date, start.column)
            moment.date.role = "arrival_date" if is_its_own else "date"


def _role_of_start(start: Moment | None, end: Moment | None) -> str:
    if start is None or end or start.column.header.column == "departure":
        return "departure"
    if start.column.content is Content.CLOCKS or start.form:
        return "clock"
    return "date" if start.column.header.column == "date" and not start.has_clock else "timestamp"


def _complete_from_parts(columns: list[Column], parts: dict[str, Column]) -> None:
    """A date or a time of day in several columns is used where no other column gives it."""
    timed = [Moment(c, form=c.form) for c in columns if c.role in times.TIME_ROLES]
    wanted: list[str] = []
    if not any(moment.has_own_date for moment in timed) and set(DATE_PARTS) <= parts.keys():
        wanted += DATE_PARTS
    if not any(moment.has_clock for moment in timed) and "hour" in parts:
        wanted += ["hour", "minute"]
    for part in set(wanted) & parts.keys():
        parts[part].role = part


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
    start = with_role(columns, "from")
    if not (path and start and path.header.rank):
        return False
    return bool(start.filled[path.filled].all()) and not any(map(has_arrow, path.distinct))
