"""Estimates as people say them: 40 min, 5 h 50 min, 3½ days."""

import math

from drspp_gui.model.names import amount, rounded
from drspp_gui.model.units import is_working_days, seconds_in
from drspp_gui.model.window import DAY

_MINUTE = 60
_HOUR = 3_600
# Below each length, the step that is worth saying. None adds more than a tenth.
_STEPS = (
    (2 * _MINUTE, 1),
    (10 * _MINUTE, 10),
    (2 * _HOUR, _MINUTE),
    (12 * _HOUR, 5 * _MINUTE),
    (DAY, 30 * _MINUTE),
    (3 * DAY, _HOUR),
    (10 * DAY, DAY // 4),
    (math.inf, DAY),
)
_SHORTEST = 10  # seconds; anything less keeps its digits
_DIGITS = 3  # of a cost that is no time
_QUARTERS = ("", "¼", "½", "¾")


def _unit_seconds(unit: str) -> float:
    """0 unless the unit is known to be a time."""
    return seconds_in(unit) if unit else 0


def grain_of(value: float, unit: str) -> float:
    """The step in which such a figure is said."""
    seconds = value * _unit_seconds(unit)
    if seconds < _SHORTEST:
        return 10.0 ** -_decimals(abs(value) or 1, unit)
    return next(step for below, step in _STEPS if seconds < below) / _unit_seconds(unit)


def _decimals(value: float, unit: str) -> int:
    if is_working_days(unit):
        return int(value < 10)
    return _DIGITS - 1 - math.floor(math.log10(value))


def as_said(value: float, unit: str, direction: int = 0) -> float:
    """The figure that `spoken` says. 1 rounds up, and -1 down."""
    if not 0 < value < math.inf:
        return value
    seconds = value * _unit_seconds(unit)
    if seconds < _SHORTEST:
        decimals = _decimals(value, unit)
        return round(rounded(value, decimals, direction), decimals)
    step = round(grain_of(value, unit) * _unit_seconds(unit))
    return round(rounded(seconds / step, 0, direction)) * step / _unit_seconds(unit)


def spoken(value: float, unit: str, direction: int = 0) -> str:
    if value < 0:
        return f"−{spoken(-value, unit, -direction)}"
    value = as_said(value, unit, direction)
    if is_working_days(unit):
        return amount(value, "working day" if value == 1 else "working days")
    seconds = value * _unit_seconds(unit)
    if not _SHORTEST <= seconds < math.inf:
        is_brief = seconds > 0 and _unit_seconds(unit) > 1
        return amount(round(seconds, 1), "s") if is_brief else amount(value, unit)
    return _words_for(round(seconds))


def in_full(value: float, unit: str) -> str:
    """For a user's own figure, or one that has to add up with others: 6 h 22 min."""
    if value < 0:
        return f"−{in_full(-value, unit)}"
    seconds = value * _unit_seconds(unit)
    if is_working_days(unit):
        return amount(value, "working day" if value == 1 else "working days")
    if not 1 <= seconds < math.inf:
        return spoken(value, unit) if seconds else amount(value, unit)
    step = 1 if seconds < 2 * _HOUR else _MINUTE
    return _words_for(round(seconds / step) * step)


def _words_for(seconds: int) -> str:
    days, rest = divmod(seconds, DAY)
    if days < 3 and seconds != 2 * DAY:
        return _hours_and_less(seconds)
    quarters, beyond = divmod(rest, DAY // 4)
    if beyond:
        return f"{days:,} days {_hours_and_less(rest)}"
    return f"{days:,}{_QUARTERS[quarters]} days"


def _hours_and_less(seconds: int) -> str:
    parts = (seconds // _HOUR, "h"), (seconds % _HOUR // _MINUTE, "min"), (seconds % _MINUTE, "s")
    return " ".join(f"{count} {name}" for count, name in parts if count)
