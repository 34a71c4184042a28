"""Where each row was: its two ends, its stop, or the code of its segment."""

import itertools

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.roles.calls import calls_by_their_order, find_calls
from drspp_gui.inputs.tables.roles.columns import MOST, Column, Content, Doubt, Side, with_role
from drspp_gui.inputs.tables.roles.lanes import choose_route_name, repeats
from drspp_gui.inputs.tables.roles.positions import ends_by_position
from drspp_gui.inputs.tables.roles.times import form_of
from drspp_gui.model.names import name_key
from drspp_gui.model.window import DAY

_SIDE_OF_ROLE = {"from": Side.START, "to": Side.END}
_NO_PLACE = vocabulary.OF_TIME | vocabulary.NOT_THE_TRIP | vocabulary.DURATION
_NO_PLACE |= {"lat", "latitude", "lon", "lng", "long", "longitude", "timezone", "tz", "centroid"}
_NO_PLACE |= {
    "status",
    "type",
    "reason",
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
}
_NO_PLACE |= {"sequence"}
_PARTICLES = {"de", "d", "di", "del", "du", "of", "der"}
_SHARED = 0.5  # of the places of one column, that stand in the other too
_LONGEST_TRIP = 60 * DAY


def choose_places(columns: list[Column]) -> list[Doubt]:
    _note_unix_ends(columns)
    proposed = [column for column in columns if _proposed_side(column) and column.is_free]
    calls = find_calls(columns)
    is_named = with_role(columns, "arc") or (calls and calls.is_plain)
    candidates = proposed if is_named else [c for c in columns if _could_be_an_end(c)]
    starts = [c for c in columns if c.role == "from"] or candidates
    ends = [c for c in columns if c.role == "to"] or candidates
    pairs = [pair for pair in itertools.product(starts, ends) if _could_be_ends(*pair)]
    if pairs:
        start, end = max(pairs, key=lambda pair: _merit(*pair))
        start.role = "from"
        end.role = "to"
        return [] if _side(start) or _side(end) else [_direction_in_doubt(start, end)]
    by_position = {} if is_named else ends_by_position(columns)
    for role, column in by_position.items():
        column.role = role
    if by_position:
        return []
    is_unnamed = not calls and not with_role(columns, "arc", "name", "path", "node", "from", "to")
    if is_unnamed and len(proposed) == 1 and _is_the_only_place(proposed[0], candidates, columns):
        return [_name_lanes_by(proposed[0])]
    if calls and not with_role(columns, "arc"):
        calls.adopt()
        return []
    for column in sorted(proposed, key=lambda column: column.header.rank):
        role = "from" if _proposed_side(column) is Side.START else "to"
        if not with_role(columns, role):
            column.role = role  # so that the missing end is asked for
    return _choose_without_a_word_to_go_by(columns) if is_unnamed and not proposed else []


def _is_the_only_place(end: Column, candidates: list[Column], columns: list[Column]) -> bool:
    """A header that is the format's own has lost its partner, which is an error."""
    has_times = any(column.holds_times for column in columns)
    places = [c for c in filter(repeats, candidates) if c is end or c.content is Content.TEXT]
    return has_times and end.header.rank > 0 and places == [end]


def _name_lanes_by(end: Column) -> Doubt:
    end.role = "arc"
    guess = f"{end} is taken to name each row's route, since no column gives the other end."
    return Doubt(end.index, guess, "If one does, give --column from=HEADER --column to=HEADER.")


def _choose_without_a_word_to_go_by(columns: list[Column]) -> list[Doubt]:
    calls = calls_by_their_order(columns)
    if calls:
        calls.adopt()
        guess = f"Each row is taken for a stop at {calls.stop}, of the trip in {calls.trip}."
        advice = "If not, give --column trip=HEADER --column node=HEADER, or from and to."
        return [Doubt(calls.stop.index, guess, advice)]
    doubts = choose_route_name(columns)
    return doubts if with_role(columns, "arc") else _numbers_that_may_be_ends(columns)


def _numbers_that_may_be_ends(columns: list[Column]) -> list[Doubt]:
    """Such as Floor A and Floor B. They may as well be counts, so the user has to say."""
    numbered = [
        column
        for column in columns
        if column.is_free and column.whole_numbers is not None and not column.unit
    ]
    for start, end in itertools.pairwise(numbered):
        are_few = 1 < len(start.distinct) <= start.filled.sum() / 3
        are_twins = start.words & end.words and _are_twins(start, end)
        if are_few and are_twins and _shared(start, end) >= _SHARED:
            guess = f"All rows are taken for one route, though {start} and {end} may be places."
            advice = "If they are, say so with --column from=HEADER --column to=HEADER."
            return [Doubt(start.index, guess, advice)]
    return []


def _direction_in_doubt(start: Column, end: Column) -> Doubt:
    return Doubt(
        start.index,
        f"{start} and {end} hold the same places, so each row is taken to run from the first to "
        "the second.",
        "If not, say so with --column from=HEADER --column to=HEADER.",
    )


def _note_unix_ends(columns: list[Column]) -> None:
    """Large numbers under Start and End are times if each end comes shortly after its start."""
    serials = [column for column in columns if column.content is Content.SERIALS and column.is_free]
    serials = [column for column in serials if not form_of(column)]  # seconds since midnight
    for start, end in itertools.permutations(serials, 2):
        if start.side is Side.START and end.side is Side.END and not start.says(vocabulary.PLACE):
            days = end.written.day - start.written.day
            seconds = days * DAY + np.nan_to_num(end.written.clock - start.written.clock)
            is_later = (seconds > 0) & (seconds < _LONGEST_TRIP)
            is_varied = len(start.distinct) > MOST * start.filled.sum() > 3
            if is_varied and end.mostly(is_later) and _shared(start, end) < MOST:
                start.content = end.content = Content.DATES


def _proposed_side(column: Column) -> Side | None:
    if column.role in _SIDE_OF_ROLE:
        return _SIDE_OF_ROLE[column.role]
    if column.holds_times:
        return None
    if column.header.column in ("departure", "arrival") and not column.says(vocabulary.OF_TIME):
        is_worded = column.content is Content.TEXT and not _has_digits(column)
        is_place = is_worded or column.says(vocabulary.PLACE - {"stop"})
        return column.side if is_place else None
    if column.content is not Content.TEXT and column.says(vocabulary.OF_TIME):
        return None  # End time
    return _SIDE_OF_ROLE.get(column.header.column or "")


def _has_digits(column: Column) -> bool:
    return all(sum(map(str.isdigit, str(cell))) > 3 for cell in column.distinct)


def _side(column: Column) -> Side | None:
    return _proposed_side(column) or column.side


def _could_be_an_end(column: Column) -> bool:
    if not column.is_free or column.holds_times:
        return False
    if _proposed_side(column):
        return True
    if column.says(_NO_PLACE) or column.header.column not in (None, "node"):
        return False
    if column.content is Content.TEXT:
        return not column.is_yes_or_no
    is_a_count = column.says({"count", "passenger", "passengers", "load", "length"})
    return column.whole_numbers is not None and column.says(vocabulary.PLACE) and not is_a_count


def _shared(first: Column, second: Column) -> float:
    own, other = ({name_key(cell) for cell in column.distinct} for column in (first, second))
    return len(own & other) / max(min(len(own), len(other)), 1)


def _are_twins(start: Column, end: Column) -> bool:
    """Headers that differ in one word, such as Checkout kiosk and Return kiosk."""
    own = start.words - end.words - _PARTICLES
    other = end.words - start.words - _PARTICLES
    return len(own) <= 1 and len(other) <= 1


def _could_be_ends(start: Column, end: Column) -> bool:
    if start is end or _side(start) is Side.END or _side(end) is Side.START:
        return False
    if _proposed_side(start) and _proposed_side(end):
        return True
    if _side(start) and _side(end) and _are_twins(start, end):
        return True
    if not (_side(start) or _side(end)):
        are_texts = start.content is Content.TEXT and end.content is Content.TEXT
        if not are_texts or start.index > end.index:
            return False
    return _shared(start, end) >= _SHARED and (start.cells != end.cells).mean() >= _SHARED


def _merit(start: Column, end: Column) -> tuple[float, ...]:
    """Plain headers first. Then the finer places, and names before their ids."""
    pair = (start, end)
    are_proposed = all(map(_proposed_side, pair))
    rank = max(column.header.rank for column in pair) if are_proposed else 0
    names = sum(column.content is Content.TEXT and not column.says({"id"}) for column in pair)
    return (
        are_proposed,
        sum(bool(_side(column)) for column in pair),
        -(rank // 100),  # how many words had to be set aside
        _are_twins(start, end),
        min(column.filled.mean() for column in pair) >= _SHARED if len(start.cells) else 0,
        sum(len(column.distinct) for column in pair) * (1 + 0.1 * names),
        -rank,
    )
