"""Which column is the cost. The start and the end beside it check it, and settle its unit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from drspp_gui.inputs.schema import vocabulary
from drspp_gui.inputs.tables.log_roles import (
    NO_OBSERVATION,
    are_unlike,
    is_another_quantity,
    is_numbered,
)
from drspp_gui.inputs.tables.roles.columns import Column, Content, Doubt, option, with_role
from drspp_gui.inputs.tables.roles.times import Span
from drspp_gui.inputs.text.durations import two_part_seconds
from drspp_gui.model.arrays import Floats, Ints, total_by
from drspp_gui.model.names import amount, compact, name_key
from drspp_gui.model.units import SECONDS_IN
from drspp_gui.model.window import DAY

_AGREEING = 0.7  # of the rows
_CLOSE = 0.05  # of the elapsed time
_FEWEST_TO_JUDGE = 5  # rows
_ONLY_A_PART = 0.5  # of the elapsed time, below which a duration is not the trip's
_AN_AGE = 50 * 365 * DAY
_UNRELATED = 100  # the factor beyond which it is plainly another quantity
_RARE = 0.02  # of the rows
_NEAR = 3  # the factor within which a rough fit still tells the unit


class Reading(NamedTuple):
    """One way to take a column as lengths of time."""

    column: Column
    seconds: Floats
    unit: str | None = None
    form: str = ""

    def adopt(self) -> None:
        self.column.role = "value"
        self.column.unit = self.unit or self.column.unit
        self.column.form = self.form


def _readings(column: Column) -> Iterator[Reading]:
    """The one that the header gives comes first."""
    if column.has_own_unit:
        yield Reading(column, column.numbers)
    elif any(two_part_seconds(str(cell), "h:mm") for cell in column.distinct):
        for form in ("h:mm", "m:ss"):
            seconds = [two_part_seconds(str(cell), form) for cell in column.cells.tolist()]
            yield Reading(column, np.array(seconds, float), form=form)
    else:
        for unit in sorted(SECONDS_IN, key=lambda unit: unit != column.unit):
            yield Reading(column, column.numbers * SECONDS_IN[unit], unit)


def _agreement(reading: Reading, elapsed: Floats, rounding: float = 0) -> float:
    """The share of rows in which both agree, but for rounding and whole hours between zones."""
    known = ~np.isnan(reading.seconds + elapsed) & (elapsed != 0)
    if not known.any():
        return 0.0
    seconds = reading.seconds[known]
    gap = elapsed[known] - seconds
    step = max(SECONDS_IN.get(reading.unit or "", 0), 60)
    is_close = np.abs(gap) <= np.clip(step, _CLOSE * np.abs(seconds), np.abs(seconds) / 3)
    is_close |= np.abs(gap) < min(rounding, 900)
    is_zone_apart = (np.abs((gap + 900) % 1800 - 900) <= 60) & (np.abs(gap) <= 14 * 3600)
    is_zone_apart &= (seconds >= 900) & (step == 60) & (known.sum() >= _FEWEST_TO_JUDGE)
    return float(np.maximum(is_close, 0.99 * is_zone_apart).mean())


def agreeing(candidates: list[Column], span: Span) -> Reading | None:
    readings = [reading for column in candidates for reading in _readings(column)]
    shares = [_agreement(reading, span.seconds, span.rounding) for reading in readings]
    fitting = [pair for pair in zip(shares, readings, strict=True) if pair[0] >= _AGREEING]
    if not fitting:
        return None
    return max(
        fitting, key=lambda pair: (round(pair[0], 1), pair[1].column.header.column == "value")
    )[1]


def settle_unit_by_speed(candidates: list[Column], columns: list[Column]) -> None:
    """A duration that equals length over speed is known by that, and says more than they do."""
    length = with_role(columns, "length")
    speed = with_role(columns, "speed")
    if length is None or speed is None:
        return
    seconds = 3600 * length.numbers / np.where(speed.numbers > 0, speed.numbers, np.nan)
    durations = [column for column in candidates if is_a_duration(column) and not column.is_planned]
    readings = [reading for column in durations for reading in _readings(column)]
    best = max(readings, key=lambda reading: _agreement(reading, seconds), default=None)
    if best and _agreement(best, seconds) >= _AGREEING and not speed.is_chosen:
        best.column.unit = best.unit or best.column.unit


def candidates_among(columns: list[Column]) -> list[Column]:
    chosen = [column for column in columns if column.role == "value"]
    return chosen or [column for column in columns if column.is_free and _could_be_cost(column)]


def _could_be_cost(column: Column) -> bool:
    if column.header.column == "value":
        return True
    if column.content not in (Content.NUMBERS, Content.SERIALS, Content.CLOCKS):
        return False
    if NO_OBSERVATION.fullmatch(compact(column.title)) or column.says(vocabulary.NOT_THE_TRIP):
        return False
    if column.has_own_unit and _typical(column.numbers) > _AN_AGE:  # dates, formatted as hours
        return False
    if is_a_duration(column):
        return not column.says({"id"})
    return not is_another_quantity(column.title, column.header) and not is_a_label(column)


def is_a_label(column: Column) -> bool:
    """Whole numbers that count the rows, flag them, or are codes of one length."""
    numbers = column.whole_numbers
    if numbers is None or len(numbers) < 4 * _FEWEST_TO_JUDGE:
        return False
    is_code = numbers.min() >= 1e5 and numbers.max() < 1.1 * numbers.min()
    return is_code or numbers.max() <= 1 or column.counts_the_rows


def _is_money(column: Column) -> bool:
    is_currency = column.unit is not None and column.unit not in SECONDS_IN
    return is_currency or (column.says(vocabulary.MONEY) and column.unit is None)


def is_a_duration(column: Column) -> bool:
    if column.unit in SECONDS_IN or column.has_own_unit:
        return True
    says_so = column.says(vocabulary.DURATION)
    says_so |= column.header.column == "value" and column.header.compact != "value"
    return says_so and not _is_money(column)


def is_named(column: Column) -> bool:
    return column.role == "value" or column.header.column == "value" or is_a_duration(column)


def is_fixed(figures: Floats, lane: Ints) -> bool:
    """Whether each lane always has the same figure, as a timetable or a free flow time does."""
    known = ~np.isnan(figures)
    lane = lane[known]
    if len(lane) - len(set(lane.tolist())) < _FEWEST_TO_JUDGE:
        return False
    mean = total_by(lane, figures[known])[lane] / np.bincount(lane)[lane]
    return bool(np.allclose(figures[known], mean))


def _likeliest(named: list[Column], lane: Ints) -> list[Column]:
    """Those that are left after each test, unless it would leave none."""
    plans = [column.words - vocabulary.PLANNED for column in named if column.is_planned]
    tests = (
        lambda column: column.content is not Content.NOTHING,
        lambda column: not column.is_planned,
        lambda column: not is_fixed(column.numbers, lane),
        lambda column: column.says(vocabulary.OBSERVED),
        lambda column: column.words - vocabulary.OBSERVED in plans,
        lambda column: column.header.column == "value",
    )
    if any(name_key(column.title) == "value" for column in named):
        return [column for column in named if name_key(column.title) == "value"]
    for test in tests:
        named = list(filter(test, named)) or named
    return named


def _typical(figures: Floats) -> float:
    known = figures[~np.isnan(figures)]
    return float(np.median(known)) if len(known) else np.nan


def _are_proportional(first: Column, second: Column) -> bool:
    """The same figure in two units."""
    seconds = next(_readings(first)).seconds
    factors = (1, 60, 1000, 3600, 1 / 60, 1 / 1000, 1 / 3600) if first.unit is None else (1,)
    return any(
        _agreement(reading, seconds * factor) >= _AGREEING
        for reading in _readings(second)
        for factor in factors
    )


def choose_beside_times(candidates: list[Column], span: Span, lane: Ints) -> list[Doubt]:
    """If no column becomes the value, the cost is the time from the start to the end."""
    named = _likeliest(list(filter(is_named, candidates)), lane)
    if span.is_planned:  # these times can check nothing
        return choose_alone(named, lane, is_log=True) if named and not named[0].is_planned else []
    if not all(moment.has_clock for moment in span.moments):
        return _choose_beside_dates(named, span, lane)
    stated = [column for column in named if column.is_chosen or not is_a_duration(column)]
    durations = stated or [c for c in candidates if not c.is_planned and not _is_money(c)]
    reading = agreeing([column for column in durations if not _is_money(column)], span)
    if reading and not reading.column.is_chosen and _rounds_trips_away(reading, span):
        return []
    if reading and is_named(reading.column):
        unit = reading.column.unit
        reading.adopt()
        return (
            [_unit_in_doubt(reading, unit, span)]
            if unit not in (None, reading.unit or unit)
            else []
        )
    if reading or not named or (named[0].is_planned and not named[0].is_chosen):
        return []
    return _settle_disagreement(named[0], span)


def _rounds_trips_away(reading: Reading, span: Span) -> bool:
    """A duration of 0 minutes, where the times show 40 seconds."""
    return bool(((reading.seconds == 0) & (span.seconds > 0) & (span.seconds < 60)).mean() > _RARE)


def _choose_beside_dates(named: list[Column], span: Span, lane: Ints) -> list[Doubt]:
    """Two dates say less than a duration does, but it has to fit between them."""
    if not named or (named[0].is_planned and not named[0].is_chosen):
        return []
    if any(column.is_chosen for column in named):
        return choose_alone(named, lane, is_log=True)
    durations = list(filter(is_a_duration, named))
    durations += [c for c in named if _is_certain(c) and _fitting_readings(c, span)]
    if not durations:
        return _settle_a_charge(named[0], span)
    fitting = [reading for column in durations for reading in _fitting_readings(column, span)]
    if not fitting:
        return _left_for_the_times(durations[0], f"{durations[0]} differs from it", span)
    if is_fixed(fitting[0].column.numbers, lane) and not is_fixed(span.seconds, lane):
        return []
    if len(fitting) == 1 and not _is_certain(fitting[0].column):
        fitting[0].adopt()
        return []
    return choose_alone(list(dict.fromkeys(each.column for each in fitting)), lane, is_log=True)


def _fitting_readings(column: Column, span: Span) -> list[Reading]:
    """Those that lie within a day of the time between the dates."""
    readings = list(_readings(column))
    fitting = []
    for reading in readings[:1] if column.unit else readings:
        gap = np.abs(reading.seconds - span.seconds)
        known = gap[~np.isnan(gap)]
        if not len(known) or (known <= DAY).mean() >= _AGREEING:
            fitting.append(reading)
    return fitting


def _is_certain(column: Column) -> bool:
    return column.is_chosen or name_key(column.title) == "value"


def _settle_a_charge(column: Column, span: Span) -> list[Doubt]:
    """Beside two times, only a column that is simply headed Cost or Value is the cost."""
    if column.words - {str(column.unit).lower(), "usd", "in"} <= vocabulary.PLAIN_COST | {"value"}:
        column.role = "value"
        return [_either(column, f"{column} is taken as the cost, and not {span}", span)]
    return _left_for_the_times(column, f"{column} could be the cost too", span)


def _left_for_the_times(column: Column, reason: str, span: Span) -> list[Doubt]:
    guess = f"The cost is taken as {span}, though {reason}."
    return [Doubt(column.index, guess, f"To use that, give {option('value', column)}.")]


def _unit_in_doubt(reading: Reading, unit: str | None, span: Span) -> Doubt:
    return Doubt(
        reading.column.index,
        f"{reading.column} is read in {reading.unit}, not {unit}: so it agrees with {span}.",
    )


def _settle_disagreement(column: Column, span: Span) -> list[Doubt]:
    elapsed = _typical(span.seconds)
    if not elapsed > 0 or (_is_certain(column) and not is_a_duration(column)):
        column.role = "value"
        return []
    if not is_a_duration(column):
        return _settle_a_charge(column, span)

    def distance(reading: Reading) -> float:
        return float(abs(np.log(max(_typical(reading.seconds), 1e-9) / elapsed)))

    readings = list(_readings(column))
    reading = readings[0] if column.unit else min(readings, key=distance)
    seconds = _typical(reading.seconds)
    both = f"{column} is usually {_minutes(seconds)}, and {span} {_minutes(elapsed)}."
    if column.is_chosen:
        if distance(reading) < np.log(_NEAR):
            reading.adopt()
        return []
    if distance(reading) > np.log(_UNRELATED) and column.header.column != "value":
        return []
    if seconds < _ONLY_A_PART * elapsed or distance(reading) > np.log(_NEAR):
        advice = f"To use the first, give {option('value', column)}."
        return [Doubt(column.index, f"{both} The second is used.", advice)]
    reading.adopt()
    return [_either(column, f"{both} The first is used", span)]


def _either(column: Column, taken: str, span: Span) -> Doubt:
    advice = f"To use the times, give {option('arrival', *span.end.columns)}."
    return Doubt(column.index, f"{taken}.", advice)


def _minutes(seconds: float) -> str:
    return amount(seconds / 60, "min")


def choose_alone(candidates: list[Column], lane: Ints, is_log: bool) -> list[Doubt]:
    """With no end to check it. A table that is not plainly a log may be one of wide samples."""
    named = list(filter(is_named, candidates))
    is_series = len(candidates) > 1 and not are_unlike([column.title for column in candidates])
    stands_apart = is_log and len(named) == 1 and not is_numbered(named[0].title)
    is_series &= not stands_apart  # Minutes, beside Sensor 1 and Sensor 2
    if not any(column.header.column == "value" for column in named):
        if is_series or (not is_log and len(candidates) > 1):
            return []
        if not named:
            return _choose_unnamed(candidates) if is_log else []
    first, *others = _likeliest(named, lane)
    if any(not _are_proportional(first, other) for other in others):
        for column in (first, *others):  # which is reported as a doubt
            column.role = "value"
        return []
    first.role = "value"
    if _is_certain(first):
        return []
    if first.is_planned:
        return [Doubt(first.index, f"{first} is taken as the cost, though it seems to be a plan.")]
    rivals = [column for column in named if column is not first and _is_a_rival(column, first)]
    return [
        Doubt(
            first.index,
            f"{first} is taken as the cost, and not {rival}, which differs.",
            f"To change that, give {option('value', rival)}.",
        )
        for rival in rivals[:1]
    ]


def _is_a_rival(column: Column, taken: Column) -> bool:
    if column.is_planned or column.content is Content.NOTHING:
        return False
    return not _are_proportional(taken, column)


def _choose_unnamed(candidates: list[Column]) -> list[Doubt]:
    if len(candidates) != 1:
        return []
    (column,) = candidates
    column.role = "value"
    if column.unit:
        return []
    guess = f"{column} is taken as the cost, since no other column could be."
    return [Doubt(column.index, guess, "If it is not, say which is with --column value=HEADER.")]
