"""Single figures that are typed into the window. Each reader gives None for anything else."""

import re

from drspp_gui.inputs.text.numbers import parse_number
from drspp_gui.model.units import SECONDS_IN, is_working_days, known_unit, seconds_in

_OUT_OF = re.compile(r"(\d{1,9})\D*(?:\bin\b|/|\bof\b) *(\d{1,9})")


def _number(text: str) -> tuple[float, str | None] | None:
    number = parse_number(text)
    if number is None:
        return None
    value = number.with_point if number.with_point is not None else number.with_comma
    return (value, number.unit) if value is not None and 0 <= value < 1e15 else None


def read_level(text: str) -> float | None:
    """From 9 in 10, 95%, 95 or 0.95."""
    match = _OUT_OF.fullmatch(text.strip())
    value, unit = _number(text) or (0, None)
    level = value / 100 if unit == "%" or value >= 1 else value
    if match:
        level = int(match[1]) / max(int(match[2]), 1)
    return round(level, 6) if 0 < round(level, 6) < 1 else None


def read_cost(text: str, unit: str) -> float | None:
    """In this unit, from a bare number or from a time with a unit of its own."""
    number = _number(text)
    if number is None:
        return None
    value, own = number
    if own is None or own == ("days" if is_working_days(unit) else known_unit(unit)):
        return value
    seconds = 1.0 if own == "clock" else SECONDS_IN.get(own)
    return value * seconds / seconds_in(unit) if seconds and seconds_in(unit) else None
