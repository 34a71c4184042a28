"""The other columns of a GPS log: whose each ping is, and when it was taken."""

from collections.abc import Set
from functools import partial

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.roles.columns import Column, Doubt, option
from drspp_gui.inputs.tables.roles.times import Moment, find_moments, merit_alone
from drspp_gui.model.arrays import Floats, Ints, number_alike
from drspp_gui.model.units import METRES_A_DEGREE
from drspp_gui.streets.pings import farthest_in

_NO_NAME = vocabulary.OF_TIME | vocabulary.DURATION | vocabulary.STATUS | vocabulary.CALL
_NO_NAME |= {"type", "speed", "heading", "model", "class", "distance", "odometer", "sequence"}
_OF_A_TRACE = vocabulary.JOURNEY - {"route"} | {"track", "trace", "trajectory", "session"}
_OF_A_COUNTER = {"ping", "point", "fix", "record", "row", "message", "event"}
_BESIDE_THE_POINT = {"driver", "user", "trip", "route", "direction", "schedule"}
_OF_A_BEARING = {"course", "track"}
_FEWEST_LEAPS = 5
_FEWEST_STEPS = 5  # from one ping of a vehicle to its next
_TICKING = 0.2  # of the most distinct times that any column has
_LAG = 30  # seconds by which two clocks have to drift apart to be worth a question


def named_movers(columns: list[Column]) -> dict[str, Column]:
    """A vehicle outranks its driver, and an id the name of a kind."""
    found: dict[str, Column] = {}
    for role, words in (("vehicle", vocabulary.VEHICLE), ("trip", _OF_A_TRACE)):
        named = [c for c in columns if c.says(words) and _could_be_a_name(c)]
        named = [column for column in named if _groups_pings(column, found.get("vehicle"))]
        chosen = [column for column in columns if column.is_chosen and column.role == role]
        named.sort(key=partial(_unlikeliness, words))
        if chosen or named:
            found[role] = (chosen or named)[0]
    return found


def _unlikeliness(words: Set[str], column: Column) -> tuple[int, ...]:
    is_beside_the_point = column.says(_BESIDE_THE_POINT - words)
    return (
        column.counts_the_rows,
        is_beside_the_point,
        not column.says({"id"}),
        -len(column.distinct),
    )


def _could_be_a_name(column: Column) -> bool:
    if column.is_chosen or column.holds_times or column.says(_NO_NAME | _OF_A_COUNTER):
        return False
    return column.holds_names


def _groups_pings(label: Column, vehicle: Column | None) -> bool:
    """A trip's label stays for a while. A counter does not, and nor does a compass."""
    if label.counts_the_rows and not label.says(vocabulary.VEHICLE):
        return False
    could_be_a_bearing = label.says(_OF_A_BEARING) and not label.says(vocabulary.AN_ID)
    could_be_a_bearing &= label.lies_within(-1, 360)
    if vehicle is None and not could_be_a_bearing:
        return True
    whose = vehicle.code if vehicle else np.zeros(len(label.code), np.int64)
    order = np.argsort(whose, kind="stable")
    goes_on = np.diff(whose[order]) == 0
    if goes_on.sum() < _FEWEST_STEPS:
        return not could_be_a_bearing
    changes = int((goes_on & (np.diff(label.code[order]) != 0)).sum())
    labels = len(number_alike(whose, label.code)[1])
    if could_be_a_bearing:  # which comes back to its earlier values, and jitters
        return changes < labels and changes < goes_on.sum() / 5
    return bool(changes < goes_on.sum() / 2)


def what_keeps_traces_apart(columns: list[Column], points: Floats) -> list[Column]:
    """The column, if any, within whose values the pings stop leaping about."""
    labels = [c for c in columns if _could_be_a_name(c) and len(c.distinct) < len(c.cells) / 2]
    moment = next(iter(_clocks(find_moments(columns))), None)
    if moment is None:
        return []
    leaps = {column: _leaps(column.code, moment.seconds, points) for column in labels}
    as_one = _leaps(np.zeros(len(moment.seconds), np.int64), moment.seconds, points)
    apart = [column for column in labels if leaps[column] < as_one / 4 and as_one >= _FEWEST_LEAPS]
    apart.sort(key=lambda column: (leaps[column], len(column.distinct)))
    ids = [column for column in labels if column.says({"id"})]  # the first rows may be one owner's
    plain = [column for column in ids if column.words == {"id"}]
    return (plain or apart or [column for column in ids if len(column.distinct) == 1])[:1]


def _leaps(owner: Ints, seconds: Floats, points: Floats) -> int:
    order = np.lexsort((seconds, owner))
    metres = np.hypot(*np.diff(points[:, order])) * METRES_A_DEGREE
    is_leap = metres > farthest_in(np.diff(seconds[order]))
    return int((is_leap & (np.diff(owner[order]) == 0)).sum())


def _clocks(moments: list[Moment]) -> list[Moment]:
    """The likeliest first. It ticks from ping to ping, where a trip's start stands still."""
    most = max((len(moment.column.distinct) for moment in moments), default=0)

    def merit(moment: Moment) -> tuple[float, ...]:
        column = moment.column
        return (
            column.is_chosen,
            not moment.is_planned and column.filled.mean() >= 0.5,
            moment.has_clock,
            moment.side is None or column.says(vocabulary.OF_RECEIPT),
            len(column.distinct) >= _TICKING * most,
            not column.says(vocabulary.OF_RECEIPT) and not moment.is_weak,
            column.says(vocabulary.OF_THE_FIX),
            *merit_alone(moment),
        )

    return sorted(moments, key=merit, reverse=True)


def time_of_pings(moments: list[Moment]) -> tuple[Moment | None, list[Doubt]]:
    if not moments:
        return None, []
    taken, *others = _clocks(moments)
    if taken.column.is_chosen or taken.column.says(vocabulary.OF_THE_FIX):
        return taken, []
    for rival in others:
        if _lags_behind(taken, rival):
            guess = f"{taken} is taken as each ping's time, though {rival} is often earlier."
            advice = f"To use that, give {option('timestamp', rival.column)}."
            return taken, [Doubt(taken.column.index, guess, advice)]
    return taken, []


def _lags_behind(taken: Moment, rival: Moment) -> bool:
    """A fix is taken before it is received, and the wait varies."""
    lag = taken.seconds - rival.seconds
    lag = lag[~np.isnan(lag)]
    if rival.side or len(rival.column.distinct) < len(taken.column.distinct) / 2 or not len(lag):
        return False
    return bool((lag >= 0).mean() > 0.9 and np.ptp(np.quantile(lag, [0.05, 0.95])) > _LAG)
