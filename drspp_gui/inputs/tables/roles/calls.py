"""The columns of a log of stops: the trip, the place at which it calls, and their order."""

import itertools
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.roles.columns import MOST, Column, Content, with_role
from drspp_gui.inputs.tables.roles.costs import is_a_duration
from drspp_gui.inputs.text.routes import has_arrow
from drspp_gui.model.arrays import number_alike

_MOST_CALLS = 1000
_MOST_LABELS = 12
_FEWEST_TRIPS = 3
_NO_NAME = (
    vocabulary.OF_TIME | vocabulary.DURATION | {"type", "lat", "lon", "latitude", "longitude"}
)
_NO_NAME |= {"status", "headsign", "count"}
_OF_AN_EVENT = {"event", "description", "move", "action", "activity"}


class Calls(NamedTuple):
    trip: Column
    stop: Column
    sequence: Column | None

    @property
    def is_plain(self) -> bool:
        """Whether the headers alone say so."""
        return self.trip.role == "trip" and self.stop.header.column == "node"

    def adopt(self) -> None:
        self.trip.role = "trip"
        self.stop.role = "node"
        if self.sequence:
            self.sequence.role = "sequence"


def find_calls(columns: list[Column]) -> Calls | None:
    named = [c for c in columns if not c.holds_times]
    sequence = with_role(columns, "sequence") or next(filter(_is_a_sequence, named), None)
    others = [column for column in named if column is not sequence]
    stops = [c for c in others if c.role == "node"] or list(filter(_could_be_the_stop, others))
    if not stops and sequence and sequence.header.column == "node":  # Stop number, and no name
        stops = [sequence]
        sequence = None
    trips = [c for c in others if c.role == "trip"] or list(filter(_could_be_the_trip, others))
    options = [Calls(trip, stop, sequence) for trip, stop in itertools.product(trips, stops)]
    options = [calls for calls in options if calls.is_plain or _is_borne_out(calls, columns)]
    return max(options, key=_merit, default=None)


def calls_at(stop: Column, columns: list[Column]) -> Calls | None:
    """Of trips that number their stops."""
    sequence = with_role(columns, "sequence")
    trips = [c for c in columns if c.role == "trip"] or list(filter(_could_be_the_trip, columns))
    options = [Calls(trip, stop, sequence) for trip in trips if sequence]
    return max((own for own in options if _is_borne_out(own, columns)), key=_merit, default=None)


def calls_by_their_order(columns: list[Column]) -> Calls | None:
    """Under any headers: an id groups the rows, and its places come in the same order each time."""
    has_figures = any(column.header.column in ("value", "speed") for column in columns)
    if has_figures or not any(column.holds_times for column in columns):
        return None
    labels = [column for column in columns if _is_a_plain_label(column)][:_MOST_LABELS]
    stops = [column for column in labels if column.content is Content.TEXT]
    options = [Calls(trip, stop, None) for trip, stop in itertools.product(labels, stops)]
    fitting = [
        calls for calls in options if _come_in_order(calls) and _is_timed_apart(calls, columns)
    ]
    return max(fitting, key=_merit, default=None)


def _is_a_plain_label(column: Column) -> bool:
    return (
        column.is_free
        and column.holds_names
        and not column.unit
        and not column.says(_NO_NAME | _OF_AN_EVENT)
    )


def _come_in_order(calls: Calls) -> bool:
    order = np.argsort(calls.trip.code, kind="stable")
    stop = calls.stop.code[order]
    goes_on = np.diff(calls.trip.code[order]) == 0
    is_a_step = goes_on & (np.diff(stop) != 0)  # a parcel is scanned in and out at one hub
    if len(calls.trip.distinct) < _FEWEST_TRIPS or is_a_step.sum() < len(stop) / 3:
        return False
    visits = len(number_alike(calls.trip.code, calls.stop.code)[1])
    steps = len(number_alike(stop[:-1][is_a_step], stop[1:][is_a_step])[1])
    stays = len(stop) - int((goes_on & ~is_a_step).sum())
    return bool(visits >= MOST * stays and steps <= is_a_step.sum() / 2)


def _is_timed_apart(calls: Calls, columns: list[Column]) -> bool:
    """Readings of several roads at one moment are no trip."""
    if any(is_a_duration(column) for column in columns if not column.holds_times):
        return False
    clocks = [column.code for column in columns if column.holds_times]
    return len(number_alike(calls.trip.code, *clocks)[1]) >= 1.5 * len(calls.trip.distinct)


def _is_a_sequence(column: Column) -> bool:
    is_named = column.says(vocabulary.IN_ORDER - {"index"}) or "#" in str(column.title)
    is_named &= not column.says(vocabulary.JOURNEY) or column.says({"sequence", "seq"})
    if not (column.is_free and is_named and column.lies_within(0, _MOST_CALLS)):
        return False
    steps = np.diff(column.numbers)
    return bool((steps == 1).mean() > 0.4 and (steps < 0).any()) if len(steps) else False


def _could_be_the_stop(column: Column) -> bool:
    is_named = column.header.column == "node" or column.says(vocabulary.CALL)
    return column.is_free and is_named and not column.says(_NO_NAME)


def _could_be_the_trip(column: Column) -> bool:
    is_a_label = column.role == "path" and not any(map(has_arrow, column.distinct))
    is_named = column.says(vocabulary.JOURNEY) and not column.says(_NO_NAME | vocabulary.CALL)
    return is_named and not column.unit and (column.is_free or is_a_label) and not column.is_chosen


def _is_borne_out(calls: Calls, columns: list[Column]) -> bool:
    """A trip calls at several places, and the row has a time but no cost of its own."""
    if any(column.header.column in ("value", "speed") for column in columns):
        return False
    pairs = number_alike(calls.trip.code, calls.stop.code)[1]
    return len(pairs) >= 1.5 * len(set(calls.trip.code.tolist())) > 0


def _merit(calls: Calls) -> tuple[float, ...]:
    """The finest trips: a line has many, and each of them a row at a stop."""
    stop = calls.stop.header
    is_a_place = calls.stop.says(vocabulary.PLACE)
    return calls.is_plain, len(calls.trip.distinct), stop.column == "node", -stop.rank, is_a_place
