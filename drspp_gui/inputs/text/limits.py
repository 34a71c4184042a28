"""Limits as people type them: toll=150; km <= 400."""

import re
from collections.abc import Iterable, Mapping

from drspp_gui.inputs.text.numbers import parse_number
from drspp_gui.model.codes import Code
from drspp_gui.model.finding import TroubleError
from drspp_gui.model.limits import Limit, Limits
from drspp_gui.model.names import figure, name_text, quoted
from drspp_gui.model.network import Network
from drspp_gui.model.units import METRES_IN

GivenLimits = str | Iterable[str] | Mapping[str, float | str]
_AT_MOST = re.compile(r"<=|=<|[=≤]")
_BETWEEN_LIMITS = re.compile(r"[;\n]|(?<=\d),\s*(?=[^\d\s][^=]*[=≤])")


def read_limits(given: GivenLimits, network: Network) -> Limits:
    """Raises TroubleError."""
    if isinstance(given, Mapping):
        pairs = [(name_text(column), most) for column, most in given.items()]
        return tuple(_limit(column, most, network) for column, most in pairs)
    texts = [given] if isinstance(given, str) else given
    parts = (part.strip() for text in texts for part in _BETWEEN_LIMITS.split(text))
    return tuple(dict.fromkeys(_typed_limit(part, network) for part in parts if part))


def _typed_limit(text: str, network: Network) -> Limit:
    column, *rest = (part.strip() for part in _AT_MOST.split(text))
    if len(rest) != 1 or not column or column.endswith(">"):
        advice = "Write the column and the most that it may add up to, as in toll=150."
        raise TroubleError(Code.BAD_LIMIT, f"{quoted(text)} is not a limit. {advice}")
    return _limit(column, rest[0], network)


def _limit(column: str, most: float | str, network: Network) -> Limit:
    unit = network.column(column).unit
    value = _figure(most, unit) if isinstance(most, str) else float(most)
    if not 0 <= value < float("inf"):
        message = f"The limit on {column} is {figure(value)}. Give a number, 0 or more."
        raise TroubleError(Code.BAD_LIMIT, message)
    is_worded = isinstance(most, str) and any(map(str.isalpha, most))
    return Limit(column, value, unit if is_worded else "")


def _figure(text: str, unit: str) -> float:
    """In the column's unit."""
    number = parse_number(text)
    if number is None:
        raise TroubleError(Code.BAD_LIMIT, f"The limit {quoted(text)} is not a number.")
    value = number.with_comma if number.with_point is None else number.with_point
    if value is None or ("," in text and number.with_comma not in (None, value)):
        advice = "Write it without a thousands separator."
        raise TroubleError(Code.NUMBER_IN_DOUBT, f"{quoted(text)} has two readings. {advice}")
    if number.unit in (None, unit):
        return value
    if number.unit in METRES_IN and unit in METRES_IN:
        return value * METRES_IN[number.unit] / METRES_IN[unit]
    message = f"Give the limit {quoted(text)} as a bare number, in the unit of its column."
    raise TroubleError(Code.UNIT_UNFIT, message)
