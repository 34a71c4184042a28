"""Estimates as people say them: 40 min, 5 h 50 min, 3½ days."""

import math

from drspp_gui.model.names import amount, rounded
from drspp_gui.model.units import SECONDS_IN, is_working_days, seconds_in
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
    seconds = round(seconds)
    if seconds >= 3 * DAY or seconds == 2 * DAY:
        days, rest = divmod(seconds, DAY)
        return f"{days:,}{_QUARTERS[4 * rest // DAY]} days"
    parts = (seconds // _HOUR, "h"), (seconds % _HOUR // _MINUTE, "min"), (seconds % _MINUTE, "s")
    return " ".join(f"{count} {name}" for count, name in parts if count)


def handy_unit(largest: float, unit: str) -> tuple[float, str]:
    """For an axis: the size of a unit that suits such figures, and its name."""
    size = _unit_seconds(unit)
    for name, least in (("days", 3 * DAY), ("h", 3 * _HOUR), ("min", 2 * _MINUTE), ("s", 1)):
        if largest * size >= least:
            return SECONDS_IN[name] / size, name
    return 1, ""
