"""The round numbers along an axis, in a unit that suits them."""

import math

from drspp_gui.content.parts import Column
from drspp_gui.model.names import percent
from drspp_gui.model.spoken import in_full
from drspp_gui.model.units import seconds_in
from drspp_gui.model.window import DAY

_MOST_STEPS = 6
_STEPS_OF_A_CLOCK = (  # in seconds
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12, 24)),
)


def _seconds_in(column: Column) -> float:
    """0 unless it holds times that are said in words."""
    return seconds_in(column.spoken_unit) if column.spoken_unit else 0


def _decimal_step(span: float) -> float:
    size: float = 10 ** math.floor(math.log10(span / (_MOST_STEPS - 1)))
    return next(size * factor for factor in (1, 2, 5, 10) if span / (size * factor) <= _MOST_STEPS)


def _step(span: float, seconds: float) -> float:
    if span * seconds < _MOST_STEPS / 2:
        return _decimal_step(span)
    fitting = (step for step in _STEPS_OF_A_CLOCK if span * seconds / step <= _MOST_STEPS)
    return (next(fitting, 0) or DAY * _decimal_step(span * seconds / DAY)) / seconds


def ticks_for(column: Column, low: float, high: float) -> list[float]:
    """Round numbers that span the range."""
    step = _step((high - low) or abs(high) or 1, _seconds_in(column))
    first = math.floor(low / step + 1e-9)
    last = max(math.ceil(high / step - 1e-9), first + 1)
    return [number * step for number in range(first, last + 1)]


def tick_text(column: Column, tick: float, ticks: list[float]) -> str:
    if column.style == "percent":
        return percent(tick)
    seconds = _seconds_in(column)
    step = (ticks[1] - ticks[0]) * seconds
    if step >= DAY - 1:
        return f"{tick * seconds / DAY:,.0f} days"
    if step < 0.99 or not tick:
        return f"{tick:,.10g} {column.spoken_unit}" if seconds and tick else f"{tick:,.10g}"
    words = in_full(tick, column.spoken_unit or "")
    return words.removesuffix(" min") if " h " in words else words
