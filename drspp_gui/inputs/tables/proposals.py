"""A first proposal for the user to correct, where a table's roles could not be told."""

import itertools
from collections.abc import Mapping

from drspp_gui.inputs.formats.grid import Objects
from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.schema.headers import read_headers
from drspp_gui.inputs.schema.sheets import SAMPLES
from drspp_gui.inputs.tables.log_roles import (
    has_cost,
    is_another_quantity,
    is_timed,
    names_its_rows,
)
from drspp_gui.inputs.tables.roles.columns import MOST, Column, Content, Side, columns_of
from drspp_gui.inputs.tables.roles.costs import is_a_duration, is_a_label

_FEWEST_ROWS = 30  # among which a place has to come twice
_MOST_TRIED = 12  # columns
_NO_PLACE = vocabulary.STATUS | vocabulary.VEHICLE | vocabulary.OF_TIME | vocabulary.DURATION
_NO_PLACE |= {"type", "note", "notes", "weather", "weekday", "month", "year"}
_STARTS = {"departure", "timestamp", "clock"}
_Proposal = list[tuple[Column, str]]


def proposed_roles(titles: Objects, body: Objects, known: Mapping[int, str]) -> dict[int, str]:
    """By the column's place. The `known` ones stay."""
    roles = dict(known)
    columns = columns_of(read_headers(titles.tolist(), SAMPLES), titles, body)
    for propose in (_ends, _times, _costs):
        free = [column for column in columns if column.index not in roles]
        roles |= {column.index: role for column, role in propose(free, set(roles.values()))}
    return roles


def _holding(columns: list[Column], *contents: Content) -> list[Column]:
    return [column for column in columns if column.content in contents]


def _ends(free: list[Column], taken: set[str]) -> _Proposal:
    if names_its_rows(taken):
        return []
    missing = [end for end in ("from", "to") if end not in taken]
    likely = list(filter(_could_be_a_place, free))
    names = _holding(likely, Content.TEXT)
    if len(names) < len(missing):
        names = _holding(likely, Content.TEXT, Content.NUMBERS)
    pairs = itertools.combinations(names[:_MOST_TRIED], len(missing))
    best = max(pairs, key=_likeness_to_ends, default=())
    return list(zip(best, missing, strict=False))


def _could_be_a_place(column: Column) -> bool:
    repeats = len(column.distinct) < len(column.cells) or len(column.cells) < _FEWEST_ROWS
    is_a_flag = column.lies_within(0, 1) and len(column.cells) >= _FEWEST_ROWS / 2
    is_filled = len(column.cells) > 0 and column.filled.mean() >= MOST
    return repeats and is_filled and not is_a_flag and not column.says(_NO_PLACE)


def _likeness_to_ends(columns: tuple[Column, ...]) -> tuple[int, ...]:
    first = columns[0]
    last = columns[-1]
    sides = (first.side is Side.START) + (last.side is Side.END)
    shared = len(first.distinct & last.distinct) if first is not last else 0
    return sides, shared, sum(column.says(vocabulary.PLACE - {"name"}) for column in columns)


def _times(free: list[Column], taken: set[str]) -> _Proposal:
    """A second moment is the arrival, unless it is a plan or a duration is at hand."""
    moments = _holding(free, Content.DATES, Content.CLOCKS)
    moments.sort(key=lambda column: column.is_planned)
    proposal = [] if is_timed(taken) else [(column, "timestamp") for column in moments[:1]]
    later = [column for column in moments[len(proposal) :] if not column.is_planned]
    has_a_start = bool(proposal or taken & _STARTS)
    has_a_duration = any(map(is_a_duration, _holding(free, Content.NUMBERS)))
    if later and has_a_start and not (has_cost(taken) or has_a_duration or "arrival" in taken):
        proposal.append((later[0], "arrival"))
    return proposal


def _costs(free: list[Column], taken: set[str]) -> _Proposal:
    if has_cost(taken) or {"cost", "min", "max"} & taken:
        return []
    figures = [column for column in _holding(free, Content.NUMBERS) if _could_be_a_cost(column)]
    if not is_timed(taken) and len(figures) > 1 and _is_a_range(*figures[:2]):
        return [(figures[0], "min"), (figures[1], "max")]
    figures.sort(key=_likeness_to_a_cost, reverse=True)
    return [(column, "value" if is_timed(taken) else "cost") for column in figures[:1]]


def _could_be_a_cost(column: Column) -> bool:
    is_no_cost = column.says(vocabulary.VEHICLE | vocabulary.NOT_THE_TRIP | {"imo"}) or is_a_label(
        column
    )
    is_a_clock = bool(column.event_side) and column.says(vocabulary.OF_TIME)
    return not (is_no_cost or is_a_clock) and not is_another_quantity(column.title, column.header)


def _likeness_to_a_cost(column: Column) -> tuple[int, ...]:
    return is_a_duration(column), not column.is_planned, bool(column.unit), len(column.distinct)


def _is_a_range(least: Column, most: Column) -> bool:
    return bool((least.numbers <= most.numbers).all())
